"""The direct solution of Poisson's equation: Fourier transforms in z and x, and a tridiagonal solve in y.

Two packs of columns pass through the z transform as one complex series, and are told apart afterwards. The
plane is then transposed, so that the lanes of the x transform hold modes in z.
"""

from typing import Any, NamedTuple

import numpy as np

from cfdsah.resolved.scheme.compiled import inlined, kernel
from cfdsah.resolved.scheme.fourier import PAIR, Plan, plan_for, transform
from cfdsah.resolved.scheme.lanes import LANES, address, pack, transpose
from cfdsah.resolved.setup.grid import Field, Grid, aligned_zeros

_STRIP = 64
"""Terms of a plane. So many stream well from memory, and are still in the cache on the way back."""


class Room(NamedTuple):
    """What one thread needs to transform a plane."""

    along: Plan
    across: Plan
    planes: Field
    """Three, of which the first is only for ghosts."""
    modes: Field
    """By pack of modes in z, and then by x."""
    spare: Field
    """Three series."""
    blocks: Field
    """Four squares of packs, on their way to be transposed."""


def new_room(grid: Grid) -> Room:
    columns, longest = -(-grid.nx // PAIR) * PAIR, max(grid.nx, grid.nz)
    spaces = (
        (3 * grid.strides[0],),
        (_packs_of_modes(grid), columns * PAIR),
        (3, (longest + 3) * PAIR),
        (4, LANES**2),
    )
    return Room(plan_for(grid.nx), plan_for(grid.nz), *(aligned_zeros(*each) for each in spaces))


def _packs_of_modes(grid: Grid) -> int:
    return grid.nz // 2 // LANES + 1


@kernel
def to_spectrum(plane: Field, stride: int, spectrum: Field, room: Room) -> None:
    """Twice the modes of a plane whose rows lie a `stride` apart, and end in zeros."""
    nx, nz, series, blocks = len(room.along.roots), len(room.across.roots), room.spare[2], room.blocks
    for column in range(0, nx, PAIR):
        transform(plane[column:], stride, series, PAIR, room.across, room.spare)
        for block in range(len(spectrum)):
            for k in range(block * LANES, min((block + 1) * LANES, nz // 2 + 1)):
                own, mirror, n = pack(k * PAIR), pack((nz - k if k else 0) * PAIR), pack(k % LANES * LANES)
                a, b, c, d = series[own], series[own + LANES], series[mirror], series[mirror + LANES]
                blocks[0][n], blocks[1][n], blocks[2][n], blocks[3][n] = a + c, b - d, b + d, c - a
            for part in range(4):
                transpose(
                    address(blocks[part]), LANES, address(room.modes[block]) + _offset(column, part), PAIR
                )
    for block in range(len(spectrum)):
        transform(room.modes[block], PAIR, spectrum[block], PAIR, room.along, room.spare)


@kernel
def from_spectrum(spectrum: Field, plane: Field, stride: int, room: Room) -> None:
    """A real field is the forward transform of its modes' conjugates, which `Poisson.solve` leaves."""
    nx, nz, series, blocks = len(room.along.roots), len(room.across.roots), room.spare[2], room.blocks
    for block in range(len(spectrum)):
        transform(spectrum[block], PAIR, room.modes[block], PAIR, room.along, room.spare)
        # What an earlier plane left beyond the last column would change the rounding.
        room.modes[block, nx * PAIR :] = 0
    for column in range(0, nx, PAIR):
        for block in range(len(spectrum)):
            for part in range(4):
                transpose(
                    address(room.modes[block]) + _offset(column, part), PAIR, address(blocks[part]), LANES
                )
            for k in range(block * LANES, min((block + 1) * LANES, nz // 2 + 1)):
                own, mirror, n = pack(k * PAIR), pack((nz - k if k else 0) * PAIR), pack(k % LANES * LANES)
                a, b, c, d = blocks[0][n], blocks[1][n], blocks[2][n], blocks[3][n]
                series[mirror], series[mirror + LANES] = a + d, c - b
                series[own], series[own + LANES] = a - d, c + b
        transform(series, PAIR, plane[column:], stride, room.across, room.spare)


@inlined
def _offset(column: int, part: int) -> int:
    """The four parts are the real and the imaginary ones of the first pack of columns, then of the second."""
    return (column + part // 2 * LANES) * PAIR + part % 2 * LANES


@kernel
def _eliminate(
    planes: Field, pivots: Field, below: Field, above: Field, scale: Any, first: int, last: int
) -> None:
    """Thomas's algorithm for these terms of every plane, with the inverse pivots worked out beforehand."""
    for start in range(first, last, _STRIP):
        strip = range(start, min(start + _STRIP, last))
        for j in range(len(pivots)):
            row, before, own, weight = planes[j], planes[max(j - 1, 0)], pivots[j], below[j]
            for term in strip:
                real, pivot = pack(term * PAIR), own[pack(term * LANES)]
                for n, factor in ((real, scale), (real + LANES, -scale)):
                    row[n] = (factor * row[n] - weight * before[n]) * pivot
        for j in range(len(pivots) - 2, -1, -1):
            row, after, own, weight = planes[j], planes[j + 1], pivots[j], above[j]
            for term in strip:
                real, pivot = pack(term * PAIR), weight * own[pack(term * LANES)]
                for n in (real, real + LANES):
                    row[n] -= pivot * after[n]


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
    """The solution between walls, with no gradient through them."""

    def __init__(self, grid: Grid) -> None:
        self.grid, packs, modes = grid, _packs_of_modes(grid), grid.nz // 2 + 1
        self.spectrum = aligned_zeros(grid.ny, packs, grid.nx * PAIR)
        """By y, pack of modes in z, and mode in x."""
        self._below, self._above, pivots = elimination(grid, grid.nx, modes)
        self._pivots = aligned_zeros(grid.ny, packs, grid.nx, LANES)
        for k in range(modes):
            self._pivots[:, k // LANES, :, k % LANES] = pivots[:, k]

    def solve(self, share: int, shares: int) -> None:
        """Turn one share of the source's spectrum into the conjugate of the solution's."""
        grid, terms = self.grid, self.spectrum[0].size // PAIR
        planes, pivots = (each.reshape(grid.ny, -1) for each in (self.spectrum, self._pivots))
        ends = terms * share // shares, terms * (share + 1) // shares
        _eliminate(planes, pivots, self._below, self._above, np.float32(0.5 / (grid.nx * grid.nz)), *ends)
