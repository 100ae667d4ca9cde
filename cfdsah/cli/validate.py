"""`cfdsah validate`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cfdsah import sweep
from cfdsah.base.errors import InputError
from cfdsah.cli.display import AsJson, counted, show_columns, show_json, show_paragraph, tell
from cfdsah.cli.sweep_display import progress_bar

if TYPE_CHECKING:
    from cfdsah.validation import Comparison, ModelRow, Validation


def command(
    models: Annotated[
        bool,
        typer.Option("--models", help="Compare the turbulence models instead, as Singh and Singh 2017 do."),
    ] = False,
    quick: Annotated[
        bool,
        typer.Option("--quick", help="Leave out the slow cases: ribs, or developing flow."),
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Keep the cases here; run again, it resumes."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Cores to use; all by default.")
    ] = None,
    as_json: AsJson = False,
    resolved: Annotated[
        bool, typer.Option("--resolved", help="Check the resolved solver instead; about 2.5 hours of a core.")
    ] = False,
) -> None:
    """Solve cases with known answers and print the deviations; exit 1 if a check is outside its band."""
    from cfdsah.validation import compare_models, validate, validate_resolved

    if models and resolved:
        raise InputError("--models and --resolved are two different comparisons. Give one of them.")
    try:
        with progress_bar("Solved") as draw:
            solve = compare_models if models else validate_resolved if resolved else validate
            result = solve(output, quick=quick, cores=jobs, on_progress=draw, on_notice=tell)
    except sweep.Stopped as stop:
        tell("Stopped. The same command resumes." if output else "Stopped.")
        raise typer.Exit(stop.exit_status) from None
    if isinstance(result, tuple):
        _show_models(result, quick, as_json)
        return
    if as_json:
        show_json(result.to_dict())
    else:
        _show_validation(result)
    for line in result.unsolved:
        tell(line)
    if result.unsolved and not output:
        tell("To keep the cases and their logs, add -o DIR.")
    raise typer.Exit(0 if result.passed else 1)


def _show_validation(validation: "Validation") -> None:
    from cfdsah.validation.bands import WHY_CHECKS, WHY_SHOWN

    for decides, part in groupby(validation.comparisons, lambda each: each.band.decides):
        typer.echo("CHECKS" if decides else "SHOWN ONLY")
        show_paragraph(WHY_CHECKS if decides else WHY_SHOWN)
        for band, comparisons in groupby(part, lambda each: each.band):
            typer.echo(f"\n{band.title}")
            show_paragraph(f"  Band {100 * band.width:.4g} %. {band.reason}")
            header = [" " * 28, "  cfdsah", "reference", "deviation", ""]
            show_columns([header, *map(_line, comparisons)], left=(0, 4))
        typer.echo()
    count = Counter(each.verdict for each in validation.comparisons)
    checks = sum(each.band.decides for each in validation.comparisons)
    others = len(validation.comparisons) - checks
    typer.echo(
        f"{'Passed' if validation.passed else 'FAILED'}: {count['pass']} of {checks} checks in their bands."
        + (f" The {others} other comparisons show {counted(count['gap'], 'known gap')}." if others else "")
        + (f" {counted(count['GREW'], 'gap')} grew." if count["GREW"] else "")
    )


def _line(comparison: "Comparison") -> list[str]:
    value, reference, deviation = comparison.value, comparison.reference, comparison.deviation
    numbers = ["-" if None in (x, reference) else f"{x:.5g}" for x in (value, reference)]
    signed = "-" if deviation is None else f"{100 * deviation:+.2f} %"
    return [comparison.quantity, *numbers, signed, comparison.verdict]


def _show_models(rows: Sequence["ModelRow"], quick: bool, as_json: bool) -> None:
    from cfdsah.validation.models import ABOUT

    if as_json:
        show_json({"models": [asdict(row) for row in rows]})
    else:
        show_paragraph(ABOUT)
        lines = [["model", "periodic", "Singh", "developing", "Singh", "Singh's model"]]
        for row in rows:
            numbers = (row.periodic, row.report_periodic, row.developing, row.report_developing)
            lacking = ("unsolved", "-", "not run" if quick else "unsolved", "-")
            cells = (
                word if x is None else f"{100 * x:.2f} %" for x, word in zip(numbers, lacking, strict=True)
            )
            lines.append([row.model, *cells, row.report_model or "none"])
        typer.echo()
        show_columns(lines, left=(0, 5))
    for row in rows:
        for line in row.unsolved:
            tell(line)
