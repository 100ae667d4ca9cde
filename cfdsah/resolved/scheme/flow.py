"""The flow in one box, and its step in time."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cfdsah.resolved.scheme.heat import heat_weights
from cfdsah.resolved.scheme.immersed import tabulate
from cfdsah.resolved.scheme.momentum import momentum_weights
from cfdsah.resolved.scheme.periodic import wrap
from cfdsah.resolved.scheme.poisson import Poisson, new_room
from cfdsah.resolved.scheme.projection import correct, inverse_sizes, transform_divergence
from cfdsah.resolved.scheme.stage import advance
from cfdsah.resolved.scheme.sums import ACROSS, ALONG, CROSSING, HEAT, sum_planes
from cfdsah.resolved.scheme.team import Team
from cfdsah.resolved.scheme.tiles import Tiles, plan_tiles
from cfdsah.resolved.scheme.walls import thermal_wall
from cfdsah.resolved.setup.grid import Array, Field
from cfdsah.resolved.setup.problem import Heating
from cfdsah.resolved.setup.surface import SOLID, Surface

STAGES = ((1 / 4, 0, 1), (1 / 3, 1, 2), (1 / 2, 2, 1), (1, 1, 0))
"""Each stage starts from the old state: its share of the step, and the buffers that it reads and writes. On
linear terms this is the classical Runge-Kutta scheme; on the others it is of second order."""
SWEEPS = (range(3), range(3, 4))
"""The stages that lead up to each projection. The first two stages use the old pressure, whose error reaches
the result at a higher order."""
COURANT, DIFFUSION = 2.8, 2.7
"""Just within that scheme's limits of stability, 2.83 and 2.78."""
RETURN = 0.5
"""The share of its error that a held quantity makes up in the next step."""


class Flow:
    """Air at the flow rate 1 over a surface, with one temperature for each kind of heating.

    Three things are held by a drive, which then measures them. The flow rate is held by the mean pressure
    gradient. The net flow across the span is held at 0, unless side walls hold it. Over an
    isothermal wall the air's stored heat is held by the rise of its temperature along the duct.
    """

    def __init__(
        self,
        surface: Surface,
        viscosity: float,
        diffusivity: float = 0.0,
        heatings: Sequence[Heating] = (),
        threads: int = 1,
    ) -> None:
        self.surface, self.grid, self.viscosity = surface, surface.grid, viscosity
        grid = self.grid
        walls = [thermal_wall(surface, heating, diffusivity) for heating in heatings]
        self.walls = [thermometer for thermometer, _ in walls]
        rates = (surface.damping(component) for component in range(3))
        terms = [np.multiply(viscosity, each, out=each, where=each < SOLID) for each in rates]
        rows = tabulate(grid, terms + [term for _, own in walls for term in own])
        del walls, terms
        self._buffers = grid.zeros(3, 3 + len(heatings))
        self.state: Field = self._buffers[0]
        """u, v, w and the temperatures."""
        self.p = grid.zeros()
        self.drives: Array = np.array([0.0, 0.0, 0.0, *[1.0] * len(heatings)])
        """For each field of the state: the force on the air, or the rise of the temperature."""
        self.targets: Array = np.array([grid.open_share, 0.0, 0.0, *[0.0] * len(heatings)])
        self.held = np.array([True, False, not surface.sides, *[each.isothermal for each in heatings]])

        self._inside = (np.arange(grid.strides[1]) < grid.nx).astype(np.float32)
        air, heat = momentum_weights(grid, viscosity), heat_weights(grid, diffusivity)
        self.terms = air.astype(np.float32), heat.astype(np.float32), rows
        self.sizes, self.sums = inverse_sizes(grid), np.zeros((grid.ny, HEAT + 2 * len(heatings)))
        thinnest = (1 / grid.gaps[1:] + 1 / grid.gaps[:-1]) / grid.dy
        thinnest[[0, -1]] = 2 / grid.dy[[0, -1]] ** 2
        spreading = 2 * thinnest + 4 / grid.dx**2 + 4 / grid.dz**2 * (grid.nz > 1)
        self.spreading = max(viscosity, diffusivity) * spreading
        team = self._team = Team(grid, threads)
        self._tiles = [plan_tiles(grid, sweep, team.size) for sweep in SWEEPS]
        self._poisson, self._rooms = Poisson(grid), [new_room(grid) for _ in team.shares]

    def start(self) -> None:
        """Make a state that was filled in from outside fit to step: periodic, and without divergence."""
        self._wrap()
        self._project(self.state, 0.0, measure=True)
        self.targets[3:] = self.contents[3:]

    def release(self) -> None:
        """Free what only stepping needs. The fields stay."""
        if not hasattr(self, "_buffers"):
            return
        self._team.close()
        del self._buffers, self._poisson, self._rooms
        self.state = self.state.copy()  # it shares one block of memory with the other buffers

    def restore(self, state: Field, p: Field) -> None:
        """Take up the fields that another flow on this grid had after a step."""
        self.state[...], self.p[...] = state, p
        self._wrap()
        sum_planes(self.sums, self.state, self.sizes, self._inside, self.grid.strides, 0, self.grid.ny)

    @property
    def stable_step(self) -> float:
        """NaN once the flow has diverged."""
        return float(1 / np.hypot(self.sums[:, CROSSING] / COURANT, self.spreading / DIFFUSION).max())

    @property
    def profiles(self) -> Array:
        """What each plane holds of each field of the state, over the plate's area."""
        sums = self.sums[:, [ALONG, ALONG, ACROSS, *range(HEAT, self.sums.shape[1], 2)]]
        sums[:, 1] = 0
        return np.asarray(sums * self.grid.dy[:, None] / (self.grid.nx * self.grid.nz))

    @property
    def contents(self) -> Array:
        """The same for the whole height. The first is the flow rate."""
        return np.asarray(self.profiles.sum(axis=0))

    @property
    def bulk_temperatures(self) -> Array:
        dy = self.grid.dy[:, None]
        return np.asarray((dy * self.sums[:, HEAT + 1 :: 2]).sum(axis=0) / (dy * self.sums[:, [ALONG]]).sum())

    def step(self, dt: float) -> None:
        before = self.contents
        stages = tuple((np.float32(share * dt), read, written) for share, read, written in STAGES)
        for sweep, rounds in zip(SWEEPS, self._tiles, strict=True):
            for tiles in rounds:
                self._advance(tiles, stages)
            share, _, written = STAGES[sweep[-1]]
            self._project(self._buffers[written], 1 / (share * dt), measure=share == 1)
        after = self.contents
        surplus = (after - before + RETURN * (after - self.targets)) / dt * self.held
        self.drives[:3] -= surplus[:3]
        self.drives[3:] += surplus[3:]

    def _wrap(self) -> None:
        for field in (*self.state, self.p):
            for j in range(self.grid.ny):
                wrap(field, self.grid.strides, j)

    def _advance(self, tiles: list[Tiles], stages: Any) -> None:
        drives, strides = tuple(self.drives.astype(np.float32)), self.grid.strides
        given = (stages, self._buffers, self.p, drives, *self.terms, self._inside, strides)
        self._team.together(lambda member: advance(tiles[member], *given))

    def _project(self, state: Field, per_time: float, measure: bool) -> None:
        team, sums = self._team, self.sums if measure else self.sums[:0]
        given = [
            (self._poisson.spectrum, state, self.sizes, self._inside, room, self.grid.strides, *share)
            for room, share in zip(self._rooms, team.shares, strict=True)
        ]
        team.together(lambda member: transform_divergence(*given[member]))
        team.together(lambda member: self._poisson.solve(member, team.size))
        team.together(lambda member: correct(*given[member], self.p, np.float32(per_time), sums))
