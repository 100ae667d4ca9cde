"""A resolved case's Nu and f against time, with what was left out and what was averaged."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from cfdsah.base.plot_style import COLOURS, GREY
from cfdsah.report.figures.style import legend_above
from cfdsah.report.summary.uncertainty import sampling_error, sampling_of
from cfdsah.solution.fields import Columns
from cfdsah.sweep import CaseResult


def is_whole(result: CaseResult, history: Columns) -> bool:
    """Whether it holds every sample. A run that failed may not have written its last ones."""
    if not history or not result.solution:
        return False
    return result.solution.status == "failed" or len(history["time"]) == result.solution.iterations


def draw_samples(pair: Sequence[Axes], result: CaseResult, history: Columns) -> str:
    """Gives the caption. Only a converged case shows its means."""
    time, sampling, means = history["time"], sampling_of(result.solution), _means(result)
    changes = time[:-1][np.diff(history["grid"]) > 0]
    for axes, name in zip(pair, ("Nu", "f"), strict=True):
        axes.plot(time, history[name], color=COLOURS[0], linewidth=0.6, gid="samples")
        for index, change in enumerate(changes):
            axes.axvline(change, color=GREY, linestyle=":", linewidth=0.7, label="_" * index + "finer grid")
        if sampling and sampling.turbulent:
            axes.axvspan(0, sampling.transient, color="0.9", linewidth=0, zorder=0, label="left out")
        if sampling and means:
            mean, error = means[name], sampling_error(result, name) or 0.0
            stretch, label = (sampling.transient * sampling.turbulent, time[-1]), "result"
            if sampling.turbulent:
                low, high, label = mean * (1 - error), mean * (1 + error), f"mean ± {100 * error:.1f} %"
                axes.fill_between(stretch, low, high, color=COLOURS[1], alpha=0.3, linewidth=0)
            axes.plot(stretch, (mean, mean), color=COLOURS[1], linewidth=0.8, label=label)
        # The samples that follow the first guess, or a change of grid, would take up the whole axis.
        kept = history[name][time > (sampling.transient if sampling else 0)]
        shown = np.append(kept, np.percentile(history[name][len(time) // 8 :], (4, 96)))
        margin = max(0.2 * np.ptp(shown), 0.01 * abs(shown[-1]))
        axes.set(xlabel="time, tU/H", xlim=(0, time[-1]), ylim=(shown.min() - margin, shown.max() + margin))
        axes.set_ylabel("Nu" if name == "Nu" else "f of the box")
        if axes.get_legend_handles_labels()[0]:
            legend_above(axes)
    text = "Nu and f against time; the transient may run off the scale."
    if means and sampling and sampling.turbulent:
        text += " The coloured band is the 95 % interval of the mean."
    elif means:
        text += " The flow became steady, and the result is its last sample."
    if np.isfinite(result.case.duct.width) and not result.case.has_side_walls:
        text += " The box has no side walls, so its f is below the duct's."
    return text


def _means(result: CaseResult) -> dict[str, float]:
    case, Nu = result.case, result.performance.Nu
    measured = result.solution.measurements if result.solution else None
    if result.performance.status != "converged" or not (measured and Nu):
        return {}
    f = measured.pressure_gradient * case.duct.hydraulic_diameter / (2 * case.air.density * case.velocity**2)
    return {"Nu": Nu, "f": f}
