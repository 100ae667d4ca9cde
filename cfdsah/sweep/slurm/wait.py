"""Following a study's Slurm jobs to their end. They do not depend on it."""

import time

from cfdsah.sweep.run.progress import Forecast, OnProgress, running_means
from cfdsah.sweep.slurm import client
from cfdsah.sweep.slurm.submission import read_submissions
from cfdsah.sweep.store.collect import collect_study
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.locks import held_keys
from cfdsah.sweep.store.outcomes import finished_keys
from cfdsah.sweep.store.plan import load_plan
from cfdsah.sweep.store.results import StudyResults

_LONGEST_PAUSE_SECONDS = 30.0
_OUTAGE_SECONDS = 900.0


def wait_for_study(folder: Folder, *, on_progress: OnProgress | None = None) -> StudyResults:
    """Wait until Slurm has ended every job of the folder. An interruption leaves the jobs running."""
    layout = Layout.of_study(folder)
    forecast = Forecast(load_plan(layout).jobs)
    started = answered = time.monotonic()
    while True:
        try:
            if not client.queued([each.name for each in read_submissions(layout)]):
                return collect_study(folder)
            answered = time.monotonic()
        except client.SlurmError:
            # A controller that restarts does not end its jobs.
            if time.monotonic() - answered > _OUTAGE_SECONDS:
                raise
        if on_progress:
            forecast.read(layout, finished_keys(layout))
            held = held_keys(layout.locks)
            on_progress(forecast.progress(len(held), running_means(layout, forecast.jobs, held)))
        time.sleep(min(_LONGEST_PAUSE_SECONDS, 0.5 + (time.monotonic() - started) / 20))
