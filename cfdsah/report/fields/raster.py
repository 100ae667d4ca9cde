"""Values on triangles as pixels, and streamlines through those pixels."""

import numpy as np
import shapely
from matplotlib.figure import Figure

from cfdsah.solution.fields import Array

_DIGITS = 6
"""Of a pixel. So rounded, the two ends of a period meet exactly."""
_SQUARES = 30
"""Along each side of a streamplot of density 1. Each holds one line at most."""


def rasterise(corners: Array, values: Array, rows: int, columns: int, wraps: bool) -> Array:
    """Interpolate linearly within triangles; a pixel outside them all is NaN. Later triangles lie on top.

    `corners` is (triangles, 3, 2) in pixels, whose centres are whole numbers, and `values` is
    (triangles, 3, fields). With `wraps`, the columns repeat without end.
    """
    reach = columns
    if wraps:
        corners = corners - (corners[..., 0].min(axis=1) // columns)[:, None, None] * (columns, 0)
        reach = int(corners[..., 0].max().round(_DIGITS)) + 1
    matrices = np.concatenate([corners, np.ones_like(corners[..., :1])], axis=2)
    has_area = np.abs(np.linalg.det(matrices)) > 1e-12
    planes = np.linalg.solve(matrices[has_area], values[has_area])
    y, x = np.indices((rows, reach)).reshape(2, -1)
    # matplotlib's own search for triangles refuses those that overlap, as a rib's do from above.
    tree = shapely.STRtree(shapely.polygons(corners[has_area].round(_DIGITS)))
    pixel, triangle = tree.query(shapely.points(x, y), "intersects")
    order = np.argsort(triangle, kind="stable")
    x, y, (along, up, level) = x[pixel[order]], y[pixel[order]], planes[triangle[order]].swapaxes(0, 1)
    image = np.full((rows, columns, values.shape[2]), np.nan)
    image[y, x % columns] = along * x[:, None] + up * y[:, None] + level
    return image


def streamlines(velocity: Array, spacing: int) -> list[Array]:
    """Lines about `spacing` pixels apart, each running with the flow, of a (rows, columns, 2) field."""
    rows, columns = velocity.shape[:2]
    y, x = np.mgrid[spacing / 3 : rows - 1 : spacing, spacing / 3 : columns - 1 : 2 * spacing]
    density = 1.5 * columns / spacing / _SQUARES, 1.2 * rows / spacing / _SQUARES
    axes, seeds = Figure().add_subplot(), np.column_stack([x.ravel(), y.ravel()])
    field = np.arange(columns), np.arange(rows), velocity[..., 0], velocity[..., 1]
    plot = axes.streamplot(*field, density, start_points=seeds, minlength=2 * spacing / min(rows, columns))
    traced = map(np.asarray, plot.lines.get_segments())
    # A line that ends at once repeats its seed.
    lines = (line[np.r_[True, np.diff(line, axis=0).any(axis=1)]] for line in traced)
    return [line for line in lines if len(line) > 3]
