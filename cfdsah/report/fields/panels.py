"""Pictures of one quantity, on one colour scale, one above the other in a journal's column."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfdsah.base.plot_style import COLUMN
from cfdsah.report.fields.contours import colour_scale, draw_bar, draw_panel
from cfdsah.report.fields.cuts import Cut

# Inches.
_LEFT, _BAR, _TITLE, _BOTTOM, _LOWEST, _HIGHEST = 0.42, 0.68, 0.2, 0.38, 0.8, 3.0


def column_of(cuts: Sequence[Cut]) -> tuple[Figure, list[Axes], str]:
    """The cuts share their extent. Also gives the panels, and a sentence if they are stretched."""
    (name,), (left, right, bottom, top) = cuts[0].fields, cuts[0].extent
    shape, room = (top - bottom) / (right - left), COLUMN - _LEFT - _BAR
    width = max(min(room, _HIGHEST / shape), room / 2)
    height, gap = min(max(width * shape, _LOWEST), _HIGHEST), _TITLE if cuts[0].name else 0.08
    figure = Figure(figsize=(COLUMN, _BOTTOM + len(cuts) * (height + gap)))
    inches, start = np.tile(figure.get_size_inches(), 2), _LEFT + (room - width) / 2
    scale, panels = colour_scale(name, [cut.fields[name] for cut in cuts]), []
    for below, cut in zip(range(len(cuts) - 1, -1, -1), cuts, strict=True):
        box = np.array([start, _BOTTOM + below * (height + gap), width, height])
        panels.append(figure.add_axes(tuple(box / inches)))
        draw_panel(panels[-1], cut, cut.fields[name], scale, left=True, below=not below)
        panels[-1].set_title(cut.name, pad=3, y=1, fontsize=7)
    bar = np.array([start + width + 0.07, _BOTTOM, 0.07, len(cuts) * (height + gap) - gap])
    draw_bar(figure.add_axes(tuple(bar / inches)), name, scale)
    true = math.isclose(height, width * shape, rel_tol=0.05)
    return figure, panels, "" if true else " The axes are not to one scale."
