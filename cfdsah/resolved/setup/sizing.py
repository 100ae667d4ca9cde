"""The grid of a case. It follows from the smooth duct's wall unit and the element's size."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cfdsah.resolved.setup.box import Side, sides_of_box, slowness
from cfdsah.resolved.setup.grid import Array, Grid
from cfdsah.resolved.setup.problem import Problem


class _Cells(NamedTuple):
    """Their width, their height at a wall, and their height in the core, which the last number limits."""

    across: float
    at_wall: float
    in_core: float
    most_in_core: float
    """In duct heights."""


_FINENESS = {"coarse": 1 / 1.4, "medium": 1.0, "fine": 1.4}

# At `medium`, in wall units of the smooth duct:
_ALONG = 11.0
_SMOOTH, _HOLLOW = _Cells(4.0, 1.5, 9.0, 0.03), _Cells(6.2, 1.5, 9.0, 0.03)
_RAISED, _SLANTED = _Cells(4.8, 2.0, 12.0, 0.06), _Cells(4.8, 1.5, 12.0, 0.06)
"""A smooth wall's drag comes from narrow streaks beside it, and that of raised elements from the eddies that
they shed. Those need fine cells across the flow and above the crests, more than along the flow."""
_AT_SIDE_WALL = 1.8
"""Times the root of 1 + W/H, as the side walls carry one part in so many of the drag."""
_LONGER = 1.5
"""A cell's length over its height beside an element, unless that has slanted edges and is no steep rib."""
_CELLS_IN_HEIGHT, _AT_HEIGHT = 8.0, 26.0
"""So many cells span an element of so many wall units. Its boundary layers thin as the root of its size."""
_FEWEST_IN_HEIGHT, _LAMINAR_IN_HEIGHT = 6.0, 12.0
_LARGEST_AT_WALL = 0.015
"""In duct heights, and so for a laminar flow."""
_FEWEST_IN_WIDTH = 6
_MOST_SHRINKING = 5
"""A thin wall or a hole makes the cells smaller by at most this factor."""
_LAMINAR_TIP = 4 / 3
"""More cells through a baffle, whose tip sets a laminar flow's drag."""
_JET = 0.75
"""The smallest eddies shrink by this power of the speed (Kolmogorov), which rises past a baffle."""
_BEHIND_SIDES = 2
"""Rows of solid cells between the last side wall and the first."""
_GROWTH = 0.1
"""From one row of cells to the next."""


@lru_cache(maxsize=64)
def grid_for(problem: Problem, share: float = 1.0) -> Grid:
    """`share` scales the number of cells in each direction, for the grids that a run starts on."""
    case, geometry = problem.case, problem.geometry
    fineness = share * _FINENESS[case.mesh.resolution] * case.mesh.refinement
    dx, dz, at_wall, beside, in_core = _cell_sizes(problem, problem.has_steep_ribs)
    along, across = sides_of_box(problem)
    length, nx, modules_x = _divide(along, geometry.extent / case.duct.height, dx / fineness, even=True)
    at_floor = min(at_wall, beside)
    # Fast air crosses the rows at the crests, so those set the step. The plate's seem to matter for Nu.
    at_wall *= _RAISED.at_wall / _SLANTED.at_wall if problem.has_steep_ribs else 1
    at_walls = at_floor, min(at_wall, beside), in_core if case.duct.is_triangular else at_wall
    # A pressed plate slopes through every row of its elements, so each of those lies at a wall.
    y = _rows(problem, at_walls, at_floor if geometry.pressed else beside, in_core, fineness)
    if span := problem.span:
        nz = _quick_count(max(span * fineness / dz, 4) + _BEHIND_SIDES, 1, 0)
        width = span * nz / (nz - _BEHIND_SIDES)
        return Grid(length, width, nx, nz, y, (modules_x, 1), _BEHIND_SIDES, case.duct.filled)
    width, nz, modules_z = _divide(across, across.module / 2, dz / fineness, even=False)
    return Grid(length, width, nx, nz, y, (modules_x, modules_z))


def cell_length(problem: Problem, is_steep: bool) -> float:
    """At `medium`, with the longer cells of steep ribs or without."""
    feature = problem.geometry.extent / problem.case.duct.height
    length, nx, _ = _divide(sides_of_box(problem)[0], feature, _cell_sizes(problem, is_steep)[0], even=True)
    return length / nx


def _cell_sizes(problem: Problem, is_steep: bool) -> tuple[float, float, float, float, float]:
    """At `medium`: length and width; and the height at a wall, beside the elements, and in the core."""
    geometry, e, unit = problem.geometry, abs(problem.height), problem.wall_unit
    unit *= problem.opening**_JET
    details = problem.case.shape.details(problem.case.duct)
    length, width, extent = (each / problem.case.duct.height for each in (*geometry.module, geometry.extent))
    is_turbulent = problem.may_be_turbulent
    cells = _SMOOTH if not (e and is_turbulent) else _HOLLOW if problem.height < 0 else _RAISED
    cells = _SLANTED if is_turbulent and problem.has_slanted_edges else cells
    dx, dz, in_core = _ALONG * unit, cells.across * unit, min(cells.in_core * unit, cells.most_in_core)
    beside = at_wall = min(cells.at_wall * unit if is_turbulent else math.inf, _LARGEST_AT_WALL)
    at_side = _AT_SIDE_WALL * unit if is_turbulent else at_wall
    if problem.case.duct.is_triangular:
        # The leaning walls cross every row and column. Along their normal, cells are as in a square duct.
        size = at_side * math.sqrt(2) * math.hypot(1, problem.span / 2)
        dz, in_core = min(dz, size), min(in_core, size / (problem.span / 2))
    elif problem.span:
        dz = min(dz, at_side * math.sqrt(1 + problem.span))
    if e:
        count = max(_CELLS_IN_HEIGHT * math.sqrt(e / unit / _AT_HEIGHT), _FEWEST_IN_HEIGHT)
        beside = e / (count if is_turbulent else _LAMINAR_IN_HEIGHT)
        beside = min(beside, in_core) if problem.case.duct.is_triangular else beside
        # A slanted edge stands on the grid as stairs, which add drag. In a laminar flow, cells are cheap.
        is_exacting = (problem.has_slanted_edges and not is_steep) or not (is_turbulent or geometry.pressed)
        bare = math.inf if geometry.pressed else length - extent
        extent = math.inf if details else extent
        dx = min(dx, beside * (1 if is_exacting else _LONGER), extent / 3, bare / 3) if length else dx
        if width:
            plan = beside * (_LONGER if geometry.pressed else 1)
            dz = min(dz, _LONGER * plan, width / _FEWEST_IN_WIDTH, extent / 2)
        if problem.case.duct.rough_sides == 3:
            dz = min(dz, beside)
    if details:
        wanted = np.min([np.divide(each.sizes, each.cells * problem.case.duct.height) for each in details], 0)
        wanted[0] /= 1 if is_turbulent or problem.opening == 1 else _LAMINAR_TIP
        usual = np.array([dx, beside, dz])
        dx, beside, dz = np.clip(wanted, usual / _MOST_SHRINKING, usual).tolist()
    return dx, dz, at_wall, beside, in_core


def unresolved(problem: Problem) -> str:
    """Which wall or hole is finer than the grid, with the remedy; or nothing."""
    case = problem.case
    for subject, remedy, sizes, wanted in case.shape.details(case.duct):
        grid = grid_for(problem)
        cell = (grid.dx, grid.dy[grid.centres < problem.height].max(), grid.dz)
        if (cells := min(np.divide(sizes, cell)) / case.duct.height) < wanted / 2:
            finer = math.ceil(11 * case.mesh.refinement * wanted / 2 / cells) / 10
            return (
                f"{subject} finer than the grid: {math.floor(10 * cells) / 10:g} cells across, where "
                f"{wanted / 2:g} are the least. {remedy}, or set [mesh] refinement = {finer:g}"
            )
    return ""


def _divide(side: Side, feature: float, size: float, even: bool) -> tuple[float, int, int]:
    """The box's size, cells and modules in one direction. Where nothing varies, a module is one cell."""
    whole, module, modules = side
    if not module:
        cells = _quick_count(whole / size, 4, 0) if whole else 1 + even
        return whole or 1.0, cells, cells
    cells = _quick_count(module / size, 2 if (even and modules % 2) or not even else 1, feature / module)
    return whole, modules * cells, modules


def _quick_count(wanted: float, multiple: int, feature: float) -> int:
    """A count near the wanted one that transforms quickly, and puts a grid line at the share `feature`."""

    def fault(count: int) -> float:
        return (
            abs(math.log(count / wanted))
            + slowness(count)
            + 0.6 * abs(count * feature - round(count * feature))
        )

    nearest = max(1, round(wanted / multiple))
    reach = min(2 + nearest // 5, 2000)
    return min((multiple * count for count in range(max(1, nearest - reach), nearest + reach + 1)), key=fault)


def _rows(
    problem: Problem, at_walls: tuple[float, float, float], beside: float, in_core: float, fineness: float
) -> Array:
    """Faces that are close at both walls and at the top of the roughness, on which one of them lies."""
    floor, crest, (at_floor, at_crest, at_top) = problem.floor, max(problem.height, 0.0), at_walls
    faces, levels = [np.array([floor])], {floor: at_floor, 0.0: at_floor, crest: at_crest}
    for low, high in pairwise((*levels, 0.5 if problem.is_rough_above else 1.0)):
        y = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 400))) / 2
        size = np.min([at + _GROWTH * abs(y - level) for level, at in (*levels.items(), (1, at_top))], axis=0)
        size = np.minimum(size, beside if high <= crest else in_core)
        rows = np.concatenate([[0], np.cumsum(np.diff(y) * 2 / (size[1:] + size[:-1]))])
        faces.append(np.interp(np.linspace(0, rows[-1], max(2, round(rows[-1] * fineness)) + 1)[1:], rows, y))
    lower = np.concatenate(faces)
    return np.concatenate([lower, 1 - lower[-2::-1]]) if problem.is_rough_above else lower
