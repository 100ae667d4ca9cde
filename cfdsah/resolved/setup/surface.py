"""The absorber as the grid sees it, found from a distance function alone, in the lowest planes of one module.

Arrays run by y, z and x.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.setup.grid import Array, Grid
from cfdsah.resolved.setup.problem import Problem
from cfdsah.shapes.distance import nearest
from cfdsah.shapes.placing import to_leaning_walls, z_at_wall

Distance: TypeAlias = Callable[[Array, Array, Array], Array]
_Axes: TypeAlias = tuple[Array, Array, Array]
_Flags: TypeAlias = NDArray[np.bool_]

SOLID = np.inf
"""The damping of a point in the solid."""
_ON_SURFACE = 1e-9
"""A point that is nearer counts as solid, so that rounding does not decide for a face on a grid line."""
_HALVINGS = 8
_PARTS = 2
"""Areas are summed from parts of a cell, so many in each direction."""
_SLAB_CELLS = 10_000
_AXIS = (2, 0, 1)
"""The arrays' axis of x, y and z."""


@dataclass(frozen=True, eq=False)
class Cuts:
    """The cells that the surface cuts."""

    open: tuple[Array, Array, Array]
    """The share in the air of each cell's low face in x, y and z. That of y has one plane more."""
    area: Array
    """Of the absorber in each cell, without the walls of the box."""
    depth: Array
    """From that surface to the cell's centre, along its normal."""


@dataclass(frozen=True, eq=False)
class Surface:
    """`distance(x, y, z)` is positive in the air, and nothing of the absorber stands higher than `top`."""

    grid: Grid
    distance: Distance
    top: float
    sides: Distance | None = None
    """To the side walls, if there are any, without their roughness."""
    heats_sides: bool = False
    """Whether they belong to the absorber."""

    @property
    def shape(self) -> tuple[int, int, int]:
        ny, nz, nx = self.grid.module_shape
        reach = ny if self.sides else int(np.searchsorted(self.grid.y, self.top + _ON_SURFACE)) + 1
        return min(ny, reach), nz, nx

    @property
    def is_rough_above(self) -> bool:
        """Whether it fills the whole height, as a second absorber stands opposite the first."""
        return self.top >= 1

    @cached_property
    def parts(self) -> tuple["Surface", "Surface"]:
        """The plate with its hollows; and the ribs that stand on it, with any side walls that do not heat."""

        def plate(x: Array, y: Array, z: Array) -> Array:
            return np.maximum(self.distance(x, y, z), np.minimum(y, 1 - y) if self.is_rough_above else y)

        def ribs(x: Array, y: Array, z: Array) -> Array:
            return self.distance(x, np.clip(y, 1e-6, 1 - 1e-6), z)

        sides = None if self.heats_sides else self.sides
        return replace(self, distance=plate), Surface(self.grid, ribs, 1.0 if self.sides else self.top, sides)

    @cached_property
    def insulated_sides(self) -> "Surface | None":
        """The side walls alone, if they give no heat."""
        return Surface(self.grid, self.sides, 1.0) if self.sides and not self.heats_sides else None

    @property
    def air(self) -> _Flags:
        """Whether each cell of the whole module has its centre in the air."""
        air = np.ones(self.grid.module_shape, dtype=bool)
        air[: self.shape[0]] = self.is_air() > 0
        return air

    def is_air(self, staggered: int | None = None) -> Array:
        """1 at the cells' centres, or their faces in one direction, that are in the air; else 0."""
        return (self._clearance(_spread(self.grid.positions(staggered, self.shape))) > 0).astype(np.float64)

    def damping(self, staggered: int | None) -> Array:
        """What a wall at the value 0 adds to the central weight of the Laplacian, at centres or at faces.

        A neighbour in the solid is replaced by the wall at its true distance. That is of second order (Gibou
        et al. 2002; Luchini et al. 2025). Temperatures lie at the centres, and feel only the absorber.
        """
        if staggered is None and self.insulated_sides:
            return replace(self, top=1.0, sides=None)._damping(None, self.insulated_sides)
        return self._damping(staggered, None)

    def _damping(self, staggered: int | None, screen: "Surface | None") -> Array:
        grid, rows = self.grid, self.shape[0]
        points = _spread(grid.positions(staggered, self.shape))
        in_air = self._clearance(points) > 0
        heights, below, above = grid.dy, grid.gaps[:-1], grid.gaps[1:]
        if staggered == 1:
            heights, below, above = grid.gaps[:-1], np.roll(grid.dy, 1), grid.dy
        links: list[tuple[int, Any, Any]] = [(0, side * grid.dx, grid.dx) for side in (-1, 1)]
        links += [(2, side * grid.dz, grid.dz) for side in (-1, 1) if self.shape[1] > 1]
        added = np.zeros(self.shape)
        for direction, step, size in [
            *links,
            (1, -below[:rows], heights[:rows]),
            (1, above[:rows], heights[:rows]),
        ]:
            reach, extent = np.reshape(step, (-1, 1, 1)), np.reshape(size, (-1, 1, 1))
            ends = _moved(points, direction, reach)
            crossing = in_air & (self._clearance(ends) <= 0) & (not screen or screen._clearance(ends) > 0)
            share = self._share_in_air(points, ends, crossing)
            added += (1 / np.maximum(share, 1e-4) - 1) / (abs(reach) * extent)
        return np.where(in_air, np.where(added > 1e-5 / grid.dy.max() ** 2, added, 0), SOLID)

    @cached_property
    def cuts(self) -> Cuts:
        """In slabs, since the parts of a wide module would take more memory than the flow."""
        ny, nz, nx = self.shape
        count = max(_SLAB_CELLS // (nz * nx), 1)
        slabs = [self._cut(first, min(count, ny - first)) for first in range(0, ny, count)]
        along, up, across = ([slab.open[direction] for slab in slabs] for direction in range(3))
        up = [*(each[:-1] for each in up), up[-1][-1:]]
        area, depth = np.concatenate([(slab.area, slab.depth) for slab in slabs], axis=1)
        return Cuts((np.concatenate(along), np.concatenate(up), np.concatenate(across)), area, depth)

    def _cut(self, first: int, ny: int) -> Cuts:
        """Each part's surface closes the open shares of its faces, so the areas fit the faces exactly."""
        grid, (_, nz, nx) = self.grid, self.shape
        parts = (_PARTS, _PARTS if nz > 1 else 1, _PARTS)
        y = np.interp(first + np.arange(ny * _PARTS + 1) / _PARTS, np.arange(grid.ny + 1), grid.y)
        # Just above the floor, bare plate is open and a rib's foot is not.
        y = np.clip(y, grid.y[0] + 10 * _ON_SURFACE, grid.y[-1] - 10 * _ON_SURFACE)
        x, z = (
            np.arange(nx * parts[2] + 1) * grid.dx / parts[2],
            np.arange(nz * parts[1] + 1) * grid.dz / parts[1],
        )
        corners = _spread((x, y, z))
        in_air = self._clearance(corners) > 0
        edges = [self._edges(corners, in_air, axis) for axis in _AXIS]
        faces = [_faces(in_air, edges, direction) for direction in range(3)]
        sizes = (grid.dx / parts[2], np.diff(y)[:, None, None], grid.dz / parts[1])
        volume = sizes[0] * sizes[1] * sizes[2]
        normal = [np.diff(faces[d], axis=_AXIS[d]) * volume / sizes[d] for d in range(3)]
        area = np.sqrt(sum(each**2 for each in normal))

        middles = _spread(((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, (z[1:] + z[:-1]) / 2))
        cut = area > 0
        x, y, z = (each[cut] for each in middles)
        clearance, lever = self._clearance((x, y, z)), np.zeros(area.shape)
        lever[cut] = area[cut] * clearance
        for direction, centre in enumerate(_spread(grid.positions(None, self.shape))):
            centre = centre[first : first + ny]
            for axis, count in enumerate(parts):
                centre = centre.repeat(count, axis=axis)
            lever += normal[direction] * (centre - middles[direction])
        if self.insulated_sides:
            heats = self.insulated_sides._clearance((x, y, z)) > clearance
            area[cut] *= heats
            lever[cut] *= heats

        def gathered(values: Array) -> Array:
            return np.asarray(values.reshape(ny, parts[0], nz, parts[1], nx, parts[2]).sum(axis=(1, 3, 5)))

        shares = (
            faces[0][:, :, : -1 : parts[2]].reshape(ny, parts[0], nz, parts[1], nx).mean(axis=(1, 3)),
            faces[1][:: parts[0]].reshape(ny + 1, nz, parts[1], nx, parts[2]).mean(axis=(2, 4)),
            faces[2][:, : -1 : parts[1]].reshape(ny, parts[0], nz, nx, parts[2]).mean(axis=(1, 4)),
        )
        total = gathered(area)
        return Cuts(shares, total, gathered(lever) / np.where(total > 0, total, 1))

    def _clearance(self, points: _Axes) -> Array:
        distance = self.distance(*points)
        return (np.minimum(distance, self.sides(*points)) if self.sides else distance) - _ON_SURFACE

    def _edges(self, corners: _Axes, in_air: _Flags, axis: int) -> Array:
        """The share in the air of each edge along one of the arrays' axes."""
        low, high = (_each(corners, axis, end) for end in (0, 1))
        starts, ends = _end(in_air, axis, 0), _end(in_air, axis, 1)
        rising = self._share_in_air(low, high, starts & ~ends)
        falling = self._share_in_air(high, low, ends & ~starts)
        return np.where(starts | ends, rising * falling, 0)

    def _share_in_air(self, starts: _Axes, ends: _Axes, crossing: _Flags) -> Array:
        """How far the surface lies along each line that is `crossing` it; 1 for the others."""
        origin = np.array([each[crossing] for each in starts])
        line = np.array([each[crossing] for each in ends]) - origin

        def clearance(share: Array) -> Array:
            x, y, z = origin + share * line
            return self._clearance((x, y, z))

        near, step = np.zeros(origin.shape[1]), 1.0
        for _ in range(_HALVINGS):
            step /= 2
            near += step * (clearance(near + step) > 0)
        before, after = clearance(near), clearance(near + step)
        found = np.ones(crossing.shape)
        found[crossing] = near + step * before / np.maximum(before - after, before)
        return found


def surface_of(problem: Problem, grid: Grid) -> Surface:
    """Side walls stand at z = 0 and at the duct's width. The rest of the box, beyond that, is solid."""
    duct, geometry, span = problem.case.duct, problem.geometry, problem.span
    behind = geometry.pitch / duct.height / 2 * (duct.opposite == "staggered")
    middle = span / 2 + z_at_wall(geometry, duct) / duct.height
    cell = math.hypot(grid.dx, grid.dy.max(), grid.dz)

    def from_middle(z: Array) -> Array:
        return nearest(z - span / 2, grid.width)

    def to_sides(x: Array, y: Array, z: Array) -> Array:
        if duct.is_triangular:
            return (
                to_leaning_walls(duct, duct.height * y, duct.height * (span / 2 + from_middle(z)))
                / duct.height
                + 0 * x
            )
        return span / 2 - abs(from_middle(z)) + 0 * (x + y)

    def to_one(x: Array, y: Array, z: Array) -> Array:
        """More than a cell above the crests, the height over them will do."""
        x, y, z = np.broadcast_arrays(x, y, z)
        found = y - max(problem.height, 0.0)
        near = found < cell
        found[near] = geometry.distance(*(duct.height * each[near] for each in (x, y, z))) / duct.height
        return found

    def to_absorber(x: Array, y: Array, z: Array) -> Array:
        across = middle + from_middle(z) if span else z + grid.shift * grid.dz
        found = to_one(x, y, across)
        if problem.is_rough_above:
            found = np.minimum(found, to_one(x - behind, 1 - y, across))
        if duct.rough_sides == 3 and problem.height:
            found = np.minimum(found, to_one(x, np.maximum(to_sides(x, y, z), 1e-6), y))
        return found

    top = float(grid.y[-1]) if problem.is_rough_above else max(problem.height, 0.0)
    return Surface(grid, to_absorber, top, to_sides if span else None, duct.rough_sides == 3)


def _spread(axes: _Axes) -> _Axes:
    x, y, z = np.broadcast_arrays(axes[0], axes[1][:, None, None], axes[2][:, None])
    return x, y, z


def _moved(points: _Axes, direction: int, step: Array) -> _Axes:
    x, y, z = (each + step * (index == direction) for index, each in enumerate(points))
    return x, y, z


def _end(values: NDArray[Any], axis: int, end: int) -> NDArray[Any]:
    return values[(slice(None),) * axis + (slice(1, None) if end else slice(-1),)]


def _each(points: _Axes, axis: int, end: int) -> _Axes:
    x, y, z = (_end(each, axis, end) for each in points)
    return x, y, z


def _both(values: Array, axis: int) -> Array:
    return np.asarray(_end(values, axis, 0) + _end(values, axis, 1))


def _faces(in_air: _Flags, edges: list[Array], direction: int) -> Array:
    """The share in the air of each face, which a straight line cuts between the crossings on its edges."""
    one, other = (each for each in range(3) if each != direction)
    corners = _both(_both(in_air.astype(np.float64), _AXIS[one]), _AXIS[other])
    first, second = _both(edges[one], _AXIS[other]), _both(edges[other], _AXIS[one])
    diagonal = (corners == 2) & (
        _end(_end(in_air, _AXIS[one], 0), _AXIS[other], 0)
        == _end(_end(in_air, _AXIS[one], 1), _AXIS[other], 1)
    )
    return np.select(
        [corners <= 1, diagonal, corners == 2],
        [first * second / 2, (first + second) / 4, (first + second - 1) / 2],
        1 - (2 - first) * (2 - second) / 2,
    )
