"""What the commands that work on a study folder show: progress, results and failures."""

import contextlib
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cfdsah.base.notices import Notice, notices_in
from cfdsah.base.words import duration as duration
from cfdsah.cli.display import fits_terminal, show_columns, show_paragraph, show_pointer, show_warnings, tell
from cfdsah.cli.display import quoted as quoted
from cfdsah.cli.estimates import show_advice, show_estimates, show_leaders

if TYPE_CHECKING:
    from cfdsah.sweep import Progress, StudyResults
    from cfdsah.sweep.run.progress import OnProgress
    from cfdsah.sweep.status import Failure
    from cfdsah.sweep.store.job import Job

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.", show_default=False)]
Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="DIR", help="A new or empty folder, or one to resume.")
]
StudyFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A study's output folder.")]
GridStudy = Annotated[
    bool, typer.Option("--grid-study", help="Three meshes for each case, for the grid-convergence index.")
]

_MOST_ROWS = 100
_MOST_MESSAGES = 20
_LOG_SECONDS = 30.0
_SHOWN = {"Nu": ".2f", "Nu_wetted": ".2f", "f": ".5f", "THPP": ".3f", "Nu_isothermal": ".2f"}
_SHOWN |= dict.fromkeys(("Nu_gci", "f_gci", "Nu_sampling", "f_sampling"), ".1%")
_SECONDARY = ("Nu_wetted", "Nu_isothermal")
"""Left out in this order, where the table is too wide."""


def describe(progress: "Progress") -> str:
    left = f", about {duration(progress.seconds_left)} left" if progress.seconds_left else ""
    if left and not progress.running:
        left += ", one at a time"
    return f"{progress.finished} of {progress.total} simulations{left}"


def describe_cost(jobs: Sequence["Job"]) -> str:
    from cfdsah.resolved.setup.card import card_to_plan_for

    longest, spent = max(jobs, key=lambda job: job.cost), dict[str, float]()
    for job in jobs:
        place = card_to_plan_for().name if job.case.is_on_card else "one core"
        spent[place] = spent.get(place, 0) + job.cost
    times = " and ".join(f"{duration(seconds)} on {place}" for place, seconds in spent.items())
    return (
        f"Estimated time: {times}. "
        f"The longest simulation has {longest.cells:,} cells and takes {duration(longest.cost)}."
    )


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator["OnProgress"]:
    """A bar on a terminal; in a log, a line now and then."""
    if not sys.stderr.isatty():
        shown = (-1, -_LOG_SECONDS)

        def log(progress: "Progress") -> None:
            nonlocal shown
            due = time.monotonic() - shown[1] >= _LOG_SECONDS or progress.finished == progress.total
            if due and (progress.means or progress.finished != shown[0]):
                shown = (progress.finished, time.monotonic())
                tell(f"{label} {describe(progress)}" + "".join(f"\n    {line}" for line in progress.means))

        yield log
        return

    from rich import progress as rich
    from rich.console import Console, Group
    from rich.live import Live
    from rich.text import Text

    bar = rich.Progress(label, rich.BarColumn(), "{task.description}", rich.TimeElapsedColumn())
    task = bar.add_task("")
    # No refreshing thread: the workers are forked.
    live = Live(console=Console(stderr=True), auto_refresh=False)

    def draw(progress: "Progress") -> None:
        bar.update(task, completed=progress.finished, total=progress.total, description=describe(progress))
        live.start()
        live.update(
            Group(bar, *(Text(f"    {line}") for line in progress.means[:_MOST_MESSAGES])), refresh=True
        )

    try:
        yield draw
    finally:
        live.stop()


class Notices:
    """Tells each notice as it comes, and remembers the warnings, so that the summary need not repeat them."""

    def __init__(self) -> None:
        self._told: set[str] = set()

    def __call__(self, notice: str) -> None:
        self._told.add(notice)
        tell(notice)

    def show_new(self, warnings: Iterable[Notice]) -> None:
        show_warnings(each for each in warnings if each.labelled not in self._told)


def show_results(
    results: "StudyResults", folder: Path, notices: Notices | None = None, advise: bool = True
) -> None:
    """The tables on standard output, then the notes, the new warnings and the failures."""
    from cfdsah.sweep.status import failures_of

    is_estimated = any(each.correction for each in results.cases)
    if len(results.rows) <= _MOST_ROWS:
        if is_estimated:
            show_estimates(results)
            show_paragraph("As simulated:")
        _show_table(results)
    if is_estimated:
        show_leaders(results)
    if is_estimated and advise:
        show_advice(results, folder)
    show_count(results, folder)
    warnings = results.warnings
    names_by_note: dict[Notice, list[str]] = {}
    for result in results.cases:
        if result.performance.status == "converged":
            for note in (*result.notes, *notices_in(result.uncorrected)):
                names_by_note.setdefault(note, []).append(result.name)
    names_by_note = {note: names for note, names in names_by_note.items() if not note.is_among(warnings)}
    for note, names in list(names_by_note.items())[:_MOST_MESSAGES]:
        tell(f"note ({names[0] if len(names) == 1 else f'{len(names)} cases'}): {note}")
    if len(names_by_note) > _MOST_MESSAGES:
        tell("More notes are in the column `note`.")
    (notices or Notices()).show_new(warnings)
    for line in failure_lines(failures_of(results), folder, _MOST_MESSAGES):
        tell(line)


def show_count(results: "StudyResults", folder: Path) -> None:
    states = [result.performance.status for result in results.cases]
    others = (
        f", {n} {state}" for state in ("unconverged", "failed", "pending") if (n := states.count(state))
    )
    converged = f"{states.count('converged')} of {len(states)} cases converged"
    show_pointer(f"{converged}{''.join(others)}. Results", folder / "results.csv")


def failure_lines(
    failures: Sequence["Failure"], folder: Path, most: int | None = None, command: str = "run"
) -> Iterator[str]:
    for failure in failures[:most]:
        yield f"{failure.status}: {failure.case}: {failure.cause}"
        if failure.log:
            yield f"    log: {failure.log}"
    if most is not None and len(failures) > most:
        yield f"... and {len(failures) - most} more: `cfdsah status {quoted(folder)}`"
    if any(failure.status != "interrupted" for failure in failures):
        yield f"To solve the failed and unconverged anew, add --retry to `cfdsah {command}`."


def _show_table(results: "StudyResults") -> None:
    forms = {name: form for name, form in _SHOWN.items() if name in results.columns}
    columns = {name: [row[name] for row in results.rows] for name in ("case", "status")}
    for name, form in forms.items():
        columns[name] = ["-" if row.get(name) is None else format(row[name], form) for row in results.rows]
    # The line under the table counts the converged cases.
    spare = ["status"] * (set(columns["status"]) == {"converged"}) + list(_SECONDARY)
    for left_out in ([*own, *spare[:count]] for own in ([], ["case"]) for count in range(len(spare) + 1)):
        names = [name for name in columns if name not in left_out]
        lines = [names, *map(list, zip(*(columns[name] for name in names), strict=True))]
        if fits_terminal(lines, indent="" if "case" in names else "  "):
            break
    words = [index for index, name in enumerate(names) if name in ("case", "status")]
    if "case" in names:
        show_columns(lines, left=words, indent="")
    else:
        show_columns(lines, left=words, titles=["case", *columns["case"]])
