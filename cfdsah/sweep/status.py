"""The state of a study folder: counts, time left and failures."""

import contextlib
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.notices import Notice, coded
from cfdsah.sweep.run.progress import Forecast, Progress
from cfdsah.sweep.slurm import client
from cfdsah.sweep.slurm.submission import Submission, queued_jobs, queued_keys, read_submissions
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.locks import held_keys
from cfdsah.sweep.store.plan import load_plan
from cfdsah.sweep.store.results import StudyResults

STATES = ("converged", "unconverged", "failed", "running", "queued", "pending")
_SQUEUE_SECONDS = 15.0
_LOG_TAIL_BYTES = 2000


@dataclass(frozen=True)
class Failure:
    """A simulation that did not converge, or a Slurm task that left some unsolved."""

    case: str
    status: str
    """`failed`, `unconverged`, or `interrupted` for a task."""
    cause: str
    log: Path | None


@dataclass(frozen=True)
class Status:
    """A study folder at one moment."""

    name: str
    cases: int
    counts: dict[str, int]
    """The cases asked for, by state. results.csv calls `running` and `queued` ones `pending`."""
    simulations: Progress
    failures: tuple[Failure, ...]
    slurm: dict[str, int]
    """Slurm's tasks by its own state and reason, such as `PENDING (Priority)`."""
    warnings: tuple[Notice, ...]
    command: str = "run"
    """The command that goes on with this folder: `run`, `optimise` or `verify`."""


def study_status(folder: Folder) -> Status:
    """Read the folder, and ask `squeue` if cases that were submitted are unfinished. Changes nothing.

    Args:
        folder: The study's output folder.
    """
    layout = Layout.of_study(folder)
    plan = load_plan(layout)
    submissions = read_submissions(layout)
    jobs: list[client.QueuedJob] | None = []
    warnings = []
    # In the order in which a case moves, so that it cannot slip between two looks.
    if submissions and not all(layout.outcome(key).exists() for key in plan.jobs):
        try:
            jobs = queued_jobs(submissions, _SQUEUE_SECONDS)
        except client.SlurmError as error:
            jobs = None
            warnings.append(f"Queued cases count as pending, since Slurm could not be asked. {error}")
    held = held_keys(layout.locks)
    results = StudyResults(layout, plan)

    forecast = Forecast(plan.jobs)
    for key, simulation in results.simulations.items():
        if solution := simulation.solution:
            forecast.add(key, solution.seconds if solution.status == "converged" else None)
    left = plan.jobs.keys() - forecast.finished
    running, queued = held & left, queued_keys(submissions, jobs or []) & left
    counts = dict.fromkeys(STATES, 0)
    for entry, result in zip(plan.entries, results.cases, strict=True):
        state: str = result.performance.status
        if state == "pending":
            keys = entry.keys[entry.resolution]
            awaited = next((key for key in keys if key in left), None)
            state = "running" if awaited in running else "queued" if awaited in queued else state
        counts[state] += 1
    failures = list(failures_of(results))
    if submissions and jobs is not None:
        failures += _interrupted(submissions[-1], left - running - queued)
    slurm = Counter(job.state + ("" if job.reason == "None" else f" ({job.reason})") for job in jobs or [])
    progress = forecast.progress(len(running), layout, running)
    if lacking := sum(
        each.resolved.performance.status != "converged" for each in results.cases if each.resolved
    ):
        warnings.append(
            f"`verify` has no result yet for {lacking} of its rows. See the status of {layout.verification}."
        )
    warnings += results.warnings
    found = (counts, progress, tuple(failures), dict(slurm), coded("status", warnings))
    return Status(plan.name, len(plan.entries), *found, command_of(results))


def command_of(results: StudyResults) -> str:
    """The command that wrote these results, and so takes `--retry` and `--grid-study` for them."""
    from cfdsah.study.load import SEARCH_TABLES

    if (outer := Layout(results.path.parent)).verification == results.path and outer.plan.is_file():
        return "verify"
    with contextlib.suppress(tomllib.TOMLDecodeError):
        if tomllib.loads(results.text).keys() & SEARCH_TABLES:
            return "optimise"
    return "run"


def failures_of(results: StudyResults) -> tuple[Failure, ...]:
    """Each simulation that ended without converging, baselines and the meshes of a grid study too."""
    return tuple(
        Failure(key, solution.status, solution.note, each.folder / solution.log if solution.log else None)
        for key, each in results.simulations.items()
        if (solution := each.solution) and solution.status != "converged"
    )


def _interrupted(submission: Submission, abandoned: set[str]) -> list[Failure]:
    failures = []
    for number, log in submission.logs():
        if (keys := [key for key in submission.tasks[number] if key in abandoned]) and log.exists():
            cause = f"Slurm task {log.stem.removeprefix('task-')} ended with {len(keys)} unsolved"
            failures.append(Failure(keys[0], "interrupted", f"{cause}: {_last_words(log)}", log))
    return failures


def _last_words(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - _LOG_TAIL_BYTES))
        lines = [line.strip() for line in file.read().decode(errors="replace").splitlines() if line.strip()]
    # Slurm's own line says why it sent the signal.
    from_slurm = [line for line in lines[-2:] if "***" in line]
    return (from_slurm or lines or ["its log is empty"])[-1]
