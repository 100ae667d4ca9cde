"""Fields averaged over time and over the modules of the box."""

import numpy as np

from cfdsah.resolved.flow import Flow
from cfdsah.resolved.grid import Field

NAMES = ("u", "v", "w", "p", "theta", "energy")
"""Velocities stay on their faces. theta is the case's own, and `energy` is (u2 + v2 + w2) / 2."""


class Means:
    """Sums of snapshots, by `NAMES`, y, z and x."""

    def __init__(self, flow: Flow) -> None:
        self.sums: Field = np.zeros((len(NAMES), *flow.grid.module_shape), dtype=np.float32)
        self.count = np.zeros(1)

    def clear(self) -> None:
        self.sums[:], self.count[:] = 0, 0

    def add(self, flow: Flow) -> None:
        grid = flow.grid
        u, v, w, theta = grid.inside(flow.state[:4])
        for total, values in zip(self.sums, (u, v, w, grid.inside(flow.p), theta), strict=False):
            total += grid.fold(values)
        for component in (u, v, w):
            self.sums[-1] += grid.fold(component * component) / 2
        self.count += 1
