"""The direct solution of Poisson's equation: Fourier transforms in z and x, and a tridiagonal solve in y.

FFTW's complex transforms are twice as fast as its real ones. So neighbours in x pass through the z transform
as one complex number, and are told apart afterwards. The plans are estimated, not timed: a timed plan would
change the digits from run to run.
"""

from typing import Any

import numpy as np
import pyfftw

from cfdsah.resolved.scheme.compiled import kernel
from cfdsah.resolved.setup.grid import Field, Grid

_STRIP = 2048
"""Numbers of a plane. So many stream well from memory, and are still in the cache on the way back."""


@kernel
def _separate(pairs: Field, modes: Field, nz: int) -> None:
    """Twice the z modes of each column, from those of the pairs."""
    for j in range(modes.shape[0]):
        for k in range(modes.shape[1]):
            own, mirror, out = pairs[j, k + 1], pairs[j, (nz - k) % nz + 1], modes[j, k]
            for m in range(len(out) // 4):
                out[4 * m] = own[2 * m] + mirror[2 * m]
                out[4 * m + 1] = own[2 * m + 1] - mirror[2 * m + 1]
                out[4 * m + 2] = own[2 * m + 1] + mirror[2 * m + 1]
                out[4 * m + 3] = mirror[2 * m] - own[2 * m]


@kernel
def _pair(modes: Field, pairs: Field, nz: int) -> None:
    for j in range(modes.shape[0]):
        for k in range(modes.shape[1]):
            own, mirror, given = pairs[j, k + 1], pairs[j, (nz - k) % nz + 1], modes[j, k]
            for m in range(len(given) // 4):
                mirror[2 * m] = given[4 * m] + given[4 * m + 3]
                mirror[2 * m + 1] = given[4 * m + 2] - given[4 * m + 1]
            for m in range(len(given) // 4):
                own[2 * m] = given[4 * m] - given[4 * m + 3]
                own[2 * m + 1] = given[4 * m + 2] + given[4 * m + 1]


@kernel
def _eliminate(
    planes: Field, pivots: Field, below: Field, above: Field, scale: float, start: int, stop: int
) -> None:
    """Thomas's algorithm in a strip of every plane, with the inverse pivots worked out beforehand."""
    for j in range(len(pivots)):
        row, before, pivot = planes[j + 1, start:stop], planes[j, start:stop], pivots[j, start:stop]
        weight = below[j]
        for i in range(len(row)):
            row[i] = (scale * row[i] - weight * before[i]) * pivot[i]
    for j in range(len(pivots) - 2, -1, -1):
        row, after, pivot = planes[j + 1, start:stop], planes[j + 2, start:stop], pivots[j, start:stop]
        weight = above[j]
        for i in range(len(row)):
            row[i] -= weight * pivot[i] * after[i]


def elimination(grid: Grid, along: int, across: int) -> tuple[Field, Field, Field]:
    """Each plane's weights of those below and above; and the inverse pivots of so many modes in x and z."""
    below, above = 1 / (grid.dy * grid.gaps[:-1]), 1 / (grid.dy * grid.gaps[1:])
    below[0] = above[-1] = 0
    curvature = (2 * np.sin(np.pi * np.arange(along) / grid.nx) / grid.dx) ** 2
    curvature = curvature + (2 * np.sin(np.pi * np.arange(across)[:, None] / grid.nz) / grid.dz) ** 2
    pivots, inverse = np.empty((grid.ny, across, along), dtype=np.float32), np.zeros((across, along))
    for j in range(grid.ny):
        pivot = -(curvature + below[j] + above[j]) - below[j] * above[j - 1] * inverse
        if j == grid.ny - 1:
            pivot[0, 0] = np.inf  # the mean mode is singular, and is pinned to 0 at the far wall
        pivots[j] = inverse = 1 / pivot
    return below.astype(np.float32), above.astype(np.float32), pivots


class Poisson:
    """The solution between walls, with no gradient through them.

    Each plane of `field` holds its spectrum until the transform back puts the solution in its place.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid, modes = grid, grid.nz // 2 + 1
        self.field = grid.zeros()
        self._planes = self.field.reshape(grid.ny + 2, -1)
        self.spectrum: Field = self._planes[1:-1, : modes * 2 * grid.nx].reshape(grid.ny, modes, -1)
        self._below, self._above, pivots = elimination(grid, grid.nx, modes)
        self._pivots = pivots.reshape(grid.ny, -1).repeat(2, axis=1)

    def solve(self, share: int, shares: int) -> None:
        """Turn one share of the source's spectrum into the solution's."""
        scale: Any = np.float32(0.5 / (self.grid.nx * self.grid.nz))
        size = self._pivots.shape[1]
        first, last = size * share // shares, size * (share + 1) // shares
        for start in range(first, last, _STRIP):
            stop = min(start + _STRIP, last)
            _eliminate(self._planes, self._pivots, self._below, self._above, scale, start, stop)


class Scratch:
    """One thread's room for so many planes, small enough to stay in its cache."""

    def __init__(self, grid: Grid, planes: int) -> None:
        self.source, pairs = grid.zeros(2, planes=planes)
        self.pairs = pairs.reshape(planes, grid.nz + 2, -1)
        self.modes: Field = pyfftw.zeros_aligned((planes, grid.nz // 2 + 1, 2 * grid.nx), np.float32)


class Transform:
    """Takes a block of planes from the scratch's source to the spectrum, and from there to the solution."""

    def __init__(self, poisson: Poisson, scratch: Scratch, block: range) -> None:
        grid, count = poisson.grid, len(block)
        self._pairs, self._modes, self._nz = scratch.pairs[:count], scratch.modes[:count], grid.nz
        pairs, spectrum = self._pairs[:, 1:-1, : grid.nx], poisson.spectrum[block.start : block.stop]
        self._across = _plan(grid.planes(scratch.source)[:count], pairs, 1, "FORWARD")
        self._along = _plan(self._modes, spectrum, 2, "FORWARD")
        self._back_along = _plan(spectrum, self._modes, 2, "BACKWARD")
        self._back_across = _plan(pairs, grid.inside(poisson.field)[block.start : block.stop], 1, "BACKWARD")

    def forward(self) -> None:
        self._across()
        _separate(self._pairs, self._modes, self._nz)
        self._along()

    def backward(self) -> None:
        self._back_along()
        _pair(self._modes, self._pairs, self._nz)
        self._back_across()


def _plan(source: Field, target: Field, axis: int, direction: str) -> Any:
    ends = source.view(np.complex64), target.view(np.complex64)
    return pyfftw.FFTW(*ends, axes=(axis,), direction=f"FFTW_{direction}", flags=("FFTW_ESTIMATE",)).execute
