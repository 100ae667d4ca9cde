"""The periodic box of a case: whole modules, and room for the largest eddies."""

import math
from typing import NamedTuple

from cfdsah.resolved.setup.problem import Problem

_SMOOTH_BOX, _ROUGH_BOX = (3.2, 1.6, 300), (2.5, 2.0, 250)
"""Length and width. Roughness breaks up the longest eddies, but a narrow box would lower f and Nu. Where the
duct is fewer wall units high than the third number, the box grows, to hold nearly as many streaks."""
_WIDTH_FOR_FREE_ROLLS = 3.0
"""A box as wide as one pair of them, or about 2, raises a square rib's Nu and f by about 4 %."""
_LENGTH_FOR_VORTICES = 5.0
"""In a box about 3 long they grow too strong, which raises a V's Nu and f by up to 17 %."""
_SLOW_FACTORS = {2: 0.0, 3: 0.0, 5: 0.0, 7: 0.05, 11: 0.1, 13: 0.1}


class Side(NamedTuple):
    """In duct heights. The module is 0 where nothing varies."""

    size: float
    module: float
    modules: int


def sides_of_box(problem: Problem, for_vortices: bool = True) -> tuple[Side, Side]:
    """Along the flow and across it. Earlier revisions had no least length `for_vortices`."""
    mesh = problem.case.mesh
    pitch, span = (each / problem.case.duct.height for each in problem.geometry.module)
    *least, units = _ROUGH_BOX if problem.height else _SMOOTH_BOX
    length, width = (size * max(1, problem.wall_unit * units) ** 0.8 for size in least)
    length, width = (length, width) if problem.may_be_turbulent else (0, 0)
    width = max(width, _WIDTH_FOR_FREE_ROLLS * problem.has_free_rolls)
    pitches = max(mesh.pitches, _pitches_for_vortices(problem, min(mesh.box, 1)) * for_vortices)
    return _side(length, mesh.box, pitches, pitch), _side(width, mesh.box, 1, span)


def cramping(problem: Problem, for_vortices: bool = True) -> float:
    """From 0 to 1: how far that box is too short for the vortices that the roughness drives."""
    is_short = sides_of_box(problem, for_vortices)[0].modules < _pitches_for_vortices(problem, 1)
    return is_short * problem.wide_vortices


def slowness(count: int) -> float:
    """Of a Fourier transform of so many numbers."""
    penalty = 0.0
    for factor, cost in _SLOW_FACTORS.items():
        while count % factor == 0:
            count, penalty = count // factor, penalty + cost
    return penalty if count == 1 else math.inf


def _pitches_for_vortices(problem: Problem, scale: float) -> int:
    pitch = problem.geometry.module[0] / problem.case.duct.height
    return _covering(scale * _LENGTH_FOR_VORTICES, pitch) if pitch and problem.wide_vortices else 0


def _covering(size: float, module: float) -> int:
    return max(1, math.ceil(size / module - 0.15))


def _side(least: float, scale: float, fewest: int, module: float) -> Side:
    if not module:
        return Side(scale * least, 0, 0)
    wanted = max(fewest, round(scale * _covering(least, module)))
    modules = next(count for count in range(wanted, 2 * wanted + 1) if slowness(count) < math.inf)
    return Side(modules * module, module, modules)
