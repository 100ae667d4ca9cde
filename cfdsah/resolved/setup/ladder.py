"""The grids that a run passes through. Halving the cells in each direction makes time 16 times cheaper."""

from typing import NamedTuple


class Rung(NamedTuple):
    share: float
    """Of the final grid's cells, in each direction."""
    turnovers: float
    """Spent on it by a flow that may be turbulent."""


LADDER = (Rung(0.5, 16.0), Rung(0.75, 4.0), Rung(1.0, 0.0))
SETTLING, _SHORTEST_MEAN = 2.5, 8.0
"""In turnovers on the final grid: the least that is left out, and the least that is averaged."""
_WITH_WIDE_VORTICES = 24.0
"""The coarser grids leave those too strong, and they have stayed so, without drift, for 12 turnovers."""
_QUICK_SPAN = 3.0


def shortest_mean(wide_vortices: float) -> float:
    return _SHORTEST_MEAN + wide_vortices * (_WITH_WIDE_VORTICES - _SHORTEST_MEAN)


def turnovers_on(rung: int, span: float) -> float:
    """Between side walls that stand `span` heights apart, flow and heat must also settle across the duct."""
    return LADDER[rung].turnovers * (max(span / _QUICK_SPAN, 1) if rung == 0 else 1)
