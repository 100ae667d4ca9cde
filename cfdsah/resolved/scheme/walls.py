"""A thermal wall as the grid sees it. Each wall has a temperature field of its own, in the same flow.

The unit of heat is that which raises the air by `rise` for each duct height that it travels.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.scheme.heat import conductances
from cfdsah.resolved.setup.grid import Array, Field
from cfdsah.resolved.setup.problem import Heating
from cfdsah.resolved.setup.surface import SOLID, Surface

_NOTHING = np.zeros((0, 1, 1))


@dataclass(frozen=True, eq=False)
class Thermometer:
    """A flux wall's mean temperature is the weighted sum of some cells, plus `step` for a rise of 1."""

    heating: Heating
    cells: NDArray[np.uint32]
    weights: Field
    step: float

    def temperature(self, theta: Field, rise: float) -> float:
        """The mean over the heated surface."""
        return float((theta[self.cells] * self.weights).sum(dtype=np.float64)) + rise * self.step


def thermal_wall(surface: Surface, heating: Heating, diffusivity: float) -> tuple[Thermometer, list[Array]]:
    """Its thermometer, and its terms for the table of rows.

    An isothermal wall holds theta at 0. Elsewhere a cut cell conducts through the open share of its faces,
    and takes the flux of the surface within it, which is of second order (Papac et al. 2010).
    """
    grid = surface.grid
    closing: Surface | None = surface
    damping = _NOTHING
    if heating.isothermal:
        held, closing = (surface, surface.insulated_sides) if heating.elements else surface.parts
        damping = diffusivity * held.damping(None) if diffusivity else _NOTHING
    shares = _open_shares(closing, surface)
    if heating.isothermal and closing:
        # What is shut off from the air would otherwise give up its heat for a very long time.
        damping = np.where(sum(shares[:, : len(damping)]) > 0, damping, SOLID)
    shares[5, 0] *= heating.isothermal
    shares[4, -1] *= heating.isothermal and heating.opposite
    closed = [
        (1 - s) * each[:, None, None] for s, each in zip(shares, conductances(grid, diffusivity), strict=True)
    ]
    # The linear rise conducts too, and is stopped by the same faces.
    sources = diffusivity * (shares[0] - shares[1]) / grid.dx
    if heating.isothermal:
        return Thermometer(heating, *_tiled(surface, 0 * sources), 0.0), [damping, sources, *closed]

    area, depth = heated_surface(surface, heating)
    copies = grid.modules[0] * grid.modules[1]
    share, heat = area / (copies * area.sum()), grid.length * grid.width * grid.open_share
    sources += heat * share / (grid.dx * grid.dz * grid.dy[:, None, None])
    step = heat / (copies * area.sum()) * float(np.average(depth, weights=area)) / diffusivity
    return Thermometer(heating, *_tiled(surface, share), step), [damping, sources, *closed]


def heated_surface(surface: Surface, heating: Heating) -> tuple[Array, Array]:
    """In each cell of a module: the heated area, and its mean distance from the cell's centre."""
    grid, cuts = surface.grid, surface.cuts
    area, lever = np.zeros((2, *grid.module_shape))
    if heating.elements:
        area[: len(cuts.area)], lever[: len(cuts.area)] = cuts.area, cuts.area * cuts.depth
    elif grid.y[0] < 0 or surface.heats_sides:
        plate, ribs = (part.cuts for part in surface.parts)
        bare = plate.area * (ribs.open[1][1:] + ribs.open[1][:-1]) / 2
        area[: len(bare)], lever[: len(bare)] = bare, bare * plate.depth
    above = heating.opposite * (cuts.open[1][-1] if len(cuts.area) == grid.ny else 1.0)
    for j, share in ((0, cuts.open[1][0]), (-1, above)):
        area[j] += share * grid.dx * grid.dz
        lever[j] += share * grid.dx * grid.dz * grid.dy[j] / 2
    return area, lever / np.where(area > 0, area, 1)


def _open_shares(closing: Surface | None, surface: Surface) -> Field:
    """Of the six faces of each cell of a module, in the order of `conductances`."""
    shares = np.ones((6, *surface.grid.module_shape), np.float32)
    if closing:
        along, up, across = closing.cuts.open
        faces = np.roll(along, -1, axis=2), along, np.roll(across, -1, axis=1), across, up[1:], up[:-1]
        shares[:, : len(along)] = faces
    return shares


def _tiled(surface: Surface, weights: Array) -> tuple[NDArray[np.uint32], Field]:
    cells, (tiled,) = surface.grid.tile(weights != 0, weights)
    return cells, tiled
