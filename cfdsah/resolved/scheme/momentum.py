"""The momentum equation."""

from typing import Any

import numpy as np

from cfdsah.resolved.scheme.compiled import inlined
from cfdsah.resolved.setup.grid import Array, Grid, X

MOMENTUM_WEIGHTS = 17


def momentum_weights(grid: Grid, viscosity: float) -> Array:
    """The coefficients of `momentum_rates`, for each plane.

    A face carries the mean of the mass flows beside it, and the plain mean of the velocities. On a stretched
    grid too, convection then neither makes nor destroys energy (Verstappen and Veldman 2003).
    """
    dx, dy, dz, below, above = grid.dx, grid.dy, grid.dz, grid.gaps[:-1], grid.gaps[1:]
    behind = np.roll(dy, 1)
    uniform = (1 / dx, 1 / dz, viscosity / dx**2, viscosity / dz**2)
    level = (1 / (4 * dx), 1 / (4 * dz), 1 / (4 * dy), viscosity / (dy * above), viscosity / (dy * below))
    upright = [part / (2 * size * (dy + behind)) for size in (dx, dz) for part in (dy, behind)]
    upright += [1 / (4 * below), viscosity / (below * dy), viscosity / (below * behind), 1 / below]
    moves = np.arange(grid.ny) > 0  # v stays 0 on the floor
    return np.column_stack(np.broadcast_arrays(*uniform, *level, *(moves * each for each in upright)))


@inlined
def momentum_rates(u: Any, v: Any, w: Any, p: Any, n: Any, y: Any, z: Any, weights: Any) -> Any:
    """du/dt, dv/dt and dw/dt at the index n, without the drives. y and z are the strides."""
    per_x, per_z, along, across, x_mean, z_mean, y_mean, above, below = weights[:9]
    x_own, x_back, z_own, z_back, v_mean, v_above, v_below, per_y = weights[9:]

    here, m = u[n], n - X
    du = per_x * (p[m] - p[n])
    du += (along - x_mean * (u[n + X] + here)) * (u[n + X] - here)
    du += (along + x_mean * (u[m] + here)) * (u[m] - here)
    du += (across - z_mean * (w[n + z] + w[m + z])) * (u[n + z] - here)
    du += (across + z_mean * (w[n] + w[m])) * (u[n - z] - here)
    du += (above - y_mean * (v[n + y] + v[m + y])) * (u[n + y] - here)
    du += (below + y_mean * (v[n] + v[m])) * (u[n - y] - here)

    here, m = v[n], n - y
    dv = per_y * (p[m] - p[n])
    dv += (along - x_own * u[n + X] - x_back * u[m + X]) * (v[n + X] - here)
    dv += (along + x_own * u[n] + x_back * u[m]) * (v[n - X] - here)
    dv += (across - z_own * w[n + z] - z_back * w[m + z]) * (v[n + z] - here)
    dv += (across + z_own * w[n] + z_back * w[m]) * (v[n - z] - here)
    dv += (v_above - v_mean * (v[n + y] + here)) * (v[n + y] - here)
    dv += (v_below + v_mean * (v[m] + here)) * (v[m] - here)

    here, m = w[n], n - z
    dw = per_z * (p[m] - p[n])
    dw += (along - x_mean * (u[n + X] + u[m + X])) * (w[n + X] - here)
    dw += (along + x_mean * (u[n] + u[m])) * (w[n - X] - here)
    dw += (across - z_mean * (w[n + z] + here)) * (w[n + z] - here)
    dw += (across + z_mean * (w[m] + here)) * (w[m] - here)
    dw += (above - y_mean * (v[n + y] + v[m + y])) * (w[n + y] - here)
    dw += (below + y_mean * (v[n] + v[m])) * (w[n - y] - here)
    return du, dv, dw
