"""The part of the plate that is meshed. It closes on itself along the flow, and may do so across it."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from cfdsah.base.errors import InputError
from cfdsah.mesh.extrude import Flags, Indices
from cfdsah.mesh.opposite import OVERLAP
from cfdsah.mesh.spacing import Floats
from cfdsah.mesh.span import Span
from cfdsah.shapes import Plan
from cfdsah.shapes.glue import glued
from cfdsah.shapes.tiling import Region, Tiling, merged, mirrored, moved, tile

Points: TypeAlias = NDArray[np.complex128]

SAME = 1e-6
_WHOLE = 5e-3
"""A pattern fits a duct if a whole number of modules misses its width by less than this share of one."""
_BESIDE_WALL = 0.3
"""A separate element that comes nearer to a side wall is left out."""
_BETWEEN_COPIES = 0.15


@dataclass(frozen=True, eq=False)
class Sheet:
    """From z = 0 to `width`. Beyond a side that does not close, `tiling` holds the mirror image."""

    tiling: Tiling
    width: float
    span: Span
    offset: float
    """The geometry's z at the sheet's z = 0."""
    twice: bool
    """Whether it holds a second copy of the pattern, half a pitch behind."""

    @property
    def length(self) -> float:
        return self.tiling.length

    @property
    def wraps(self) -> bool:
        """Whether it closes across the flow too."""
        return self.span is Span.PERIODIC

    @property
    def shifts(self) -> Points:
        """To the sheet itself, and to its neighbours."""
        steps = np.array([0, -1, 1])
        return np.asarray(
            self.length * steps + 1j * self.width * steps[: 3 if self.wraps else 1, None]
        ).ravel()

    def periods(self, points: Points) -> Points:
        """The whole periods by which points lie beyond the sheet."""
        across = np.floor(points.imag / self.width) * self.wraps
        return np.asarray(self.length * np.floor(points.real / self.length) + 1j * self.width * across)

    def shortest(self, steps: Points) -> Points:
        """The same steps, the short way round."""
        return steps - self.periods(steps + complex(self.length, self.width) / 2)

    def distance(self, points: Points) -> Floats:
        """To the elements' outline, negative within it."""
        return self.tiling.distance(points.real, points.imag)

    def nearest(self, among: Points, points: Points, count: int = 1) -> tuple[Floats, Indices]:
        """Distances to the nearest of `among`, and their indices; with a last axis if `count` exceeds 1."""
        found: Any = self._tree(among).query(self._placed(points), k=count)
        return found[0], found[1]

    def numbers(self, points: Points) -> Indices:
        """One number for each place on the sheet."""
        pairs = self._tree(points.ravel()).query_pairs(SAME, output_type="ndarray")
        links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(points.size, points.size))
        return connected_components(links, directed=False)[1].astype(np.int64).reshape(points.shape)

    def on_side(self, points: Points) -> Flags:
        """Whether they lie on a side that does not close."""
        return np.asarray(
            (np.minimum(abs(points.imag), abs(points.imag - self.width)) < SAME) & (not self.wraps)
        )

    def fault(self, place: complex, cause: str) -> InputError:
        x, z = place.real % self.length, (place.imag + self.offset) % self.tiling.span
        return InputError(
            f"near x = {x:.3g}, z = {z:.3g} rib heights, this pattern cannot be meshed: {cause}. Widen the "
            'narrowest gap or blunt the sharpest corner there, or solve it with turbulence = "resolved".'
        )

    def _tree(self, points: Points) -> Any:
        return KDTree(self._placed(points), boxsize=np.array(self._box))

    @property
    def _box(self) -> tuple[float, float]:
        return self.length, self.width if self.wraps else 10 * (self.width + self.length)

    def _placed(self, points: Points) -> Floats:
        # A tiny negative number's remainder rounds to the period itself, which the second one removes.
        return np.asarray(np.stack([points.real, points.imag], axis=-1) % self._box % self._box)


def sheet_of(plan: Plan, pitches: int, walls: float | None, twice: bool = False) -> Sheet:
    """`walls` is the duct's width, if its side walls are meshed. `twice` adds a copy half a pitch behind."""
    length = pitches * plan.length
    pieces = [shapely.Polygon(piece) for piece in plan.pieces]
    if twice:
        half = plan.length / plan.rows / 2
        if (
            plan.tiling.within(plan.tiling.region).distance(moved(plan.tiling.region, half, 0))
            < _BETWEEN_COPIES
        ):
            raise InputError(OVERLAP)
        pieces += [moved(piece, half, 0) for piece in pieces]
    offset, width, span = _extent(plan, walls)
    copies = [
        moved(piece, pitch * plan.length, across * plan.span - offset)
        for piece in pieces
        for pitch in range(pitches)
        for across in range(1 if span is Span.PERIODIC else math.ceil(width / plan.span))
    ]
    if span is Span.PERIODIC:
        return Sheet(Tiling(glued(tile(copies, length, width)), length, width), width, span, offset, twice)
    region = glued(tile(copies, length, plan.span * math.ceil(width / plan.span)))
    if walls:
        region = _clear_of_walls(region, plan, offset, (0, width) if span is Span.WHOLE else (0,))
    left, _, right, _ = region.bounds
    strip = region.intersection(shapely.box(left - 1, 0, right + 1, width))
    strips = [moved(each, 0, 2 * step * width) for each in (strip, mirrored(strip)) for step in range(-2, 4)]
    region = merged(strips)
    return Sheet(Tiling(glued(region), length, 2 * width), width, span, offset, twice)


def _extent(plan: Plan, walls: float | None) -> tuple[float, float, Span]:
    """Where the sheet starts in the geometry, its width, and what bounds it."""
    if walls is None:
        return (0, plan.span / 2, Span.MODULE) if plan.mirrored else (0, plan.span, Span.PERIODIC)
    if plan.mirrored and not _is_whole(walls / plan.span):
        return -walls / 2 % plan.span, walls / 2, Span.HALF
    if plan.mirrored and _is_whole((walls / 2 + plan.wall) / (plan.span / 2)):
        return plan.wall % plan.span, walls / 2, Span.HALF
    return plan.wall % plan.span, walls, Span.WHOLE


def _is_whole(count: float) -> bool:
    return abs(count - round(count)) < _WHOLE


def _clear_of_walls(region: Region, plan: Plan, offset: float, walls: tuple[float, ...]) -> Region:
    """Without the separate elements that a wall would cut, unless it cuts them in their mirror plane."""
    parts = shapely.get_parts(region)
    _, near, _, far = shapely.bounds(parts).T
    kept = np.ones(len(parts), dtype=bool)
    for wall in walls:
        if not (plan.mirrored and _is_whole((wall + offset) / (plan.span / 2))):
            kept &= (far - near > plan.span) | (near > wall + _BESIDE_WALL) | (far < wall - _BESIDE_WALL)
    return shapely.union_all(parts[kept]) if kept.any() else region
