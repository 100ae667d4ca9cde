"""What a finished run leaves for pictures, in SI units: mean fields of one module, and one instant."""

from pathlib import Path

import numpy as np

from cfdsah.resolved.run.checkpoints import write_arrays
from cfdsah.resolved.run.fields import FIELDS
from cfdsah.resolved.run.record import WALLS
from cfdsah.resolved.run.simulation import Simulation
from cfdsah.resolved.run.stopping import Verdict
from cfdsah.resolved.scheme.walls import heated_surface
from cfdsah.resolved.setup.grid import Array, Field
from cfdsah.resolved.setup.surface import SOLID
from cfdsah.solution import Measurements


def write_fields(
    folder: Path, run: Simulation, verdict: Verdict, measured: Measurements, identity: str
) -> None:
    """What lies behind side walls is left out."""
    grid, case, means = run.flow.grid, run.problem.case, run.means
    speed, metres, air = case.velocity, case.duct.height, run.flow.surface.air
    velocity, theta, p = means.velocity, means.theta, means.pressure
    stresses, fluxes, variance = means.covariances()
    bulk = float(np.average(theta, weights=velocity[..., 0] * grid.dy[:, None, None]))
    rise = float(run.own_samples[verdict.start :, WALLS].mean())
    kelvin = float(measured.temperature_difference / (rise * verdict.means[1]))
    x = grid.positions(None, grid.module_shape)[0]
    lowest = int(np.searchsorted(grid.y, 0))
    volumes = {
        "U": speed * velocity,
        "p": speed**2 * (p - p[air].mean()),
        "T": case.air.temperature + kelvin * (theta - bulk + rise * x),
        "k": speed**2 * stresses[..., :3].sum(axis=-1) / 2,
        "UPrime2Mean": speed**2 * stresses,
        "UPrimeTPrimeMean": speed * kelvin * fluxes,
        "TPrime2Mean": kelvin**2 * variance,
    }

    def instant(j: int | slice, k: int | slice) -> Field:
        u = grid.inside(run.flow.state[0])[j, k]
        in_air = np.tile(air, (1, *grid.modules[::-1]))[j, k]
        return np.where(in_air, speed * (u + np.roll(u, -1, axis=-1)) / 2, np.nan)

    height = max(1.25 * run.problem.height, 12 * run.problem.wall_unit)
    level = min(int(np.searchsorted(grid.centres, height)), grid.ny - 1)
    cut = grid.nz // 4 if grid.behind_sides else 0
    plans = {
        "Nu": _local_nusselt(run, theta, bulk, rise),
        "shear_x": speed**2 * run.problem.viscosity * velocity[lowest, ..., 0] / (grid.dy[lowest] / 2),
        "instant_plan": instant(level, slice(None)),
    }
    arrays = {name: each[:, grid.open_rows] for name, each in volumes.items()}
    arrays |= {name: each[grid.open_rows] for name, each in plans.items()}
    arrays["instant_along"] = instant(slice(None), cut)
    places = {
        "air": air[:, grid.open_rows],
        "y": metres * grid.y,
        "spacing": metres * np.array([grid.dx, grid.dz]),
        "shift": np.array(grid.shift),
        "instant_height": metres * grid.centres[level],
        "instant_row": np.array(cut),
    }
    single = {name: np.asarray(each, np.float32) for name, each in arrays.items()}
    write_arrays(folder / FIELDS, single | places, identity)


def _local_nusselt(run: Simulation, theta: Field, bulk: float, rise: float) -> Array:
    """By z and x: the heat from above each piece of plate, over its area and its surface's T_w - T_b."""
    problem, surface, grid = run.problem, run.flow.surface, run.flow.grid
    heating = problem.heatings[0]
    rows = min(surface.shape[0], grid.ny // problem.case.duct.rough_walls)
    theta, own = theta[:rows], np.ones((rows, 1, 1), dtype=bool)
    if surface.sides and surface.heats_sides:
        # What lies nearer to a heated side wall than to the plate is that wall's.
        x, y, z = grid.positions(None, theta.shape)
        own = y[:, None, None] < surface.sides(x, y[:, None, None], z[:, None])
    if heating.isothermal:
        added = (surface if heating.elements else surface.parts[0]).damping(None)[:rows]
        in_air = added < SOLID
        # To the added weight come the plain links to the floor and to solid neighbours.
        links = np.where(in_air, added, 0)
        on_floor = in_air[0] if heating.elements or problem.floor else surface.cuts.open[1][0]
        links[0] += on_floor / (grid.dy[0] * grid.gaps[0])
        for axis, sizes in ((2, grid.dx**2), (1, grid.dz**2)):
            links += in_air * (2.0 - np.roll(in_air, 1, axis) - np.roll(in_air, -1, axis)) / sizes
        across = (grid.dy[:, None] * np.column_stack([grid.gaps[:-1], grid.gaps[1:]]))[:rows, :, None, None]
        links[1:] += (in_air[1:] & ~in_air[:-1]) / across[1:, 0]
        links[:-1] += (in_air[:-1] & ~in_air[1:]) / across[:-1, 1]
        heat = -problem.diffusivity * (own * links * theta * grid.dy[:rows, None, None]).sum(axis=0)
        return problem.nusselt(problem.heated_share * heat / -bulk)
    area, depth = heated_surface(surface, heating)
    flux = rise * area[0].size * grid.dx * grid.dz * grid.open_share / area.sum()
    area = own * area[:rows]
    column = area.sum(axis=0)
    wall = (area * (theta + flux * depth[:rows] / problem.diffusivity)).sum(axis=0)
    difference = wall / np.where(column > 0, column, np.nan) - bulk
    return problem.nusselt(problem.heated_share * flux * column / (grid.dx * grid.dz) / difference)
