"""One owner for each case, among processes on any hosts that share the folder.

`flock` is silently local on some network mounts, so a lock is a file created exclusively, which NFS does
atomically. A dead owner's file is never removed: that would race with others who also found it dead.
The heir creates the next in the series KEY.1, KEY.2, ..., and only one heir can.
"""

import contextlib
import functools
import itertools
import json
import os
import secrets
import socket
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cfdsah.base.files import when_free
from cfdsah.sweep.store.storage import names_in, write_record

RENEWAL_SECONDS = 10.0
LEASE_SECONDS = 120.0
"""An owner on another host is dead once it has not renewed its lock for this long."""
_SIGNING_SECONDS = 5.0
"""The same for a file that is still empty."""


@dataclass(frozen=True)
class Lock:
    """A lock that this process took."""

    path: Path
    signature: bytes

    @property
    def is_inherited(self) -> bool:
        """Whether an earlier owner died with the lock in hand."""
        return self.path.suffix != ".1"

    def renew(self) -> bool:
        """Show that the owner lives. False if it was silent for so long that another took over."""
        if not self._is_ours():
            return False
        os.utime(self.path)
        return True

    def release(self) -> None:
        if self._is_ours():
            when_free(self.path.unlink)

    def _is_ours(self) -> bool:
        found = _read(self.path)
        return found is not None and found[0] == self.signature


def acquire(folder: Path, key: str) -> Lock | None:
    """Take the lock on a case, or return None if its owner lives."""
    numbers = itertools.count(1)
    while True:
        path = folder / f"{key}.{next(numbers)}"
        try:
            return _create(path)
        except FileExistsError:
            pass
        found = _read(path)
        if found is None or _lives(*found):
            return None
        # The owner may have let go and ended since we read its name, and another may own the file now.
        again = _read(path)
        if again is None or again[0] != found[0]:
            return None
        if not _owner(found[0]).get("dead"):
            write_record(path, {"dead": True})


def held_keys(folder: Path) -> set[str]:
    """The cases that a living process is solving."""
    files = ((name, _read(folder / name)) for name in names_in(folder))
    return {name.rpartition(".")[0] for name, found in files if found and _lives(*found)}


def _create(path: Path) -> Lock:
    with when_free(lambda: path.open("xb", buffering=0)) as file:
        owner = {
            "format": 1,
            "host": socket.gethostname(),
            "machine": _machine(),
            "pid": os.getpid(),
            "started": _start_time(os.getpid()),
            "inode": os.fstat(file.fileno()).st_ino,
            "slurm_task": _slurm_task(),
            "token": secrets.token_hex(8),
        }
        signature = json.dumps(owner).encode()
        try:
            file.write(signature)
            os.fsync(file.fileno())
        except OSError as error:
            path.unlink()
            raise OSError(error.errno, error.strerror, str(path)) from None
    return Lock(path, signature)


def _read(path: Path) -> tuple[bytes, os.stat_result, Path] | None:
    # Opening makes NFS ask the server; a bare stat may answer from a cache that is a minute old.
    try:
        with when_free(lambda: path.open("rb")) as file:
            return file.read(), os.fstat(file.fileno()), path.parent
    except FileNotFoundError:
        return None


def _owner(signature: bytes) -> dict[str, Any]:
    try:
        return dict(json.loads(signature))
    except (ValueError, TypeError):
        return {}


def _lives(signature: bytes, file: os.stat_result, folder: Path) -> bool:
    owner = _owner(signature)
    if owner.get("dead"):
        return False
    if owner.get("machine") and owner["machine"] == _machine():
        is_a_copy = owner["inode"] != file.st_ino
        if is_a_copy or _has_ended(owner["pid"], owner["started"]):
            return False
        if owner["started"]:
            return True
    ours, theirs = _slurm_task(), owner.get("slurm_task")
    if ours and theirs and ours["job"] == theirs["job"] and ours["restarts"] > theirs["restarts"]:
        return False
    return _now(folder) - file.st_mtime < (LEASE_SECONDS if owner else _SIGNING_SECONDS)


def _now(folder: Path) -> float:
    """The file server's clock, which stamps the locks; the hosts' clocks may be off."""
    with contextlib.suppress(OSError), tempfile.NamedTemporaryFile(dir=folder, prefix=".") as probe:
        return os.fstat(probe.fileno()).st_mtime
    return time.time()


@functools.cache
def _machine() -> str:
    """Names the table of processes: a host name alone outlives a reboot and is shared by containers."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{boot} {Path('/proc/self/ns/pid').readlink()} {os.getuid()}"
    except (OSError, AttributeError):
        return f"{sys.platform} {socket.gethostname()}"


def _has_ended(pid: int, started: str | None) -> bool:
    """Without /proc, a later process may pass for the owner. The lease then runs out."""
    if started:
        return _start_time(pid) != started
    with contextlib.suppress(ImportError, AttributeError, PermissionError):
        if sys.platform == "win32":
            import _winapi  # os.kill would there send the process a Ctrl-C

            try:
                handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid)
            except OSError as error:
                return not isinstance(error, PermissionError)
            ended = _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_OBJECT_0
            _winapi.CloseHandle(handle)
            return ended
        try:
            os.kill(pid, 0)
        except ProcessLookupError:
            return True
    return False


def _start_time(pid: int) -> str | None:
    """Tells a process from a later one with the same number. None if it has ended."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].decode().split()
    except OSError:
        return None
    return None if not fields or fields[0] in "ZX" else fields[19]


def _slurm_task() -> dict[str, Any] | None:
    if "SLURM_JOB_ID" not in os.environ:
        return None
    job = f"{os.environ.get('SLURM_CLUSTER_NAME', '')} {os.environ['SLURM_JOB_ID']}"
    return {"job": job, "restarts": int(os.environ.get("SLURM_RESTART_COUNT", "0"))}
