"""The shape's part of an `[optimise]` table: which numbers are held, and which are searched."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.optimise.space import Axis, Space, item_at
from cfdsah.shapes import Smooth
from cfdsah.study.load import make_study
from cfdsah.study.problems import show, suggest
from cfdsah.study.source import Source
from cfdsah.study.sweeps import Sweep, read_sweep

_EXAMPLE = "P_e = {min = 4, max = 30}"
_MOST_AXES = 30
_PROBES = 2000
_WITNESSES = 12
Ranges = dict[tuple[str, tuple[int, ...]], dict[str, float]]


@dataclass(frozen=True)
class _AsSweep(Source):
    """Lets the reader of sweeps check the keys of another table, and name their lines."""

    table: str

    def place(self, table: str = "", key: str = "", number: int = 1) -> str:
        return super().place(self.table, key)

    def spelling(self, table: str, key: str, number: int = 1) -> str:
        return super().spelling(self.table, key)


def read_space(
    source: Source, data: dict[str, Any], name: str, table: Mapping[str, Any]
) -> tuple[Space, Sweep]:
    """`table` holds rib, Re and the parameters of the table `name`. The sweep is of the smooth duct."""
    ranges: Ranges = {}
    for key, value in table.items():
        for path, given in _tables_in(value):
            label = Axis(key, path, 0, 1).name
            if problem := _problem(given):
                raise InputError(f"{source.place(name, key)}: {label} {problem}")
            ranges[key, path] = given
    reader = _AsSweep(source.label, source.text, name)
    low, _ = (read_sweep(reader, {k: _end(v, end) for k, v in table.items()}, 1) for end in ("min", "max"))
    (kind, lists), *others = low.parameters.items()
    values = {"rib": (kind, *others), "Re": low.Re, **lists}
    for key, options in values.items():
        if len(options) > 1 or any(key == own and not _is_number(options[0], path) for own, path in ranges):
            raise InputError(
                f"{source.place(name, key)}: {key} is a list of choices. Hold one value, or search a range "
                f"such as {_EXAMPLE}. To compare ribs or other choices, make a search for each."
            )
    if not 0 < len(ranges) <= _MOST_AXES:
        raise InputError(
            f"{source.place(name)}: {len(ranges) or 'no'} numbers have a range. Give 1 to {_MOST_AXES} of "
            f"them one, such as {_EXAMPLE}."
        )
    held = {key: options[0] for key, options in values.items() if key != "rib"}
    axes = []
    for (key, path), given in ranges.items():
        least, most = kind.limits.get(key, (-math.inf, math.inf))
        is_int = isinstance(item_at(held[key], path), int)
        if not least <= given["min"] < given["max"] <= most or (is_int and given.get("step", 1) % 1):
            need = "whole numbers" if is_int else "values"
            raise InputError(
                f'{source.place(name, key)}: rib = "{kind.name}" takes {need} of {key} from {least:g} to '
                f"{most:g}. Keep the range to those."
            )
        step = given.get("step", 1 if is_int else None)
        axes.append(Axis(key, path, float(given["min"]), float(given["max"]), step, is_int))
    smooth = replace(low, parameters={Smooth: {}}, warnings=())
    (template,) = make_study(source, data, [smooth]).cases
    return _with_counts(Space(kind, held, tuple(axes), template), source.place(name)), smooth


def _tables_in(value: object, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], dict[str, Any]]]:
    if isinstance(value, dict):
        yield path, value
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _tables_in(item, (*path, index))


def _end(value: object, end: str) -> object:
    if isinstance(value, list):
        return [_end(item, end) for item in value]
    return value[end] if isinstance(value, dict) else value


def _is_number(value: object, path: tuple[int, ...]) -> bool:
    try:
        return type(item_at(value, path)) in (int, float)
    except (LookupError, TypeError):
        return False


def _problem(given: dict[str, Any]) -> str:
    for key, value in given.items():
        if key not in ("min", "max", "step"):
            return f"has the unknown key {show(key)}. {suggest(key, ('min', 'max', 'step'))}"
        if type(value) not in (int, float) or not abs(value) < 1e12:
            return f"has {key} = {show(value)}, which must be one finite number, without quotes or a unit."
    if missing := [key for key in ("min", "max") if key not in given]:
        return f"lacks {' and '.join(missing)}. Write a range like {_EXAMPLE}."
    low, high = given["min"], given["max"]
    if low > high:
        return f"has an inverted range: min = {low:g} is above max = {high:g}. Swap them."
    if high - low < 1e-9:
        return f"has an empty range: min and max are both {low:g}. Widen it, or write one value to hold it."
    if not 1e-9 <= given.get("step", high - low) <= (high - low) * (1 + 1e-9):
        return f"has step = {given['step']:g}, which must be above zero and fit between min and max."
    return ""


def _with_counts(space: Space, place: str) -> Space:
    """Find the axes that `check` holds to whole numbers, whatever their type. Refuses an impossible space."""
    whole = {
        index: replace(axis, low=math.ceil(axis.low), high=math.floor(axis.high), step=1)
        for index, axis in enumerate(space.axes)
        if not axis.step
        and not axis.path
        and axis.key != "Re"
        and math.floor(axis.high) > math.ceil(axis.low)
    }
    points = np.random.default_rng(0).uniform(-0.1, 1.1, (_PROBES, len(space.axes)))
    rounded = replace(space, axes=tuple(whole.get(index, axis) for index, axis in enumerate(space.axes)))
    for trial in (rounded, space):
        designs = dict.fromkeys(tuple(row) for row in trial.designs(points).tolist())
        possible = (design for design in designs if space.fits(design))
        if witnesses := list(islice(possible, _WITNESSES)):
            break
    else:
        raise impossible(space, place)

    def is_count(index: int) -> bool:
        nudged = (
            (*each[:index], each[index] + by, *each[index + 1 :])
            for each in witnesses
            for by in (-0.01, 0.01)
        )
        return trial is rounded and not any(map(space.fits, nudged))

    axes = (
        whole[index] if index in whole and is_count(index) else axis for index, axis in enumerate(space.axes)
    )
    return replace(space, axes=tuple(axes))


def impossible(space: Space, place: str) -> InputError:
    """For a space in which no possible design was found."""
    middle = tuple(space.designs(np.full((1, len(space.axes)), 0.5))[0].tolist())
    values = ", ".join(f"{name} = {value:g}" for name, value in space.named(middle).items())
    return InputError(
        f"{place}: no possible design was found within these ranges. In their middle, at {values}: "
        f"{space.refusal(middle)}"
    )
