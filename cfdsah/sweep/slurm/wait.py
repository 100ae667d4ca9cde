"""Following a study's Slurm jobs to their end. They do not depend on it."""

import time

from cfdsah.sweep.run.progress import Forecast, OnProgress
from cfdsah.sweep.slurm import client
from cfdsah.sweep.slurm.submission import queued_jobs, read_submissions
from cfdsah.sweep.store.collect import collect_study
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.locks import held_keys
from cfdsah.sweep.store.outcomes import finished_keys
from cfdsah.sweep.store.plan import load_plan
from cfdsah.sweep.store.results import StudyResults

# All of a site's users share one controller, so it is asked at pauses that double, and the folder between.
_FIRST_PAUSE_SECONDS = 10.0
_LONGEST_PAUSE_SECONDS = 60.0
_COLLECTING_SECONDS = 2.0
_LONGEST_GLANCE_SECONDS = 15.0
_OUTAGE_SECONDS = 900.0


def wait_for_study(folder: Folder, *, on_progress: OnProgress | None = None) -> StudyResults:
    """Wait until Slurm has ended every job of the folder. An interruption leaves the jobs running.

    Args:
        folder: The study's output folder.
        on_progress: Called with a `Progress` as the work goes on.
    """
    layout = Layout.of_study(folder)
    forecast = Forecast(load_plan(layout).jobs)
    started = answered = due = time.monotonic()
    pause, is_ending = _FIRST_PAUSE_SECONDS, False
    while True:
        if time.monotonic() >= due:
            awaited = read_submissions(layout)
            try:
                if not (names := {job.name for job in queued_jobs(awaited)}):
                    return collect_study(folder)
                awaited = [each for each in awaited if each.name in names]
                answered = time.monotonic()
            except client.SlurmError:
                # A controller that restarts does not end its jobs.
                if time.monotonic() - answered > _OUTAGE_SECONDS:
                    raise
            due, pause = time.monotonic() + pause, min(2 * pause, _LONGEST_PAUSE_SECONDS)
        if not is_ending and awaited and all(each.is_collecting() for each in awaited):
            pause, is_ending = _COLLECTING_SECONDS, True
            due = time.monotonic() + pause
        if on_progress:
            forecast.read(layout, finished_keys(layout))
            held = held_keys(layout.locks)
            on_progress(forecast.progress(len(held), layout, held))
        glance = min(_LONGEST_GLANCE_SECONDS, 0.5 + (time.monotonic() - started) / 20)
        time.sleep(max(0.0, min(glance, due - time.monotonic())))
