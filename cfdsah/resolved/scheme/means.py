"""Fields and their second moments, averaged over time and over the modules of the box."""

from typing import Any

import numpy as np

from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.setup.grid import Field

_U, _V, _W, _THETA, _P = range(5)
_PAIRS = (
    (_U, _U), (_V, _V), (_W, _W), (_U, _V), (_V, _W), (_U, _W),
    (_U, _THETA), (_V, _THETA), (_W, _THETA), (_THETA, _THETA),
)  # fmt: skip
_AXES = (-1, -3, -2)
"""Of x, y and z."""


class Means:
    """Sums of snapshots: of u, v, w, the case's own theta and p, and then of their products.

    A velocity and its square stay on their face, since interpolation would damp its smallest eddies.
    """

    def __init__(self, flow: Flow) -> None:
        self.sums: Field = np.zeros((_P + 1 + len(_PAIRS), *flow.grid.module_shape), dtype=np.float32)
        self.count = np.zeros(1)

    def clear(self) -> None:
        self.sums[:], self.count[:] = 0, 0

    def add(self, flow: Flow) -> None:
        """Plane by plane, which needs no room."""
        grid = flow.grid
        state, p = grid.planes(flow.state[:4])[:, 1:], grid.inside(flow.p)
        for j in range(grid.ny):
            own = state[:, j]
            centred = [*(_centred(state[axis, j : j + 2], axis)[0] for axis in range(3)), own[_THETA]]
            for sums, values in zip(self.sums[:, j], moments(own, centred, p[j]), strict=True):
                sums += grid.fold(values)
        self.count += 1

    def mean(self, index: int) -> Field:
        """By y, z and x."""
        return np.asarray(self.sums[index] / np.float32(self.count[0]))

    @property
    def velocity(self) -> Field:
        """At the cells' centres, by y, z, x and component."""
        return np.stack([_centred(self.mean(axis), axis) for axis in range(3)], axis=-1)

    @property
    def theta(self) -> Field:
        return self.mean(_THETA)

    @property
    def pressure(self) -> Field:
        return self.mean(_P)

    def covariances(self) -> tuple[Field, Field, Field]:
        """At the centres: of the velocities, as xx, yy, zz, xy, yz, xz; of each with theta; and of theta."""
        centred = [*np.moveaxis(self.velocity, -1, 0), self.theta]
        found = np.empty((*self.sums.shape[1:], len(_PAIRS)), np.float32)
        for index, (a, b) in enumerate(_PAIRS):
            product = self.mean(_P + 1 + index)
            if a == b:
                variance = np.maximum(product - self.mean(a) ** 2, 0)
                found[..., index] = variance if a == _THETA else _centred(variance, a)
            else:
                found[..., index] = product - centred[a] * centred[b]
        return found[..., :6], found[..., 6:9], found[..., 9]


def moments(own: Any, centred: Any, p: Any) -> list[Any]:
    """What a snapshot adds to each sum, from u, v, w and theta in their own places and at the centre."""
    return [*own, p, *(own[a] * own[a] if a == b else centred[a] * centred[b] for a, b in _PAIRS)]


def _centred(values: Field, direction: int) -> Field:
    """From faces to centres. v is 0 on both walls, so it wraps around as the others do."""
    return (values + np.roll(values, -1, _AXES[direction])) / np.float32(2)
