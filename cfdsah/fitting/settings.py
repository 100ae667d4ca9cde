"""The wall, Prandtl number and model of a table's rows. One formula describes one choice of them."""

import math
import shlex
from collections import Counter
from collections.abc import Collection

from cfdsah.base.errors import InputError
from cfdsah.correlations.origin import identity, left_to_the_study
from cfdsah.correlations.symbols import fixed_settings
from cfdsah.fitting.rows import is_study_results
from cfdsah.tables.table import Column, Table, report_rows


def setting_columns(table: Table) -> dict[str, Column]:
    """By the setting's name. In a rig's table Pr is a reading, and a numeric `turbulence` is no model."""
    wall, prandtl, model = map(table.find, ("wall", "Pr", "turbulence"))
    wall, model = (c if c and not c.is_numeric and any(c.texts) else None for c in (wall, model))
    is_simulated = wall or model or is_study_results(table)
    columns = {"wall": wall, "prandtl": prandtl if is_simulated else None, "turbulence": model}
    return {name: column for name, column in columns.items() if column and any(column.texts)}


def read_settings(
    table: Table, target: str, terms: Collection[str]
) -> tuple[dict[str, str | float], list[str]]:
    """The settings that all rows share, and warnings. Rows may differ in one only if it is among `terms`, or
    leaves the target alone.
    """
    settings: dict[str, str | float] = {}
    warnings = []
    for name, column in setting_columns(table).items():
        values = _numbers(table, column) if name == "prandtl" else list(column.texts)
        spelled = {identity(value): value for value in reversed(values)}
        counts = Counter(spelled[identity(value)] for value in values)
        if len(counts) == 1:
            settings[name] = values[0]
        elif column.name in terms:
            continue
        elif name in left_to_the_study(target):
            raise _mixed(table, name, counts)
        else:
            warnings.append(
                f"The rows differ in {name}, which does not change {target}. A case that appears under "
                "each value counts as many times, which makes the intervals too narrow."
            )
    return settings | dict(fixed_settings(target)), warnings


def _numbers(table: Table, column: Column) -> list[str | float]:
    """An empty cell stays empty text."""
    values = table.numbers(column)
    filled = {row for row, text in zip(table.rows, column.texts, strict=True) if text}
    if faults := [fault for fault in table.faults(column, values, positive=True) if fault[0] in filled]:
        raise report_rows(table.source, faults, "Give the Prandtl number of each row, such as 0.71.")
    return ["" if math.isnan(value) else value for value in values]


def _mixed(table: Table, name: str, counts: Counter[str | float]) -> InputError:
    listing = "; ".join(f"{value or 'empty'} ({count})" for value, count in counts.most_common(6))
    example = shlex.quote(f"{name}={next(value for value, _ in counts.most_common() if value)}")
    remedy = f"choose its rows, as with --where {example}"
    if "" in counts:
        remedy += ", or fill in the empty cells"
    elif name == "prandtl":
        remedy += ", or make Pr a term with --power"
    return InputError(
        f"{table.source} mixes rows that differ in {name}: {listing}. One formula describes one setting: "
        f"{remedy}."
    )
