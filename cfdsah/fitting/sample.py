"""The numbers that enter a fit: the target, the inputs, and which rows share a geometry."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfdsah.base.errors import InputError
from cfdsah.base.units import DEGREE, parse_unit
from cfdsah.correlations.formula import Array
from cfdsah.correlations.origin import bearing_on
from cfdsah.correlations.symbols import FLOW, INPUTS, canonical
from cfdsah.fitting.inputs import is_known_input, numbers, unknown_inputs, varies
from cfdsah.fitting.rows import LeftOut, Selection, is_shape_parameter
from cfdsah.fitting.settings import setting_columns
from cfdsah.tables.names import plain_unit
from cfdsah.tables.table import Table, report_rows

__all__ = ["Sample", "numbers", "take_sample"]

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
    known = [c.name for c in table.columns if is_known_input(c, table) and c.name != target]
    if "prandtl" in setting_columns(table) and "prandtl" not in bearing_on(target):
        known = [name for name in known if name != "Pr"]
    variables = list(named)
    if search:
        found = [name for name in known if varies(table, name)]
        others, warnings = unknown_inputs(table, {target, "Pr", *known, *named}, bool(found))
        found += others
        # The order of the file's columns must not decide which of two entangled inputs is kept.
        variables = sorted({*found, *named}, key=lambda name: ([*INPUTS, name].index(name), name))
        if not 0 < len(variables) <= _MOST_INPUTS:
            raise InputError(
                f"{table.source}: {len(variables)} columns look like inputs that vary; a search for terms "
                f"needs 1 to {_MOST_INPUTS}. Add rows at other Re or geometries, or name the inputs with "
                f"--power. {table.advice}".rstrip()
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
        if plain_unit(column.unit) and parse_unit(column.unit, usual_only=True) != DEGREE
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


def _reject_bad_rows(selection: Selection, names: Sequence[str], skip: bool) -> None:
    table = selection.table
    reasons, faults = [""] * len(table.rows), []
    remedy = (
        "A power law needs a positive number in each row. Mend these, or add --skip-bad-rows to fit the rest."
    )
    for name in names:
        column, values = table.require(name), numbers(table, name)
        own = table.faults(column, values.tolist(), positive=True)
        faults += own
        # By place, since series that stood side by side share their rows' numbers.
        for place, (_, cause) in zip(np.flatnonzero(~(values > 0)), own, strict=True):
            reasons[place] = reasons[place] or cause
        if is_shape_parameter(column, table) and name not in ("P_e", "e_D") and (values <= 0).any():
            remedy += (
                f" --where {name}={values[values <= 0][0]:g} fits the ribs with that value on their own."
            )
    if faults and not skip:
        raise report_rows(table.source, faults, remedy)
    selection.leave_out(reasons)
