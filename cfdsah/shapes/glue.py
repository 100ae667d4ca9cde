"""Where elements nearly meet, the sliver between them is filled, as glue would fill it. In rib heights.

Every rule looks only at its own neighbourhood, so a pattern that repeats still does so afterwards.
"""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from cfdsah.shapes.tiling import Region

NARROWEST = 0.098
"""A slit that is narrower is filled, and so is the tip of a wedge that is sharper than about 38 degrees."""
CORNER = math.radians(16)
"""An outline that turns by more than this at a point has a corner there."""
_LEAST_PATCH = 1.9 * (NARROWEST / 2) ** 2
_NECK, _BEAD = 0.06, 0.1
"""Where the outline comes this near to itself, it gets a bead of this radius."""
_SHORTEST = 0.04
"""A shorter side between two corners is shrunk to a point."""
_HAIR = 1e-4


@np.errstate(all="ignore")  # GEOS divides by zero for sides that are in line, and copes
def glued(region: Region) -> Region:
    """With slits and wedges filled, necks thickened, and tiny steps smoothed away."""
    for _ in range(4):
        if not len(added := np.concatenate([_slits(region), _beads(region)])):
            break
        region = _tidied(shapely.union_all([region, *added]))
    return _tidied(region)


def _slits(region: Region) -> Region:
    closed = region.buffer(NARROWEST / 2, quad_segs=1).buffer(-NARROWEST / 2, quad_segs=1)
    patches = shapely.get_parts(closed.difference(region.buffer(_HAIR, join_style="mitre")))
    # Along a curve the two buffers leave a hair's breadth, which is long but not wide.
    wide = shapely.area(patches) > np.maximum(_LEAST_PATCH, 1e-3 * shapely.length(patches))
    return shapely.buffer(patches[wide], 3 * _HAIR, join_style="bevel")


def _beads(region: Region) -> Region:
    rings = shapely.get_rings(shapely.get_parts(region))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    walked = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    starts = np.flatnonzero(ring[1:] == ring[:-1])
    sides = shapely.linestrings(np.stack([points[starts], points[starts + 1]], axis=1))
    corner, side = shapely.STRtree(sides).query(shapely.points(points), "dwithin", _NECK)
    along = shapely.line_locate_point(sides[side], shapely.points(points[corner]))
    way = abs(walked[starts[side]] + along - walked[corner])
    far = (ring[corner] != ring[starts[side]]) | (
        np.minimum(way, shapely.length(rings)[ring[corner]] - way) > 0.35
    )
    middles = (
        shapely.get_coordinates(shapely.line_interpolate_point(sides[side], along)) + points[corner]
    ) / 2
    return shapely.buffer(shapely.points(middles[far]), _BEAD, quad_segs=1)


def _tidied(region: Region) -> Region:
    polygons = []
    for part in shapely.get_parts(region):
        shell, *holes = (
            _without_steps(shapely.get_coordinates(ring)[:-1]) for ring in shapely.get_rings(part)
        )
        if len(shell) > 2:
            polygons.append(shapely.Polygon(shell, [hole for hole in holes if len(hole) > 2]))
    whole = shapely.MultiPolygon(polygons)
    return whole if whole.is_valid else shapely.union_all(shapely.buffer(polygons, 0))


def _without_steps(ring: NDArray[np.float64]) -> NDArray[np.float64]:
    points = ring @ [1, 1j]
    while len(points) > 2:
        sides = np.roll(points, -1) - points
        turns = abs(np.angle(sides * np.roll(sides, 1).conj()))
        if (idle := (turns < 1e-7) & (abs(sides) > 1e-9) & (np.roll(abs(sides), 1) > 1e-9)).any():
            points = points[~idle]
            continue
        own, following = turns > CORNER, np.roll(turns > CORNER, -1)
        lengths = np.where(own | following | (abs(sides) < 10 * _HAIR), abs(sides), np.inf)
        if lengths[side := int(lengths.argmin())] >= _SHORTEST:
            break
        points[side] += sides[side] * (0.5 if own[side] == following[side] else following[side])
        points = np.delete(points, (side + 1) % len(points))
    return np.column_stack([points.real, points.imag])
