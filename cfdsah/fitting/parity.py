"""The parity plot."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from cfdsah.base.plot_style import COLOURS, COLUMN, GREY, house_style, plain_label
from cfdsah.fitting.result import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def parity_plot(fit: Fit, axes: "Axes | None" = None) -> "Figure":
    """The formula against the data, with any correlation that was compared. Needs no display.

    Args:
        fit: What `fit` gave.
        axes: Where to draw; by default in a new figure.
    """
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    if axes is None:
        return parity_plots([fit])
    other = fit.comparison
    values = np.concatenate([fit.observed, fit.predicted, other.predicted if other else []])
    ends = np.array([values.min() / 1.08, values.max() * 1.08])
    axes.plot(ends, ends, color="black", linewidth=0.8)
    axes.plot(ends, 1.1 * ends, ends, 0.9 * ends, color=GREY, linewidth=0.8, linestyle="--")
    axes.lines[-1].set_label("±10 %")
    if other:
        label = f"{plain_label(other.name)}: data {100 * other.deviations.mean:.1f} % away"
        axes.plot(fit.observed, other.predicted, "^", color=COLOURS[1], fillstyle="none", ms=5, label=label)
    label = f"fit: mean deviation {100 * fit.deviations.mean:.1f} %"
    axes.plot(fit.observed, fit.predicted, "o", color=COLOURS[0], ms=4, label=label)
    target = plain_label(fit.target)
    axes.set(xlabel=f"{target}, data", ylabel=f"{target}, formula", xlim=ends, ylim=ends, aspect="equal")
    span = ends[1] / ends[0]
    if span > 8:
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if span < 300 else (1,)))
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(NullFormatter())
    axes.legend(loc="upper left", fontsize="small")
    figure = axes.figure
    assert isinstance(figure, Figure)
    return figure


@house_style(mathematics=True)
def parity_plots(fits: Sequence[Fit]) -> "Figure":
    """The parity plots of several fits, side by side."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(COLUMN * len(fits), COLUMN), layout="constrained")
    for fit, axes in zip(fits, figure.subplots(1, len(fits), squeeze=False)[0], strict=True):
        parity_plot(fit, axes)
    return figure
