"""A flow's way from one sample to the next. This is all that differs between a processor and a card."""

import math

import numpy as np

from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.scheme.means import Means
from cfdsah.resolved.setup.grid import Array, Field


class March:
    """On the processor, which works in the flow's own arrays. A sample lasts for the time `span`."""

    def __init__(self, flow: Flow, means: Means, span: float) -> None:
        self.flow, self.means, self.span = flow, means, span
        self.clock = np.zeros(1)
        """The time into the sample."""

    def load(self) -> None:
        """Go on from the fields that the flow and the means now hold."""

    def unload(self) -> None:
        """Bring those fields up to date. The flow's drives and sums always are."""

    def release(self) -> None:
        self.flow.release()

    def advance(self, tally: Array) -> tuple[int, bool]:
        """The steps taken, and whether they ended the sample.

        `tally` gathers the means over the sample: of -dp/dx, then of each wall's rise and T_w - T_b.
        """
        flow, left = self.flow, self.span - self.clock[0]
        steps = math.ceil(left / flow.stable_step)
        dt, drives = left / steps, flow.drives.copy()
        flow.step(dt)
        walls = zip(flow.walls, flow.state[3:], drives[3:], flow.bulk_temperatures, strict=True)
        heat = [
            value
            for wall, theta, rise, bulk in walls
            for value in (rise, wall.temperature(theta, rise) - bulk)
        ]
        tally += dt / self.span * np.array([drives[0], *heat])
        self.clock[0] = 0 if steps == 1 else self.clock[0] + dt
        return 1, steps == 1

    def speeds(self, planes: range) -> Field:
        """A copy of u in these planes."""
        return self.flow.grid.inside(self.flow.state[0])[list(planes)]

    def add_to_means(self, afresh: bool) -> None:
        if afresh:
            self.means.clear()
        self.means.add(self.flow)
