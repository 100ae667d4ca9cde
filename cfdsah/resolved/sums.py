"""What each step measures, plane by plane. Rows are summed in single precision, and planes in double."""

import numpy as np

from cfdsah.resolved.compiled import summing_kernel
from cfdsah.resolved.grid import Array, Field, Strides, X
from cfdsah.resolved.periodic import plane

ALONG, ACROSS, CROSSING, HEAT = range(4)
"""The columns of the sums: of u and w; the largest rate at which air crosses a cell; then, for each
temperature, the sums of theta and of u theta."""
_BRIEF = np.float32(0.5)
"""A fast v or w is confined to a cell or two, where it turns a wave half as fast as a wide stream would."""


@summing_kernel
def sum_planes(sums: Array, state: Field, sizes: Field, strides: Strides, first: int, last: int) -> None:
    _, z, nx, _ = strides
    u, v, w = state[0], state[1], state[2]
    # Positive numbers keep their order as integers, whose maximum the compiler takes in parallel lanes.
    rates = np.zeros(nx, dtype=np.float32)
    as_integers = rates.view(np.int32)
    for j in range(first, last):
        per_x, per_y, per_z, _ = sizes[j]
        start, stop = plane(strides, j)
        sums[j], largest = 0, np.int32(0)
        for row in range(start, stop, z):
            along = across = np.float32(0)
            for i in range(nx):
                along += u[row + i]
                across += w[row + i]
                rates[i] = per_x * abs(u[row + i]) + _BRIEF * (
                    per_y * abs(v[row + i]) + per_z * abs(w[row + i])
                )
            for i in range(nx):
                largest = max(largest, as_integers[i])
            sums[j, ALONG] += along
            sums[j, ACROSS] += across
            for field in range(3, len(state)):
                theta, stored, carried = state[field], 0.0, np.float32(0)
                for n in range(row, row + nx):
                    stored += theta[n]
                    carried += (u[n] + u[n + X]) * theta[n]
                sums[j, HEAT + 2 * (field - 3)] += stored
                sums[j, HEAT + 2 * (field - 3) + 1] += carried / 2
        as_integers[0] = largest
        sums[j, CROSSING] = rates[0]
