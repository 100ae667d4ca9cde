"""A search in one figure: its progress, Nu against f, and the objective along each range."""

import math
from typing import TYPE_CHECKING

import numpy as np

from cfdsah.base.plot_style import COLOURS, GREY, WIDTH, house_style, plain_label
from cfdsah.correlations.symbols import INPUTS
from cfdsah.optimise.findings import Findings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@house_style(mathematics=True)
def search_plot(findings: Findings) -> "Figure":
    """The course of a search. Every point is a simulation.

    Args:
        findings: What `optimise_study` gave.
    """
    from matplotlib.figure import Figure

    trials, objective, axes = findings.trials, findings.search.objective, findings.search.space.axes
    columns = 2 if len(axes) == 2 else 3
    rows = math.ceil((len(axes) + 2) / columns)
    figure = Figure(figsize=(WIDTH / 3 * columns, 2 * rows + 0.3), layout="constrained")
    progress, trade, *ranges = (figure.add_subplot(rows, columns, n + 1) for n in range(len(axes) + 2))
    values = [math.nan if each.value is None else each.value for each in trials]
    label, counts = objective.column.replace("_", " "), [float(n + 1) for n in range(len(trials))]
    best = np.fmax.accumulate(
        [v if each.allowed else math.nan for v, each in zip(values, trials, strict=True)]
    )
    progress.step(counts, best, where="post", color="black", linewidth=0.8)
    _scatter(progress, findings, counts, values, "simulation", label)
    trade.plot([t.f for t in findings.front], [t.Nu for t in findings.front], color="black", linewidth=0.8)
    if objective.f_max:
        trade.axvline(objective.f_max, color=GREY, linestyle="--", linewidth=0.8)
    _scatter(trade, findings, [each.f for each in trials], [each.Nu for each in trials], "$f$", "Nu")
    for index, (axis, panel) in enumerate(zip(axes, ranges, strict=True)):
        name = f"${INPUTS[axis.name].latex}$" if axis.name in INPUTS else plain_label(axis.name)
        _scatter(panel, findings, [each.design[index] for each in trials], values, name, label)
        for bound in (axis.low, axis.high):
            panel.axvline(bound, color=GREY, linestyle=":", linewidth=0.8)
    figure.legend(*progress.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _scatter(panel: "Axes", findings: Findings, x: list[float], y: list[float], across: str, up: str) -> None:
    over = [each for each in findings.trials if each.value is not None and not each.allowed]
    groups = (
        ("above f_max", over, "x", "0.6", 4),
        ("simulated", findings.ranked[1:], "o", "0.6", 4),
        ("as good, within the errors", findings.ties, "o", COLOURS[0], 4),
        ("best", findings.ranked[:1], "*", COLOURS[1], 11),
    )
    for label, members, marker, colour, size in groups:
        designs = {each.design for each in members}
        if pairs := [(a, b) for a, b, t in zip(x, y, findings.trials, strict=True) if t.design in designs]:
            panel.plot(*zip(*pairs, strict=True), marker, color=colour, markersize=size, label=label)
    panel.set(xlabel=across, ylabel=up)
    panel.grid(alpha=0.3)
