"""The parity plot, and writing a figure to a file."""

import io
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cfdsah.correlations.fitting.result import Fit
from cfdsah.errors import InputError
from cfdsah.tables.write import write_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
"""From Okabe and Ito's set for colour-blind readers."""
_FORMATS = ("png", "pdf", "svg")


def parity_plot(fit: Fit, axes: "Axes | None" = None) -> "Figure":
    """The formula against the data, with any correlation that was compared. Needs no display.

    Args:
        fit: What `fit` gave.
        axes: Where to draw; by default in a new figure.
    """
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    if axes is None:
        axes = Figure(figsize=(5, 5), layout="constrained").add_subplot()
    other = fit.comparison
    values = np.concatenate([fit.observed, fit.predicted, other.predicted if other else []])
    ends = np.array([values.min() / 1.08, values.max() * 1.08])
    axes.plot(ends, ends, color="black", linewidth=0.8)
    axes.plot(ends, 1.1 * ends, ends, 0.9 * ends, color="grey", linewidth=0.8, linestyle="--")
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
    axes.legend(loc="upper left", frameon=False, fontsize="small")
    figure = axes.figure
    assert isinstance(figure, Figure)
    return figure


def parity_plots(fits: Sequence[Fit]) -> "Figure":
    """The parity plots of several fits, side by side."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5 * len(fits), 5), layout="constrained")
    for fit, axes in zip(fits, figure.subplots(1, len(fits), squeeze=False)[0], strict=True):
        parity_plot(fit, axes)
    return figure


def figure_format(path: str | PathLike[str]) -> str:
    """The format that a file's name asks for, or an InputError."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError(f"{path}: the name of a plot must end in .png, .pdf or .svg.")
    return suffix


def save_figure(figure: "Figure", path: str | PathLike[str]) -> None:
    """Write the figure whole, or not at all."""
    content = io.BytesIO()
    figure.savefig(content, format=figure_format(path), dpi=150)
    write_bytes(path, content.getvalue())


def plain_label(text: str) -> str:
    """A user's name for matplotlib, which would read dollar signs as mathematics."""
    return text.replace("$", r"\$")
