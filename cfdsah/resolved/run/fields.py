"""Read what a run left, or for an unsolved case its grid alone. This needs no Numba."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.run.checkpoints import read_arrays
from cfdsah.resolved.setup.ends import fitted_grid
from cfdsah.resolved.setup.grid import Array
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.surface import surface_of
from cfdsah.solution.fields import Absorber, Fields, Lattice, Plane
from cfdsah.study.case import Case

FIELDS = "fields.npz"
UNITS = {"U": "m/s", "p": "m2/s2", "T": "K", "k": "m2/s2"}
"""Means over time and modules. p is pressure over density, less the mean gradient."""
MOMENTS = {"UPrime2Mean": "m2/s2", "UPrimeTPrimeMean": "K m/s", "TPrime2Mean": "K2"}
"""Covariances about those means. The files of the revision `resolved-1` lack them."""


def lattice_of(case: Case) -> Lattice:
    problem, metres = Problem(case), case.duct.height
    grid = fitted_grid(problem)
    air = surface_of(problem, grid).air[:, grid.open_rows]
    return _lattice(air, metres * grid.y, metres * np.array([grid.dx, grid.dz]), grid.shift, grid.modules)


def read_fields(case: Case, folder: Path) -> Fields:
    """The cells of one module whose centres are in the air."""
    if not (folder / FIELDS).exists():
        lattice = lattice_of(case)
        return Fields(*_hexahedra(lattice), {}, {}, lattice=lattice)
    stored = read_arrays(folder / FIELDS)
    plan, air = stored["instant_plan"], stored["air"]
    modules, shift = (plan.shape[1] // air.shape[2], len(plan) // air.shape[1]), float(stored.get("shift", 0))
    lattice = _lattice(air, stored["y"], stored["spacing"], shift, modules)
    x, z = _edges(plan.shape, stored["spacing"], shift)
    row = int(stored.get("instant_row", 0))
    instant = (
        Plane(1, float(z[row : row + 2].mean()), x, lattice.y, stored["instant_along"]),
        Plane(2, float(stored["instant_height"]), x, z, plan),
    )
    units = UNITS | (MOMENTS if MOMENTS.keys() <= stored.keys() else {})
    values = {name: stored[name][air].astype(np.float64) for name in units}
    return Fields(*_hexahedra(lattice), values, units, lattice=lattice, instant=instant)


def read_absorber(folder: Path) -> Absorber:
    """One module's plate as seen from above, by z and then x. Shear is NaN where it is not bare."""
    stored = read_arrays(folder / FIELDS)
    air = stored["air"]
    x, z = _edges(air.shape[1:], stored["spacing"], float(stored.get("shift", 0)))
    k, i = (each.ravel() for each in np.indices(air.shape[1:]))
    corners = np.stack(
        [np.column_stack([x[i + a], 0 * i, z[k + b]]) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))],
        axis=1,
    )
    lowest = int(np.searchsorted(stored["y"], 0))
    bare = air[lowest] & ~air[lowest - 1] if lowest else air[0]
    values = {"Nu": stored["Nu"], "shear_x": np.where(bare, stored["shear_x"], np.nan)}
    centres = dict(zip("xyz", corners.mean(axis=1).T, strict=True))
    return Absorber(
        corners, centres | {name: each.ravel().astype(np.float64) for name, each in values.items()}
    )


def _lattice(air: NDArray[Any], y: Array, spacing: Array, shift: float, modules: tuple[int, int]) -> Lattice:
    x, z = _edges(air.shape[1:], spacing, shift)
    return Lattice(x, y, z, air, modules)


def _edges(plan: tuple[int, ...], spacing: Array, shift: float) -> tuple[Array, Array]:
    """In x and z, of so many cells in z and x."""
    return spacing[0] * np.arange(plan[1] + 1), spacing[1] * (np.arange(plan[0] + 1) + shift)


def _hexahedra(lattice: Lattice) -> tuple[Array, NDArray[np.int64]]:
    y, z, x = np.meshgrid(lattice.y, lattice.z, lattice.x, indexing="ij")
    number, (j, k, i) = np.arange(x.size).reshape(x.shape), np.nonzero(lattice.air)
    ring = ((0, 0), (1, 0), (1, 1), (0, 1))
    cells = np.column_stack(
        [number[j + up, k + across, i + along] for across in (0, 1) for along, up in ring]
    )
    return np.column_stack([x.ravel(), y.ravel(), z.ravel()]), cells
