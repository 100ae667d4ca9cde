"""Where the templates, the solver, the ready studies and the cache are; and what memory and cores we have."""

import contextlib
import ctypes
import math
import os
import re
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Literal

_ROOT = Path("/")
_memory_elsewhere: ContextVar[float | None] = ContextVar("memory_elsewhere", default=None)


def resource(name: Literal["templates", "solver", "cases"]) -> Path:
    """The folder inside an installed wheel, or beside the package in a checkout."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "_data" / name
    return packaged if packaged.is_dir() else package.parent / name


def cache_folder() -> Path:
    """`$XDG_CACHE_HOME/cfdsah`, or `~/.cache/cfdsah`."""
    return _users_folder("XDG_CACHE_HOME", ".cache")


def data_folder() -> Path:
    """`$XDG_DATA_HOME/cfdsah`, or `~/.local/share/cfdsah`."""
    return _users_folder("XDG_DATA_HOME", ".local/share")


def _users_folder(variable: str, default: str) -> Path:
    # XDG's rules ignore a relative path.
    chosen = Path(os.environ.get(variable, ""))
    return (chosen if chosen.is_absolute() else Path.home() / default) / "cfdsah"


def machine_memory() -> float:
    """The bytes that we may use: the machine's, or less in a container or a job. Infinite if unknown."""
    return _memory_elsewhere.get() or min(_installed_memory(), _granted_memory(_ROOT), _slurm_memory())


@contextlib.contextmanager
def planning_for_a_cluster(asked: float = 0.0) -> Iterator[None]:
    """A login node's limits do not hold for its jobs, which may have a whole node or the bytes `asked`."""
    before = _memory_elsewhere.set(max(_installed_memory(), asked))
    try:
        yield
    finally:
        _memory_elsewhere.reset(before)


def is_planning_for_a_cluster() -> bool:
    return _memory_elsewhere.get() is not None


def usable_cores() -> int:
    """The cores that this process may use, within the quota of a container or a job."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits = [cores, *_numbers(os.environ.get("SLURM_CPUS_ON_NODE", ""))]
    for group in _control_groups(_ROOT, "cpu"):
        for names in (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us")):
            # Without a limit the quota reads "max" or -1, and only the period is left.
            if len(share := _numbers(*(_text(group / name) for name in names))) == 2:
                limits.append(math.ceil(share[0] / share[1]))
    return min(limits)


@cache
def _installed_memory() -> float:
    with contextlib.suppress(AttributeError, ValueError, OSError):
        if sys.platform == "win32":
            kibibytes = ctypes.c_ulonglong()
            ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kibibytes))
            return 1024.0 * kibibytes.value or math.inf
        return float(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return math.inf


@cache
def _granted_memory(root: Path) -> float:
    limits = [math.inf]
    for group in _control_groups(root, "memory"):
        # Above memory.high a process is not killed, but is slowed until it all but stands still.
        limits += _numbers(*(_text(group / f"memory.{name}") for name in ("max", "high", "limit_in_bytes")))
        # This one covers the groups above that a container cannot see.
        limits += _numbers(*re.findall(r"hierarchical_memory_limit (\d+)", _text(group / "memory.stat")))
    return float(min(limits))


def _slurm_memory() -> float:
    """Some sites enforce a job's memory by polling rather than by a control group."""
    cpus, whole, each = (
        _numbers(os.environ.get(f"SLURM_{name}", ""))
        for name in ("CPUS_ON_NODE", "MEM_PER_NODE", "MEM_PER_CPU")
    )
    # salloc's shell on a login node has the job's other variables, but not the first.
    mebibytes = whole[0] if cpus and whole else each[0] * cpus[0] if cpus and each else math.inf
    return mebibytes * 2.0**20


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of our group and of all above it, in either version of cgroups(7). Each may set a limit."""
    mounts = {"/sys/fs/cgroup": ("", "/"), f"/sys/fs/cgroup/{controller}": (controller, "/")}
    table = _text(root / "proc/self/mountinfo")
    for top, place, two, options in re.findall(
        r"(?m)^(?:\S+ ){3}(\S+) (\S+) .* - cgroup(2?) \S+ (.*)", table
    ):
        if two or controller in options.split(","):
            mounts[place] = ("" if two else controller, top)
    memberships = re.findall(r"(?m)^\d+:([^:]*):(.*)", _text(root / "proc/self/cgroup"))
    ours = {name: PurePosixPath(path) for names, path in memberships for name in names.split(",")}
    for place, (hierarchy, top) in mounts.items():
        # A container may have only its own branch mounted.
        path = ours.get(hierarchy, PurePosixPath(top))
        steps = path.relative_to(top).parts if path.is_relative_to(top) and ".." not in path.parts else ()
        yield from (root.joinpath(place[1:], *steps[:depth]) for depth in range(len(steps) + 1))


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _numbers(*texts: str) -> list[int]:
    """The words that are whole numbers above zero."""
    return [int(word) for text in texts for word in text.split() if word.isdecimal() and int(word)]
