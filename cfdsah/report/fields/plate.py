"""Local Nu and wall shear of a resolved case, on the plate of one module."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter

from cfdsah.post.local import skin_friction
from cfdsah.report.geometry.footprint import covered, immersed
from cfdsah.solution.fields import Absorber, Array
from cfdsah.study.case import Case


@dataclass(frozen=True)
class Plate:
    """Values by z and x, which repeat in both directions."""

    dx: float
    """The size of a cell, in m; and so for dz."""
    dz: float
    Nu: Array
    """NaN in a cell whose heat is partly a rib's, and where the wall gives none."""
    friction: Array
    """The shear stress along the flow over rho U^2 / 2; NaN but on the flat plate."""
    side: float = 0.0
    """The z at which the first row of cells begins."""

    @property
    def x(self) -> Array:
        """The cells' centres."""
        return self.dx * (np.arange(self.Nu.shape[1]) + 0.5)

    def along(self, values: Array, z: float) -> Array:
        """Interpolated to the line at z."""
        row, share = divmod((z - self.side) / self.dz - 0.5, 1)
        near, far = values.take([int(row), int(row) + 1], axis=0, mode="wrap")
        return np.asarray(near + share * (far - near))


def plate_of(case: Case, absorber: Absorber) -> Plate:
    """Of a lattice's absorber.

    The solver adds up all the heat above each cell of the plate. Beside a rib that is mostly the heat of the
    rib's face, and would pass for a peak of Nu on the plate.
    """
    geometry = case.shape.geometry(case.duct) if case.duct.rough_sides == 3 else immersed(case)
    dx, _, dz = np.ptp(absorber.corners[0], axis=0)
    side = float(absorber.corners[..., 2].min())
    column, row = np.floor([absorber.values["x"] / dx, (absorber.values["z"] - side) / dz]).astype(int)
    Nu, shear = np.full((2, row.max() + 1, column.max() + 1), np.nan)
    Nu[row, column], shear[row, column] = absorber.values["Nu"], absorber.values["shear_x"]
    # At the cells' edges and centres. A face gives its heat to the nearest centre in the air.
    under = covered(geometry, dx / 2 * np.arange(2 * Nu.shape[1]), side + dz / 2 * np.arange(2 * len(Nu)))
    if geometry.pressed:
        shear[under[1::2, 1::2]] = np.nan
    else:
        Nu[maximum_filter(under, size=5, mode="wrap")[1::2, 1::2]] = np.nan
    return Plate(float(dx), float(dz), Nu, skin_friction(case, shear), side)
