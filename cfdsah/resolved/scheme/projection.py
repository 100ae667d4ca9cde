"""The two ends of the projection: the divergence that it removes, and the correction that removes it."""

from typing import Any

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from cfdsah.resolved.scheme.compiled import inlined, kernel
from cfdsah.resolved.scheme.lanes import LANES, address, pack
from cfdsah.resolved.scheme.periodic import plane, wrap
from cfdsah.resolved.scheme.poisson import Room, from_spectrum, to_spectrum
from cfdsah.resolved.scheme.sums import sum_planes
from cfdsah.resolved.setup.grid import Array, Field, Grid, Strides, X


def inverse_sizes(grid: Grid) -> Field:
    """For each plane, one over dx, dy, dz and the gap below; the last is 0 on the floor, where v stays 0."""
    sizes = 1 / np.column_stack(np.broadcast_arrays(grid.dx, grid.dy, grid.dz, grid.gaps[:-1]))
    sizes[0, 3] = 0
    return np.asarray(sizes, dtype=np.float32)


@inlined
def outflow(u: Any, v: Any, w: Any, n: Any, y: Any, z: Any, sizes: Any) -> Any:
    per_x, per_y, per_z, _ = sizes
    return per_x * (u[n + X] - u[n]) + per_y * (v[n + y] - v[n]) + per_z * (w[n + z] - w[n])


@inlined
def less_gradient(u: Any, v: Any, w: Any, potential: Any, n: Any, y: Any, z: Any, sizes: Any) -> Any:
    (per_x, _, per_z, per_y), here = sizes, potential[n]
    return (
        u[n] - per_x * (here - potential[n - X]),
        v[n] - per_y * (here - potential[n - y]),
        w[n] - per_z * (here - potential[n - z]),
    )


@kernel
def transform_divergence(
    spectrum: Field, velocity: Field, sizes: Field, inside: Field, room: Room, strides: Strides,
    first: int, last: int,
) -> None:  # fmt: skip
    """Of the planes from `first` up to `last`."""
    y, z, _, _ = strides
    u, v, w, source = velocity[0], velocity[1], velocity[2], room.planes[y:]
    for j in range(first, last):
        own, (start, stop) = to_fixed_tuple(sizes[j], 4), plane(strides, j)
        for row in range(start, stop, z):
            for i in range(0, z, LANES):
                n = pack(row + i)
                source[n - start] = inside[pack(i)] * outflow(u, v, w, n, y, z, own)
        to_spectrum(source, z, spectrum[j], room)


@kernel
def correct(
    spectrum: Field, velocity: Field, sizes: Field, inside: Field, room: Room, strides: Strides,
    first: int, last: int, p: Field, per_time: Any, sums: Array,
) -> None:  # fmt: skip
    """Take the potential's gradient from the velocity, and add the pressure that this stands for.

    Then fill in the `sums`, if there are any. The room keeps the potential of two planes, by turns.
    """
    y, z, nx, _ = strides
    u, v, w = velocity[0], velocity[1], velocity[2]
    for j in range(max(first - 1, 0), last):
        kept, (start, stop) = plane(strides, j % 2)[0], plane(strides, j)
        from_spectrum(spectrum[j], room.planes[kept:], z, room)
        if j < first:
            continue
        wrap(room.planes, strides, j % 2)
        potential, below = address(room.planes) + (kept - start), y if j % 2 else -y
        own = to_fixed_tuple(sizes[j], 4)
        for row in range(start, stop, z):
            for i in range(0, nx, LANES):
                n, within = pack(row + i), inside[pack(i)]
                along, up, across = less_gradient(u, v, w, potential, n, below, z, own)
                u[n], v[n], w[n] = within * along, within * up, within * across
                p[n] = within * (p[n] + per_time * potential[n])
        for field in (u, v, w, p):
            wrap(field, strides, j)
        if len(sums):
            sum_planes(sums, velocity, sizes, inside, strides, j, j + 1)
