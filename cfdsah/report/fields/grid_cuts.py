"""A resolved case's fields as pixels, around its absorber's true outline. For pictures, never numbers."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates, uniform_filter

from cfdsah.post.local import temperature_slope
from cfdsah.report.fields.cuts import Cut
from cfdsah.report.fields.windows import Window, windows_of
from cfdsah.report.geometry.footprint import immersed
from cfdsah.report.geometry.planes import immersed_planes
from cfdsah.solution.fields import Array, Plane
from cfdsah.sweep import CaseResult

_COLUMNS = 640


class LatticeCutter:
    """Cuts one converged case. Pictures of the means run on past the module, by its periods."""

    def __init__(self, result: CaseResult) -> None:
        measured = result.solution.measurements if result.solution else None
        assert measured and measured.sampling
        case = result.case
        found = result.solver.read_fields(case, result.folder)
        if not (found.values and found.lattice):
            raise ValueError(f"{result.folder} holds no solved fields")
        self.case, self.lattice, self._found = case, found.lattice, found
        self.width, self.planes = self.lattice.width, immersed_planes(case)
        self._geometry = immersed(case)
        # What a steady flow has for k is rounding.
        self._names = ("T", "k", "p") if measured.sampling.turbulent else ("T", "p")
        rise = temperature_slope(case, measured, *self.lattice.box)
        self._slopes = {"T": rise, "k": 0.0, "p": -measured.pressure_gradient}

    def cuts(self) -> list[Cut]:
        """The mean fields, on the planes that a body-fitted mesh would be cut by."""
        lattice, values = self.lattice, self._found.values
        velocity = [self._spread(component, 0.0) for component in values["U"].T]
        repeating = {
            "T": self._repeating_temperature(),
            "k": self._spread(values["k"], 0.0),
            "p": self._spread(self.case.air.density * values["p"]),
        }
        corner, cuts = np.array([[[lattice.x[-1], 0, lattice.width]]]), []
        for window in windows_of(self.case, self.planes, corner):
            points = self._points(window)
            image = self._sample([*velocity, *(repeating[name] for name in self._names)], points)
            fields = {"speed": np.linalg.norm(image[..., :3], axis=2)}
            for index, name in enumerate(self._names, 3):
                fields[name] = image[..., index] + self._slopes[name] * points[0]
            cuts.append(Cut(window.name, window.axis, window.extent, image[..., [0, window.axis]], fields))
        return cuts

    def across(self, x: float, z: Array, y: Array) -> Array:
        """The mean velocity on the plane at x, by y and z. NaN in the solid."""
        span, height = np.meshgrid(z, y)
        velocity = [self._spread(component, 0.0) for component in self._found.values["U"].T]
        return self._sample(velocity, (np.full(span.shape, x), height, span))

    def upright(self, x: float, y: Array, z: float) -> tuple[Array, Array]:
        """The mean u, and T without its steady rise, on the line through x and z. NaN in the solid."""
        fields = [self._spread(self._found.values["U"][:, 0], 0.0), self._repeating_temperature()]
        u, T = self._sample(fields, (np.full(y.shape, x), y, np.full(y.shape, z))).T
        return u, T

    def _repeating_temperature(self) -> Array:
        x = ((self.lattice.x[1:] + self.lattice.x[:-1]) / 2)[np.nonzero(self.lattice.air)[2]]
        return self._spread(self._found.values["T"] - self._slopes["T"] * x)

    def instants(self) -> list[Cut]:
        """`u` in the whole box at the end of the run. A two-dimensional flow has one plane."""
        return [
            self._instant(each) for each in self._found.instant if each.axis == 1 or not self.lattice.is_flat
        ]

    def _instant(self, plane: Plane) -> Cut:
        where = "along the flow, z" if plane.axis == 1 else "near the wall, y"
        name = f"{where} = {1e3 * plane.position:.2g} mm"
        length, height = float(np.ptp(plane.x)), float(np.ptp(plane.up))
        window = Window(name, plane.axis, plane.position, 0.0, (0.0, length), (plane.up[0], height), _COLUMNS)
        points = self._points(window, int(np.clip(_COLUMNS * height / length, 150, _COLUMNS)))
        values = np.nan_to_num(plane.values).astype(np.float64)
        if plane.axis == 1:
            values, rows = np.pad(values, ((1, 1), (0, 0))), self._rows(points[1])
        else:
            rows = _index(points[2], plane.up)
        image = map_coordinates(values, [rows, _index(points[0], plane.x)], order=1, mode="grid-wrap")
        image[self._geometry.distance(*points) < 0] = np.nan
        return Cut(name, plane.axis, window.extent, np.empty((0, 0, 2)), {"u": image})

    @staticmethod
    def _points(window: Window, rows: int | None = None) -> tuple[Array, Array, Array]:
        x, up = np.meshgrid(*window.pixels(rows))
        third = np.full(x.shape, window.position)
        return (x, up, third) if window.axis == 1 else (x, third, up)

    def _spread(self, values: Array, on_wall: float | None = None) -> Array:
        """On all cells and on both walls. Without a value for the wall, the nearest air lends its own."""
        air = self.lattice.air
        whole, walls = np.full(air.shape, on_wall or 0.0), ((1, 1), (0, 0), (0, 0))
        whole[air] = values
        if on_wall is not None:
            return np.pad(whole, walls, constant_values=on_wall)
        return np.pad(_extended(whole, air), walls, mode="edge")

    def _rows(self, y: Array) -> Array:
        edges = self.lattice.y
        levels = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]])
        return np.asarray(np.interp(y, levels, np.arange(len(levels))))

    def _sample(self, fields: list[Array], points: tuple[Array, Array, Array]) -> Array:
        x, y, z = points
        at = np.array([self._rows(y), _index(z, self.lattice.z), _index(x, self.lattice.x)])
        image = np.stack([map_coordinates(each, at, order=1, mode="grid-wrap") for each in fields], axis=-1)
        image[(self._geometry.distance(*points) < 0) | np.isnan(image).any(axis=-1)] = np.nan
        return image


def _index(position: Array, edges: Array) -> Array:
    """In cells of one size, whose centres are whole numbers."""
    return np.asarray((position - edges[0]) / (edges[1] - edges[0]) - 0.5)


def _extended(values: Array, known: NDArray[np.bool_]) -> Array:
    """Carried two cells into the solid, as part of such a cell may be air. Deeper cells are NaN."""
    for _ in range(2):
        total, share = (
            uniform_filter(np.where(known, each, 0.0), size=3, mode=("nearest", "wrap", "wrap"))
            for each in (values, 1.0)
        )
        reached = share > 0.01
        values, known = np.where(known, values, total / np.where(reached, share, np.nan)), reached
    return values
