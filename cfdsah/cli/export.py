"""`cfdsah export`."""

from pathlib import Path
from typing import Annotated

import typer

from cfdsah.cli.display import show_line, show_warnings
from cfdsah.cli.sweep_display import StudyFolder


def command(
    folder: StudyFolder,
    case: Annotated[str, typer.Argument(metavar="CASE", help="A name from the first column of results.csv.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.vtu", help="Where to write; DIR/CASE.vtu by default."),
    ] = None,
) -> None:
    """Write one case's mesh and fields as a VTU file."""
    from cfdsah.report.export import export_case

    export = export_case(folder, case, output)
    show_warnings(export.warnings)
    fields = "".join(f", {name} ({unit})" for name, unit in export.fields.items())
    show_line(f"{export.path}: {export.cells:,} cells, lengths in m{fields}")
