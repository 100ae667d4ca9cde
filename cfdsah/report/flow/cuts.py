"""A case's fields on its planes, cut by pyvista, which needs no OpenGL. For pictures, never numbers."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from cfdsah.report.flow.planes import Array, Plane, near_wall_of, period_of, planes_of
from cfdsah.report.flow.raster import rasterise
from cfdsah.report.flow.wall import heat_capacity_flow
from cfdsah.study.case import Case
from cfdsah.sweep import CaseResult
from cfdsah.sweep.solvers import solver_for

ASPECT = 2.2
"""Of a panel: its width over its height."""

_SCALARS = ("T", "k", "epsilon", "omega", "p")
_MOST_PITCHES = 3
_MOST_HEIGHTS = 12


@dataclass(frozen=True)
class Cut:
    """One plane as pixels, with NaN in the solid; but a conducting wall has its temperature."""

    name: str
    axis: int
    """Which coordinate runs up the picture: 1 for y, 2 for z."""
    extent: tuple[float, float, float, float]
    """Left, right, bottom and top in m; x is measured from the rear of an element."""
    velocity: Array
    """(rows, columns, 2): the components within the plane, in m/s."""
    fields: dict[str, Array]
    """`speed`, `T`, the static pressure `p` in Pa, and those of the turbulence model."""
    conducts: bool = False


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
        bottom += min(geometry.height, 0.0)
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


class Cutter:
    """Cuts one converged case. Pictures run on past the meshed module, by its period and its mirrors."""

    def __init__(self, result: CaseResult) -> None:
        assert result.solution and result.solution.measurements
        self.case, measured = result.case, result.solution.measurements
        solver = solver_for(self.case)
        found = solver.read_fields(self.case, result.folder)
        points, cells, fields = found.points, found.cells, found.values
        self.absorber = solver.read_absorber(self.case, result.folder).corners
        self.period = period_of(self.case, self.absorber)
        self.names = [name for name in _SCALARS if name in fields]
        self.slopes = {"T": 0.0, "p": 0.0}
        if self.period:
            heat = self.case.duct.heat_flux * (measured.heated_area or measured.wetted_area) / self.period
            self.slopes = {
                "T": heat / heat_capacity_flow(self.case, self.absorber),
                "p": -measured.pressure_gradient,
            }
        x = points[cells, 0].mean(axis=1)
        repeating = fields | {
            "T": fields["T"] - self.slopes["T"] * x,
            "p": self.case.air.density * fields["p"],
        }
        values = np.column_stack([repeating[name] for name in ("U", *self.names)])
        self.grids = [self._grid(points, cells, values)]
        if solid := found.solid:
            values = np.full((len(solid.cells), values.shape[1]), np.nan)
            x = solid.points[solid.cells, 0].mean(axis=1)
            values[:, 3 + self.names.index("T")] = solid.values["T"] - self.slopes["T"] * x
            self.grids.append(self._grid(solid.points, solid.cells, values))

    def _grid(self, points: Array, cells: NDArray[np.int64], values: Array) -> Any:
        """A pyvista grid with the cells' values on its points."""
        import pyvista

        grid = pyvista.UnstructuredGrid({pyvista.CellType.HEXAHEDRON: cells}, points.copy())
        grid.cell_data["values"] = values
        on_points = grid.cell_data_to_point_data()
        if self.period:
            self._join_ends(on_points, points, cells, self.period)
        return on_points

    @staticmethod
    def _join_ends(grid: Any, points: Array, cells: NDArray[np.int64], period: float) -> None:
        """A point on a cyclic end has seen the cells on one side only, which would show as a seam."""
        outer = np.flatnonzero(np.bincount(cells.ravel()) < 8)
        distance, twin = KDTree(points[outer]).query(
            points[outer] + (period, 0, 0), distance_upper_bound=1e-9
        )
        upstream, downstream = outer[np.isfinite(distance)], outer[np.asarray(twin)[np.isfinite(distance)]]
        values = np.array(grid.point_data["values"])
        values[upstream] = values[downstream] = (values[upstream] + values[downstream]) / 2
        grid.point_data["values"] = values

    def cuts(self) -> list[Cut]:
        """The planes normal to the absorber, then one parallel to it if the flow varies across the span."""
        planes = planes_of(self.case, self.absorber)
        return [self._cut(each) for each in windows_of(self.case, planes, self.absorber, len(self.grids) > 1)]

    def _cut(self, window: Window) -> Cut:
        name, axis, position, _, along, up, columns = window
        normal, rows = np.eye(3)[3 - axis], round(columns / ASPECT)
        slices = [
            grid.slice(normal=normal, origin=position * normal, generate_triangles=True)
            for grid in self.grids
        ]
        met = [(each, each.regular_faces) for each in slices if each.n_cells]
        corners = np.concatenate([np.asarray(each.points, np.float64)[faces] for each, faces in met])
        corners = corners[..., [0, axis]]
        values = np.concatenate([np.asarray(each.point_data["values"])[faces] for each, faces in met])

        x, height = window.pixels()
        mirrored = np.zeros(rows, dtype=bool)
        if axis == 2:
            turns, height = np.divmod(height, width := float(self.absorber[..., 2].max()))
            mirrored = turns % 2 == 1
            height = np.where(mirrored, width - height, height)
        # One period, and only what the mirrors do not repeat, is interpolated; the picture indexes into it.
        low = np.array([x[0], height.min()])
        pixel = np.array([along[1] / columns, up[1] / rows / (2 if mirrored.any() else 1)])
        count = max(4, round(self.period / pixel[0])) if self.period else columns
        pixel[0] = self.period / count if self.period else pixel[0]
        row = np.rint((height - low[1]) / pixel[1]).astype(int)
        if mirrored.any() and low[1] + row.max() * pixel[1] >= width:
            row = row.clip(max=row.max() - 1)
        base = rasterise((corners - low) / pixel, values, row.max() + 1, count, wraps=bool(self.period))
        image = base[row][:, np.rint((x - low[0]) / pixel[0]).astype(int) % count]

        velocity = image[..., [0, axis]]
        velocity[mirrored, :, 1] *= -1
        fields = {"speed": np.linalg.norm(image[..., :3], axis=2)}
        for index, field in enumerate(self.names):
            fields[field] = image[..., 3 + index] + self.slopes.get(field, 0.0) * x
        return Cut(name, axis, window.extent, velocity, fields, conducts=len(self.grids) > 1)
