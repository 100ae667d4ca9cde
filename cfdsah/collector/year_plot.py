"""A year's yield, month by month."""

from typing import TYPE_CHECKING

import numpy as np

from cfdsah.base.plot_style import COLOURS, WIDTH, house_style, plain_label
from cfdsah.collector.year_result import Yield

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@house_style(mathematics=True)
def yield_plot(result: Yield) -> "Figure":
    """Heat and fan energy beside the smooth collector's, the net gain, and the hours out of range.

    Args:
        result: What `annual_yield` gave.
    """
    from matplotlib.figure import Figure

    figure = Figure(figsize=(WIDTH, 4.5), layout="constrained")
    (heat, fan), (gain, outside) = figure.subplots(2, 2, sharex=True)
    places, months = np.arange(12), result.months
    for axes, name in ((heat, "heat_kWh"), (fan, "fan_kWh")):
        for offset, side, colour in ((-0.2, "rough", COLOURS[0]), (0.2, "smooth", "0.65")):
            values = [getattr(getattr(month, side), name) for month in months]
            axes.bar(places + offset, values, 0.4, color=colour, label=side)
    gain.bar(places, [month.gain_kWh for month in months], 0.7, color=COLOURS[2])
    gain.axhline(0, color="black", linewidth=0.8)
    outside.bar(places, [100 * month.outside_share for month in months], 0.7, color=COLOURS[1])
    outside.set_ylim(0, 100)
    labels = (
        "heat (kWh)",
        "fan energy (kWh)",
        "net gain over smooth (kWh)",
        "hours out of range (%)",
    )
    for axes, label in zip((heat, fan, gain, outside), labels, strict=True):
        axes.set_xticks(places, [name[0] for name in MONTHS])
        axes.set(ylabel=label, axisbelow=True)
        axes.grid(axis="y", alpha=0.3)
    figure.legend(*heat.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    missing = f"; {result.weather.missing} hours are missing" if result.weather.missing else ""
    title = (
        f"{result.correlation} at {result.weather.site.name}\n{result.collector.area:.3g} m², tilt "
        f"{result.collector.tilt:g}°, azimuth {result.collector.azimuth:g}°, {result.duty}{missing}"
    )
    figure.suptitle(plain_label(title.replace("m2", "m²")))
    return figure
