"""The heat equation, for the part of the temperature that repeats: T = theta + rise * x."""

from typing import Any

import numpy as np

from cfdsah.resolved.scheme.compiled import inlined
from cfdsah.resolved.setup.grid import Array, Grid, X

HEAT_WEIGHTS = 7


def conductances(grid: Grid, diffusivity: float) -> list[Array]:
    """For each plane, towards the next cell and the one before: in x, then in z, then in y.

    The walls of the box are at theta = 0, unless their faces are closed.
    """
    along, across = (np.full(grid.ny, diffusivity / size**2) for size in (grid.dx, grid.dz))
    above, below = (diffusivity / (grid.dy * gaps) for gaps in (grid.gaps[1:], grid.gaps[:-1]))
    return [along, along, across, across, above, below]


def heat_weights(grid: Grid, diffusivity: float) -> Array:
    """The coefficients of `exchanges`, for each plane."""
    along, _, across, _, above, below = conductances(grid, diffusivity)
    carrying = [1 / (2 * size) for size in (grid.dx, grid.dz, grid.dy)]
    return np.column_stack(np.broadcast_arrays(*carrying, along, across, above, below))


@inlined
def exchanges(u: Any, v: Any, w: Any, n: Any, y: Any, z: Any, weights: Any) -> Any:
    """The rates at which the cell n takes on its six neighbours' theta, in the order of `conductances`."""
    x_mean, z_mean, y_mean, along, across, above, below = weights
    return (
        along - x_mean * u[n + X], along + x_mean * u[n],
        across - z_mean * w[n + z], across + z_mean * w[n],
        above - y_mean * v[n + y], below + y_mean * v[n],
    )  # fmt: skip


@inlined
def exchanged(theta: Any, n: Any, y: Any, z: Any, rates: Any) -> Any:
    """What those rates add to dtheta/dt."""
    here = theta[n]
    along = rates[0] * (theta[n + X] - here) + rates[1] * (theta[n - X] - here)
    across = along + rates[2] * (theta[n + z] - here) + rates[3] * (theta[n - z] - here)
    return across + rates[4] * (theta[n + y] - here) + rates[5] * (theta[n - y] - here)
