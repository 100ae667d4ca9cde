"""The stages of a time step, for every field of the state."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from cfdsah.resolved.compiled import kernel
from cfdsah.resolved.grid import Field, Strides, X
from cfdsah.resolved.heat import advance_heat
from cfdsah.resolved.immersed import Entries, add_heat, close_faces, hold_at_zero, join_entries, list_entries
from cfdsah.resolved.momentum import advance_momentum, momentum_weights
from cfdsah.resolved.periodic import plane, wrap_rows
from cfdsah.resolved.surface import SOLID, Surface
from cfdsah.resolved.tiles import Tiles
from cfdsah.resolved.walls import ThermalWall

Stages: TypeAlias = tuple[tuple[Any, int, int], ...]
"""For each stage: its time, and the buffers that it reads and writes."""


def terms_of(
    surface: Surface, viscosity: float, walls: Sequence[ThermalWall]
) -> tuple[Field, Field, Entries, Entries, Entries]:
    """What `advance` needs of the grid and the walls. Each list has a part for every field."""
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
    tiles: Tiles, stages: Stages, buffers: Any, p: Field, drives: Field, air: Field, heat: Field,
    damping: Entries, closed: Entries, sources: Entries, strides: Strides,
) -> None:  # fmt: skip
    """In each tile, new = old + dt d(now)/dt. The old state is the first of the buffers."""
    y, z, nx, nz = strides
    for stage, j, first, last in tiles:
        dt, read, written = stages[stage]
        old, now, new = buffers[0], buffers[read], buffers[written]
        # v stays 0 on the floor, and w in a flow of two dimensions.
        moves = (True, j > 0, nz > X)
        begin, _ = plane(strides, j)
        # The ghost ahead of the next row is that row's own, and may be in use.
        strip = begin + np.uint64(first) * z, begin + np.uint64(last - 1) * z + nx
        rows = j * np.int64(nz) + first, j * np.int64(nz) + last
        for c in range(len(new)):
            if c >= 3:
                advance_heat(new[c], old[c], now[c], now, drives[c], dt, heat[c - 3, j], strides, *strip)
                close_faces(new[c], now[c], dt, closed, c, *rows)
                add_heat(new[c], dt * drives[c], sources, c, *rows)
            elif moves[c]:
                back = (X, y, z)[c]
                advance_momentum(
                    new[c], old[c], now[c], now, p, back, drives[c], dt, air[c, j], strides, *strip
                )
            else:
                continue
            hold_at_zero(new[c], dt, damping, c, *rows)
            wrap_rows(new[c], strides, j, first, last)
