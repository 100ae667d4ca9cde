"""`cfdsah reduce`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cfdsah.base.errors import InputError
from cfdsah.base.files import write_text
from cfdsah.base.own_output import refuse_foreign
from cfdsah.cli import display
from cfdsah.correlations.performance import BASELINE
from cfdsah.rig import Reduction, reduce_rig
from cfdsah.rig.readings import HEADERS
from cfdsah.tables import read_table

_FORMATS = {"Re": ".0f", "h": ".2f", "Nu": ".2f", "f": ".5f", "THPP": ".3f"}
_MOST_ROWS, _MOST_LABELS = 100, 5


def command(
    rig: Annotated[
        Path, typer.Argument(metavar="RIG.csv", help="Readings, a row for each run: text, xlsx, xls or ods.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.csv", help="Write the results, for `cfdsah fit`."),
    ] = None,
    constants: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="A constant or an uncertainty: width_mm=300, u_T_plate=0.2, u_Cd=1%. May be repeated.",
        ),
    ] = None,
    sheet: display.Sheet = None,
    decimal: display.DecimalMark = None,
    as_json: display.AsJson = False,
    column: display.Rename = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="HEADER", help="A column to leave out. May be repeated.")
    ] = None,
    trust: Annotated[
        list[str] | None, typer.Option(metavar="HEADER", help="A sensor to keep, though it looks faulty.")
    ] = None,
) -> None:
    """Turn test-rig readings into Re, h, Nu, f and THPP, with uncertainties.

    The columns: width_mm, height_mm, length_mm, T_in_C, T_out_C, T_plate_C, dp_duct_Pa, and the flow:
    mass_flow_kg_s, velocity_m_s, or dp_orifice_Pa with orifice_mm, pipe_mm and Cd. Redirected output is CSV.
    """
    rename = display.pairs(column)
    table = read_table(rig, expect=(*HEADERS, *rename), sheet=sheet, decimal=decimal)
    reduction = reduce_rig(
        table, display.pairs(constants), rename=rename, ignore=ignore or (), trust=trust or ()
    )
    if output:
        _check_output(output)
        write_text(output, reduction.to_csv())
    if as_json:
        used = {
            name: [{"header": h, "unit": unit} for h, unit in each] for name, each in reduction.used.items()
        }
        columns = {
            "used": used,
            "carried": reduction.carried,
            "unused": reduction.unused,
            "layout": reduction.layout,
        }
        display.show_json(
            {"rows": reduction.rows, "baseline": BASELINE, "warnings": reduction.warnings, "columns": columns}
        )
    elif output or sys.stdout.isatty():
        _show_reading(reduction, err=False)
        _show(reduction)
        display.show_line(
            f"Wrote {output}." if output else "Add -o FILE.csv to keep the results for `cfdsah fit`."
        )
    else:
        typer.echo(reduction.to_csv().encode(), nl=False)
        _show_reading(reduction, err=True)
    display.show_warnings(reduction.warnings)


def _check_output(output: Path) -> None:
    """Only an earlier reduction may be replaced: readings cannot be made again."""
    if output.suffix.lower() in (".xlsx", ".xls", ".ods", ".json"):
        raise InputError(f"{output}: the results are written as CSV. Give a name that ends in .csv.")
    refuse_foreign(output, "reduce", rb"\A[^\n]*\bRe,h,Nu,f,[^\n]*,THPP_uncertainty\r?\n")


def _show_reading(reduction: Reduction, *, err: bool) -> None:
    for sentence in reduction.layout:
        display.show_paragraph(sentence, err=err)
    display.show_line("Used:", err=err)
    for name, channels in reduction.used.items():
        units: dict[str, list[str]] = {}
        for header, unit in channels:
            units.setdefault(unit, []).append(header)
        parts = "; ".join(", ".join(headers) + f" in {unit}" * bool(unit) for unit, headers in units.items())
        display.show_line(f"  {name:17} {'the mean of ' * (len(channels) > 1)}{parts}", 18, err=err)
    for title, headers in (("Carried over", reduction.carried), ("Not used", reduction.unused)):
        if headers:
            display.show_paragraph(f"{title}: {', '.join(headers)}.", err=err)


def _show(reduction: Reduction) -> None:
    labels, rows = reduction.carried[:_MOST_LABELS], reduction.rows
    lines = [[*labels, *_FORMATS]] + [
        [f"{row[name]:g}" if isinstance(row[name], float) else (row[name] or "")[:20] for name in labels]
        + [f"{row[name]:{spec}}" for name, spec in _FORMATS.items()]
        for row in rows[:_MOST_ROWS]
    ]
    while not display.fits_terminal(lines) and (labels := labels[:-1]):
        lines = [[*line[: len(labels)], *line[-len(_FORMATS) :]] for line in lines]
    display.show_columns(lines, left=range(len(labels)))
    if len(rows) > _MOST_ROWS:
        display.show_line(f"... and {len(rows) - _MOST_ROWS} more rows.")
    largest = (
        f"{name} {display.percent(max(reduction.columns[f'{name}_uncertainty']))}" for name in _FORMATS
    )
    display.show_line(f"Uncertain by up to: {', '.join(largest)}. CSV and JSON have each row's own.")
    display.show_line(f"h is in W/(m2 K) and f is Fanning. THPP is against {BASELINE}.")
