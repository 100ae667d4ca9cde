"""Views of a resolved case's box and grid, with the absorber immersed in them, in mm."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from numpy.typing import NDArray

from cfdsah.report.geometry.footprint import covered, immersed
from cfdsah.report.geometry.mesh import AIR, LINE, METAL, PLATE
from cfdsah.report.geometry.planes import immersed_planes
from cfdsah.report.geometry.relief import draw_relief
from cfdsah.shapes import Geometry
from cfdsah.solution.fields import Array, Lattice
from cfdsah.study.case import Case

_Range = tuple[float, float]
_PIXELS = 500
_LONGEST = 8
"""A view that is longer than so many of its heights is stretched."""


def draw_lattice(figure: Figure, case: Case, lattice: Lattice) -> None:
    """The absorber, the box from above, and the grid in the whole box and around one element."""
    geometry, plane = immersed(case), immersed_planes(case)[0]
    (length, width), e = lattice.box, abs(geometry.height)
    rows = [["absorber", "box"], ["along", "detail" if lattice.is_flat else "across"]]
    rows += [] if lattice.is_flat else [["detail", "plan" if geometry.module[1] else "detail"]]
    axes = figure.subplot_mosaic([[*row] for row in rows])
    figure.set_figheight(3.3 * len(rows) + 0.4)
    draw_relief(
        axes["absorber"],
        case.shape.geometry(case.duct),
        case.duct.height,
        width if case.has_side_walls else np.inf,
    )
    _draw_box(axes["box"], case, lattice)
    if e:
        figure.supxlabel(
            "The black line is the immersed surface. Filled cells have their centres in the solid."
        )

    height, middle = (float(lattice.y[0]), float(lattice.y[-1])), plane.origin - plane.extent / 2
    near = (middle - plane.extent / 2 - 2 * e, plane.origin + 2 * e) if e else (0.0, length / 4)
    low = (height[0], min(max(geometry.height, 0) + (1.3 * e or height[1] / 5), height[1]))
    views = {
        "along": ("Grid along the flow", (0, 1), plane.z, (0.0, length), height),
        "across": ("Grid across the flow", (2, 1), middle, (0.0, width), height),
        "detail": ("Grid at the absorber", (0, 1), plane.z, near, low),
        "plan": (
            "Grid of one module, from above",
            (0, 2),
            geometry.height / 2,
            (0.0, geometry.module[0] or geometry.pitch),
            (0.0, lattice.width),
        ),
    }
    for name in axes.keys() & views.keys():
        _draw_slice(axes[name], geometry, lattice, *views[name])


def _draw_box(axes: Axes, case: Case, lattice: Lattice) -> None:
    geometry, (length, width), H = immersed(case), lattice.box, case.duct.height
    counts = [
        _PIXELS // count + 8 if size else 1
        for size, count in zip(geometry.module, lattice.modules, strict=True)
    ]
    x, z = (
        size * (np.arange(n) + 0.5) / n
        for size, n in zip((lattice.x[-1], lattice.width), counts, strict=True)
    )
    under = np.tile(covered(geometry, x, z), lattice.modules[::-1])
    colours = ListedColormap([PLATE, tuple(METAL)])
    axes.imshow(under, colours, vmin=0, vmax=1, extent=(0, 1e3 * length, 0, 1e3 * width), origin="lower")
    ny, nz, nx = lattice.air.shape
    across = "two-dimensional" if lattice.is_flat else f"{width / H:.3g} H wide"
    cells = f"{nx * lattice.modules[0]} × {ny} × {nz * lattice.modules[1]}"
    axes.set(xlabel="x (mm)", ylabel="z (mm)", aspect=1 if length > width / _LONGEST else "auto")
    name = "Duct" if case.has_side_walls else "Periodic box"
    axes.set_title(f"{name}: {length / H:.3g} H long, {across}; {cells} cells")


def _draw_slice(
    axes: Axes,
    geometry: Geometry,
    lattice: Lattice,
    title: str,
    shown: tuple[int, int],
    position: float,
    along: _Range,
    up: _Range,
) -> None:
    """The layer of cells at `position` on the third axis. Those whose centres are in the solid are filled."""
    third = 3 - sum(shown)
    (first, columns), (second, rows), (layer, index) = (
        _cells(lattice, axis, limits)
        for axis, limits in zip((*shown, third), (along, up, (position,) * 2), strict=True)
    )
    x, y, z = (
        dict(zip((*shown, third), (columns, rows[:, None], index[0]), strict=True))[axis] for axis in range(3)
    )
    colours = ListedColormap([tuple(METAL), AIR])
    axes.pcolormesh(1e3 * first, 1e3 * second, lattice.air[y, z, x], cmap=colours, vmin=0, vmax=1)
    thickness = 0.35 if max(len(first), len(second)) < 100 else 0.15
    axes.vlines(1e3 * first, 1e3 * second[0], 1e3 * second[-1], LINE, linewidths=thickness)
    axes.hlines(1e3 * second, 1e3 * first[0], 1e3 * first[-1], LINE, linewidths=thickness)

    centre = float(layer[:2].mean())
    if geometry.height:
        e = abs(geometry.height)
        # Only the roughness needs fine samples.
        band = (geometry.floor - e / 50, max(geometry.height, 0) + e / 50) if shown[1] == 1 else up
        grid = np.meshgrid(
            np.linspace(*along, 2 * _PIXELS), np.linspace(*band, _PIXELS // (1 + 4 * (shown[1] == 1)))
        )
        points = dict(zip((*shown, third), (*grid, np.full(grid[0].shape, centre)), strict=True))
        distance = geometry.distance(points[0], points[1], points[2])
        axes.contour(1e3 * grid[0], 1e3 * grid[1], distance, [0], colors="black", linewidths=1)
    if geometry.module[third // 2] if third != 1 else True:
        title += f", {'xyz'[third]} = {1e3 * centre:.3g} mm"
    shape = (along[1] - along[0]) / (up[1] - up[0])
    true = 1 / _LONGEST < shape < _LONGEST
    axes.set(xlim=1e3 * np.array(along), ylim=1e3 * np.array(up), aspect=1 if true else "auto")
    axes.set(xlabel=f"{'xyz'[shown[0]]} (mm)", ylabel=f"{'xyz'[shown[1]]} (mm)")
    axes.set_title(title if true else f"{title} (stretched)")


def _cells(lattice: Lattice, axis: int, limits: _Range) -> tuple[Array, NDArray[np.intp]]:
    """The edges of the cells that cover a range, and their numbers in the module."""
    edges = (lattice.x, lattice.y, lattice.z)[axis]
    if axis == 1:
        numbers = np.flatnonzero((edges[1:] > limits[0]) & (edges[:-1] <= limits[1]))
        return edges[numbers[0] : numbers[-1] + 2], numbers
    size = edges[1] - edges[0]
    first, last = (int(np.floor((limit - edges[0]) / size)) for limit in limits)
    return edges[0] + size * np.arange(first, last + 2), np.arange(first, last + 1) % (len(edges) - 1)
