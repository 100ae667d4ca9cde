"""Closed surfaces of triangles that repeat on the plate: what lies within them, and how far away they are."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from cfdsah.shapes.distance import Points

_OFF = 2e-4
"""How far from a face a point lies that tells whether the air touches it."""
_ASIDE = np.array([1.3e-9, 0.7e-9])
"""Moves an upright ray off the edges of the triangles."""
_PIECE, _MOST_PIECES = 0.15, 60_000
_NEAREST = 6
_AT_ONCE = 50_000


def area_vectors(triangles: Points) -> Points:
    return np.asarray(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2)


def pieces_of(triangles: Points, size: float) -> Points:
    """Halved along their longest sides until none is longer than `size`, or there are very many."""
    while len(triangles) < _MOST_PIECES:
        sides = np.linalg.norm(np.roll(triangles, -1, axis=1) - triangles, axis=2)
        if not (long := sides.max(axis=1, initial=0) > max(size, sides.max(initial=0) / 2)).any():
            break
        turn = (sides[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles[long], turn[..., None], axis=1).transpose(1, 0, 2)
        halves = [np.stack(corners, axis=1) for corners in ((a, (a + b) / 2, c), ((a + b) / 2, b, c))]
        triangles = np.concatenate([triangles[~long], *halves])
    return triangles


@dataclass(frozen=True, eq=False)
class Solid:
    """Triangles are (count, 3, 3). They may face either way."""

    own: Points
    """One copy."""
    copies: Points
    """All that reach into the module."""
    bodies: NDArray[np.int64]
    """The closed surface that each of those belongs to."""
    length: float
    span: float

    @property
    def top(self) -> float:
        return float(self.own[..., 1].max())

    @cached_property
    def floor(self) -> float:
        vectors = area_vectors(self.skin)
        facing_up = vectors[:, 1] > 1e-6 * np.linalg.norm(vectors, axis=1)
        return float(self.skin[facing_up, :, 1].min(initial=0))

    @cached_property
    def skin(self) -> Points:
        """Small triangles of the surface that the air touches, turned to face it."""
        pieces = pieces_of(self.own, _PIECE)
        vectors = area_vectors(pieces)
        pieces, vectors = pieces[real := np.linalg.norm(vectors, axis=1) > 1e-14], vectors[real]
        step = _OFF * vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
        front, back = (self.holds(pieces.mean(axis=1) + way * step) for way in (1, -1))
        return np.concatenate([pieces[back & ~front], pieces[front & ~back, ::-1]])

    @property
    def wetted(self) -> float:
        """With the bare plate, which is what the skin's shadow leaves."""
        vectors = area_vectors(self.skin)
        return float(np.linalg.norm(vectors, axis=1).sum() + self.length * self.span - vectors[:, 1].sum())

    @property
    def volume(self) -> float:
        """Above the plate, less that of hollows."""
        return float(area_vectors(self.skin)[:, 1] @ self.skin[..., 1].mean(axis=1))

    @cached_property
    def thickness(self) -> float:
        """Twice the volume over the area of the sides: a rib's thickness, or a pin's radius."""
        vectors = area_vectors(self.skin)
        volume = abs((vectors[:, 1] * abs(self.skin[..., 1].mean(axis=1))).sum())
        return round(min(2 * volume / max(np.hypot(*vectors[:, ::2].T).sum(), 1e-9), self.length / 2), 5)

    @cached_property
    def is_transverse(self) -> bool:
        vectors = abs(area_vectors(self.skin))
        return bool(vectors[:, 2].sum() < 1e-4 * vectors.sum())

    def holds(self, points: Points) -> NDArray[np.bool_]:
        """An upright ray enters and leaves each closed surface in turn. Below the lowest face is plate."""
        places, back = np.unique(self._folded(points) @ [1, 0, 1j], return_inverse=True)
        ray, triangle = self._shadows.query(shapely.points(places.real, places.imag), "intersects")
        corner, normal = self._sloping[0][triangle, 0], area_vectors(self._sloping[0][triangle])
        aside = places[ray] - corner @ [1, 0, 1j]
        y = corner[:, 1] - (aside.real * normal[:, 0] + aside.imag * normal[:, 2]) / normal[:, 1]
        order = np.lexsort((y, self._sloping[1][triangle], ray))
        ray, counts = ray[order], np.bincount(ray, minlength=len(places))
        heights = np.full((len(places), 2 * (counts.max(initial=0) // 2 + 1)), np.nan)
        heights[ray, np.arange(len(ray)) - (np.cumsum(counts) - counts)[ray]] = y[order]
        found = points[:, 1] <= self.own[..., 1].min()
        for enters, leaves in zip(heights.T[::2], heights.T[1::2], strict=True):
            found |= (enters[back] <= points[:, 1]) & (points[:, 1] <= leaves[back])
        return np.asarray(found)

    def distance(self, x: Points, y: Points, z: Points) -> Points:
        """To the surface, positive in the air."""
        points = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
        parts = np.array_split(points.reshape(-1, 3), 1 + points.size // 3 // _AT_ONCE)
        return np.concatenate([self._distance(part) for part in parts]).reshape(points.shape[:-1])

    def _distance(self, points: Points) -> Points:
        from trimesh.triangles import closest_point

        if not len(points):
            return np.empty(0)
        period = np.array([self.length, np.inf, self.span])
        size, near = self._centres.query(self._boxed(points), min(_NEAREST, len(self.skin)))
        size, close = size[:, 0], size[:, 0] < 4 * _PIECE
        triangles, tried = self.skin[near[close]], points[close, None]
        turns = np.round((triangles.mean(axis=2) - tried) / period)
        tried = (tried + turns * np.array([self.length, 0, self.span])).reshape(-1, 3)
        gaps = np.linalg.norm(closest_point(triangles.reshape(-1, 3, 3), tried) - tried, axis=1)
        size[close] = gaps.reshape(triangles.shape[:2]).min(axis=1, initial=np.inf)
        return np.asarray(np.minimum(np.where(self.holds(points), -size, size), points[:, 1] - self.floor))

    def _folded(self, points: Points) -> Points:
        folded = points.copy()
        folded[:, ::2] = (points[:, ::2] + _ASIDE) % (self.length, self.span)
        return folded

    def _boxed(self, points: Points) -> Points:
        return np.asarray(points % self._box % self._box)

    @property
    def _box(self) -> tuple[float, float, float]:
        return self.length, 1e5, self.span

    @cached_property
    def _centres(self) -> Any:
        return KDTree(self._boxed(self.skin.mean(axis=1)), boxsize=np.array(self._box))

    @cached_property
    def _sloping(self) -> tuple[Points, NDArray[np.int64]]:
        """The triangles that are not upright, and their bodies."""
        kept = abs(area_vectors(self.copies)[:, 1]) > 1e-13
        return self.copies[kept], self.bodies[kept]

    @cached_property
    def _shadows(self) -> Any:
        return shapely.STRtree(shapely.polygons(self._sloping[0][..., ::2]))
