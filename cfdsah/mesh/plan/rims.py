"""The elements' outlines as lines on the sheet, and the lines that run beside them at any distance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfdsah.mesh.extrude import Flags, Indices
from cfdsah.mesh.plan.sheet import SAME, Points, Sheet
from cfdsah.mesh.spacing import Floats
from cfdsah.shapes.glue import CORNER
from cfdsah.shapes.tiling import clipped, edges_of

_SPREAD, _GATHER = 0.8, 2.5
"""A mitre draws the lines beside it along, over so many times its own slant: where they part, and where
they close in."""


@dataclass(frozen=True, eq=False)
class Rim:
    """A line with the element on its left. It closes on the sheet, or runs from one side to a side."""

    points: Points
    """A closed rim starts at a corner if it has one, and ends with that point, perhaps in another period."""
    closed: bool

    @cached_property
    def stations(self) -> Floats:
        """The distance to each point."""
        return np.concatenate([[0], np.cumsum(abs(np.diff(self.points)))])

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    @cached_property
    def _normals(self) -> Points:
        """Of each side, towards the air, with those of the sides before the first and after the last."""
        normals = -1j * np.diff(self.points) / np.diff(self.stations)
        ends = normals[[-1, 0]] if self.closed else normals[[0, -1]].conj()
        return np.concatenate([ends[:1], normals, ends[1:]])

    @cached_property
    def turns(self) -> Floats:
        """At each point; positive where the element is convex."""
        return np.asarray(np.angle(self._normals[1:] / self._normals[:-1]))

    @cached_property
    def breaks(self) -> Indices:
        """The points that are corners or ends."""
        return np.union1d(np.flatnonzero(abs(self.turns) > CORNER), [0, len(self.points) - 1])

    def mitres(self, s: Floats) -> Floats:
        """(2, stations): how much further than a side's lines those of a corner lie from it, on each side."""
        turns = np.where(np.isin(s, self.stations), np.interp(s, self.stations, self.turns), 0)
        return np.asarray(1 / np.cos(np.maximum([turns, -turns], 0) / 2))

    def at(self, s: Floats) -> Points:
        return np.asarray(np.interp(s, self.stations, self.points))

    def beside(self, s: Floats, distance: Floats) -> Points:
        """Points at a distance from the rim, positive in the air. Lines of one distance meet in mitres."""
        ends = self.stations[self.breaks]
        run = np.clip(np.searchsorted(ends, s, side="right") - 1, 0, len(ends) - 2)
        first, last = self.breaks[run], self.breaks[run + 1]
        middles = (self.stations[1:] + self.stations[:-1]) / 2
        normal = np.interp(np.clip(s, middles[first], middles[last - 1]), middles, self._normals[1:-1])
        normal /= abs(normal)
        found = self.at(s) + distance * normal
        points, room = np.array([first, last]), ends[run + 1] - ends[run]
        before, after = self._normals[points], self._normals[points + 1]
        slants = (before + after) / (1 + (before * after.conj()).real) - np.array([after[0], before[1]])
        slants *= normal / np.array([after[0], before[1]])
        closing = [abs(slants[end] * distance) * (self.turns[points[end]] * distance < 0) for end in (0, 1)]
        # Where the lines close in from both ends of a short side, each mitre draws on all of it.
        crowding = 1 + 4 * np.maximum(_GATHER * (closing[0] + closing[1]) / room - 0.8, 0)
        for slant, turns, away in zip(
            slants, self.turns[points], (s - ends[run], ends[run + 1] - s), strict=True
        ):
            parting = turns * distance > 0
            reach = np.where(parting, _SPREAD * np.maximum(abs(slant), 1), _GATHER * crowding) * abs(
                slant * distance
            )
            share = np.maximum(1 - away / np.clip(reach, 1e-9, room), 0)
            found = found + distance * slant * np.where(parting, share**2, share)
        return np.asarray(found)


def rims_of(sheet: Sheet) -> list[Rim]:
    low, high = sheet.tiling.window
    if not sheet.wraps:
        low, high = complex(low.real, 0), complex(high.real, sheet.width)
    edges = clipped(edges_of(sheet.tiling.region), low, high)
    edges = edges[abs(np.diff(edges)[:, 0]) > 1e-4]
    gap, following = sheet.nearest(edges[:, 0], edges[:, 1])
    starts, stops = (_near_side(sheet, edges[:, end]) for end in (0, 1))
    if (lost := ~stops & (gap > 0.01)).any():
        raise sheet.fault(edges[lost][0, 1], "its outline does not close")
    rims, unseen = [], np.ones(len(edges), dtype=bool)
    for first in np.argsort(~starts, kind="stable"):
        points, edge = [edges[first, 0]], first
        while unseen[edge]:
            unseen[edge] = False
            points.append(edges[edge, 1] + _whole_periods(sheet, points[-1] - edges[edge, 0]))
            edge = edge if stops[edge] else following[edge]
        if len(points) > 1:
            rims.append(_tidied(sheet, np.array(points), closed=not starts[first]))
    return rims


def _near_side(sheet: Sheet, points: Points) -> Flags:
    return np.asarray((np.minimum(points.imag, sheet.width - points.imag) < 2e-4) & (not sheet.wraps))


def _whole_periods(sheet: Sheet, step: complex) -> complex:
    return complex(step - sheet.shortest(np.array(step)))


def _tidied(sheet: Sheet, points: Points, closed: bool) -> Rim:
    """Exactly closed or exactly on the sides, and without the points at which it was clipped."""
    if closed:
        points[-1] = points[0] + (winding := _whole_periods(sheet, points[-1] - points[0]))
        start = int(abs(Rim(points, closed).turns[:-1]).argmax())
        points = np.concatenate([points[start:-1], points[: start + 1] + winding])
    else:
        points[[0, -1]] = points[[0, -1]].real + 1j * sheet.width * np.round(
            points[[0, -1]].imag / sheet.width
        )
    bends = abs(Rim(points, closed).turns) > 100 * SAME
    bends[[0, -1]] = True
    return Rim(points[bends], closed)
