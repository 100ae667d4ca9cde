"""Run one case, from its mesh check to a verdict."""

import re
import shutil
import time
from dataclasses import dataclass, field
from pathlib import Path

from cfdsah.base.notices import Note, Notice
from cfdsah.foam import checkpoints
from cfdsah.foam.build import Toolchain, ensure_toolchain
from cfdsah.foam.functions import run_function_objects
from cfdsah.foam.steps import KilledError, StepError, Steps
from cfdsah.foam.summary import SUMMARY, Summary, objections, read_summary, warnings
from cfdsah.foam.turbulence import MODELS
from cfdsah.foam.write import MARKER, write_case, write_decomposition
from cfdsah.solution import Solution
from cfdsah.study.case import Case

SOLVER = "periodicDuctFoam"
SOLVER_LOG = f"log.{SOLVER}"

_MOST_KILLS = 3
"""In a row, without a new checkpoint between them."""
_ORPHAN_SECONDS = 2.0
"""MPI ranks outlive a killed `mpirun` by a second, and may still be writing."""
_HIGHEST_TRIED_RE = 300_000


@dataclass
class _Run:
    case: Case
    folder: Path
    steps: Steps
    ranks: int
    cells: int = 0
    notes: list[str] = field(default_factory=list)

    def check_mesh(self) -> None:
        log = self.steps.read_log("log.checkMesh")
        if "Mesh OK." not in log:
            log = self.steps.call("checkMesh", "-constant", "-noZero")
        if count := re.search(r"^\s*cells:\s*(\d+)", log, re.MULTILINE):
            self.cells = int(count[1])
        if "Mesh OK." not in log:
            self.steps.check_disk()
            faults = "; ".join(" ".join(line.split()) for line in re.findall(r"\*\*\*(.*)", log))
            raise StepError(f"the mesh fails checkMesh: {faults or 'its log is cut off'}", "log.checkMesh")

    def is_intact(self, step: int, rank: Path | None = None) -> bool:
        """A checkpoint carries its boundary conditions and its past, so no edit may have touched it."""
        if changed := checkpoints.changed_since(self.folder, step, rank):
            self.notes.append(f"checkpoint {step} was not used, since {changed[0]} has changed")
        return not changed

    def gather_ranks(self) -> None:
        """Join the newest sound checkpoint of an MPI run into the case itself."""
        ranks = checkpoints.rank_folders(self.folder)
        for step in checkpoints.times_on_all_ranks(self.folder):
            if not all(self.is_intact(step, rank) for rank in ranks):
                continue
            try:
                self.steps.call("reconstructPar", "-time", str(step))
            except StepError as error:
                self.notes.append(f"checkpoint {step} was not used: {error}")
                continue
            checkpoints.mark_whole(self.folder, step)
            break
        # Without its checkpoints first, so that a kill leaves no set of ranks that seems whole.
        for step in checkpoints.times_on_all_ranks(self.folder):
            checkpoints.set_aside(ranks[0], step)
        for rank in reversed(ranks):
            shutil.rmtree(rank)

    def run_solver(self) -> Summary:
        for stale in (self.folder / SUMMARY, *self.folder.glob("postProcessing/absorber.*")):
            stale.unlink(missing_ok=True)
        if (self.folder / SOLVER_LOG).exists():
            earlier = len(list(self.folder.glob(f"{SOLVER_LOG}.*")))
            (self.folder / SOLVER_LOG).rename(self.folder / f"{SOLVER_LOG}.{earlier + 1}")
        if self.ranks > 1:
            write_decomposition(self.folder, self.ranks)
            self.steps.call("decomposePar", "-force", "-latestTime")
        log = self.steps.call(SOLVER, ranks=self.ranks)
        model = MODELS[self.case.model.turbulence]
        if not re.search(rf"Selecting .* {model.name}$", log, re.MULTILINE):
            self.steps.check_disk()
            raise StepError(f"the log does not confirm the model {model.name}", SOLVER_LOG)
        self.gather_ranks()
        checkpoints.drop_superseded(self.folder)
        try:
            return read_summary(self.case, self.folder)
        except (FileNotFoundError, ValueError, KeyError) as error:
            self.steps.check_disk()
            raise StepError("the solver left no readable summary", SOLVER_LOG) from error

    def solve(self) -> Summary:
        """From the newest checkpoint that leads to a result, or else from the start."""
        self.check_mesh()
        self.gather_ranks()
        while start := checkpoints.newest_whole(self.folder):
            try:
                if self.is_intact(start):
                    if (summary := self.run_solver()).measurements:
                        return summary
                    self.notes.append(f"checkpoint {start} led to divergence, and was set aside")
            except StepError:
                if "\nTime = " in self.steps.read_log(SOLVER_LOG):
                    raise
                self.notes.append(f"checkpoint {start} could not be read, and was set aside")
            for step in checkpoints.whole_times(self.folder):
                if step >= start:
                    checkpoints.set_aside(self.folder, step)
        return self.run_solver()

    def solve_through_kills(self) -> Summary:
        kills, reached = 0, 0
        while True:
            try:
                summary = self.solve()
                if summary.measurements:
                    self.notes += run_function_objects(self.steps, SOLVER)
                return summary
            except KilledError as error:
                time.sleep(_ORPHAN_SECONDS * (self.ranks > 1))
                saved = checkpoints.whole_times(self.folder) + checkpoints.times_on_all_ranks(self.folder)
                kills, reached = 1 if max(saved, default=0) > reached else kills + 1, max([reached, *saved])
                if kills == _MOST_KILLS:
                    cause = f"the solver was killed {kills} times; the machine may be short of memory"
                    raise StepError(Notice("killed", cause, "note"), str(error)) from None


def solve_case(case: Case, folder: Path, toolchain: Toolchain | None = None, ranks: int = 1) -> Solution:
    """Solve a case in `folder`, writing it first if need be, or continue from its last checkpoint.

    A bad mesh, a crash, divergence, or a folder that holds another flow gives a `failed` solution. A solver
    that is killed is started again. A full disk raises OSError, and a solver that is told to stop raises
    InterruptedError; the folder resumes after either.
    """
    run = _Run(case, Path(folder), Steps(Path(folder), toolchain or ensure_toolchain()), ranks)
    started = time.perf_counter()
    if not (run.folder / MARKER).exists():
        write_case(case, run.folder)
    try:
        summary = run.solve_through_kills()
    except StepError as error:
        return Solution("failed", None, run.cells, 0, time.perf_counter() - started, error.cause, error.log)

    measured = None if summary.departures else summary.measurements
    notes = [f"retried after it {retry}" for retry in summary.retries] + run.notes
    faults = objections(summary.outcome, measured) if measured else [*summary.departures]
    if summary.measurements is None:
        lower = f" or Re up to {_HIGHEST_TRIED_RE:,}" * (case.Re > _HIGHEST_TRIED_RE)
        faults.append(f"the solution diverged, so try another [mesh] resolution{lower}")
    return Solution(
        status="failed" if measured is None else "unconverged" if faults else "converged",
        measurements=measured,
        cells=run.cells,
        iterations=summary.iterations,
        seconds=time.perf_counter() - started,
        note=Note(*faults, *notes, *(warnings(case, measured) if measured else [])),
        log=SOLVER_LOG,
    )
