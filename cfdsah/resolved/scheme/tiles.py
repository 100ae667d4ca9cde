"""An order for several stages in which each finds the last one's result still in the cache.

A stage needs the one before it in the same row, and in the rows beside it in y and z. So the grid is cut into
slabs across the span. In a slab, each stage follows one plane and one row behind the one before.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.setup.grid import Grid

Tiles: TypeAlias = NDArray[np.int64]
"""In the order of their work. Each is a stage, a plane, its first row, and the row after its last."""

_POINTS = 3000
"""Of a tile. Shorter ones stream badly from memory, and much longer ones overflow the cache."""
_FEWEST_ROWS = 8


def plan_tiles(grid: Grid, stages: range, members: int) -> list[list[Tiles]]:
    """Rounds of work, each with tiles for every member. A round must end before the next begins.

    Each member takes a share of the span, and each stage keeps one row further from the share's edges than
    the one before. A second round does the rows that this leaves at the edges.
    """
    nz, depth = grid.nz, len(stages)
    height = max(_POINTS // int(grid.strides[1]), _FEWEST_ROWS)
    shares = min(members, nz // (2 * depth))
    if not shares or (shares == 1 and nz <= height):
        rounds = [[_upward(grid, stages, [[(0, nz)]] * depth)]]
    else:
        edges = [nz * share // shares for share in range(shares + 1)]
        rounds = [[np.concatenate([*_slabs(grid, stages, *ends, height)]) for ends in pairwise(edges)]]
        if depth > 1:
            rounds.append([_edge(grid, stages, edge) for edge in edges[:-1]])
    return [each + [np.empty((0, 4), np.int64)] * (members - len(each)) for each in rounds]


def _slabs(grid: Grid, stages: range, low: int, high: int, height: int) -> Iterator[Tiles]:
    count = -(-(high - low) // height)
    for start, stop in pairwise(low + (high - low) * slab // count for slab in range(count + 1)):
        yield _upward(
            grid, stages, [[(max(start - lag, low + lag), stop - lag)] for lag in range(len(stages))]
        )


def _edge(grid: Grid, stages: range, edge: int) -> Tiles:
    before = edge or grid.nz
    return _upward(grid, stages, [[(before - lag, before), (edge, edge + lag)] for lag in range(len(stages))])


def _upward(grid: Grid, stages: range, rows: Sequence[Sequence[tuple[int, int]]]) -> Tiles:
    """Through all planes, in the runs of rows that are given for each stage."""
    tiles = [
        (stage, front - lag, start, stop)
        for front in range(grid.ny + len(stages))
        for lag, stage in enumerate(stages)
        for start, stop in rows[lag]
        if start < stop and 0 <= front - lag < grid.ny
    ]
    return np.array(tiles, dtype=np.int64).reshape(-1, 4)
