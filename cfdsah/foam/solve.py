"""Run one case, from its mesh check to a verdict."""

import errno
import re
import shutil
import signal
import time
from dataclasses import dataclass, field
from pathlib import Path

from cfdsah.foam import checkpoints
from cfdsah.foam.build import Toolchain, ensure_toolchain
from cfdsah.foam.process import run_foam
from cfdsah.foam.summary import SUMMARY, Summary, objections, read_summary, warnings
from cfdsah.foam.turbulence import MODELS
from cfdsah.foam.write import MARKER, write_case, write_decomposition
from cfdsah.solution import Solution
from cfdsah.study.case import Case

SOLVER = "periodicDuctFoam"
SOLVER_LOG = f"log.{SOLVER}"

_STOP_STATUSES = {status for stop in (signal.SIGTERM, signal.SIGINT) for status in (-stop, 128 + stop)}
_NEARLY_FULL_BYTES = 1 << 20


class _StepError(Exception):
    def __init__(self, cause: str, log: str) -> None:
        super().__init__(cause)
        self.log = log


def _complaint(log: str, status: int) -> str:
    """A program's own words on why it stopped."""
    if fatal := re.search(r"FATAL (?:IO )?ERROR:?(.*?)(?:\n\s*From |\Z)", log, re.DOTALL):
        return " ".join(fatal[1].split())[:300]
    if status == -signal.SIGKILL:
        return "it was killed, perhaps for lack of memory"
    return f"it ended on signal {-status}" if status < 0 else f"exit status {status}"


@dataclass
class _Run:
    case: Case
    folder: Path
    toolchain: Toolchain
    ranks: int
    cells: int = 0
    notes: list[str] = field(default_factory=list)

    def read_log(self, name: str) -> str:
        path = self.folder / name
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""

    def call(self, *arguments: str, ranks: int = 1) -> str:
        """Run a program, and return its log."""
        name = f"log.{arguments[0]}"
        status = run_foam(self.toolchain, list(arguments), self.folder, name, ranks=ranks)
        log = self.read_log(name)
        if status in _STOP_STATUSES:
            raise InterruptedError(errno.EINTR, f"{arguments[0]} was told to stop", str(self.folder))
        if status != 0:
            self.check_disk(status == -signal.SIGXFSZ or "Cannot write" in log)
            raise _StepError(f"{arguments[0]} failed: {_complaint(log, status)}", name)
        return log

    def check_disk(self, refused: bool = False) -> None:
        """A full disk is no fault of the case, and must not be recorded as one."""
        if refused or shutil.disk_usage(self.folder).free < _NEARLY_FULL_BYTES:
            raise OSError(errno.ENOSPC, "No space left on device, or over quota", str(self.folder))

    def check_mesh(self) -> None:
        log = self.read_log("log.checkMesh")
        if "Mesh OK." not in log:
            log = self.call("checkMesh", "-constant", "-noZero")
        if count := re.search(r"^\s*cells:\s*(\d+)", log, re.MULTILINE):
            self.cells = int(count[1])
        if "Mesh OK." not in log:
            self.check_disk()
            faults = "; ".join(" ".join(line.split()) for line in re.findall(r"\*\*\*(.*)", log))
            raise _StepError(f"the mesh fails checkMesh: {faults or 'its log is cut off'}", "log.checkMesh")

    def gather_ranks(self) -> None:
        """Join the newest sound checkpoint of an MPI run into the case itself."""
        for step in checkpoints.times_on_all_ranks(self.folder):
            try:
                self.call("reconstructPar", "-time", str(step))
            except _StepError as error:
                self.notes.append(f"checkpoint {step} was not used: {error}")
                continue
            checkpoints.mark_whole(self.folder, step)
            break
        for rank in checkpoints.rank_folders(self.folder):
            shutil.rmtree(rank)

    def run_solver(self) -> None:
        for stale in (self.folder / SUMMARY, *self.folder.glob("postProcessing/absorber.*")):
            stale.unlink(missing_ok=True)
        if (self.folder / SOLVER_LOG).exists():
            earlier = len(list(self.folder.glob(f"{SOLVER_LOG}.*")))
            (self.folder / SOLVER_LOG).rename(self.folder / f"{SOLVER_LOG}.{earlier + 1}")
        if self.ranks > 1:
            write_decomposition(self.folder, self.ranks)
            self.call("decomposePar", "-force", "-latestTime")
        log = self.call(SOLVER, ranks=self.ranks)
        model = MODELS[self.case.model.turbulence]
        if not re.search(rf"Selecting .* {model.name}$", log, re.MULTILINE):
            self.check_disk()
            raise _StepError(f"the log does not confirm the model {model.name}", SOLVER_LOG)
        self.gather_ranks()
        checkpoints.drop_superseded(self.folder)

    def solve(self) -> Summary:
        self.check_mesh()
        self.gather_ranks()
        while True:
            start = checkpoints.newest_whole(self.folder)
            try:
                self.run_solver()
                break
            except _StepError:
                if not start or "\nTime = " in self.read_log(SOLVER_LOG):
                    raise
                checkpoints.set_aside(self.folder, start)
                self.notes.append(f"checkpoint {start} could not be read, and was set aside")
        try:
            return read_summary(self.case, self.folder)
        except (FileNotFoundError, ValueError, KeyError) as error:
            self.check_disk()
            raise _StepError("the solver left no readable summary", SOLVER_LOG) from error


def solve_case(case: Case, folder: Path, toolchain: Toolchain | None = None, ranks: int = 1) -> Solution:
    """Solve a case in `folder`, writing it first if need be, or continue from its last checkpoint.

    A bad mesh, a crash or divergence gives a `failed` solution. A full disk raises OSError, and a solver
    that is told to stop raises InterruptedError; the folder resumes after either.
    """
    run = _Run(case, Path(folder), toolchain or ensure_toolchain(), ranks)
    started = time.perf_counter()
    if not (run.folder / MARKER).exists():
        write_case(case, run.folder)
    try:
        summary = run.solve()
    except _StepError as error:
        return Solution("failed", None, run.cells, 0, time.perf_counter() - started, str(error), error.log)

    measured = summary.measurements
    notes = run.notes + [f"retried after it {retry}" for retry in summary.retries]
    faults = objections(summary.outcome, measured) if measured else ["the solution diverged"]
    return Solution(
        status="failed" if measured is None else "unconverged" if faults else "converged",
        measurements=measured,
        cells=run.cells,
        iterations=summary.iterations,
        seconds=time.perf_counter() - started,
        note="; ".join(faults + notes + (warnings(case, measured) if measured else [])),
        log=SOLVER_LOG,
    )
