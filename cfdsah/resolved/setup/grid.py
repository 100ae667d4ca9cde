"""A staggered grid, uniform and periodic in x and z, and how a field on it lies in memory.

A field is one flat array. x runs fastest, then z, then y, and a layer of ghost cells surrounds the grid, so a
neighbour is always a fixed stride away. A velocity is stored on the face at the low side of its cell.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Field: TypeAlias = NDArray[np.float32]
Array: TypeAlias = NDArray[np.float64]
Strides: TypeAlias = tuple[int, int, int, int]
"""The strides in y and z, then nx and nz."""

X = 1
"""The stride in x."""
_LANES = 16
"""Rows start on a multiple of this, a line of the cache. A kernel works on whole lines, or pairs of them,
so a further line holds the ghost ahead of the next row."""


def aligned_zeros(*shape: int) -> Field:
    """They start on a line of the cache."""
    spare = np.zeros(int(np.prod(shape)) + _LANES, dtype=np.float32)
    start = -spare.ctypes.data // 4 % _LANES
    return spare[start : start + int(np.prod(shape))].reshape(shape)


@dataclass(frozen=True, eq=False)
class Grid:
    """The box holds `modules` copies of the geometry's module, along and across the flow."""

    length: float
    width: float
    nx: int
    """Even."""
    nz: int
    y: Array
    """The faces, from the floor of the box to the opposite wall at 1. The plate is at 0."""
    modules: tuple[int, int]
    behind_sides: int = 0
    """The last so many rows in z lie behind the side walls."""
    filled: float = 1.0
    """The share of the other rows that the duct's section takes: a half, if it is a triangle."""
    shift: float = 0.0
    """Where the grid's z = 0 lies in the geometry, in cells."""

    @property
    def open_share(self) -> float:
        """Of the box's section, between the side walls. It is the flow rate at a bulk speed of 1."""
        return self.filled * (1 - self.behind_sides / self.nz)

    @property
    def open_rows(self) -> slice:
        """Those between the side walls, of the box or of a module."""
        return slice(-self.behind_sides or None)

    @property
    def ny(self) -> int:
        return len(self.y) - 1

    @property
    def cells(self) -> int:
        return self.nx * self.ny * self.nz

    @property
    def dx(self) -> float:
        return self.length / self.nx

    @property
    def dz(self) -> float:
        return self.width / self.nz

    @cached_property
    def dy(self) -> Array:
        return np.diff(self.y)

    @cached_property
    def centres(self) -> Array:
        return (self.y[1:] + self.y[:-1]) / 2

    @cached_property
    def gaps(self) -> Array:
        """Across each face: from centre to centre, or from a wall to the first centre."""
        return np.diff(np.concatenate([self.y[:1], self.centres, self.y[-1:]]))

    @property
    def module_shape(self) -> tuple[int, int, int]:
        """Cells in y, z and x."""
        return self.ny, self.nz // self.modules[1], self.nx // self.modules[0]

    @cached_property
    def strides(self) -> Strides:
        lines = -(-self.nx // _LANES) + 1
        # Otherwise the rows share few places in the cache, and the transform across them takes up to ten
        # times as long.
        row = (lines + (lines % 4 == 0)) * _LANES
        return row * (self.nz + 2), row, self.nx, self.nz

    def zeros(self, *counts: int) -> Field:
        """So many fields."""
        return aligned_zeros(*counts, (self.ny + 2) * self.strides[0])

    def planes(self, field: Field) -> Field:
        """A view by y, z and x, with the ghost planes in y alone."""
        return field.reshape(*field.shape[:-1], -1, self.nz + 2, self.strides[1])[..., 1:-1, : self.nx]

    def inside(self, field: Field) -> Field:
        """A view by y, z and x, without ghosts."""
        return self.planes(field)[..., 1:-1, :, :]

    def positions(self, staggered: int | None, shape: tuple[int, int, int]) -> tuple[Array, Array, Array]:
        """x, y and z of the first cells' centres, or of their faces in the direction 0, 1 or 2."""
        x = (np.arange(shape[2]) + 0.5 * (staggered != 0)) * self.dx
        z = (np.arange(shape[1]) + 0.5 * (staggered != 2)) * self.dz
        return x, (self.y if staggered == 1 else self.centres)[: shape[0]], z

    def tile(self, chosen: NDArray[np.bool_], *values: Array) -> tuple[NDArray[np.uint32], list[Field]]:
        """The chosen cells of a module in all of its copies, in order: their indices, and values at them."""
        copies = (1, self.modules[1], self.modules[0])
        j, k, i = np.nonzero(np.tile(chosen, copies))
        index = (j + 1) * self.strides[0] + (k + 1) * self.strides[1] + i
        own = (j, k % chosen.shape[1], i % chosen.shape[2])
        return index.astype(np.uint32), [each[own].astype(np.float32) for each in values]

    def fold(self, plane: Field) -> Field:
        """The mean over the modules, of values by z and x."""
        (along, across), (_, nz, nx) = self.modules, self.module_shape
        return np.asarray(np.einsum("azbx->zx", plane.reshape(across, nz, along, nx)) / (along * across))
