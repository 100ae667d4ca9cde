"""What each step measures, plane by plane. A lane sums its part of a few rows in single precision, and the
rest is summed in double."""

from typing import Any

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from cfdsah.resolved.scheme.compiled import inlined, kernel
from cfdsah.resolved.scheme.lanes import LANES, larger, largest, pack, spread, total
from cfdsah.resolved.scheme.periodic import plane
from cfdsah.resolved.setup.grid import Array, Field, Strides, X

ALONG, ACROSS, CROSSING, HEAT = range(4)
"""The columns of the sums: of u and w; the largest rate at which air crosses a cell; then, for each
temperature, the sums of theta and of u theta."""
_RUN = 512
"""About so many cells are summed in the lanes."""


@inlined
def squared_crossing(u: Any, v: Any, w: Any, sizes: Any) -> Any:
    """A fast v or w spans few cells, and so turns a wave more slowly than a wide stream would. Added to u as
    a vector, it gives the fastest wave's rate to about a tenth."""
    per_x, per_y, per_z, _ = sizes
    ahead, aside = per_x * u, per_y * abs(v) + per_z * abs(w)
    return ahead * ahead + aside * aside


@kernel
def sum_planes(
    sums: Array, state: Field, sizes: Field, inside: Field, strides: Strides, first: int, last: int
) -> None:
    _, z, nx, _ = strides
    u, v, w, nothing = state[0], state[1], state[2], spread(0.0)
    step = z * (1 + _RUN // z)
    for j in range(first, last):
        own, (start, stop) = to_fixed_tuple(sizes[j], 4), plane(strides, j)
        sums[j], fastest = 0, nothing
        for low in range(start, stop, step):
            rows, along, across = range(low, min(low + step, stop), z), nothing, nothing
            for row in rows:
                for i in range(0, nx, LANES):
                    n, within = pack(row + i), inside[pack(i)]
                    along, across = along + within * u[n], across + within * w[n]
                    fastest = larger(fastest, squared_crossing(u[n], v[n], w[n], own))
            sums[j, ALONG] += total(along)
            sums[j, ACROSS] += total(across)
            for field in range(3, len(state)):
                values, stored, carried = state[field], nothing, nothing
                for row in rows:
                    for i in range(0, nx, LANES):
                        n = pack(row + i)
                        theta = inside[pack(i)] * values[n]
                        stored, carried = stored + theta, carried + (u[n] + u[n + X]) * theta
                sums[j, HEAT + 2 * (field - 3)] += total(stored)
                sums[j, HEAT + 2 * (field - 3) + 1] += total(carried) / 2
        # A NaN is never the larger, but it spoils the sums.
        sums[j, CROSSING] = np.sqrt(largest(fastest)) + 0 * sums[j, ALONG]
