"""What a flow starts from: a disturbed guess, or the flow on a coarser grid."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.setup.grid import Array, Grid
from cfdsah.resolved.setup.problem import Problem

_DISTURBANCE = 0.3
"""Of the local speed."""
_EDDY = (0.12, 0.16, 0.5)
"""The size of the disturbances in y, z and x."""
_STAGGERED = (0, 1, 2)


def guess(flow: Flow, problem: Problem) -> None:
    """The profiles of a smooth channel: laminar, or with the eddy viscosity of Cess (1958)."""
    grid = flow.grid
    y = np.clip(grid.y[:-1], 0, 1)
    span = np.diff(np.clip(np.concatenate([[0], grid.centres]), 0, 1))
    eddy = np.zeros(grid.ny)
    if problem.may_be_turbulent:
        middle, units = 2 * y - 1, np.minimum(y, 1 - y) / problem.wall_unit
        mixing = (
            0.426 / (6 * problem.wall_unit) * (1 - middle**2) * (1 + 2 * middle**2) * -np.expm1(-units / 25.4)
        )
        eddy = problem.viscosity * (np.sqrt(1 + mixing**2) - 1) / 2
    u = np.maximum(np.cumsum(span * (0.5 - y) / (problem.viscosity + eddy)), 0)
    flow.drives[0] = 1 / (u @ grid.dy)
    u *= flow.drives[0]
    state = grid.inside(flow.state)
    state[0] = u[:, None, None]
    absorbed = np.cumsum(u * grid.dy) - u * grid.dy
    for theta, wall in zip(state[3:], flow.walls, strict=True):
        flux = (0.5 if wall.heating.opposite else 1) - absorbed
        theta[:] = -np.cumsum(span * flux / (problem.diffusivity + eddy))[:, None, None]


def disturb(flow: Flow, seed: int) -> None:
    """Add large random eddies, from which turbulence grows."""
    grid, state = flow.grid, flow.grid.inside(flow.state)
    sizes = (1.0, grid.width, grid.length)
    counts = [max(3, round(size / eddy)) for size, eddy in zip(sizes, _EDDY, strict=True)]
    coarse = Grid(grid.length, grid.width, counts[2], counts[1], np.linspace(0, 1, counts[0] + 1), (1, 1))
    speed = state[0].mean(axis=(1, 2), keepdims=True)
    for component, noise in enumerate(np.random.default_rng(seed).standard_normal((3, *counts))):
        noise -= noise.mean(axis=(1, 2), keepdims=True)
        state[component] += _DISTURBANCE * speed * _resampled(noise, coarse, grid, None)
    state[1, 0] = 0


def carry_over(source: Flow, flow: Flow) -> None:
    """Interpolate every field from a flow in the same box."""
    for index, (field, target) in enumerate(
        zip([*source.state, source.p], [*flow.state, flow.p], strict=True)
    ):
        values = source.grid.inside(field)
        if index in range(3, len(source.state)) and not source.walls[index - 3].heating.isothermal:
            values = _extended_into_solid(values, source)
        staggered = index if index in _STAGGERED else None
        flow.grid.inside(target)[:] = _resampled(values, source.grid, flow.grid, staggered)
    flow.drives[:] = source.drives


def _extended_into_solid(theta: NDArray[Any], flow: Flow) -> NDArray[Any]:
    """Behind closed faces theta means nothing, and must not be mixed into the air."""
    from scipy.ndimage import distance_transform_edt

    solid = np.tile(flow.surface.is_air() == 0, (1, *flow.grid.modules[::-1]))
    nearest: Any = distance_transform_edt(solid, return_distances=False, return_indices=True)
    extended = theta.copy()
    extended[: len(solid)] = theta[tuple(nearest)]
    return extended


def _resampled(values: NDArray[Any], source: Grid, target: Grid, staggered: int | None) -> NDArray[Any]:
    given = source.positions(staggered, (source.ny, source.nz, source.nx))
    wanted = target.positions(staggered, (target.ny, target.nz, target.nx))
    places: dict[int, Array] = {
        0: np.interp(wanted[1], given[1], np.arange(source.ny)),
        1: (wanted[2] - given[2][0]) / source.dz,
        2: (wanted[0] - given[0][0]) / source.dx,
    }
    for axis, place in places.items():
        low = np.floor(place).astype(int)
        share = (place - low).astype(np.float32).reshape([-1 if each == axis else 1 for each in range(3)])
        values = (1 - share) * values.take(low, axis, mode="wrap") + share * values.take(
            low + 1, axis, mode="wrap"
        )
    return values
