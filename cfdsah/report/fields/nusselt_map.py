"""Maps of local Nu on the absorber, as seen from the air."""

import numpy as np
from numpy.typing import NDArray

from cfdsah.report.fields.cuts import Cut
from cfdsah.report.fields.panels import column_of
from cfdsah.report.fields.plate import Plate
from cfdsah.report.fields.raster import rasterise
from cfdsah.report.fields.wall import Faces
from cfdsah.report.figures.csv_data import Data
from cfdsah.report.figures.style import Destination, Picture, save
from cfdsah.report.geometry.footprint import covered, immersed
from cfdsah.report.geometry.planes import immersed_planes, period_of, planes_of
from cfdsah.report.geometry.span import fold, shown_span, side_wall, width_of
from cfdsah.solution.fields import Array
from cfdsah.sweep import CaseResult

_OUTLINE = "#2aa7b8"
_PIXELS = 600
"""Along the longer side of a map."""
_HIGHEST = 4
"""Times the median, at which the scale ends at the latest."""
_UPRIGHT = 0.02
"""A face whose normal has less than this along y cannot be seen from above."""


def draw_face_map(result: CaseResult, faces: Faces, folder: Destination) -> Picture:
    """Of a body-fitted mesh, repeated by its period and its sides until the pattern shows."""
    case, width = result.case, width_of(result.case, faces.corners)
    plane, period = planes_of(case, faces.corners)[0], period_of(case, faces.corners)
    span = shown_span(case, width, 0.6 * plane.length)
    module = case.shape.geometry(case.duct).module[0]
    length = module * min(max(1, round(1.6 * span / module)), 12) if period and module else plane.length
    pixel = max(length, span) / _PIXELS
    x, z = (np.arange(pixel / 2, size, pixel) for size in (length, span))
    counts = np.maximum(np.rint(np.array([period or length, min(width, span)]) / pixel), 4).astype(int)
    sizes = np.array([period or length, min(width, span)]) / counts

    seen = np.flatnonzero(faces.normals[:, 1] > _UPRIGHT)
    # What is drawn later hides what lies under it.
    seen = seen[np.argsort(faces.centres[seen, 1], kind="stable")]
    corners = faces.corners[seen]
    raised = np.abs(faces.centres[seen, 1:2]).repeat(4, axis=1) > 1e-9
    highest = _HIGHEST * np.percentile(faces.Nu[seen], 50, weights=faces.areas[seen], method="inverted_cdf")
    unbounded = (faces.difference[seen] <= 0) | (faces.Nu[seen] > highest)
    values = np.stack([_on_corners(corners, np.where(unbounded, highest, faces.Nu[seen])), raised], axis=-1)
    flat = (corners[..., [0, 2]] - (plane.start, 0)) / sizes - 0.5
    halves = [[0, 1, 2], [0, 2, 3]]
    base = rasterise(
        flat[:, halves].reshape(-1, 3, 2),
        values[:, halves].reshape(-1, 3, 2),
        counts[1],
        counts[0],
        bool(period),
    )
    rows = (fold(case, z, width)[0] / sizes[1]).astype(int).clip(max=counts[1] - 1)
    image = base[rows][:, (x / sizes[0]).astype(int) % counts[0]]

    left = plane.start - plane.origin
    cut = Cut("", 2, (left, left + length, 0.0, span), np.empty((0, 0, 2)), {"Nu": image[..., 0]})
    along, up, across = 1e3 * (faces.centres - (plane.origin, 0, 0)).T
    columns = {"x_mm": along, "y_mm": up, "z_mm": across, "area_mm2": 1e6 * faces.areas, "Nu": faces.Nu}
    data = [{name: each[(across >= 0) & (across < 1e3 * width)] for name, each in columns.items()}]
    words = "Local Nu on the absorber, seen from the air; upright faces do not show."
    if (faces.difference[seen] <= 0).any():
        words += " Where the wall is no warmer than the bulk, Nu has no bound, and takes the last colour."
    return _draw(result, cut, image[..., 1] > 0.5, words, folder, data)


def draw_wall_map(result: CaseResult, plate: Plate, folder: Destination) -> Picture:
    """Of a resolved case: the module's cells as they are, repeated likewise."""
    geometry = immersed(result.case)
    length, width = plate.dx * plate.Nu.shape[1], plate.dz * len(plate.Nu)
    along = max(1, round(1.6 * width / length))
    across = 1 if result.case.has_side_walls else min(max(1, round(0.6 * along * length / width)), 8)
    image, origin = np.tile(plate.Nu, (across, along)), immersed_planes(result.case)[0].origin
    extent = -origin, along * length - origin, plate.side, plate.side + across * width
    cut = Cut("", 2, extent, np.empty((0, 0, 2)), {"Nu": image})
    # One module's outline is enough to work out; the others repeat it.
    x, z = (
        size * (np.arange(n) + 0.5) / n
        for size, n in ((length, max(600 // along, 1)), (width, 300 // across))
    )
    words = "Mean local Nu on the absorber, cell by cell. " + (
        "On a slope, Nu is on the area of the plate beneath."
        if geometry.pressed
        else "Grey cells lie under a rib, or also take heat from one."
    )
    centres = np.meshgrid(plate.x - origin, plate.side + plate.dz * (np.arange(len(plate.Nu)) + 0.5))
    data = [{"x_mm": 1e3 * centres[0], "z_mm": 1e3 * centres[1], "Nu": plate.Nu}]
    rough = np.tile(covered(geometry, x, plate.side + z), (across, along))
    return _draw(result, cut, rough, words, folder, data)


def _on_corners(corners: Array, values: Array) -> Array:
    """The mean of the faces that meet at each corner, so that the picture has no steps."""
    point = np.unique(corners.reshape(-1, 3).round(12), axis=0, return_inverse=True)[1].ravel()
    means = np.bincount(point, values.repeat(4)) / np.bincount(point)
    return np.asarray(means[point].reshape(-1, 4))


def _draw(
    result: CaseResult, cut: Cut, rough: NDArray[np.bool_], words: str, folder: Destination, data: Data
) -> Picture:
    figure, (axes,), stretched = column_of([cut])
    extent = tuple(1e3 * edge for edge in cut.extent)
    if rough.any() and not rough.all():
        axes.contour(rough, [0.5], colors=_OUTLINE, linewidths=0.5, extent=extent, origin="lower")
    text = (
        f"{words} The air flows to the right, and the roughness is outlined. Values beyond the scale "
        f"take its end colour.{side_wall(result.case)}{stretched}"
    )
    return save(figure, folder, f"{result.name}-wall", text, of_one_case=True, data=data)
