"""Triangles that fill a rib's section and keep the air's mesh points on its surface. Points are x + iy."""

import numpy as np
from numpy.typing import NDArray

from cfdsah.mesh.extrude import Flags, Indices
from cfdsah.mesh.spacing import GROWTH, Floats

Points = NDArray[np.complex128]

_ROWS = 16
"""Of inner points behind each side, at `medium`."""
_FLAT = 1e-9
"""The sine below which three points lie on a line."""


def fill_section(surface: Points, refinement: float) -> tuple[Floats, Indices]:
    """Triangulate the room under `surface`, which runs from a rib's upstream foot to its downstream foot.

    Returns the added points as weights of the surface's, (added, surface), so that they can follow the
    surface wherever it is carried; and the triangles, in which the added points count on from the surface's.
    """
    growth = GROWTH / refinement
    shares = _base_shares(surface, growth)
    ring = np.concatenate([surface, surface[-1] + shares * (surface[0] - surface[-1])])
    on_ring = np.eye(len(ring), len(surface))
    on_ring[len(surface) :, 0], on_ring[len(surface) :, -1] = shares, 1 - shares
    inner = _inner_points(ring, growth)
    weights = np.concatenate([on_ring[len(surface) :], _mean_value_weights(ring, inner) @ on_ring])
    return weights, _delaunay(np.concatenate([ring, inner]), len(ring))


def _size_at(places: Points, starts: Points, ends: Points, growth: float) -> Floats:
    """The size that grows from the given sides."""
    sizes: Floats = (abs(ends - starts) + growth * abs(places[:, None] - (starts + ends) / 2)).min(axis=1)
    return sizes


def _base_shares(surface: Points, growth: float) -> Floats:
    """Points between the feet, as shares of the way back from the downstream one."""
    shares = (1 - np.cos(np.linspace(0, np.pi, 513))) / 2
    base = surface[-1] + shares * (surface[0] - surface[-1])
    cells = abs(np.diff(base)) / _size_at((base[1:] + base[:-1]) / 2, surface[:-1], surface[1:], growth)
    passed = np.concatenate([[0], np.cumsum(cells)])
    even: Floats = np.interp(np.linspace(0, passed[-1], max(2, round(passed[-1])) + 1), passed, shares)
    return even[1:-1]


def _inner_points(ring: Points, growth: float) -> Points:
    """Rows behind the sides of a clockwise ring, thinned out to the local size."""
    after = np.roll(ring, -1)
    middles, sides = (ring + after) / 2, after - ring
    depths = np.cumsum(0.8 * (1 + growth) ** np.arange(_ROWS * GROWTH / growth))
    tried = (middles - 1j * sides * depths[:, None]).ravel()
    tried = tried[np.argsort(np.outer(depths, abs(sides)).ravel(), kind="stable")]
    tried = tried[(tried.imag > 0) & (tried.imag < ring.imag.max())]
    tried = tried[(abs(tried[:, None] - middles) > 0.7 * abs(sides)).all(axis=1)]
    tried = tried[np.angle((after - tried[:, None]) / (ring - tried[:, None])).sum(axis=1) < -np.pi]
    room = 0.7 * _size_at(tried, ring, after, growth)
    free, kept = abs(tried[:, None] - ring).min(axis=1) > 0.8 * room, []
    for index, point in enumerate(tried):
        if free[index]:
            kept.append(point)
            free &= abs(tried - point) > room
    return np.array(kept, dtype=np.complex128)


def _mean_value_weights(ring: Points, inner: Points) -> Floats:
    """Each inner point as a weighted mean of the ring's, convex or not (Hormann and Floater 2006)."""
    spokes = ring - inner[:, None]
    half = np.tan(np.angle(np.roll(spokes, -1, axis=1) / spokes) / 2)
    weights = (half + np.roll(half, 1, axis=1)) / abs(spokes)
    scaled: Floats = weights / weights.sum(axis=1, keepdims=True)
    return scaled


def _delaunay(points: Points, on_ring: int) -> Indices:
    """Constrained Delaunay triangles, by advancing from the clockwise ring that the first points form."""
    # The room still to be filled lies to the left of each side of the front.
    front = dict.fromkeys(((index + 1) % on_ring, index) for index in range(on_ring))
    triangles = []
    while front:
        a, b = next(iter(front))
        sides = points[np.array(list(front))]
        # The angle under which each point sees the side; it is positive on the left.
        seen = np.angle((points[b] - points) * np.conj(points[a] - points))
        seen[[a, b]] = 0
        left = np.flatnonzero((seen > _FLAT) & (seen < np.pi - _FLAT))
        c = next(
            int(c)
            for c in left[np.argsort(-seen[left], kind="stable")]
            if not (_crosses(points[a], points[c], sides) | _crosses(points[b], points[c], sides)).any()
        )
        triangles.append((a, b, c))
        for side in ((a, b), (b, c), (c, a)):
            if side in front:
                del front[side]
            else:
                front[side[::-1]] = None
    return np.array(triangles, dtype=np.int64)


def _crosses(start: complex, end: complex, sides: Points) -> Flags:
    """Which of (sides, 2) the line from start to end passes through; touching is not crossing."""
    placed = (sides - start) / (end - start)
    first, second = placed.T
    straddles = (first.imag * second.imag < 0) & (abs(placed.imag).min(axis=1) > _FLAT)
    at = first.real + (second - first).real * first.imag / np.where(straddles, (first - second).imag, 1)
    crossing: Flags = straddles & (at > _FLAT) & (at < 1 - _FLAT)
    return crossing
