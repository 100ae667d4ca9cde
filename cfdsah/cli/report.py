"""`cfdsah report`."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from cfdsah import sweep
from cfdsah.cli.display import counted, show_paragraph, show_pointer, show_warnings, tell
from cfdsah.cli.sweep_display import StudyFolder


def command(
    folder: StudyFolder,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.html", help="Where to write; DIR/report.html by default."
        ),
    ] = None,
    details: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="N", help="Draw the flow of at most N cases, the best first; a few by default."
        ),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Cores to use; up to 8 by default.")
    ] = None,
    case: Annotated[
        list[str] | None,
        typer.Option(
            "--case", metavar="NAME", help="Draw this row of results.csv; may hold *, and be repeated."
        ),
    ] = None,
    corrected: Annotated[
        bool, typer.Option("--corrected", help="Use Nu, f and THPP as corrected by resolved cases.")
    ] = False,
    quiet: Annotated[
        bool, typer.Option("--quiet", help="Do not repeat the errors and warnings that `run` has printed.")
    ] = False,
) -> None:
    """Write DIR/report.html, one page that works offline, and a paper's figures, tables and references."""
    # The cores are for drawing; idle BLAS threads would spin on them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and figures make a million objects, which need not be searched for cycles again and again.
    gc.set_threshold(100_000)
    from cfdsah.report import write_report

    report = write_report(
        folder,
        output,
        details=details,
        cores=jobs,
        on_progress=_show_progress,
        cases=case,
        corrected=corrected,
    )
    known = sweep.open_study(folder).warnings if quiet else ()
    show_warnings(text for text in (*report.warnings, *report.lacks) if text not in known)
    for sentence in () if quiet else report.accuracy:
        show_paragraph(sentence)
    if corrected:
        typer.echo("The report's tables, curves and fits use the corrected values.")
    show_pointer(
        f"{counted(len(report.figures), 'figure')} with their data, and LaTeX", report.texts[0].parent
    )
    show_pointer(
        f"Open the report ({report.path.stat().st_size / 1e6:.1f} MB) in a browser",
        report.path.resolve().as_uri(),
    )


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        typer.echo(f"\rDrew {done} of {counted(total, 'case')}", err=True, nl=done == total)
    elif done % 25 == 0:
        tell(f"Drew {done} of {total} cases")
