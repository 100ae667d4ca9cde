"""`cfdsah optimise`."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cfdsah import sweep
from cfdsah.base.errors import InputError
from cfdsah.base.words import with_band
from cfdsah.cli import display
from cfdsah.cli.accuracy import Accuracy, Hours, goal_of, show_reached
from cfdsah.cli.solving import Jobs, On, OnDevice, Place, Retry, stopped
from cfdsah.cli.sweep_display import (
    GridStudy,
    Notices,
    Output,
    StudyFile,
    describe_cost,
    failure_lines,
    progress_bar,
    quoted,
)

if TYPE_CHECKING:
    from cfdsah.optimise import Findings, Search
    from cfdsah.optimise.objectives import Trial
    from cfdsah.sweep.accuracy.plan import Goal

_MOST_LINES = 10


def command(
    study: StudyFile,
    output: Output,
    as_json: display.AsJson = False,
    budget: Annotated[
        int | None, typer.Option(metavar="N", help="Simulations, instead of the study's.")
    ] = None,
    jobs: Jobs = None,
    on: On = Place.local,
    wait: Annotated[
        bool, typer.Option(help="With Slurm: go on from batch to batch, or submit one and return.")
    ] = True,
    grid_study: GridStudy = False,
    retry: Retry = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the search: png, pdf or svg.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Write nothing; check the file, and estimate the first batch.")
    ] = False,
    accuracy: Accuracy = None,
    hours: Hours = None,
    device: OnDevice = None,
) -> None:
    """Search a shape's parameters for the best rib, with CFD in the loop. Run again, it resumes."""
    from cfdsah import optimise
    from cfdsah.base.plot_files import check_plot, save_figure

    if on is Place.slurm and jobs is not None:
        raise InputError("-j counts local cores. Under Slurm, set `batch` in the study's [optimise] table.")
    check_plot(plot)
    search, goal = optimise.load_search(study, budget), goal_of(accuracy, hours, device)
    if device and not goal:
        raise InputError(
            "--device is for the runs of --accuracy. For a resolved search, set [solver] device."
        )
    if dry_run:
        _preview(search, output, jobs, on, grid_study, goal)
        return
    notices = Notices()
    findings = _search(search, output, jobs, on, wait, grid_study, retry, notices, goal)
    if as_json:
        display.show_json(findings.to_dict())
    else:
        _show(findings, output)
    notices.show_new(findings.warnings)
    _show_failures(findings, output)
    if plot:
        save_figure(optimise.search_plot(findings), plot)
        display.show_paragraph(f"Wrote {plot}.", err=as_json)
    queued = on is Place.slurm and not wait
    if findings.ending == "unsolved":
        state = "A batch is in Slurm's queue" if queued else "Some cases are unsolved"
        display.tell(f"{state}; see `cfdsah status {quoted(output)}`. The same command goes on from there.")
        raise typer.Exit(0 if queued else 1)
    if not findings.best:
        raise typer.Exit(1)
    if goal and findings.reached:
        show_reached(findings.reached, goal, output, "optimise", as_json)
    elif findings.best.row.get("basis", "resolved") != "resolved":
        words = shlex.join(["cfdsah", "optimise", str(study), "-o", str(output), "--accuracy", "0.08"])
        display.show_pointer(
            "Only the model has seen the best design. To resolve the finalists", words, err=as_json
        )


def _search(
    search: "Search", output: Path, jobs: int | None, on: Place, wait: bool, grid_study: bool, retry: bool,
    notices: Notices, goal: "Goal | None",
) -> "Findings":  # fmt: skip
    from cfdsah.optimise import optimise_study

    leader: list[str] = []

    def lead(trials: list["Trial"]) -> None:
        if best := max((each for each in trials if each.allowed), key=lambda t: t.score, default=None):
            leader[:] = [f"best so far: {search.objective.column} {best.score:.4g}, {best.row['case']}"]

    try:
        with progress_bar("Solved") as draw:
            findings = optimise_study(
                search,
                output,
                cores=jobs,
                on="slurm" if on is Place.slurm else "local",
                wait=wait,
                grid_study=grid_study,
                retry=retry,
                on_progress=lambda now: draw(
                    replace(now, means=(*leader, *now.means) if now.finished < now.total else ())
                ),
                on_notice=notices,
                on_batch=lead,
                **(vars(goal) if goal else {}),
            )
    except sweep.Stopped as stop:
        queue = f" Queued jobs go on, until `cfdsah cancel {quoted(output)}`." * (on is Place.slurm)
        raise stopped(stop, queue) from None
    return findings


def _preview(
    search: "Search", output: Path, jobs: int | None, on: Place, grid_study: bool, goal: "Goal | None"
) -> None:
    from cfdsah.optimise.earlier import earlier_designs
    from cfdsah.optimise.folder import workers_of
    from cfdsah.optimise.loop import next_batch
    from cfdsah.sweep.accuracy.plan import forecast
    from cfdsah.sweep.accuracy.reach import describe_choice
    from cfdsah.sweep.run.request import prepare

    batch = next_batch(search, [], workers_of(search, jobs, "slurm" if on is Place.slurm else "local"))
    request = prepare(search.study_of(batch), output, grid_study)
    held = len(earlier_designs(search, output))
    display.show_paragraph(
        f"The folder holds {held} of the budget's {search.budget} cases. The first batch has {len(batch)}."
    )
    display.show_paragraph(f"For that batch: {describe_cost(list(request.plan.jobs.values()))}")
    if goal:
        choice = forecast([search.space.case(batch[0])], goal)
        display.show_paragraph(describe_choice(choice, "For one finalist"))
    display.show_warnings(request.plan.warnings)


def _show(findings: "Findings", output: Path) -> None:
    objective, best = findings.search.objective, findings.best
    count = display.counted(findings.simulations, "simulation")
    if best:
        limit = f" with f up to {objective.f_max:g}" if objective.f_max else ""
        display.show_paragraph(f"Best by {objective.column}{limit}, of {count}: {best.row['case']}")
        _show_trials(findings, [best, *findings.ties[:_MOST_LINES]])
        mesh = (
            "the grid study's" if best.row.get("Nu_gci") else f"an assumed {100 * objective.mesh_error:g} %"
        )
        if ties := len(findings.ties):
            shown = " (--json lists all)" if ties > _MOST_LINES else ""
            display.show_paragraph(
                f"{display.counted(ties, 'other design')} cannot be told from it within the errors{shown}."
            )
        else:
            display.show_paragraph("It leads every other design by more than the errors.")
        if objective.suffix:
            display.show_paragraph("The errors are the 95 % bands of the estimates.")
        else:
            display.show_paragraph(f"The errors are the solver's own, and {mesh} for the mesh.")
            _show_estimate(findings)
        if resolved := best.row.get("THPP_resolved"):
            display.show_paragraph(f"Resolved by `verify`, the best has THPP {resolved:.3f}.")
        if objective.name == "front":
            display.show_paragraph(f"The front of Nu against f, also in {output / 'front.csv'}:")
            _show_trials(findings, findings.front)
        if best.row.get("note"):
            display.tell(f"note ({best.row['case']}): {best.row['note']}")
    else:
        display.show_paragraph(f"There is no best design after {count}.")
    display.show_pointer("All cases", output / "results.csv")


def _show_estimate(findings: "Findings") -> None:
    """The turbulence model's error can be far larger than those, and change the order."""
    rows = [each.row for each in findings.ranked if each.row.get("THPP_corrected")]
    if rows and not findings.search.space.template.is_resolved:
        top = max(rows, key=lambda row: row["THPP_corrected"])
        own, best = (with_band(row["THPP_corrected"], row["THPP_band"]) for row in (rows[0], top))
        other = f", and {top['case']} has {best}" * (top is not rows[0])
        display.show_paragraph(
            f"They leave out the turbulence model's error. With it, its THPP is estimated at {own}{other}."
        )


def _show_trials(findings: "Findings", trials: list["Trial"]) -> None:
    space, column = findings.search.space, findings.search.objective.column
    suffix = findings.search.objective.suffix
    lines = [[*(axis.name for axis in space.axes), column, "error", f"Nu{suffix}", f"f{suffix}"]]
    for each in trials:
        results = (f"{each.score:#.4g}", f"{each.error:#.2g}", f"{each.Nu:.2f}", f"{each.f:.5f}")
        lines.append([*(f"{value:g}" for value in each.design), *results])
    repeated = len(space.axes) + 2 if column == f"Nu{suffix}" else None
    lines = [[c for i, c in enumerate(line) if i != repeated] for line in lines]
    if display.fits_terminal(lines):
        display.show_columns(lines, left=())
        return
    # With many ranges, each design has a column, and as many stand side by side as fit.
    names, *designs = lines
    room = display.terminal_width() - 2 - max(map(len, names))
    count = max(1, room // (2 + max(len(cell) for design in designs for cell in design)))
    for first in range(0, len(designs), count):
        typer.echo("\n" * bool(first), nl=False)
        display.show_columns([*zip(names, *designs[first : first + count], strict=True)])


def _show_failures(findings: "Findings", output: Path) -> None:
    from cfdsah.sweep.status import failures_of

    if any(each.row["status"] in ("failed", "unconverged") for each in findings.trials):
        for line in failure_lines(failures_of(sweep.open_study(output)), output, _MOST_LINES, "optimise"):
            display.tell(line)
