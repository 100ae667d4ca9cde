"""The grid that a case is solved on: its lines along the flow lie where the elements end.

A cell's face is either open to the flow or shut. So a grid makes an element up to half a cell wider or
narrower at each end, which moved the Nu and f of crossed bars by 11 %.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cfdsah.resolved.setup.box import slowness
from cfdsah.resolved.setup.grid import Array, Grid
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for

_ALONG, _ACROSS, _HEIGHTS = 4, 12, (1 / 6, 1 / 2, 5 / 6)
"""The elements are sampled so many times in a cell, and at these shares of their height."""
_REACH = 0.15
"""The most by which the logarithm of the cells' width changes."""
_WORTH = 10.0
"""A hundredth of the frontal area moves a result about as much as cells that are a tenth wider."""


def fitted_grid(problem: Problem, share: float = 1.0) -> Grid:
    """Near `grid_for`, which is quicker to find and serves for estimates. It keeps any mirror planes."""
    grid = grid_for(problem, share)
    if not problem.has_ends:
        return grid
    usual, ends = grid.module_shape[1], _ends(problem)

    def fault(count: int, shift: float) -> float:
        other = abs(math.log(count / usual)) + (slowness(count) if count != usual else 0)
        return round(other + _WORTH * misfit(ends, count, shift), 3)

    counts = (count for count in range(2, 2 * usual, 2) if abs(math.log(count / usual)) <= _REACH)
    _, shift, count = min((fault(count, shift), shift, count) for count in counts for shift in (0.0, 0.5))
    return replace(grid, nz=count * grid.modules[1], shift=shift)


def misfit(ends: Array, count: int, shift: float) -> float:
    """The share of the frontal area that so many cells across a module add or lose at those ends."""
    places = np.arange(len(ends)) * count / len(ends) - shift
    return float(ends @ abs(places - np.round(places))) / count


@lru_cache(maxsize=8)
def _ends(problem: Problem) -> Array:
    """At even steps across a module: the height of the elements that end there, over their frontal area.

    The unit of width is the module's. Where two elements merge, the air is still, and that is no end.
    """
    geometry, (_, nz, nx) = problem.geometry, grid_for(problem).module_shape
    x, z = (
        size * (np.arange(count) + 0.5) / count
        for size, count in zip(geometry.module, (_ALONG * nx, _ACROSS * nz), strict=True)
    )
    heights = geometry.floor + np.multiply(_HEIGHTS, max(geometry.height, 0) - geometry.floor)
    # In strips, since a wide module's distances would take more memory than its flow.
    strips = np.array_split(z[:, None, None], 1 + x.size * z.size // 20_000)
    solid = np.vstack([geometry.distance(*np.broadcast_arrays(x, heights[:, None], s)) <= 0 for s in strips])
    beside = np.roll(solid, 1, axis=0)
    own, other, either = ((s & ~np.roll(s, 1, axis=2)).sum(axis=2) for s in (solid, beside, solid | beside))
    ends = np.maximum(either - own, 0) + np.maximum(either - other, 0)
    return np.asarray(ends.sum(axis=1) * len(z) / max(own.sum(), 1))
