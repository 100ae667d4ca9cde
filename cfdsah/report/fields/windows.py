"""What each panel of a case's field pictures shows. Lengths in m."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfdsah.report.geometry.planes import Array, Plane, near_wall_of
from cfdsah.study.case import Case

ASPECT = 2.2
"""Of a panel: its width over its height."""

_MOST_PITCHES = 3
_MOST_HEIGHTS = 12


def _closer(plane: Plane, height: float) -> Plane:
    """Of a long pitch, the part around the element and its wake, which would else be too small to see."""
    length = plane.extent + _MOST_HEIGHTS * height
    if plane.length <= length:
        return plane
    return replace(plane, start=plane.origin - plane.extent - 0.2 * _MOST_HEIGHTS * height, length=length)


class Window(NamedTuple):
    """What one panel shows. `along` and `up` are a start and a length; `position` is on the third axis."""

    name: str
    axis: int
    position: float
    origin: float
    along: tuple[float, float]
    up: tuple[float, float]
    columns: int

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """As a `Cut` has it."""
        left = self.along[0] - self.origin
        return left, left + self.along[1], self.up[0], sum(self.up)

    def pixels(self, rows: int | None = None) -> tuple[Array, Array]:
        """The centres of the columns, and of the rows."""
        counts = self.columns, rows or round(self.columns / ASPECT)
        x, height = (
            start + length * (np.arange(count) + 0.5) / count
            for (start, length), count in zip((self.along, self.up), counts, strict=True)
        )
        return x, height


def windows_of(case: Case, planes: list[Plane], absorber: Array, conducts: bool = False) -> list[Window]:
    """The planes normal to the absorber, then one parallel to it if the flow varies across the span."""
    duct, geometry = case.duct, case.shape.geometry(case.duct)
    if geometry.height:
        planes = [_closer(plane, abs(geometry.height)) for plane in planes]
    columns, first = 560 if len(planes) == 1 else 400, planes[0]
    bottom, top = 0.0, duct.height
    if conducts:
        bottom = -min(case.wall.plate_thickness, first.length / ASPECT / 3, duct.height)
    if geometry.height:
        least = 2 * abs(geometry.height) - bottom
        bottom += geometry.floor
        top = min(bottom + max(first.length / ASPECT, least), duct.height)
    windows = [
        Window(each.name, 1, each.z, each.origin, (each.start, each.length), (bottom, top - bottom), columns)
        for each in planes
    ]
    room = min(first.length / ASPECT, 2 * duct.height)
    if near := near_wall_of(case, absorber, room):
        length = min(max(near.span * ASPECT, first.length), _MOST_PITCHES * first.length)
        along = (first.start, first.length if duct.lengths else length)
        name = f"near the wall, y = {1e3 * near.y:.2g} mm"
        windows.append(Window(name, 2, near.y, first.origin, along, (near.start, near.span), columns))
    return windows
