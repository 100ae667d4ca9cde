"""The grids that a run passes through. Halving the cells in each direction makes time 16 times cheaper."""

from typing import NamedTuple


class Rung(NamedTuple):
    share: float
    """Of the final grid's cells, in each direction."""
    turnovers: float
    """Spent on it by a flow that may be turbulent."""


LADDER = (Rung(0.5, 16.0), Rung(0.75, 4.0), Rung(1.0, 0.0))
