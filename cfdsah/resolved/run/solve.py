"""One case in its folder, from its last checkpoint to a verdict."""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cfdsah.base.digests import json_digest
from cfdsah.base.notices import Note
from cfdsah.resolved.revision import revision_of
from cfdsah.resolved.run import checkpoints
from cfdsah.resolved.run.history import write_history, write_progress
from cfdsah.resolved.run.output import write_fields
from cfdsah.resolved.run.result import SUMMARY, read_summary, write_summary
from cfdsah.resolved.run.simulation import DivergedError, Simulation
from cfdsah.resolved.run.stopping import Verdict
from cfdsah.resolved.run.summary import measurements_of, objection, warnings
from cfdsah.resolved.setup.cost import estimate_time
from cfdsah.resolved.setup.problem import Problem
from cfdsah.solution import Solution
from cfdsah.study.case import Case
from cfdsah.study.record import case_to_dict, deciding_settings

LOG = "log.resolved"
_PATIENCE = 8
"""A run gives up after so many times its estimated length."""
_REPORT_SECONDS = 2.0


def solve_case(case: Case, folder: Path, threads: int = 1) -> Solution:
    """Solve a case, or go on from its last checkpoint. A signal to stop takes effect after a checkpoint."""
    problem, started, notes = Problem(case), time.perf_counter(), list[str]()
    described = [deciding_settings(case_to_dict(case)), repr(problem.geometry), revision_of(case)]
    identity = json_digest(described)
    if (stored := read_summary(folder, identity)) and stored.status == "converged":
        return stored
    if not stored and (folder / SUMMARY).exists():
        (folder / SUMMARY).replace(folder / f"damaged.{SUMMARY}")
        notes.append(f"{SUMMARY} was edited or is another case's, and was set aside")
    folder.mkdir(parents=True, exist_ok=True)
    checkpoint = checkpoints.newest_checkpoint(folder, identity, notes) or {}
    started -= float(checkpoint.get("seconds", 0))
    run = Simulation(problem, threads, checkpoint)
    del checkpoint  # as large as the flow
    try:
        verdict = _advance_to_verdict(run, folder, identity, started)
        run.finish()
    except DivergedError:
        note = "the solution diverged; try another resolution"
        return Solution(
            "failed", None, run.flow.grid.cells, len(run.samples), time.perf_counter() - started, note, LOG
        )
    finally:
        run.release()

    measured = measurements_of(run, verdict)
    assert measured.sampling
    faults = [] if verdict.state == "settled" else [objection(run, verdict)]
    note = Note(*faults, *notes, *warnings(run, measured.sampling))
    seconds, cells = time.perf_counter() - started, run.flow.grid.cells
    solution = Solution(
        "unconverged" if faults else "converged", measured, cells, len(run.samples), seconds, note, LOG
    )
    write_history(folder, problem, run.samples)
    write_fields(folder, run, verdict, measured, identity)
    write_summary(folder, solution, identity)
    checkpoints.drop_checkpoints(folder)
    return solution


def _advance_to_verdict(run: Simulation, folder: Path, identity: str, started: float) -> Verdict:
    problem, solver = run.problem, run.problem.case.solver
    # Dying turbulence leaves a flow that only diffusion brings to rest.
    longest = _PATIENCE * max(estimate_time(problem), problem.diffusion_time) / problem.sample_time
    saved, reported = time.monotonic(), float("-inf")
    with _deferred_signals() as pending, (folder / LOG).open("a", encoding="utf-8", buffering=1) as log:
        while True:
            if verdict := run.advance():
                count, final = len(run.samples), run.is_on_final_grid
                over = count >= solver.max_iterations or len(run.own_samples) > longest
                ends = final and count >= solver.min_iterations and (verdict.state == "settled" or over)
                if ends or time.monotonic() - reported > _REPORT_SECONDS:
                    log.write(
                        write_progress(folder, problem, verdict, count * problem.sample_time, not final)
                        + "\n"
                    )
                    write_history(folder, problem, run.samples)
                    reported = time.monotonic()
                if ends:
                    return verdict
                if not final:
                    run.climb_if_due(verdict)
            if pending or time.monotonic() - saved > solver.checkpoint_seconds:
                spent = {"seconds": np.array(time.perf_counter() - started)}
                checkpoints.save_checkpoint(folder, run.saved() | spent, identity)
                saved = time.monotonic()
            if pending:
                break
    raise InterruptedError(f"the solver was told to stop in {folder}")


@contextlib.contextmanager
def _deferred_signals() -> Iterator[list[int]]:
    """Half a step is no state to go on from. So a signal to stop is noted, and handed on at the end."""
    pending: list[int] = []
    names = ("SIGINT", "SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    heeded = [number for number in numbers if signal.getsignal(number) not in (signal.SIG_IGN, None)]
    before = {number: signal.signal(number, lambda number, _: pending.append(number)) for number in heeded}
    try:
        yield pending
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if pending:
            signal.raise_signal(pending[0])
