"""A solved case's fields and history, for pictures and for other programs."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Columns: TypeAlias = dict[str, Array]


@dataclass(frozen=True, eq=False)
class Fields:
    """Hexahedra of air, in m, and the values in them."""

    points: Array
    cells: NDArray[np.int64]
    """(cells, 8), in VTK's order."""
    values: Columns
    """Empty until the case has been solved."""
    units: dict[str, str]
    solid: "Fields | None" = None
    """The plate and roughness of a conducting wall, with `T` alone. A prism names two of its points twice."""


@dataclass(frozen=True, eq=False)
class Absorber:
    """The faces of the absorber."""

    corners: Array
    """(faces, 4, 3), in m."""
    values: Columns
    """For each face, in any order: its centre x, y, z and its area_x, area_y, area_z, then `theta`, its
    temperature above the bulk's in K, and `shear_x`, over density. `flux_share`, its heat flux over the
    case's, may be left out where it is 1. Empty until the case has finished."""


@dataclass(frozen=True, eq=False)
class History:
    """How a case came to its result."""

    answers: Columns
    """What the stopping rule saw, step by step."""
    residuals: dict[str, tuple[Array, Array]]
    """For each field of a steady solver, the iterations and their residuals."""
