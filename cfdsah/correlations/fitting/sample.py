"""The numbers that enter a fit: the target, the inputs, and which rows share a geometry."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfdsah.correlations.fitting.rows import LeftOut, Selection, is_shape_parameter
from cfdsah.correlations.fitting.settings import setting_columns
from cfdsah.correlations.formula import Array
from cfdsah.correlations.origin import bearing_on
from cfdsah.correlations.record import AIR_PRANDTL
from cfdsah.correlations.symbols import FLOW, INPUTS, canonical
from cfdsah.errors import InputError
from cfdsah.tables.names import key
from cfdsah.tables.table import Column, Table, report_rows

# Results and bookkeeping. A fit of Nu on h, or on the run's number, would look excellent and mean nothing.
_NOT_INPUTS = re.compile(
    r"(nu|f|st|h|q|thpp|eta|efficiency|t|dp|dt|u|y_plus|e_plus|heat|mass|velocity|temp|temperature|pressure)(_.*)?"
    r"|.*_(gci|uncertainty|error|given|smooth|id)|(s|sl|sr|serial|run|test|case|row|plate)?_?(no|number)"
    r"|averaged_time|d[xz]_plus"
    r"|case|run|test|trial|repeat|id|index|row|rib|plate|date|time|cells|iterations|seconds|note|unnamed_\d+|"
)
_MOST_INPUTS = 12


@dataclass(frozen=True)
class Sample:
    """Arrays with one entry for each row that is used."""

    table: Table
    target: str
    observed: Array
    variables: tuple[str, ...]
    """The inputs that the formula may use. All their values are positive."""
    inputs: dict[str, Array]
    """The variables, and every other input that has a number in each row."""
    groups: NDArray[np.intp]
    """Rows of one geometry share a number, from 0. With a single geometry, rows of one Re do."""
    geometry: tuple[str, ...]
    """The columns whose values make a geometry; empty if there is only one."""
    rib: str | None
    left_out: tuple[LeftOut, ...]
    warnings: tuple[str, ...]


def take_sample(
    selection: Selection, target: str, named: Sequence[str], search: bool, skip_bad: bool
) -> Sample:
    """The `named` columns and, with `search`, every other input that varies."""
    table = selection.table
    target = table.require(canonical(target)).name
    if target in named:
        raise InputError(f"{target} is the target, so it cannot be a term too. Remove it from the terms.")
    warnings: list[str] = []
    known = [c.name for c in table.columns if _is_known_input(c, table) and c.name != target]
    if "prandtl" in setting_columns(table) and "prandtl" not in bearing_on(target):
        known = [name for name in known if name != "Pr"]
    variables = list(named)
    if search:
        found = [name for name in known if _varies(table, name)]
        found += _unknown_inputs(table, {target, "Pr", *known, *named}, bool(found), warnings)
        # The order of the file's columns must not decide which of two entangled inputs is kept.
        variables = sorted({*found, *named}, key=lambda name: ([*INPUTS, name].index(name), name))
        if not 0 < len(variables) <= _MOST_INPUTS:
            raise InputError(
                f"{table.source}: {len(variables)} columns look like inputs that vary; a search for terms "
                f"needs 1 to {_MOST_INPUTS}. Add rows at other Re or geometries, or name the inputs with "
                "--power."
            )
    _reject_bad_rows(selection, [target, *variables], skip_bad)
    table = selection.table
    inputs = {name: numbers(table, name) for name in dict.fromkeys([*variables, *known])}
    geometry = tuple(name for name, x in inputs.items() if name not in FLOW and len(np.unique(x)) > 1)
    labels = [np.unique(inputs[name], return_inverse=True)[1] for name in geometry or variables]
    groups = np.unique(np.column_stack(labels), axis=0, return_inverse=True)[1].ravel()
    inputs = {name: x for name, x in inputs.items() if np.isfinite(x).all()}
    warnings += [
        f"The unit of {column.name} is {column.unit}; its numbers are used as they stand."
        for column in map(table.require, (target, *variables))
        if column.unit and not re.fullmatch(r"°|deg.*|1|none|dimensionless", column.unit, re.IGNORECASE)
    ]
    return Sample(
        table,
        target,
        numbers(table, target),
        tuple(variables),
        inputs,
        groups,
        geometry,
        selection.rib,
        tuple(selection.left_out),
        tuple(warnings),
    )


def numbers(table: Table, name: str) -> Array:
    """A column's values; NaN where there is none."""
    return np.array(table.numbers(table.require(name), large=name == "Re"))


def _is_known_input(column: Column, table: Table) -> bool:
    if column.name == "Pr":  # air's hardly moves, and need not be mentioned
        values = numbers(table, "Pr")
        return bool(((values < AIR_PRANDTL[0]) | (values > AIR_PRANDTL[1])).any())
    if column.name in INPUTS:
        return any(cell != "" for cell in column.cells) or column.name == "Re"
    return is_shape_parameter(column, table) and column.is_numeric


def _varies(table: Table, name: str) -> bool:
    """A column with a bad cell counts, so that the cell is reported."""
    return bool(np.ptp(numbers(table, name)) != 0)


def _unknown_inputs(table: Table, taken: set[str], beside_known: bool, warnings: list[str]) -> list[str]:
    """A column of an unknown name is an input if its values repeat, or if no name is known."""
    used: list[str] = []
    passed: list[str] = []
    for column in table.columns:
        if column.name in taken or _NOT_INPUTS.fullmatch(key(column.name)) or not column.is_numeric:
            continue
        repeats = 2 * len(set(column.cells)) <= len(column.cells)
        if _varies(table, column.name):
            (used if repeats or not beside_known else passed).append(column.name)
    if passed:
        warnings.append(
            f"Not taken for inputs: {', '.join(passed)}. If any is one, name the inputs with --power."
        )
    if used and beside_known:
        warnings.append(f"Taken for inputs: {', '.join(used)}. If any is not, name the inputs with --power.")
    return used


def _reject_bad_rows(selection: Selection, names: Sequence[str], skip: bool) -> None:
    table = selection.table
    faults = [
        fault
        for name in names
        for fault in table.faults(table.require(name), numbers(table, name).tolist(), positive=True)
    ]
    if faults and not skip:
        raise report_rows(
            table.source,
            faults,
            "A power law needs a positive number in each row. Mend these, or add --skip-bad-rows to fit "
            "the rest.",
        )
    first_fault = dict(reversed(faults))
    selection.leave_out([first_fault.get(row, "") for row in table.rows])
