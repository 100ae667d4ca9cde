"""The process that solves cases, one after another, on a laptop and on a compute node alike."""

import contextlib
import time
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import Literal

from cfdsah.base.errors import InputError, MissingToolError
from cfdsah.base.signals import every
from cfdsah.base.workers import answer_orders
from cfdsah.solution import Solution
from cfdsah.sweep.solvers import Tools, openfoam_version, solver_for
from cfdsah.sweep.store import locks
from cfdsah.sweep.store.case_folder import ensure_case
from cfdsah.sweep.store.edits import solve_unedited
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.links import detach_case
from cfdsah.sweep.store.outcomes import keep_as_asked, record_outcome

Answer = Literal["finished", "busy"]
_SIGNAL_SPREAD_SECONDS = 0.3
_ORPHAN_SECONDS = 2.0
"""MPI ranks outlive a killed `mpirun` by a second, and may still be writing."""
_DAMAGED_CASE = (FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError)


class _LockLost(BaseException):
    """Another run took this one for dead."""


def serve(pipe: Connection, layout: Layout, jobs: list[Job], toolchain: Tools, parent: int) -> None:
    """Solve each (index, ranks) that comes down the pipe, until None does. Starts with signals blocked."""

    def work(order: tuple[int, int]) -> Answer | Exception:
        try:
            return _work(layout, jobs[order[0]], toolchain, order[1])
        except (OSError, MissingToolError) as error:
            return error

    answer_orders(pipe, parent, work)


def _work(layout: Layout, job: Job, toolchain: Tools, ranks: int) -> Answer:
    lock = locks.acquire(layout.locks, job.key)
    if lock is None:
        return "busy"
    try:
        if not layout.outcome(job.key).exists():
            if ranks > 1 and lock.is_inherited:
                time.sleep(_ORPHAN_SECONDS)
            with every(locks.RENEWAL_SECONDS, lambda: _renew(lock)):
                solution = _solve(layout, job, toolchain, ranks)
            if solution.status != "converged":
                # Slurm signals a job's processes one by one: the solver's end may be the first sign of ours.
                time.sleep(_SIGNAL_SPREAD_SECONDS)
            if not lock.renew():
                return "busy"
            record_outcome(layout, job, solution, openfoam_version(job.case, toolchain), ranks)
            keep_as_asked(layout, job)
    except _LockLost:
        return "busy"
    finally:
        lock.release()
    return "finished"


def _solve(layout: Layout, job: Job, toolchain: Tools, ranks: int) -> Solution:
    start, folder = time.monotonic(), layout.cases / job.key
    try:
        detach_case(folder)
        ensure_case(job.case, folder)
        solution = solve_unedited(job.case, folder, solver_for(job.case, toolchain), ranks)
    except Exception as error:
        if isinstance(error, OSError | MissingToolError) and not isinstance(error, _DAMAGED_CASE):
            raise  # a full disk or a missing program is no fault of the case, which stays pending
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        solution = Solution("failed", None, 0, 0, 0.0, cause)
    # A resolved run that resumed has counted its earlier stretches too.
    return replace(solution, seconds=max(time.monotonic() - start, solution.seconds))


def _renew(lock: locks.Lock) -> None:
    with contextlib.suppress(OSError):  # the file server may be back by the next time
        if not lock.renew():
            raise _LockLost
