"""`--accuracy`, which `run`, `verify` and `optimise` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cfdsah import sweep
from cfdsah.base.errors import InputError
from cfdsah.base.words import counted
from cfdsah.cli.display import percent, show_paragraph, show_pointer, tell
from cfdsah.cli.solving import Device, Place, stopped
from cfdsah.cli.sweep_display import Notices, failure_lines, progress_bar, quoted

if TYPE_CHECKING:
    from cfdsah.sweep.accuracy.plan import Goal
    from cfdsah.sweep.accuracy.reach import Reached

Accuracy = Annotated[
    float | None,
    typer.Option(
        metavar="FRACTION", help="Resolve what it takes to bring the bands of Nu and f within this."
    ),
]
Hours = Annotated[
    float | None, typer.Option(metavar="H", help="With --accuracy: the most CPU time for that.")
]
_MOST_NAMES = 10


def goal_of(accuracy: float | None, hours: float | None, device: Device | None) -> "Goal | None":
    if accuracy is None:
        if hours is not None:
            raise InputError("--hours limits what --accuracy may spend. Add that, such as --accuracy 0.08.")
        return None
    from cfdsah.sweep.accuracy.plan import Goal

    where: Any = device and device.value
    return Goal(accuracy, hours, where)


def narrow(
    folder: Path, goal: "Goal", jobs: int | None, on: Place, wait: bool, retry: bool, notices: Notices,
    names: tuple[str, ...] = (),
) -> "Reached":  # fmt: skip
    try:
        with progress_bar("Resolved") as draw:
            return sweep.reach_accuracy(
                folder, goal.accuracy, hours=goal.hours, names=names, device=goal.device, cores=jobs,
                on="slurm" if on is Place.slurm else "local", wait=wait, retry=retry, on_progress=draw,
                on_notice=notices,
            )  # fmt: skip
    except sweep.Stopped as stop:
        raise stopped(stop) from None


def show_reached(reached: "Reached", goal: "Goal", folder: Path, command: str, err: bool = False) -> None:
    """Exits with 1 if a row has missed."""
    from cfdsah.sweep.accuracy.reach import widest_band
    from cfdsah.sweep.status import failures_of

    target, results = f"{100 * goal.accuracy:g} %", reached.results
    if reached.ending == "queued":
        tell("Resolved runs are in Slurm's queue. Once they have ended, the same command goes on from there.")
        show_pointer("Follow them with", f"cfdsah status {quoted(folder / 'verify')}", err=err)
        return
    if any(each.twins for each in results.cases):
        for line in failure_lines(
            failures_of(sweep.open_study(folder / "verify")), folder / "verify", command=command
        ):
            tell(line)
    if not reached.missed:
        runs = len({twin.case for each in results.cases for twin in each.twins if twin.correction})
        show_paragraph(
            f"The bands of Nu and f are within {target}, from {counted(runs, 'resolved run')}.", err=err
        )
        return
    tell(f"{counted(len(reached.missed), 'row')} missed {target}, as {reached.cause.rstrip('.')}:")
    missed = sorted((each for each in results.cases if each.name in set(reached.missed)), key=widest_band)[
        ::-1
    ]
    for each in missed[:_MOST_NAMES]:
        tell(f"  {each.name}: {percent(widest_band(each)) if each.correction else each.performance.status}")
    if len(missed) > _MOST_NAMES:
        tell("  The columns Nu_band and f_band show the others.")
    raise typer.Exit(1)
