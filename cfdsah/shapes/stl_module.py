"""From an STL file's bytes to one module on the plate, or to the reason why it is none."""

import io
import logging
import math
import warnings
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cfdsah.base.errors import InputError
from cfdsah.shapes.distance import Points
from cfdsah.shapes.files import contents_of
from cfdsah.shapes.triangles import Solid, area_vectors, pieces_of

MOST_TRIANGLES = 200_000
_THINNEST = 0.05
_LONGEST = 1000
_FLUSH = 1e-3
"""In heights: what lies this near to a plane lies in it."""
_FITS = 0.02
"""The share by which a plate's size may miss the pitch or the span. It is then stretched to fit."""


@dataclass(frozen=True, eq=False)
class _Frame:
    """How the module's coordinates follow from the file's."""

    origin: Points
    scale: Points
    z_is_up: bool

    def place(self, point: Points) -> str:
        x, y, z = point / self.scale + self.origin
        return "({:.5g}, {:.5g}, {:.5g})".format(*((x, -z, y) if self.z_is_up else (x, y, z)))


@lru_cache(maxsize=32)
def solid_of(digest: str, length: float, span: float, up: str, plate: bool) -> Solid:
    """Scaled to the height 1, with its front at x = 0 and its near side at z = 0."""
    triangles, bodies = _closed(_read(contents_of(digest)))
    if up == "z":
        triangles = triangles[..., [0, 2, 1]] * np.array([1, 1, -1])
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    if (high - low).min() < (high - low).max() / _LONGEST:
        raise InputError(f"it is over {_LONGEST} times as large one way as another. Export one module.")
    if up == "auto" and high[1] - low[1] > 1.5 * (high[2] - low[2]):
        raise InputError(
            'it is higher in y than it is wide in z. Say which axis is up: up = "y" or up = "z".'
        )
    level = _plate_level(triangles, bodies) if plate else None
    base = low[1] if level is None else level
    e = high[1] - base if high[1] - base > _FLUSH * (high[1] - low[1]) else _depth(triangles, bodies)
    size, scale = (high - low) / max(e, 1e-300), np.full(3, 1 / max(e, 1e-300))
    if size.max() > _LONGEST:
        raise InputError(f"it is over {_LONGEST} times as long or wide as it is high. Export one module.")
    if level is not None:
        scale *= [_stretch("P_e", length, size[0]), 1, _stretch("span", span or size[2], size[2])]
    frame = _Frame(np.array([low[0], base, low[2]]), scale, up == "z")
    solid = _repeated(
        ((triangles - frame.origin) * scale).round(5), bodies, length, span or round(size[2], 5)
    )
    if level is not None or not span:
        _check_ends(solid, frame, (0, 2) if level is not None else (2,))
    if not len(solid.skin) or solid.volume > 0.98 * length * solid.span:
        raise InputError(
            "it covers the whole plate, and leaves no way for the air between its copies. Raise P_e."
        )
    if solid.thickness < _THINNEST:
        raise InputError(
            f"its parts, such as that at {frame.place(solid.skin[0, 0])}, are on average "
            f"{solid.thickness:.2g} of its height thick, too thin to resolve. Use {_THINNEST:g} or more."
        )
    return solid


def _read(contents: bytes) -> Points:
    from trimesh.exchange.stl import load_stl

    # Some programs write a name in their own code page, or capital letters, or pad a binary file.
    count = int.from_bytes(contents[80:84], "little")
    if not (is_binary := count and 0 <= len(contents) - 84 - 50 * count < 50):
        encoding = "utf-16" if contents[:2] in (b"\xff\xfe", b"\xfe\xff") else "ascii"
        contents = contents.decode(encoding, "ignore").lower().encode("ascii", "ignore")
    logging.getLogger("trimesh").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            loaded = load_stl(io.BytesIO(contents[: 84 + 50 * count] if is_binary else contents))
        parts = loaded["geometry"].values() if "geometry" in loaded else [loaded]
        corners = [np.asarray(part["vertices"], np.float64)[part["faces"]] for part in parts]
    except (ValueError, LookupError, TypeError, UnicodeError):
        corners = []
    triangles = np.concatenate([np.empty((0, 3, 3)), *corners])
    if not len(triangles):
        raise InputError(
            "it is empty, cut off, or no STL file. Export the solid again, as ASCII or binary STL."
        )
    if len(triangles) > MOST_TRIANGLES:
        raise InputError(
            f"it has {len(triangles):,} triangles, and the limit is {MOST_TRIANGLES:,}. "
            "Export one module, with a coarser tolerance."
        )
    if not (sound := (abs(triangles) < 1e30).all(axis=(1, 2))).all():
        raise InputError(f"triangle {sound.argmin() + 1} has a corner that is not a number. Export it again.")
    return triangles


def _closed(triangles: Points) -> tuple[Points, NDArray[np.int64]]:
    """Without triangles that have no area, and with the number of the solid that each belongs to."""
    from scipy.spatial import KDTree

    points, corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    near = KDTree(points).query_pairs(2e-6 * np.ptp(points, axis=0).max(), output_type="ndarray")
    _, first, same = np.unique(_groups(near, len(points)), return_index=True, return_inverse=True)
    points, corners = points[first], same[corners].reshape(-1, 3)
    corners = corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]
    if not len(corners):
        raise InputError("it is empty: none of its triangles has an area. Export the solid again.")
    ends = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1).reshape(-1, 2))
    edges, uses = np.unique(ends, axis=0, return_counts=True)
    if (uses % 2).any():
        a, b = ("({:.5g}, {:.5g}, {:.5g})".format(*point) for point in points[edges[uses % 2 == 1][0]])
        raise InputError(
            f"its surface is open, along {(uses % 2).sum()} edges such as that from {a} to {b}. "
            "Export a closed solid, with its underside and its ends."
        )
    return points[corners], _groups(edges, len(points))[corners[:, 0]]


def _groups(pairs: NDArray[np.integer], count: int) -> NDArray[np.int64]:
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def _plate_level(triangles: Points, bodies: NDArray[np.int64]) -> float | None:
    """The height of a level face that reaches both ends of the file, unless the file is just a box."""
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    y, slack = triangles[..., 1], 1e-5 * (high - low).max()
    level = triangles[(np.ptp(y, axis=1) < slack) & (y[:, 0] > low[1] + slack)]
    at_front, at_rear = (level[(abs(level[..., 0] - x) < slack).any(axis=1), 0, 1] for x in (low[0], high[0]))
    shared = [each for each in np.unique(at_front) if (abs(at_rear - each) < slack).any()]
    underside = abs(area_vectors(triangles[y.max(axis=1) < low[1] + slack])[:, 1]).sum()
    if not shared or underside < 0.999 * (high - low)[[0, 2]].prod():
        return None
    if shared[0] > high[1] - slack and _depth(triangles, bodies) < slack:
        return None
    return float(shared[0])


def _depth(triangles: Points, bodies: NDArray[np.int64]) -> float:
    """From the top of a piece of plate to the bottom of its hollows."""
    low, (length, height, span) = triangles.min(axis=(0, 1)), np.ptp(triangles, axis=(0, 1))
    scaled = (triangles - low) / height - np.array([0, 1, 0])
    return -float(height) * Solid(scaled, scaled, bodies, length / height, span / height).floor


def _stretch(key: str, wanted: float, size: float) -> float:
    if abs(wanted / size - 1) > _FITS:
        raise InputError(
            f"it holds a piece of plate, which makes {key} = {size:.4g}, not {wanted:g}. Set that, or export "
            "the roughness alone. If its level base belongs to the roughness, set plate = false."
        )
    return wanted / size


def _repeated(triangles: Points, bodies: NDArray[np.int64], length: float, span: float) -> Solid:
    """With all copies that reach into the module."""
    along, _, across = triangles.max(axis=(0, 1))
    steps = [
        range(1 - math.ceil(size / period - 1e-6), 1) for size, period in ((along, length), (across, span))
    ]
    if (
        len(steps[0]) * len(steps[1]) * len(triangles) > 10 * MOST_TRIANGLES
        or len(steps[0]) * len(steps[1]) > 100
    ):
        raise InputError(
            f"it is {along:.4g} heights long, and runs over too many modules. Export one module."
        )
    shifts = np.array([(i * length, 0, k * span) for i, k in product(*steps)])
    numbers = (bodies + (bodies.max() + 1) * np.arange(len(shifts))[:, None]).ravel()
    return Solid(triangles, (triangles + shifts[:, None, None]).reshape(-1, 3, 3), numbers, length, span)


def _check_ends(solid: Solid, frame: _Frame, axes: tuple[int, ...]) -> None:
    """The faces in opposite ends of the module must cover each other."""
    for axis in axes:
        size, name = (solid.length, 0, solid.span)[axis], "xyy"[axis] if frame.z_is_up else "xyz"[axis]
        flush = [(abs(solid.own[..., axis] - end) < _FLUSH).all(axis=1) for end in (0, size)]
        faces = pieces_of(solid.own[flush[0] | flush[1]], 0.05)
        areas, centres = abs(area_vectors(faces)[:, axis]), faces.mean(axis=1)
        if areas.sum() < 0.02:
            raise InputError(
                f"it has no cut face at its ends in {name}, so its copies would just touch. "
                "Give span, the distance at which it repeats across the flow, in rib heights."
            )
        beyond = centres + np.eye(3)[axis] * np.where(centres[:, [axis]] < size / 2, -2 * _FLUSH, 2 * _FLUSH)
        if areas[bare := ~solid.holds(beyond)].sum() > 0.02 * min(
            areas[centres[:, 1] > solid.floor].sum(), 1
        ):
            raise InputError(
                f"it is not periodic in {name}: at {frame.place(centres[bare][areas[bare].argmax()])} one "
                "end is solid where the other is not. Cut one whole module; for a single element, give span."
            )
