"""One stage of a time step, for every field of the state."""

from collections.abc import Sequence

import numpy as np

from cfdsah.resolved.compiled import kernel
from cfdsah.resolved.grid import Field, Strides, X
from cfdsah.resolved.heat import advance_heat
from cfdsah.resolved.immersed import Entries, add_heat, close_faces, hold_at_zero, join_entries, list_entries
from cfdsah.resolved.momentum import advance_momentum, momentum_weights
from cfdsah.resolved.periodic import plane, wrap
from cfdsah.resolved.surface import SOLID, Surface
from cfdsah.resolved.walls import ThermalWall

_STRIP = np.uint64(8192)
"""Points. So few stay in a core's own cache, with their neighbours, while every field is advanced."""


def terms_of(
    surface: Surface, viscosity: float, walls: Sequence[ThermalWall]
) -> tuple[Field, Field, Entries, Entries, Entries]:
    """What `advance` needs of the grid and the walls. Few arguments make a call cheap."""
    grid = surface.grid
    rates = (surface.damping(component) for component in range(3))
    damping = [list_entries(grid, np.where(each < SOLID, viscosity * each, SOLID)) for each in rates]
    nothing = [list_entries(grid, {})] * 3
    return (
        np.stack([momentum_weights(grid, viscosity, component) for component in range(3)]),
        np.stack([wall.weights for wall in walls]) if walls else np.empty((0, 0, 0), np.float32),
        join_entries([*damping, *(wall.damping for wall in walls)]),
        join_entries([*nothing, *(wall.closed for wall in walls)]),
        join_entries([*nothing, *(wall.sources for wall in walls)]),
    )


@kernel
def advance(
    new: Field, old: Field, now: Field, p: Field, drives: Field, dt: float, air: Field, heat: Field,
    damping: Entries, closed: Entries, sources: Entries, strides: Strides, first: int, last: int,
) -> None:  # fmt: skip
    """new = old + dt d(now)/dt, in the planes from `first` up to `last`."""
    y, z, _, nz = strides
    planes = air.shape[1] + 1
    for j in range(first, last):
        # v stays 0 on the floor, and w in a flow of two dimensions.
        moves = (True, j > 0, nz > X)
        begin, end = plane(strides, j)
        for start in range(begin, end, _STRIP):
            strip = np.uint64(start), min(np.uint64(start) + _STRIP, end)
            for c, back in enumerate((X, y, z)):
                if moves[c]:
                    advance_momentum(
                        new[c], old[c], now[c], now, p, back, drives[c], dt, air[c, j], strides, *strip
                    )
            for c in range(3, len(new)):
                advance_heat(new[c], old[c], now[c], now, drives[c], dt, heat[c - 3, j], strides, *strip)
        for c in range(len(new)):
            if c >= 3:
                close_faces(new[c], now[c], dt, closed, c * planes + j)
                add_heat(new[c], dt * drives[c], sources, c * planes + j)
            if c >= 3 or moves[c]:
                hold_at_zero(new[c], dt, damping, c * planes + j)
                wrap(new[c], strides, j)
