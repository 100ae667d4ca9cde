"""A correlation over lists of values: its results at every combination, and their plot."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice
from cfdsah.base.plot_style import house_style, looks, plain_label
from cfdsah.correlations.formula import Array
from cfdsah.correlations.performance import against_smooth
from cfdsah.correlations.record import DEFAULTS, Correlation
from cfdsah.correlations.symbols import SYMBOLS, columns_for, fixed_settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_POINTS = 10_000
_MOST_CURVES = 15
_ALONG_A_CURVE = 80


@dataclass(frozen=True)
class Evaluation:
    """Arrays with one entry for each combination of the inputs."""

    inputs: dict[str, Array]
    results: dict[str, Array]
    """Nu comes first. A rough duct's include THPP, against the smooth laws if `has_baseline`."""
    has_baseline: bool
    in_range: list[bool]
    outside: list[Notice]
    """A sentence for each range that is broken anywhere."""


def tabulate(record: Correlation, values: Mapping[str, Sequence[float]]) -> Evaluation:
    """At every combination of the values. The last variable changes fastest."""
    if (count := math.prod(map(len, values.values()))) > MOST_POINTS:
        raise InputError(
            f"The lists make {count:,} combinations, and the limit is {MOST_POINTS:,}. Shorten them."
        )
    columns = zip(*itertools.product(*values.values()), strict=True)
    given = record.inputs(dict(zip(values, columns, strict=True)))
    inputs = {name: np.broadcast_to(each, count) for name, each in given.items()}
    results = record.compute(inputs)
    both = inputs | results
    outside = record.outside(both)
    in_range = [not (outside and record.outside({n: x[at] for n, x in both.items()})) for at in range(count)]
    # A fit of THPP brings its own baseline.
    pair = _pair(results) if record.kind == "rough" and "Re" in inputs and "THPP" not in results else None
    if pair:
        Pr = inputs.get("Pr", np.array(record.settings_of(pair[0]).get("prandtl", DEFAULTS["Pr"])))
        results |= against_smooth(inputs["Re"], Pr, results[pair[0]], results[pair[1]])
    ordered = {
        name: results[name] for name in sorted(results, key=lambda name: name not in columns_for("Nu"))
    }
    return Evaluation(inputs, ordered, pair is not None, in_range, outside)


def _pair(results: Mapping[str, Array]) -> tuple[str, str] | None:
    """Nu and f, or else the corrected or resolved ones."""
    for heat, flow in itertools.product(columns_for("Nu"), columns_for("f")):
        if {heat, flow} <= results.keys() and fixed_settings(heat) == fixed_settings(flow):
            return heat, flow
    return None


def with_axis(
    record: Correlation, values: Mapping[str, Sequence[float]]
) -> tuple[str, dict[str, Sequence[float]]]:
    """The variable that a plot runs along, and the values with it.

    That is the variable left out, over its range; or else Re, if it is a list; or else the longest list.
    """
    given: dict[str, Sequence[float]] = {name: each.tolist() for name, each in record.checked(values).items()}
    absent = [name for name in record.variables if name not in given and name not in DEFAULTS]
    if absent:
        low, high = record.ranges.get(absent[0], (0, math.inf))
        if 0 < low < high < math.inf:
            return absent[0], given | {absent[0]: np.linspace(low, high, 5).tolist()}
    lists = [name for name, each in given.items() if len(set(each)) > 1]
    if not lists:
        raise InputError(
            "A plot needs a variable to run along. Give a list, such as Re=4000,8000,16000, or leave out a "
            "variable that has a range."
        )
    return max(lists, key=lambda name: (name == "Re", len(given[name]))), given


@house_style(mathematics=True)
def curves_plot(record: Correlation, values: Mapping[str, Sequence[float]]) -> "Figure":
    """A panel for each result, and a curve for each combination; dotted outside the correlation's range."""
    from matplotlib.figure import Figure

    axis, given = with_axis(record, values)
    marked = np.unique(given.pop(axis))
    if (count := math.prod(map(len, given.values()))) > _MOST_CURVES:
        raise InputError(f"The lists make {count} curves, and a plot holds {_MOST_CURVES}. Shorten them.")
    x = np.unique([*marked, *np.linspace(marked[0], marked[-1], _ALONG_A_CURVE)])
    every = tabulate(record, given | {axis: x.tolist()})
    names = [name for name in every.results if not name.endswith("_smooth")][:4]
    figure = Figure(figsize=(max(2.6 * len(names), 4), 2.9), layout="constrained")
    inside = np.reshape(every.in_range, (count, -1))
    for name, axes in zip(names, figure.subplots(1, len(names), squeeze=False)[0], strict=True):
        for curve, (colour, marker) in zip(range(count), looks(), strict=False):
            y = every.results[name].reshape(count, -1)[curve]
            point = {n: every.inputs[n][curve * len(x)] for n, each in given.items() if len(each) > 1}
            axes.plot(x, y, ":", color=colour)
            solid, at = np.where(inside[curve], y, np.nan), np.isin(x, marked).tolist()
            axes.plot(x, solid, color=colour, marker=marker, markevery=at, label=_values(point) or None)
        axes.set(xlabel=_symbol(axis), ylabel=_symbol(name))
        axes.locator_params(axis="x", nbins=4)
    held = _values({name: each[0] for name, each in given.items() if len(each) == 1})
    title = [plain_label(record.name), held, "" if inside.all() else "dotted: outside its range"]
    figure.suptitle("; ".join(filter(None, title)))
    if count > 1:
        entries = figure.axes[0].get_legend_handles_labels()
        figure.legend(*entries, loc="outside lower center", ncols=min(count, len(names) + 1))
    return figure


def _symbol(name: str) -> str:
    return f"${SYMBOLS[name].latex}$" if name in SYMBOLS else plain_label(name)


def _values(point: Mapping[str, float]) -> str:
    return ", ".join(f"{_symbol(name)} = {value:g}" for name, value in point.items())
