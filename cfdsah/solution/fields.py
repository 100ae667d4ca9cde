"""A solved case's fields and history, for pictures and for other programs."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Columns: TypeAlias = dict[str, Array]


@dataclass(frozen=True, eq=False)
class Lattice:
    """One module of a grid whose cells lie in straight rows, with the absorber immersed in it."""

    x: Array
    """The cells' edges, in m; and so for y and z."""
    y: Array
    z: Array
    """It starts half a cell from 0 where that fits the elements' ends."""
    air: NDArray[np.bool_]
    """By y, z and x."""
    modules: tuple[int, int]
    """In the whole box, along and across the flow."""

    @property
    def width(self) -> float:
        """Of the module, in m."""
        return float(self.z[-1] - self.z[0])

    @property
    def box(self) -> tuple[float, float]:
        """The length and width of the whole box, in m."""
        return float(self.x[-1]) * self.modules[0], self.width * self.modules[1]

    @property
    def is_flat(self) -> bool:
        """Whether the whole box is one cell wide, so that the flow is two-dimensional."""
        return len(self.z) == 2 and self.modules[1] == 1


@dataclass(frozen=True, eq=False)
class Plane:
    """The speed along the flow at one instant, in m/s, on a plane through the whole box. NaN in the solid."""

    axis: int
    """Which coordinate runs up the picture: 1 for y, 2 for z."""
    position: float
    """On the third axis, in m."""
    x: Array
    """The cells' edges, in m; and so for `up`."""
    up: Array
    values: Array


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
    lattice: Lattice | None = None
    """If the cells are the air of a lattice, in its order."""
    instant: tuple[Plane, ...] = ()
    """If the values are means over time."""


@dataclass(frozen=True, eq=False)
class Absorber:
    """The faces of the absorber."""

    corners: Array
    """(faces, 4, 3), in m."""
    values: Columns
    """For each face, in any order: its centre x, y, z, and `shear_x`, over density. Empty until solved.

    A body-fitted mesh adds area_x, area_y, area_z; `theta`, the temperature above the bulk's in K; and
    `flux_share`, the heat flux over the case's, unless that is 1. A lattice gives the plate as seen from
    above, and adds the local `Nu`.
    """


@dataclass(frozen=True, eq=False)
class History:
    """How a case came to its result."""

    answers: Columns
    """What the stopping rule saw, step by step."""
    residuals: dict[str, tuple[Array, Array]]
    """For each field of a steady solver, the iterations and their residuals."""
