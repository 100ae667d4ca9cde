"""What a table's columns mean to a fit: the field's symbols, as fractions, degrees and Fanning's f."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from cfdsah.base.units import ANGLE, NUMBER, parse_unit
from cfdsah.correlations.symbols import SYMBOLS, canonical, described, spellings, with_symbols
from cfdsah.fitting.rows import is_study_results
from cfdsah.tables.names import key, split_unit
from cfdsah.tables.series import stack_series
from cfdsah.tables.table import Column, Table, list_names

_DARCY = re.compile(r"darcy|moody|weisbach|^4_?f$|^f_?d$")


@dataclass(frozen=True)
class Understanding:
    """How a table was read, for the user to check."""

    used: tuple[tuple[str, str, str], ...] = ()
    """The name, the header as it is written, and the unit of the target, and then of each input."""
    unused: tuple[str, ...] = ()
    layout: tuple[str, ...] = ()
    is_study: bool = False
    """Then cfdsah wrote the table, and only the columns that were used are news."""

    @classmethod
    def of(cls, table: Table, names: Iterable[str]) -> "Understanding":
        columns = {name: table.require(name) for name in names}
        return cls(
            tuple((name, column.written, column.unit) for name, column in columns.items()),
            tuple(column.written for column in table.columns if column.name not in columns),
            table.layout,
            is_study_results(table),
        )

    def joined(self, other: "Understanding") -> "Understanding":
        """For two fits of one table."""
        return Understanding(
            tuple(dict.fromkeys([*self.used[:1], *other.used[:1], *self.used, *other.used])),
            tuple(header for header in self.unused if header in other.unused),
            tuple(dict.fromkeys([*self.layout, *other.layout])),
            self.is_study,
        )

    @property
    def sentences(self) -> list[str]:
        used = [
            name + f' from "{header}"' * (header != name) + f" in {unit}" * bool(unit)
            for name, header, unit in self.used
        ]
        unused = [f"Not used as numbers: {list_names(self.unused, 1000)}."] if self.unused else []
        sentence = f"Used: {', '.join(used)}."
        return [sentence] if self.is_study else [*self.layout, sentence, *unused]

    def to_dict(self) -> dict[str, object]:
        used = {name: {"header": header, "unit": unit} for name, header, unit in self.used}
        return {"used": used, "unused": list(self.unused), "layout": list(self.layout)}


def understand(table: Table, target: str, named: Collection[str], rename: Mapping[str, str]) -> Table:
    """The table under the field's names. Columns that the user has `named` are not guessed at."""
    if not _with_names(table, ()).as_written(canonical(target)):
        table = stack_series(table, {key(each) for each in spellings()})
    table = _with_names(table.renamed(rename), {key(name) for name in (target, *named)})
    for column in table.columns:
        if column.name in SYMBOLS and column.unit:
            table = _in_plain_numbers(table, column)
    table = _with_fanning(table) if canonical(target) == "f" else table
    if {"X", "Y"} & {column.name for column in table.columns}:
        remedy = "Say what the axes are, as with --column X=Re --column Y=Nu."
        table = replace(table, advice=f"{table.advice} {remedy}".strip())
    return table


def is_darcy(column: Column) -> bool:
    """Whether its header says that it holds Darcy's friction factor."""
    return any(_DARCY.search(key(words)) for words in (column.name, column.unit, *column.labels))


def _with_names(table: Table, named: Collection[str]) -> Table:
    """A description such as `mean Nu` stands for its symbol if nothing else does."""
    table = with_symbols(replace(table, columns=tuple(map(_without_unit, table.columns))))
    present = {column.name for column in table.columns}
    meanings = [
        None
        if c.name in SYMBOLS or key(c.name) in named
        else described(c.name) or described((c.name, *c.labels)[-1])
        for c in table.columns
    ]
    columns = (
        replace(column, name=name, labels=column.labels or (column.name,))
        if name and name not in present and meanings.count(name) == 1
        else column
        for column, name in zip(table.columns, meanings, strict=True)
    )
    return replace(table, columns=tuple(columns))


def _without_unit(column: Column) -> Column:
    """Columns from Python have their units in their names. The f of `friction factor (f)` is no unit."""
    name, unit = split_unit(column.name)
    if unit and not column.unit and canonical(name) in SYMBOLS and not is_darcy(column):
        column = replace(column, name=name, unit=unit)
    return replace(column, unit="") if canonical(column.unit) == canonical(column.name) else column


def _in_plain_numbers(table: Table, column: Column) -> Table:
    unit = parse_unit(column.unit, usual_only=True)
    if unit is None or unit.dimension not in (NUMBER, ANGLE):
        return table
    if unit.factor == 1:
        return _swap(table, column, replace(column, unit="deg" * (unit.dimension == ANGLE)), "")
    scaled = replace(_scaled(table, column, unit.factor), unit="deg" * (unit.dimension == ANGLE))
    told = f"{column.name} is given in {column.unit}, and is multiplied by {unit.factor:.6g}."
    return _swap(table, column, scaled, told)


def _with_fanning(table: Table) -> Table:
    own = table.find("f")
    darcy = [each for each in ([own] if own else table.columns) if is_darcy(each) and each.is_numeric]
    if len(darcy) != 1:
        return table
    (column,) = darcy
    fanning = replace(_scaled(table, column, 0.25), name="f", unit="", labels=(column.written,))
    note = f"\"{column.written}\" is Darcy's friction factor. It is divided by 4, to give Fanning's f."
    return replace(_swap(table, column, fanning, ""), notes=(*table.notes, note))


def _scaled(table: Table, column: Column, factor: float) -> Column:
    """A cell that is no number stays, to be reported as it stands."""
    pairs = zip(column.cells, table.numbers(column), strict=True)
    return replace(column, cells=tuple(c if math.isnan(x) else float(f"{x * factor:.14g}") for c, x in pairs))


def _swap(table: Table, old: Column, new: Column, told: str) -> Table:
    columns = tuple(new if column is old else column for column in table.columns)
    return replace(table, columns=columns, layout=(*table.layout, told) if told else table.layout)
