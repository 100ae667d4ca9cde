"""One task of a job array, on a compute node: the local run's workers, with an eye on the time limit."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.errors import MissingToolError
from cfdsah.base.signals import stop_on_signals
from cfdsah.sweep.run.cancellation import last_cancellation
from cfdsah.sweep.run.pool import Pool
from cfdsah.sweep.slurm import client
from cfdsah.sweep.slurm.submission import WORK_FILE
from cfdsah.sweep.solvers import solver_for, tools_from
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import has_converged, read_outcome
from cfdsah.sweep.store.storage import read_record

_MOST_RESTARTS = 20
_MARGIN_SECONDS = 120
_ASKING_SECONDS = 20
"""A shorter task does not trouble Slurm for its limit, which is a minute at the least."""


class _OutOfTime(Exception):
    """The time limit is near."""


@dataclass
class _Deadline:
    """A job may get less time than it asked for: by --time-min, a site's rule or a template's own line."""

    started: float
    seconds: float
    asked: bool = False

    def is_near(self) -> bool:
        if not self.asked and time.monotonic() - self.started > _ASKING_SECONDS:
            self.asked = True
            if (left := _seconds_left()) is not None:
                self.seconds = min(self.seconds, time.monotonic() - self.started + left)
        return time.monotonic() - self.started > self.seconds - min(_MARGIN_SECONDS, self.seconds / 4)


def _seconds_left() -> float | None:
    # Slurm sets this from release 23.02.
    if (end := os.environ.get("SLURM_JOB_END_TIME", "")).isdecimal():
        return int(end) - time.time()
    return client.seconds_left(task) if (task := _own_id()) else None


def _own_id() -> str | None:
    """For the last task of an array, the plain job id would name the whole array."""
    array, index = (os.environ.get(f"SLURM_ARRAY_{name}_ID") for name in ("JOB", "TASK"))
    return f"{array}_{index}" if array else os.environ.get("SLURM_JOB_ID")


def run_task(submission: Path, number: int, elapsed: float, report: Callable[[str], None]) -> bool:
    """Solve the task's cases; `elapsed` seconds of its time are gone. True if they all converged."""
    started = time.monotonic() - elapsed
    layout = Layout.of_study(submission.parents[1])
    cancellation = last_cancellation(layout)
    work = read_record(submission / WORK_FILE)
    jobs = [Job(**job) for job in work["tasks"][number]]
    # The exact source counts too: the solver was built from it, and must fit the cases that are written now.
    solvers = [solver_for(job.case) for job in jobs]
    if any(
        solver.revision(job.case) != job.source or solver.versions()["source"] not in work.get("sources", ())
        for job, solver in zip(jobs, solvers, strict=True)
    ):
        raise MissingToolError("cfdsah has changed since this job was submitted. Submit the study again.")
    deadline = _Deadline(started, work["seconds"])
    left = [job for job in jobs if not layout.outcome(job.key).exists()]

    def watch(finished: list[Job], running: int) -> None:
        for job in finished:
            if outcome := read_outcome(layout, job.key):
                report(f"{job.key}: {outcome.solution.status}")
        if running and deadline.is_near():
            raise _OutOfTime

    with stop_on_signals():
        layout.create()
        try:
            toolchain = tools_from(work["toolchain"])
            Pool(layout, left, toolchain, work["ranks"], work["ranks"]).run(watch, cancellation)
        except _OutOfTime:
            _requeue(report)
    return all(has_converged(layout, job.key) for job in jobs)


def _requeue(report: Callable[[str], None]) -> None:
    """The checkpoints are written: go back into the queue for another turn."""
    remedy = "Raise `time` in [slurm], and run the study again to go on from the checkpoint."
    if int(os.environ.get("SLURM_RESTART_COUNT", "0")) >= _MOST_RESTARTS:
        report(f"The time limit is near, and this task has been restarted {_MOST_RESTARTS} times. {remedy}")
        return
    report("The time limit is near, so this task goes back into the queue.")
    try:
        client.requeue(_own_id() or "")
    except client.SlurmError as error:
        report(f"The time limit is near, and {' '.join(str(error).split())}. {remedy}")
