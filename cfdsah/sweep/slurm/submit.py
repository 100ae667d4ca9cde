"""Packs what is left of a study into tasks, and hands them to Slurm."""

import os
import re
import secrets
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice
from cfdsah.base.resources import planning_for_a_cluster
from cfdsah.base.signals import stop_on_signals
from cfdsah.study.load import Study, load_study
from cfdsah.study.slurm import SlurmSettings
from cfdsah.sweep.run.progress import OnNotice
from cfdsah.sweep.run.request import Request, StudySource, prepare
from cfdsah.sweep.slurm import client
from cfdsah.sweep.slurm.arrays import queue_arrays
from cfdsah.sweep.slurm.environment import chosen_cluster, current_user
from cfdsah.sweep.slurm.script import JobScripts, render_scripts
from cfdsah.sweep.slurm.submission import (
    WORK_FILE,
    Submission,
    queued_jobs,
    queued_keys,
    read_submissions,
)
from cfdsah.sweep.solvers import make_ready, solver_for
from cfdsah.sweep.store.collect import collect_plan
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Folder, new_numbered_folder
from cfdsah.sweep.store.storage import names_in, write_atomically, write_record

_TASK_SECONDS = 300
"""Long enough to be worth the scheduler's while, short enough to spread over many nodes."""


@dataclass(frozen=True)
class Preview:
    """What `submit_study` would hand to Slurm, were nothing queued."""

    simulations: int
    tasks: int
    scripts: JobScripts


def preview_submission(
    study: StudySource,
    folder: Folder,
    *,
    slurm: SlurmSettings | None = None,
    ranks: int | None = None,
    grid_study: bool = False,
    retry: bool = False,
) -> Preview:
    """Check the study and render its job scripts. Writes nothing, and needs neither Slurm nor OpenFOAM."""
    return _preview(*_prepare(study, folder, slurm, ranks, grid_study, retry))


def submit_study(
    study: StudySource,
    folder: Folder,
    *,
    slurm: SlurmSettings | None = None,
    ranks: int | None = None,
    grid_study: bool = False,
    retry: bool = False,
    on_notice: OnNotice | None = None,
) -> Submission | None:
    """Queue the cases that are neither finished nor queued, and return at once; None if there are none.

    Args:
        study: A study file's path, a `Study`, or `Case` objects.
        folder: The output folder: new, empty, or one to resume. The compute nodes must see it.
        slurm: Replaces the study's `[slurm]` table.
        ranks: MPI ranks for each case; by default the study's.
        grid_study: Solve each case on three meshes, for the grid-convergence index.
        retry: Solve failed and unconverged cases anew.
        on_notice: Called with each warning or other message.
    """
    with stop_on_signals():
        request, settings = _prepare(study, folder, slurm, ranks, grid_study, retry)
        layout = request.layout
        _preview(request, settings)
        jobs = _not_queued(request)
        if jobs:
            most_ranks = max(job.ranks(request.ranks) for job in jobs)
            _check_fit(jobs, most_ranks, settings, on_notice)
            array_size = settings.max_array_size or client.max_array_size()
            with planning_for_a_cluster():
                toolchain = make_ready((job.case for job in jobs), on_notice)
        request.write(on_notice)
        collect_plan(layout, request.plan)
        if not jobs:
            return None

        tasks = pack(jobs, settings)
        place = new_numbered_folder(layout.slurm)
        scripts = _scripts(request, settings, place, most_ranks)
        write_atomically(place / "solve.sh", scripts.solve)
        write_atomically(place / "collect.sh", scripts.collect)
        work = {
            "toolchain": toolchain and toolchain.to_dict(),
            "sources": sorted({solver_for(job.case).versions()["source"] for job in jobs}),
            "ranks": most_ranks,
            "seconds": settings.seconds,
            "tasks": [[job.to_dict() for job in task] for task in tasks],
        }
        write_record(place / WORK_FILE, work, indent=None)
        label = re.sub(r"[^A-Za-z0-9_.]+", "-", request.plan.name)[:30].strip("-")
        keys = [[job.key for job in task] for task in tasks]
        name = f"cfdsah-{label}-{secrets.token_hex(4)}"
        submission = Submission(place, name, keys, user=current_user(), cluster=chosen_cluster() or None)
        queue_arrays(submission, scripts, array_size, settings.throttle)
        return submission


def pack(jobs: list[Job], settings: SlurmSettings) -> list[list[Job]]:
    """Consecutive jobs share a task, up to `cases_per_task` or else up to a few minutes of work."""
    if size := settings.cases_per_task:
        return [jobs[start : start + size] for start in range(0, len(jobs), size)]
    budget = min(_TASK_SECONDS, settings.seconds / 4)
    tasks: list[list[Job]] = []
    room = 0.0
    for job in jobs:
        if job.cost > room:
            tasks.append([])
            room = budget
        tasks[-1].append(job)
        room -= job.cost
    return tasks


def _prepare(
    source: StudySource,
    folder: Folder,
    slurm: SlurmSettings | None,
    ranks: int | None,
    grid_study: bool,
    retry: bool,
) -> tuple[Request, SlurmSettings]:
    if "," in (cluster := chosen_cluster()) or cluster == "all":
        raise InputError(
            f"SLURM_CLUSTERS or SBATCH_CLUSTERS is {cluster!r}, but a study's jobs wait for each other, "
            "which they can only do on one cluster. Name one."
        )
    study = load_study(source) if isinstance(source, str | os.PathLike) else source
    settings = slurm or (study.slurm if isinstance(study, Study) else SlurmSettings())
    with planning_for_a_cluster(settings.memory_bytes):
        return prepare(study, folder, grid_study, ranks, retry), settings


def _preview(request: Request, settings: SlurmSettings) -> Preview:
    layout = request.layout
    if odd := re.search(r"[%\\\x00-\x1f]", str(layout.root)):
        raise InputError(
            f"The path {str(layout.root)!r} holds {odd[0]!r}, which Slurm would not take as text in the name "
            "of a log. Choose an output folder without it."
        )
    number = max(map(int, filter(str.isdigit, names_in(layout.slurm))), default=0) + 1
    ranks = max((job.ranks(request.ranks) for job in request.jobs), default=1)
    scripts = _scripts(request, settings, layout.slurm / f"{number:03d}", ranks)
    return Preview(len(request.jobs), len(pack(request.jobs, settings)), scripts)


def _scripts(request: Request, settings: SlurmSettings, place: Path, ranks: int) -> JobScripts:
    beside = request.study.path.parent if request.study else Path()
    return render_scripts(settings, beside, place, ranks, any(job.case.is_on_card for job in request.jobs))


def _not_queued(request: Request) -> list[Job]:
    if not request.jobs:
        return []
    client.require_slurm()
    submissions = read_submissions(request.layout)
    # A task that is being cancelled stays in the queue for a while, and will solve no more.
    active = [job for job in queued_jobs(submissions) if job.state != "COMPLETING"]
    waiting = queued_keys(submissions, active)
    return [job for job in request.jobs if job.key not in waiting or request.layout.outcome(job.key).exists()]


def _check_fit(jobs: list[Job], ranks: int, settings: SlurmSettings, on_notice: OnNotice | None) -> None:
    if settings.memory and on_notice:
        largest = max(jobs, key=lambda job: job.cells).case
        if (need := solver_for(largest).cost(largest).memory) > settings.memory_bytes:
            text = (
                f"the largest case needs about {need / 1e9:.3g} GB, and [slurm] memory is "
                f"{settings.memory}. It is likely to fail for lack of memory."
            )
            on_notice(Notice("memory", text).labelled)
    if ranks > 1 and (most := client.most_cpus(settings.partition)) and ranks > most:
        raise InputError(
            f"A case is to run on {ranks} ranks, but the largest node has {most} CPUs, so the job would wait "
            f"for ever. Ask for {most} ranks or fewer, or another partition."
        )
