"""The heat equation, for the part of the temperature that repeats: T = theta + rise * x."""

from typing import Any

import numpy as np

from cfdsah.resolved.compiled import kernel
from cfdsah.resolved.grid import Field, Grid, Strides, X


def heat_weights(grid: Grid, diffusivity: float, held: tuple[bool, bool]) -> Field:
    """The coefficients of `advance_heat`. `held`: whether floor and opposite wall are at theta = 0."""
    above, below = diffusivity / (grid.dy * grid.gaps[1:]), diffusivity / (grid.dy * grid.gaps[:-1])
    below[0] *= held[0]
    above[-1] *= held[1]
    carrying = [1 / (2 * size) for size in (grid.dx, grid.dz, grid.dy)]
    columns = np.broadcast_arrays(*carrying, diffusivity / grid.dx**2, diffusivity / grid.dz**2, above, below)
    return np.column_stack(columns).astype(np.float32)


@kernel
def advance_heat(
    new: Field, old: Field, theta: Field, velocity: Field, rise: float, dt: float,
    weights: Field, strides: Strides, start: Any, stop: Any,
) -> None:  # fmt: skip
    """new = old + dt dtheta/dt in a strip of one plane."""
    y, z, _, _ = strides
    u, v, w = velocity[0], velocity[1], velocity[2]
    x_mean, z_mean, y_mean, along, across, above, below = weights
    sink = np.float32(0.5) * rise
    for n in range(start, stop):
        here = theta[n]
        rate = -sink * (u[n] + u[n + X])
        rate += (along - x_mean * u[n + X]) * (theta[n + X] - here)
        rate += (along + x_mean * u[n]) * (theta[n - X] - here)
        rate += (across - z_mean * w[n + z]) * (theta[n + z] - here)
        rate += (across + z_mean * w[n]) * (theta[n - z] - here)
        rate += (above - y_mean * v[n + y]) * (theta[n + y] - here)
        rate += (below + y_mean * v[n]) * (theta[n - y] - here)
        new[n] = old[n] + dt * rate
