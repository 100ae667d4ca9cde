"""What `run` and `verify` share: their options, and solving a study here or under Slurm."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cfdsah import sweep
from cfdsah.base.errors import InputError
from cfdsah.base.resources import planning_for_a_cluster
from cfdsah.cli.display import counted, show_line, show_pointer, show_warnings, tell
from cfdsah.cli.sweep_display import Notices, describe_cost, progress_bar, quoted

if TYPE_CHECKING:
    from cfdsah.study import Study


class Place(StrEnum):
    local = "local"
    slurm = "slurm"


class Device(StrEnum):
    cpu = "cpu"
    gpu = "gpu"


def _plan_for(context: typer.Context, on: Place) -> Place:
    """`verify` and `optimise` check their cases before they submit, and not against a login node's memory."""
    if on == Place.slurm:
        context.with_resource(planning_for_a_cluster())
    return on


Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Local cores to use; all by default.")
]
On = Annotated[Place, typer.Option(help="Where to solve.", callback=_plan_for)]
OnDevice = Annotated[Device | None, typer.Option(help="For resolved cases, instead of the study's.")]
Retry = Annotated[
    bool, typer.Option("--retry", "--retry-failed", help="Solve failed and unconverged cases anew.")
]
Wait = Annotated[bool, typer.Option("--wait", help="With Slurm: wait for the results.")]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Write nothing; estimate what is left, and show Slurm's job script.")
]


def solve(
    study: "Path | Study", output: Path, jobs: int | None, on: Place, grid_study: bool, ranks: int | None,
    retry: bool, wait: bool, dry_run: bool, notices: Notices,
) -> "sweep.StudyResults | None":  # fmt: skip
    """None after a dry run, or a submission that is not waited for."""
    if on is Place.slurm and jobs is not None:
        raise InputError("-j counts local cores. Under Slurm, set `throttle` in the study's [slurm] table.")
    if dry_run:
        _preview(study, output, on, ranks, grid_study, retry)
        return None
    try:
        if on is Place.local:
            with progress_bar("Solved") as draw:
                results = sweep.run_study(
                    study,
                    output,
                    cores=jobs,
                    ranks=ranks,
                    grid_study=grid_study,
                    retry=retry,
                    on_progress=draw,
                    on_notice=notices,
                )
        elif _submit(study, output, ranks, grid_study, retry, notices):
            if not wait:
                return None
            results = _wait(output)
        else:
            results = sweep.open_study(output)
    except sweep.Stopped as stop:
        raise stopped(stop) from None
    return results


def stopped(stop: "sweep.Stopped", more: str = "") -> typer.Exit:
    tell(f"Stopped. Nothing is lost: the same command resumes.{more}")
    return typer.Exit(stop.exit_status)


def conclude(results: "sweep.StudyResults", output: Path) -> None:
    """Exit with 0 only if every simulation converged."""
    if any(simulation.solution is None for simulation in results.simulations.values()):
        tell(f"Some cases are unsolved. `cfdsah status {quoted(output)}` says why; the same command resumes.")
    raise typer.Exit(0 if results.all_converged else 1)


def _preview(
    study: "Path | Study", output: Path, on: Place, ranks: int | None, grid_study: bool, retry: bool
) -> None:
    from cfdsah.sweep.run.request import prepare
    from cfdsah.sweep.solvers import require_card

    request = prepare(study, output, grid_study, ranks, retry)
    for line in request.plan.readings:
        tell(line)
    show_warnings(request.plan.warnings)
    if on is Place.local:
        require_card(job.case for job in request.jobs)
        typer.echo(f"{len(request.jobs)} of {len(request.plan.jobs)} simulations are left to solve.")
        if request.jobs:
            show_line(describe_cost(request.jobs))
        return
    preview = sweep.preview_submission(study, output, ranks=ranks, grid_study=grid_study, retry=retry)
    typer.echo(preview.scripts.solve, nl=False)
    tell(
        f"Nothing was submitted. sbatch would get this script as a job array (--array) of "
        f"{counted(preview.tasks, 'task')} for {counted(preview.simulations, 'simulation')}, "
        "and then a job that collects the results."
    )


def _submit(
    study: "Path | Study", output: Path, ranks: int | None, grid_study: bool, retry: bool, notices: Notices
) -> bool:
    """True if Slurm has work to do."""
    queued = sweep.submit_study(
        study, output, ranks=ranks, grid_study=grid_study, retry=retry, on_notice=notices
    )
    if queued:
        show_line(
            f"Submitted {counted(sum(map(len, queued.tasks)), 'simulation')} "
            f"as {counted(len(queued.tasks), 'task')}: "
            f"job {', '.join(queued.arrays)}; job {queued.collector} then writes {output / 'results.csv'}."
        )
    elif all(simulation.solution for simulation in sweep.open_study(output).simulations.values()):
        return False
    else:
        typer.echo("What is left to solve is in Slurm's queue already.")
    show_pointer("Follow it with", f"cfdsah status {quoted(output)}")
    return True


def _wait(output: Path) -> "sweep.StudyResults":
    from cfdsah.base.signals import stop_on_signals

    try:
        with stop_on_signals(), progress_bar("Solved") as draw:
            return sweep.wait_for_study(output, on_progress=draw)
    except sweep.Stopped as stop:
        tell(f"No longer waiting. The jobs go on; to stop them: `cfdsah cancel {quoted(output)}`")
        raise typer.Exit(stop.exit_status) from None
