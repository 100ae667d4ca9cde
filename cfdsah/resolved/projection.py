"""The two ends of the projection: the divergence that it removes, and the correction that removes it."""

import numpy as np

from cfdsah.resolved.compiled import kernel
from cfdsah.resolved.grid import Field, Grid, Strides, X
from cfdsah.resolved.periodic import plane, wrap


def inverse_sizes(grid: Grid) -> Field:
    """For each plane, one over dx, dy, dz and the gap below; the last is 0 on the floor, where v stays 0."""
    sizes = 1 / np.column_stack(np.broadcast_arrays(grid.dx, grid.dy, grid.dz, grid.gaps[:-1]))
    sizes[0, 3] = 0
    return np.asarray(sizes, dtype=np.float32)


@kernel
def divergence(source: Field, velocity: Field, sizes: Field, strides: Strides, first: int, last: int) -> None:
    """Of the planes from `first` up to `last`, into the first planes of `source`."""
    y, z, _, _ = strides
    u, v, w = velocity[0], velocity[1], velocity[2]
    shift = np.uint64(first + 1) * y
    for j in range(first, last):
        per_x, per_y, per_z, _ = sizes[j]
        start, stop = plane(strides, j)
        for n in range(start, stop):
            source[n - shift] = (
                per_x * (u[n + X] - u[n]) + per_y * (v[n + y] - v[n]) + per_z * (w[n + z] - w[n])
            )


@kernel
def correct(
    velocity: Field, p: Field, potential: Field, per_time: float, sizes: Field, strides: Strides,
    first: int, last: int,
) -> None:  # fmt: skip
    """Take the potential's gradient from the velocity, and add the pressure that this stands for."""
    y, z, _, _ = strides
    for j in range(first, last):
        wrap(potential, strides, j)
        start, stop = plane(strides, j)
        for component, back, size in ((0, X, sizes[j, 0]), (1, y, sizes[j, 3]), (2, z, sizes[j, 2])):
            q = velocity[component]
            for n in range(start, stop):
                q[n] -= size * (potential[n] - potential[n - back])
            wrap(q, strides, j)
        for n in range(start, stop):
            p[n] += per_time * potential[n]
        wrap(p, strides, j)
