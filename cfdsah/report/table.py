"""The page's table of results."""

from collections.abc import Sequence
from dataclasses import dataclass

from cfdsah.report.families import Point, axis_label, is_number, show
from cfdsah.report.findings import ranked
from cfdsah.report.uncertainty import QUANTITIES, bar_of, sampling_error

MOST_ROWS = 2000

_NUMBERS = {
    "Nu": ("Nu", ".2f"),
    "Nu_wetted": ("Nu wetted", ".2f"),
    "Nu_isothermal": ("Nu isoth.", ".2f"),
    "f": ("f", ".5f"),
    "Nu_ratio": ("Nu / smooth", ".3f"),
    "f_ratio": ("f / smooth", ".3f"),
    "THPP": ("THPP", ".3f"),
    "e_plus": ("e⁺", ".1f"),
}


@dataclass(frozen=True)
class Cell:
    text: str
    number: float | None = None
    """What the column is sorted by, if not by the text."""


@dataclass(frozen=True)
class Row:
    name: str
    status: str
    cells: tuple[Cell, ...]
    note: str


@dataclass(frozen=True)
class Table:
    """The first cell of a row is the rib's name."""

    header: tuple[str, ...]
    rows: tuple[Row, ...]
    left_out: int


def table_of(points: Sequence[Point], grid_study: bool) -> Table:
    """In the order asked. Of a very large study, only the best. Only a converged row shows numbers."""
    kept = points
    if len(points) > MOST_ROWS:
        kept = ranked([point for point in points if point.result.performance.status == "converged"])
        kept = [*kept, *(p for p in points if p.result.performance.status != "converged")][:MOST_ROWS]
    # A parameter that never varies within a rib is stated once, in the methods.
    seen: dict[tuple[object, str], set[object]] = {}
    for point in points:
        for name, value in point.values.items():
            seen.setdefault((point.values["rib"], name), set()).add(value)
    always = ("rib", "Re", "P_e", "e_D", "settings")
    names = list(
        dict.fromkeys(name for (_, name), values in seen.items() if name in always or len(values) > 1)
    )
    if len({point.result.case.model.turbulence for point in points}) > 1:
        names.append("turbulence")
    sampled = any(point.result.case.is_resolved for point in points)
    header = [*map(axis_label, names), *(label for label, _ in _NUMBERS.values())]
    header += [f"δ{quantity} %" for quantity in QUANTITIES] if sampled else []
    header += [f"{quantity} ±\u00a0%" for quantity in QUANTITIES] if grid_study else []
    rows = tuple(_row(point, names, sampled, grid_study) for point in kept)
    return Table(tuple(header), rows, len(points) - len(kept))


def _row(point: Point, names: Sequence[str], sampled: bool, grid_study: bool) -> Row:
    result, row = point.result, point.result.row
    cells = [
        Cell("" if value is None else show(value), float(show(value)) if is_number(value) else None)
        for value in map({**point.values, "turbulence": row["turbulence"]}.get, names)
    ]
    if row["status"] != "converged":
        cells += [Cell("")] * (len(_NUMBERS) + len(QUANTITIES) * (sampled + grid_study))
        return Row(result.name, row["status"], tuple(cells), result.note)
    row |= {"Nu_ratio": row["Nu"] / row["Nu_smooth"], "f_ratio": row["f"] / row["f_smooth"]}
    cells += [
        Cell("" if row[name] is None else format(row[name], form), row[name])
        for name, (_, form) in _NUMBERS.items()
    ]
    for error in (sampling_error(result, quantity) for quantity in QUANTITIES if sampled):
        cells.append(Cell("" if error is None else f"{100 * error:.1f}", error))
    for bar in (bar_of(result, quantity) for quantity in QUANTITIES if grid_study):
        cells.append(Cell(f"{'' if bar.is_gci else '*'}{100 * bar.size:.2f}", bar.size) if bar else Cell("?"))
    return Row(result.name, row["status"], tuple(cells), result.note)
