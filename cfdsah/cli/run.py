"""`cfdsah run`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cfdsah.base.errors import InputError
from cfdsah.cli.accuracy import Accuracy, Hours, goal_of, narrow, show_reached
from cfdsah.cli.display import tell
from cfdsah.cli.solving import DryRun, Jobs, On, OnDevice, Place, Retry, Wait, conclude, solve
from cfdsah.cli.sweep_display import GridStudy, Notices, Output, StudyFile, show_results

if TYPE_CHECKING:
    from cfdsah.study import Study
    from cfdsah.sweep.accuracy.plan import Goal

__all__ = ["Place", "command"]


def command(
    study: StudyFile,
    output: Output,
    jobs: Jobs = None,
    on: On = Place.local,
    grid_study: GridStudy = False,
    ranks: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="MPI ranks for each case, instead of the study's.")
    ] = None,
    retry: Retry = False,
    wait: Wait = False,
    dry_run: DryRun = False,
    accuracy: Accuracy = None,
    hours: Hours = None,
    device: OnDevice = None,
) -> None:
    """Solve a study and write DIR/results.csv. Run again, it resumes."""
    notices, goal = Notices(), goal_of(accuracy, hours, device)
    source: Path | Study = study
    if device or goal:
        source = _loaded(study, device and device.value, goal)
        if goal:
            _forecast(source, output, goal)
    if not (results := solve(source, output, jobs, on, grid_study, ranks, retry, wait, dry_run, notices)):
        if goal and not dry_run:
            tell("Once those jobs have ended, the same command goes on to the resolved runs.")
        return
    reached = narrow(output, goal, jobs, on, wait, retry, notices) if goal else None
    show_results(reached.results if reached else results, output, notices, advise=not goal)
    if goal and reached:
        show_reached(reached, goal, output, "run")
    conclude(results, output)


def _loaded(path: Path, device: Any, goal: "Goal | None") -> "Study":
    from cfdsah.study.load import load_study

    study = load_study(path)
    if device == "gpu" and not (goal or any(case.is_resolved for case in study.cases)):
        raise InputError(
            "only resolved cases run on a GPU, and this study has none. Add --accuracy, or drop --device."
        )
    return replace(study, cases=tuple(case.on(device) if case.is_resolved else case for case in study.cases))


def _forecast(study: "Study", output: Path, goal: "Goal") -> None:
    """A folder that has resolved runs is planned for once its rows are solved."""
    from cfdsah.sweep.accuracy.plan import forecast
    from cfdsah.sweep.accuracy.reach import describe_choice
    from cfdsah.sweep.run.unmeshed import with_unmeshed_resolved
    from cfdsah.sweep.solvers import require_card
    from cfdsah.sweep.store.layout import Layout

    if not Layout.for_output(output).verifier:
        choice = forecast(with_unmeshed_resolved(study.cases, study.name)[0], goal)
        require_card(each.case for each in choice.runs)
        tell(describe_choice(choice, "Expected after the model"))
