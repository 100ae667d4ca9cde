"""Stopping whatever works on a study folder."""

import time
from dataclasses import dataclass

from cfdsah.sweep.run.cancellation import request_cancellation
from cfdsah.sweep.slurm import client
from cfdsah.sweep.slurm.submission import cancel_jobs, read_submissions
from cfdsah.sweep.store.collect import collect_study
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.locks import held_keys
from cfdsah.sweep.store.outcomes import finished_keys

_PATIENCE_SECONDS = 60.0


@dataclass(frozen=True)
class Cancellation:
    """What `cancel_study` found and stopped."""

    slurm_jobs: tuple[str, ...]
    stopped: int
    """Simulations that were under way."""
    still_running: int
    """Those that had not stopped after a minute."""


def cancel_study(folder: Folder) -> Cancellation:
    """Stop the folder's Slurm jobs and its runs on any host, wait for their checkpoints, and collect.

    Args:
        folder: The study's output folder. The runs of `verify` in it are stopped too.
    """
    layout = Layout.of_study(folder)
    done = [_cancel(each) for each in (layout, layout.verifier) if each]
    jobs = tuple(job for each in done for job in each.slurm_jobs)
    return Cancellation(jobs, sum(each.stopped for each in done), sum(each.still_running for each in done))


def _cancel(layout: Layout) -> Cancellation:
    running = held_keys(layout.locks)
    submissions = read_submissions(layout)
    jobs, silence = [], None
    try:
        jobs = cancel_jobs(submissions)
    except client.SlurmError as error:
        silence = error
    request_cancellation(layout)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while (held := held_keys(layout.locks)) and time.monotonic() < deadline:
        time.sleep(0.2)
    collect_study(layout.root)
    submitted = {key for each in submissions for task in each.tasks for key in task}
    if silence and submitted - finished_keys(layout):
        raise client.SlurmError(f"Running cases were told to stop, but queued jobs may remain. {silence}")
    return Cancellation(tuple(jobs), len(running - held), len(held))
