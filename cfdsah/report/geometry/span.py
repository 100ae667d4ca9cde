"""How a picture runs on across the flow, past the sides of the mesh. Lengths in m."""

import numpy as np
from numpy.typing import NDArray

from cfdsah.solution.fields import Array
from cfdsah.study.case import Case


def width_of(case: Case, corners: Array) -> float:
    """Of the mesh that has these points. Cyclic sides follow its cells, and so jut out on both sides."""
    return _cyclic_span(case, corners) or float(corners[..., 2].max())


def covering(case: Case, corners: Array) -> tuple[NDArray[np.intp], Array]:
    """Which of these faces or cells cover the width from z = 0 on, some twice; and how each is moved."""
    if not (span := _cyclic_span(case, corners)):
        return np.arange(len(corners)), np.zeros((len(corners), 1, 3))
    z = corners[..., 2] + span * np.array([0, -1, 1])[:, None, None]
    turn, index = np.nonzero((z.max(axis=2) > 0) & (z.min(axis=2) < span))
    return index, np.array([0, -1, 1])[turn, None, None] * np.array([0, 0, span])


def _cyclic_span(case: Case, corners: Array) -> float:
    module = case.shape.geometry(case.duct).module[1]
    return module if not case.has_side_walls and np.ptp(corners[..., 2]) > 0.99 * module else 0.0


def fold(case: Case, z: Array, width: float) -> tuple[Array, NDArray[np.bool_]]:
    """The place within a mesh so wide that stands for each z, and whether it is its mirror image.

    A mesh of whole modules repeats as it is, whatever its sides are. Any other ends on a mirror.
    """
    module = case.shape.geometry(case.duct).module[1]
    modules = width / module if module and not case.has_side_walls else 0.5
    turns, inside = np.divmod(z, width)
    mirrored = (turns % 2 == 1) & (abs(modules - round(modules)) > 1e-4)
    return np.where(mirrored, width - inside, inside), mirrored


def shown_span(case: Case, width: float, least: float) -> float:
    """Whole modules that are at least so wide together. With side walls, what the mesh of `width` holds."""
    module = case.shape.geometry(case.duct).module[1]
    if case.has_side_walls:
        return width if module else min(width, max(least, 2 * case.duct.height))
    return module * min(max(1, round(least / module)), 8)


def side_wall(case: Case) -> str:
    """A sentence for a caption, if the picture starts at one."""
    return f" The duct is {1e3 * case.duct.width:g} mm wide, with a side wall at z = 0." * case.has_side_walls
