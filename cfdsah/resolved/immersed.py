"""What the absorber does to the cells beside it, as short lists that mend rows after the plain kernels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.compiled import kernel
from cfdsah.resolved.grid import Array, Field, Grid

_SOLID = 1e9
"""A damping rate above this makes a point solid."""


class Entries(NamedTuple):
    """Cells in the order of their rows, each with a weight and with the index of one neighbour."""

    first: NDArray[np.int64]
    """For each part of the list: where the entries of each row start, with row k of plane j at j nz + k."""
    cells: NDArray[np.uint32]
    weights: Field
    neighbours: NDArray[np.uint32]


def list_entries(grid: Grid, weights: Array | dict[int, Array]) -> Entries:
    """The weights other than 0 in a module's lowest planes, or those towards the neighbour at each stride."""
    cells, values, neighbours = [np.empty(0, np.uint32)], [np.empty(0, np.float32)], [np.empty(0, np.uint32)]
    for stride, each in weights.items() if isinstance(weights, dict) else [(0, weights)]:
        index, (found,) = grid.tile(each != 0, each)
        cells.append(index)
        values.append(found)
        neighbours.append((index.astype(np.int64) + stride).astype(np.uint32))
    index = np.concatenate(cells)
    order = np.argsort(index, kind="stable")
    j, k = np.divmod(np.arange(grid.ny * grid.nz + 1), grid.nz)
    first = np.searchsorted(index[order], [(j + 1) * int(grid.strides[0]) + (k + 1) * int(grid.strides[1])])
    return Entries(first, index[order], np.concatenate(values)[order], np.concatenate(neighbours)[order])


def join_entries(lists: Sequence[Entries]) -> Entries:
    """One list, whose parts are the given ones."""
    starts = np.cumsum([0, *(len(each.cells) for each in lists)])
    first = np.concatenate([each.first + start for each, start in zip(lists, starts, strict=False)])
    _, *others = zip(*lists, strict=True)
    return Entries(first, *map(np.concatenate, others))


@kernel
def hold_at_zero(new: Field, dt: float, damping: Entries, part: int, first: int, last: int) -> None:
    """A wall nearer than the next point adds to the Laplacian's central weight, which is taken implicitly."""
    for entry in range(damping.first[part, first], damping.first[part, last]):
        n, rate = damping.cells[entry], damping.weights[entry]
        new[n] = 0 if rate > _SOLID else new[n] / (np.float32(1) + dt * rate)


@kernel
def close_faces(
    new: Field, theta: Field, dt: float, closed: Entries, part: int, first: int, last: int
) -> None:
    """Take back what was conducted through the share of each face that lies in the solid."""
    for entry in range(closed.first[part, first], closed.first[part, last]):
        n = closed.cells[entry]
        new[n] -= dt * closed.weights[entry] * (theta[closed.neighbours[entry]] - theta[n])


@kernel
def add_heat(new: Field, amount: float, sources: Entries, part: int, first: int, last: int) -> None:
    for entry in range(sources.first[part, first], sources.first[part, last]):
        new[sources.cells[entry]] += amount * sources.weights[entry]
