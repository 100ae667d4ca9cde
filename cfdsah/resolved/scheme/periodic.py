"""Kernels that walk rows of the grid, and make its edges periodic."""

from typing import Any

import numpy as np

from cfdsah.resolved.scheme.compiled import inlined, kernel
from cfdsah.resolved.setup.grid import Field, Strides, X


@inlined
def plane(strides: Strides, j: int) -> tuple[Any, Any]:
    """The range of plane j, with the ghosts between its rows."""
    y, z, _, nz = strides
    start = np.uint64(j + 1) * y + z
    return start, start + nz * z


@kernel
def wrap(field: Field, strides: Strides, j: int) -> None:
    wrap_rows(field, strides, j, 0, strides[3])


@kernel
def wrap_rows(field: Field, strides: Strides, j: int, first: int, last: int) -> None:
    """Fill the ghosts that mirror these rows of plane j."""
    _, z, nx, nz = strides
    start, stop = plane(strides, j)
    for row in range(start + np.uint64(first) * z, start + np.uint64(last) * z, z):
        field[row - X] = field[row + nx - X]
        field[row + nx] = field[row]
    if np.uint64(last) == nz:
        for n in range(stop - X - z, stop - X):
            field[n - nz * z] = field[n]
    if first == 0:
        for n in range(start - X, start - X + z):
            field[n + nz * z] = field[n]
