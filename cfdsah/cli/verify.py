"""`cfdsah verify`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cfdsah import sweep
from cfdsah.base.errors import InputError
from cfdsah.base.words import with_band
from cfdsah.cli.accuracy import Accuracy, Hours, goal_of, narrow, show_reached
from cfdsah.cli.display import counted, percent, show_columns, show_paragraph, tell
from cfdsah.cli.solving import DryRun, Jobs, On, OnDevice, Place, Retry, Wait, conclude, solve
from cfdsah.cli.sweep_display import (
    GridStudy,
    Notices,
    StudyFolder,
    describe_cost,
    failure_lines,
    show_results,
)

if TYPE_CHECKING:
    from cfdsah.sweep.accuracy.plan import Goal

_QUANTITIES = {"Nu": ".2f", "f": ".5f", "THPP": ".3f"}
_MOST_PAIRS = 10


class Resolution(StrEnum):
    coarse = "coarse"
    medium = "medium"
    fine = "fine"


def command(
    folder: StudyFolder,
    case: Annotated[
        list[str] | None,
        typer.Option("--case", metavar="NAME", help="A row of results.csv; may be repeated."),
    ] = None,
    cases: Annotated[
        int | None,
        typer.Option("--cases", min=1, metavar="N", help="So many well-spread rows, the best first."),
    ] = None,
    resolution: Annotated[Resolution | None, typer.Option(help="Instead of the study's.")] = None,
    sampling_error: Annotated[
        float | None, typer.Option(min=0.001, max=0.5, metavar="FRACTION", help="Instead of the study's.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="For each case, instead of the study's.")
    ] = None,
    jobs: Jobs = None,
    on: On = Place.local,
    grid_study: GridStudy = False,
    retry: Retry = False,
    wait: Wait = False,
    dry_run: DryRun = False,
    accuracy: Accuracy = None,
    hours: Hours = None,
    device: OnDevice = None,
) -> None:
    """Solve a finished study's best row again, with no turbulence model. Run again, it resumes."""
    from cfdsah.sweep.run.request import prepare
    from cfdsah.sweep.status import failures_of

    if goal := goal_of(accuracy, hours, device):
        given = {
            "cases": cases,
            "resolution": resolution,
            "sampling-error": sampling_error,
            "threads": threads,
        }
        if other := next(
            (name for name, value in (given | {"grid-study": grid_study}).items() if value), None
        ):
            raise InputError(f"--accuracy chooses the rows and their grids itself. Leave out --{other}.")
        _narrow(folder, goal, tuple(case or ()), jobs, on, wait, retry, dry_run)
        return
    fineness: Any = resolution and resolution.value
    where: Any = device and device.value
    planned = sweep.plan_verification(
        folder,
        case or (),
        cases,
        resolution=fineness,
        sampling_error=sampling_error,
        threads=threads,
        device=where,
    )
    tell(f"To verify, with their smooth baselines: {', '.join(planned.names)}.")
    if planned.passed_over:
        tell(
            f"The resolved solver refuses {counted(planned.passed_over, 'other row')}; --case NAME says why."
        )
    if any(each.mesh.resolution == "coarse" for each in planned.study.cases):
        tell("warning: the grid is coarse, which is for a first look. To publish, add --resolution medium.")
    if not (dry_run and on is Place.local) and (
        left := prepare(planned.study, planned.folder, grid_study, None, retry).jobs
    ):
        tell(describe_cost(left))
    if twins := solve(
        planned.study, planned.folder, jobs, on, grid_study, None, retry, wait, dry_run, Notices()
    ):
        results = sweep.collect_study(folder)
        _show_rows(results)
        _show_ranking(results)
        show_paragraph(
            f"The columns Nu_resolved, f_resolved and THPP_resolved are in {folder / 'results.csv'}."
        )
        for line in failure_lines(failures_of(twins), planned.folder, command="verify"):
            tell(line)
        conclude(twins, planned.folder)


def _narrow(
    folder: Path, goal: "Goal", names: tuple[str, ...], jobs: int | None, on: Place, wait: bool, retry: bool,
    dry_run: bool,
) -> None:  # fmt: skip
    from cfdsah.sweep.accuracy.reach import describe_choice, next_runs
    from cfdsah.sweep.verify import rows_named

    results = sweep.open_study(folder)
    names = tuple(each.name for each in rows_named(results, names))
    if dry_run:
        show_paragraph(describe_choice(next_runs(results, goal, names, retry)))
        return
    notices = Notices()
    reached = narrow(folder, goal, jobs, on, wait, retry, notices, names)
    show_results(reached.results, folder, notices, advise=False)
    show_reached(reached, goal, folder, "verify")


def _show_rows(results: "sweep.StudyResults") -> None:
    for row in results.cases:
        if not row.resolved:
            continue
        show_paragraph(f"{row.name}: {row.resolved.performance.status}")
        modelled, resolved = row.row, row.resolved.row
        lines = [["", "modelled", "resolved", "sampling", "the model's error"]]
        lines[0] += ["best estimate"] * bool(row.correction)
        for name, form in (
            _QUANTITIES.items() if modelled["status"] == resolved["status"] == "converged" else ()
        ):
            sampling = f"+- {percent(resolved[f'{name}_sampling'])}" if name != "THPP" else ""
            error = percent(modelled[name] / resolved[name] - 1, "+")
            lines.append([name, format(modelled[name], form), format(resolved[name], form), sampling, error])
            if row.correction:
                lines[-1].append(with_band(modelled[f"{name}_corrected"], modelled[f"{name}_band"]))
        if len(lines) > 1:
            show_columns(lines)
        for note in row.resolved.notes:
            show_paragraph(f"  {note}")


def _show_ranking(results: "sweep.StudyResults") -> None:
    ranking = sweep.verified_ranking(results)
    pairs = len(ranking.kept + ranking.reversed + ranking.undecided)
    if not pairs:
        show_paragraph("One row has no ranking to test. --cases N verifies more.")
    elif len(ranking.kept) == pairs:
        show_paragraph("The ranking of these rows by THPP survives.")
    else:
        verdict = "does not survive" if ranking.reversed else "is not confirmed"
        kept = f"{len(ranking.kept)} of {counted(pairs, 'pair')} kept"
        show_paragraph(f"The ranking of these rows by THPP {verdict}: {kept}.")
    for first, second in ranking.reversed[:_MOST_PAIRS]:
        show_paragraph(f"  reversed: {second} beats {first}")
    for first, second in ranking.undecided[:_MOST_PAIRS]:
        show_paragraph(f"  within the sampling error: {first} and {second}")
