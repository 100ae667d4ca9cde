"""One task of a job array, on a compute node: the local run's workers, with an eye on the time limit."""

import os
import time
from collections.abc import Callable
from pathlib import Path

from cfdsah.errors import MissingToolError
from cfdsah.sweep.run.pool import Pool
from cfdsah.sweep.run.stopping import last_cancellation, stop_on_signals
from cfdsah.sweep.slurm import client
from cfdsah.sweep.slurm.submission import WORK_FILE
from cfdsah.sweep.solvers import solver_for, tools_from
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import has_converged, read_outcome
from cfdsah.sweep.store.storage import read_record

_MOST_RESTARTS = 20
_MARGIN_SECONDS = 120


class _OutOfTime(Exception):
    """The time limit is near."""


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
        solver.revision != job.source or solver.versions()["source"] not in work.get("sources", ())
        for job, solver in zip(jobs, solvers, strict=True)
    ):
        raise MissingToolError("cfdsah has changed since this job was submitted. Submit the study again.")
    deadline = started + work["seconds"] - min(_MARGIN_SECONDS, work["seconds"] / 4)
    left = [job for job in jobs if not layout.outcome(job.key).exists()]

    def watch(finished: list[Job], running: int) -> None:
        for job in finished:
            if outcome := read_outcome(layout, job.key):
                report(f"{job.key}: {outcome.solution.status}")
        if running and time.monotonic() > deadline:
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
        # For the last task of an array, the plain job id would name the whole array.
        client.requeue(f"{os.environ['SLURM_ARRAY_JOB_ID']}_{os.environ['SLURM_ARRAY_TASK_ID']}")
    except client.SlurmError as error:
        report(f"The time limit is near, and {' '.join(str(error).split())}. {remedy}")
