"""How far the atlas's ratio may be off in settings that it lacks. These figures are assumed."""

import math
from collections.abc import Callable

from cfdsah.estimate.grids import coarseness
from cfdsah.estimate.rows import Row, known
from cfdsah.shapes import Smooth
from cfdsah.study.settings import Air, Model


def _of_wall(row: Row) -> float:
    wall, simulated = row.case.wall, row.simulated
    if wall.heating == "conducting" and simulated:
        return 0.5 * math.log(known(simulated, "Nu_isothermal") / known(simulated, "Nu"))
    return 0.1 * (not wall.heated_ribs)


def _of_marginal_turbulence(row: Row) -> float:
    """The atlas's rows at Re 3000 are missed by half as much again as its others."""
    is_rough = not isinstance(row.case.shape, Smooth)
    return 0.1 * is_rough * max(4000 - row.case.Re, 0) / 1000


DOUBTS: dict[str, Callable[[Row], float]] = {
    "this Prandtl number": lambda row: 0.3 * math.log(row.case.air.prandtl / Air.prandtl),
    "this turbulent_prandtl": lambda row: (
        0.7 * math.log(row.case.model.turbulent_prandtl / Model.turbulent_prandtl)
    ),
    "side walls in so narrow a duct": lambda row: (
        0.15 * row.case.has_side_walls * row.case.duct.height / row.case.duct.width
    ),
    "roughness on several sides": lambda row: (
        0.1 * (row.case.duct.rough_sides * row.case.duct.rough_walls > 1)
    ),
    "a triangular duct": lambda row: 0.1 * row.case.duct.is_triangular,
    "a developing duct": lambda row: 0.08 * bool(row.case.duct.lengths),
    "this kind of absorber": _of_wall,
    "enough rows at so low a Re": _of_marginal_turbulence,
    "so coarse a mesh": lambda row: 0.015 * max(coarseness(row.case) - 1, 0),
}
"""Each gives a deviation of the logarithm."""


def doubt_of(row: Row) -> float:
    return math.hypot(*(each(row) for each in DOUBTS.values()))
