"""One OpenFOAM program's run in a case, and what its end means."""

import errno
import os
import re
import signal
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.files import replace_file
from cfdsah.foam.build import Toolchain
from cfdsah.foam.process import run_foam

_STOPS = {signal.SIGTERM, signal.SIGINT}
# By name, since Windows lacks them and must still be able to import this.
_KILL_NAMES = ("SIGKILL", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2", "SIGXCPU")
_KILLS = {number for number in signal.Signals if number.name in _KILL_NAMES}
_NEARLY_FULL_BYTES = 1 << 20


class StepError(Exception):
    """The case is at fault."""

    def __init__(self, cause: str, log: str) -> None:
        super().__init__(cause)
        self.cause, self.log = cause, log


class KilledError(Exception):
    """The program was ended from outside, which says nothing of the case. The argument is its log."""


def complaint(log: str, status: int) -> str:
    """A program's own words on why it stopped."""
    if fatal := re.search(r"FATAL (?:IO )?ERROR:?(.*?)(?:\n\s*(?:From |file: )|\Z)", log, re.DOTALL):
        return " ".join(fatal[1].split())[:300]
    return f"it ended on signal {-status}" if status < 0 else f"exit status {status}"


@dataclass(frozen=True)
class Steps:
    """Runs programs in one case."""

    folder: Path
    toolchain: Toolchain

    def read_log(self, name: str) -> str:
        path = self.folder / name
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""

    def call(self, *arguments: str, ranks: int = 1, name: str = "") -> str:
        """Run a program, and return its log."""
        name = name or f"log.{arguments[0]}"
        status = run_foam(self.toolchain, list(arguments), self.folder, name, ranks=ranks)
        log = self.read_log(name)
        # The solver and mpirun tell of a signal as a shell does, by 128 more than its number.
        number = -status if status < 0 else status - 128
        # OpenFOAM v1912 makes the solver's own status 0 as it leaves, so its last words count too.
        if number in _STOPS or (status == 0 and "\nInterrupted; the checkpoint is " in log[-2000:]):
            raise InterruptedError(errno.EINTR, f"{arguments[0]} was told to stop", str(self.folder))
        if number in _KILLS and "FATAL" not in log:
            raise KilledError(name)
        if status != 0:
            self.check_disk(number == signal.SIGXFSZ)
            raise StepError(f"{arguments[0]} failed: {complaint(log, status)}", name)
        return log

    def check_disk(self, refused: bool = False) -> None:
        """A full disk is no fault of the case, and must not pass for one. A write shows a quota too."""
        if refused:
            raise OSError(errno.ENOSPC, "No space left on device, or over quota", str(self.folder))
        probe = self.folder / ".space"
        replace_file(probe, os.urandom(_NEARLY_FULL_BYTES))
        probe.unlink()
