"""An element's section as the side and the top of a block of cells, whatever its true shape."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfdsah.mesh.spacing import Floats
from cfdsah.shapes import Outline

_FILLET_REACH = 0.12


@dataclass(frozen=True)
class Side:
    """The side runs from where the section grows steeper than 45 degrees to where it grows flatter again.

    What lies below it belongs to the floor, and what lies above to the top. Points are depth + iy, with the
    depth measured into the element from its outline.
    """

    section: Outline

    @cached_property
    def _parts(self) -> list[np.ndarray]:
        line = np.array(self.section) @ [1, 1j]
        if len(line) == 2 and line[1].real > 0.4:
            line = np.insert(line, 1, line.mean())  # a pointed element has no top but its upper half
            return [line[:1], line[:2], line[1:]]
        runs = np.diff(line)
        steep = np.flatnonzero(runs.imag >= abs(runs.real))
        return [line[: steep[0] + 1], line[steep[0] : steep[-1] + 2], line[steep[-1] + 1 :]]

    @property
    def length(self) -> float:
        return float(abs(np.diff(self._parts[1])).sum())

    @property
    def crest(self) -> complex:
        """Where the side meets the top."""
        return complex(self._parts[1][-1])

    @property
    def rises(self) -> bool:
        """Whether the top is rounded or pointed."""
        return bool(self._parts[2][-1].imag > self.crest.imag)

    def at(self, distance: Floats) -> np.ndarray:
        """Points of the side, from its foot."""
        line = self._parts[1]
        return np.asarray(np.interp(distance, np.concatenate([[0], np.cumsum(abs(np.diff(line)))]), line))

    def floor(self, depth: Floats) -> Floats:
        line = self._parts[0]
        return np.asarray(np.interp(depth, line.real, line.imag))

    def top(self, depth: Floats) -> Floats:
        line = self._parts[2]
        return np.asarray(np.interp(depth, line.real, line.imag))

    def lift(self, aside: Floats, up: Floats) -> np.ndarray:
        """In a fillet, floor and side meet without a corner. This opens the air's flat cells there."""
        return np.asarray(_opening(aside, up) * (len(self._parts[0]) > 1) * (-1 + 1j))

    def sink(self, within: Floats, down: Floats) -> np.ndarray:
        """The same for the solid's cells, where the side runs on into a rounded or pointed top."""
        return np.asarray(_opening(within, down) * self.rises * (1 - 1j))


def _opening(across: Floats, along: Floats) -> Floats:
    apart = np.maximum(np.hypot(across, along), 1e-12)
    return np.asarray(across * along / apart * np.exp(-apart / _FILLET_REACH))
