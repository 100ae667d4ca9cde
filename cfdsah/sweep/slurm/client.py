"""Slurm's commands. None needs the accounting database."""

import contextlib
import os
import re
import shutil
import subprocess
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.errors import MissingToolError
from cfdsah.study.slurm import seconds_in
from cfdsah.sweep.slurm.environment import command_environment, current_user

_DEFAULT_ARRAY_SIZE = 1001
_PATIENCE_SECONDS = 120.0
_GLANCE_SECONDS = 10.0


class SlurmError(MissingToolError):
    """Slurm is absent, silent, or has refused. The message holds Slurm's own words."""


@dataclass(frozen=True)
class QueuedJob:
    """A task of an array, or a plain job, that Slurm has not yet ended."""

    array: str
    """The job's id; for a task, its array's."""
    index: int | None
    name: str
    state: str
    reason: str
    cluster: str | None = None
    """The cluster that was asked, if it was named."""


def require_slurm() -> None:
    """Say that Slurm is absent before any slow step."""
    _find("sbatch")


def submit(arguments: Sequence[str], folder: Path, script: str = "") -> str:
    """Run `sbatch` in the folder. `script` is the text of the job's script. Returns the job's id."""
    answer = _run("sbatch", "--parsable", *arguments, folder=folder, script=script)
    # A site's wrapper may print a banner too.
    if ids := re.findall(r"^(\d+)(?:;\S+)?\s*$", answer, re.MULTILINE):
        return str(ids[-1])
    raise SlurmError(f"sbatch gave no job id, but said: {answer.strip()}")


def queued(
    names: Collection[str],
    seconds: float = _PATIENCE_SECONDS,
    *,
    user: str | None = None,
    cluster: str | None = None,
) -> list[QueuedJob]:
    """A user's jobs of these names that wait or run. Names, unlike ids, are never given to another job."""
    if not names:
        return []
    # squeue sifts names by itself. Only a user's name spares the controller from sending its whole queue.
    whose = [f"--user={user}"] if (user := user or current_user()) else []
    arguments = ("--noheader", "--all", "--array", *whose, f"--name={','.join(names)}")
    answer = _run("squeue", *arguments, "--format=%F|%K|%j|%T|%r", seconds=seconds, cluster=cluster)
    lines = (line.strip().split("|", 4) for line in answer.splitlines())
    return [
        QueuedJob(array, int(index) if index.isdigit() else None, name, state, reason, cluster)
        for array, index, name, state, reason in (fields for fields in lines if len(fields) == 5)
    ]


def cancel(ids: Collection[str], cluster: str | None = None) -> None:
    if ids:
        _run("scancel", "--quiet", *ids, cluster=cluster)


def seconds_left(job: str) -> int | None:
    """Until a running job's time limit, if it has one and Slurm tells at once."""
    with contextlib.suppress(SlurmError):
        answer = _run("squeue", "--noheader", f"--jobs={job}", "--format=%L", seconds=_GLANCE_SECONDS)
        return seconds_in(answer.strip().rpartition("\n")[2]) or None
    return None


def requeue(job: str) -> None:
    _run("scontrol", "requeue", job)


def max_array_size() -> int:
    """The most tasks that the site allows in one array."""
    configuration = _run("scontrol", "show", "config")
    limits = re.findall(r"(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)", configuration, re.MULTILINE)
    size = min(map(int, limits), default=_DEFAULT_ARRAY_SIZE)
    if size == 0:
        raise SlurmError("This Slurm has job arrays turned off. Ask its administrators to set MaxArraySize.")
    return size


def most_cpus(partition: str | None) -> int | None:
    """The CPUs of the largest node, if Slurm tells."""
    with contextlib.suppress(SlurmError):
        partition = partition or os.environ.get("SBATCH_PARTITION")
        where = [f"--partition={partition}"] if partition else []
        answer = _run("sinfo", "--noheader", "--exact", "--format=%c", *where)
        counts = re.findall(r"(?m)^\s*(\d+)", answer)
        return max(map(int, counts), default=None)
    return None


def _find(program: str) -> str:
    if path := shutil.which(program):
        return path
    raise SlurmError(f"Slurm's `{program}` is not on the PATH. Do this on a login node of the cluster.")


def _run(
    program: str,
    *arguments: str,
    folder: Path | None = None,
    seconds: float = _PATIENCE_SECONDS,
    cluster: str | None = None,
    script: str = "",
) -> str:
    try:
        ended = subprocess.run(
            [_find(program), *arguments],
            cwd=folder,
            env=command_environment(cluster, script),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        raise SlurmError(
            f"{program} gave no answer in {seconds:g} s. Check the cluster with `sinfo`."
        ) from None
    if ended.returncode:
        words = (ended.stderr.strip() or ended.stdout.strip()).splitlines() or [f"status {ended.returncode}"]
        raise SlurmError("\n    ".join([f"{program} failed, and said:", *words]))
    return ended.stdout
