"""A study's best estimates in the terminal: a table, the best row, and how to narrow the bands."""

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from cfdsah.base.errors import InputError
from cfdsah.base.words import counted, with_band
from cfdsah.cli.display import fits_terminal, quoted, show_columns, show_paragraph

if TYPE_CHECKING:
    from cfdsah.sweep import StudyResults

_ADVISED = 0.08
_MOST_NAMES, _MOST_TO_PLAN = 3, 20


def show_estimates(results: "StudyResults") -> None:
    names = ("Nu", "f", "THPP")
    lines = [["case", *names]]
    for row in (each.row for each in results.cases if each.correction):
        lines.append(
            [row["case"], *(with_band(row[f"{name}_corrected"], row[f"{name}_band"]) for name in names)]
        )
    show_paragraph("Best estimates, with their 95 % bands:")
    if fits_terminal(lines, indent=""):
        show_columns(lines, indent="")
    else:
        show_columns([line[1:] for line in lines], left=(), titles=[line[0] for line in lines])


def show_leaders(results: "StudyResults") -> None:
    if sum(bool(each.correction) for each in results.cases) < 2:
        return
    best, *tied = (each.name for each in results.leaders)
    more = f", and {counted(len(tied) - _MOST_NAMES, 'other row')}" * (len(tied) > _MOST_NAMES)
    tie = f" It is in a tie with {', '.join(tied[:_MOST_NAMES])}{more}." if tied else ""
    show_paragraph(f"By these estimates, the highest THPP is that of {best}.{tie}")


def show_advice(results: "StudyResults", folder: Path) -> None:
    from cfdsah.sweep.accuracy.plan import Goal
    from cfdsah.sweep.accuracy.reach import describe_time, next_runs, widest_band
    from cfdsah.sweep.status import command_of

    bands = [widest_band(each) for each in results.cases if each.correction]
    if max(bands) <= _ADVISED or command_of(results) == "verify":
        return
    words, ending = "To see what narrower bands would cost", " --dry-run"
    if len(bands) <= _MOST_TO_PLAN:
        with contextlib.suppress(InputError):  # the dry run says why
            time = describe_time(next_runs(results, Goal(_ADVISED)))
            words, ending = f"To narrow the bands to {100 * _ADVISED:g} %, in {time}", ""
    show_paragraph(f"{words}:")
    typer.echo(f"  cfdsah verify {quoted(folder)} --accuracy {_ADVISED}{ending}")
