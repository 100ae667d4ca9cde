"""The momentum equation. One kernel serves all three components."""

from typing import Any

import numpy as np

from cfdsah.resolved.compiled import kernel
from cfdsah.resolved.grid import Field, Grid, Strides, X


def momentum_weights(grid: Grid, viscosity: float, component: int) -> Field:
    """The coefficients of `advance_momentum`, for each plane.

    A face carries the mean of the mass flows beside it, and the plain mean of the velocities. On a stretched
    grid too, convection then neither makes nor destroys energy (Verstappen and Veldman 2003).
    """
    dy, gaps = grid.dy, grid.gaps
    if component == 1:
        behind = np.roll(dy, 1)
        height, above, below, share = gaps[:-1], dy, behind, dy / (dy + behind)
    else:
        height, above, below, share = dy, gaps[1:], gaps[:-1], np.full(grid.ny, 0.5)
    carrying = [part / (2 * size) for size in (grid.dx, grid.dz) for part in (share, 1 - share)]
    spreading = [viscosity / area for area in (grid.dx**2, grid.dz**2, height * above, height * below)]
    pushing = 1 / (grid.dx, height, grid.dz)[component]
    columns = np.broadcast_arrays(*carrying, 1 / (4 * height), *spreading, pushing)
    return np.column_stack(columns).astype(np.float32)


@kernel
def advance_momentum(
    new: Field, old: Field, q: Field, velocity: Field, p: Field, back: Any, force: float, dt: float,
    weights: Field, strides: Strides, start: Any, stop: Any,
) -> None:  # fmt: skip
    """new = old + dt dq/dt in a strip of one plane. The component q's own direction has the stride `back`."""
    y, z, _, _ = strides
    u, v, w = velocity[0], velocity[1], velocity[2]
    x_own, x_back, z_own, z_back, y_mean, along, across, above, below, push = weights
    for n in range(start, stop):
        here, m = q[n], n - back
        rate = force - push * (p[n] - p[m])
        rate += (along - x_own * u[n + X] - x_back * u[m + X]) * (q[n + X] - here)
        rate += (along + x_own * u[n] + x_back * u[m]) * (q[n - X] - here)
        rate += (across - z_own * w[n + z] - z_back * w[m + z]) * (q[n + z] - here)
        rate += (across + z_own * w[n] + z_back * w[m]) * (q[n - z] - here)
        rate += (above - y_mean * (v[n + y] + v[m + y])) * (q[n + y] - here)
        rate += (below + y_mean * (v[n] + v[m])) * (q[n - y] - here)
        new[n] = old[n] + dt * rate
