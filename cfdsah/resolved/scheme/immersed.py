"""What the walls do to the cells beside them, as a table of the distinct rows of one module."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.scheme.compiled import inlined
from cfdsah.resolved.scheme.lanes import LANES
from cfdsah.resolved.setup.grid import Field, Grid

DAMPING, SOURCE, CLOSED, TERMS = 0, 1, 2, 8
"""The terms of a temperature: its damping, its heat for a rise of 1, and the conductance to take back from
each of six faces. They follow the damping of u, v and w."""
PLAIN = -1


class Rows(NamedTuple):
    """Most rows of a grid touch no wall, and those along a transverse rib are all alike."""

    kinds: NDArray[np.int32]
    """By y and z: the row's place in the table, or `PLAIN`."""
    table: Field
    """By kind, term and x. Each row runs on into the next module, for a pack that starts near its end."""
    period: int
    """The cells of a module in x."""


def tabulate(grid: Grid, terms: Sequence[NDArray[Any]]) -> Rows:
    """Each term is given by y, z and x in the lowest planes of a module, and is 0 above them."""
    ny, nz, nx = grid.module_shape
    kinds, known = np.full((ny, nz), PLAIN, np.int32), dict[bytes, int]()
    for j in range(ny):
        plane = np.zeros((nz, len(terms), nx), np.float32)
        for index, term in enumerate(terms):
            plane[:, index] = term[j] if j < len(term) else 0
        for k in np.flatnonzero(plane.any(axis=(1, 2))):
            kinds[j, k] = known.setdefault(plane[k].tobytes(), len(known))
    table = np.frombuffer(b"".join(known), np.float32).reshape(-1, len(terms), nx)
    table = table.take(np.arange(nx + LANES), axis=2, mode="wrap")
    return Rows(np.tile(kinds, grid.modules[1]), table, nx)


@inlined
def damped(value: Any, dt: Any, rate: Any) -> Any:
    """A wall nearer than the next point adds to the Laplacian's central weight, which is taken implicitly.

    In the solid the rate is infinite.
    """
    return value / (np.float32(1) + dt * rate)


@inlined
def through_open_faces(rates: Any, terms: Field, first: int, at: Any) -> Any:
    """Take back what the share of each face that lies in the solid would conduct."""
    return (
        rates[0] - terms[first][at], rates[1] - terms[first + 1][at], rates[2] - terms[first + 2][at],
        rates[3] - terms[first + 3][at], rates[4] - terms[first + 4][at], rates[5] - terms[first + 5][at],
    )  # fmt: skip
