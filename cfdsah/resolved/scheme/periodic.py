"""Kernels that walk rows of the grid, and make its edges periodic."""

from typing import Any

from cfdsah.resolved.scheme.compiled import inlined, kernel
from cfdsah.resolved.scheme.lanes import LANES, address, pack
from cfdsah.resolved.setup.grid import Field, Strides, X


@inlined
def plane(strides: Strides, j: int) -> tuple[int, int]:
    """The range of plane j, with the ghosts between its rows."""
    y, z, _, nz = strides
    start = (j + 1) * y + z
    return start, start + nz * z


@kernel
def wrap(field: Field, strides: Strides, j: int) -> None:
    wrap_rows(address(field), strides, j, 0, strides[3])


@inlined
def wrap_rows(field: Any, strides: Strides, j: int, first: int, last: int) -> None:
    """Fill the ghosts that mirror these rows of plane j."""
    _, z, nx, nz = strides
    start, stop = plane(strides, j)
    for row in range(start + first * z, start + last * z, z):
        field[row - X] = field[row + nx - X]
        field[row + nx] = field[row]
    if last == nz:
        for n in range(stop - X - z, stop - X, LANES):
            field[pack(n - nz * z)] = field[pack(n)]
    if first == 0:
        for n in range(start - X, start - X + z, LANES):
            field[pack(n + nz * z)] = field[pack(n)]
