"""Dimples and protrusions: an x-z section with rings around each cap, carried up from the plate."""

import math
from dataclasses import replace

import numpy as np

from cfdsah.mesh.carpet import Carpet
from cfdsah.mesh.extrude import Boundary, Layers, join
from cfdsah.mesh.spacing import FREE, SPAN_GROWTH, Floats, Sizes, meshed_height
from cfdsah.mesh.span import Span
from cfdsah.shapes import Caps, Outline
from cfdsah.study.case import Case

_OCTANT_CELLS = 7
"""Around an eighth of the rim, at `medium`."""
_CORE = 0.4
"""Half the side of the square block in the middle of a cap, in rim radii."""


class CapField:
    """Tiles one row long and half a spacing wide, each with half a cap on its near or its far side.

    With side walls, a cap that would come too near the wall is left out, and a plain strip fills the rest.
    With `twice`, every row is followed by a copy, half a pitch behind.
    """

    def __init__(self, case: Case, caps: Caps, twice: bool = False) -> None:
        caps, self._copies = replace(caps, pitch=caps.pitch / (1 + twice)), 1 + twice
        self.caps, self.radius, e = caps, caps.diameter / 2, abs(caps.height)
        sizes = Sizes.of(case, e)
        sizes = sizes.with_thinnest(sizes.edge / 2)
        self.rows = case.mesh.pitches * (2 if caps.arrangement == "staggered" else 1) * self._copies
        self.length, self.width, self.tiles = self.rows * caps.pitch, caps.spacing / 2, 1
        self.strip = None
        if case.has_side_walls:
            self.width = case.duct.width / 2
            self.tiles = math.floor((self.width - 0.2 * e) / (caps.spacing / 2))
            rest = self.width - self.tiles * caps.spacing / 2
            self.strip = sizes.stretch(rest, sizes.wall, e / 2, 2 * e, SPAN_GROWTH)
        self.inner = sizes.stretch(
            (1 - _CORE) * self.radius, self.radius / 5, 2 * sizes.edge, 2 * e, SPAN_GROWTH
        )
        room = max(caps.pitch, caps.spacing) / 2
        along_border = sizes.stretch(room, FREE, FREE, room / _OCTANT_CELLS)
        self.octant = max(2, along_border.count)
        self.outer = sizes.stretch(room - self.radius / 2, 2 * sizes.edge, e, room / 3, SPAN_GROWTH)
        nearest, height = min(caps.pitch, caps.spacing), meshed_height(case)
        self.carpet = Carpet.over(self._outline(), nearest, height, height, sizes, flat_ends=False)

    @property
    def cells(self) -> int:
        """The size of the mesh."""
        tile = self.octant * (2 * self.octant + 4 * (self.inner.count + self.outer.count))
        cut = sum(not self._is_far(row, self.tiles - 1) for row in range(self.rows))
        columns = 2 * (self.rows * self.octant + cut * (self.inner.count + self.outer.count))
        strip = columns * self.strip.count if self.strip else 0
        return (self.rows * self.tiles * tile + strip) * self.carpet.rows

    def _is_far(self, row: int, tile: int) -> bool:
        """Whether a tile's cap is on its far side. Tiles count from there, where the first row has a cap."""
        return (tile + row // self._copies * (self.caps.arrangement == "staggered")) % 2 == 0

    def make(self, shift: float = 0.0) -> Layers:
        """Layers that follow y, with cyclic ends. Of two copies, the second stands if there is a `shift`."""
        caps, half, tile = self.caps, self.caps.spacing / 2, self._tile()
        blocks, centres = [], []
        for row in range(self.rows):
            x = (row + 0.5) * caps.pitch
            for index in range(self.tiles):
                far = self._is_far(row, index)
                centre = complex(x, self.width - (index + (not far)) * half)
                blocks += [centre + (block.conj() if far else block) for block in tile]
                left_out = self.strip and index == self.tiles - 1 and not far
                centres += [-self.length if left_out else centre] * len(tile)
            if self.strip:
                side = np.concatenate([block.ravel() for block in blocks[-len(tile) :]])
                along = np.sort(side.real[side.imag < self.strip.length + 1e-9 * half])
                along = along[np.diff(along, prepend=-half) > 1e-9 * half]
                blocks.append(along[:, None] + 1j * self.strip.points())
                centres.append(-self.length)
        kept, quads = join([np.stack([block.real, block.imag], axis=-1) for block in blocks])
        plan = np.concatenate([block.ravel() for block in blocks])[kept]
        offset = plan - np.repeat(centres, [block.size for block in blocks])[kept]
        outward, y = self._lift(abs(offset))
        if self._copies > 1:
            bare = (plan.real // caps.pitch % 2 == 0) == bool(shift)
            outward[:, bare], y[:, bare] = outward[-1, bare], self._lift(np.array([self.length]))[1]
        moved = plan + outward * offset / np.maximum(abs(offset), 1e-30)
        quads = quads[np.argsort(plan.real[quads].mean(axis=1).round(9), kind="stable")]

        def on(coordinate: Floats, value: float) -> np.ndarray:
            return abs(coordinate - value) < 1e-9 * self.length

        top = np.arange(len(y))[:, None] == len(y) - 1
        span = Span.HALF if self.strip else Span.MODULE
        boundaries: tuple[Boundary, ...] = (
            *span.boundaries(top, on(plan.imag, 0), on(plan.imag, self.width)),
            ("upstream", "cyclic", on(plan.real, 0)),
            ("downstream", "cyclic", on(plan.real, self.length)),
        )
        points = np.stack([moved.real, y, moved.imag], axis=-1)
        return Layers(points, quads, np.ones((len(y) - 1, len(quads)), dtype=bool), boundaries)

    def _tile(self) -> list[np.ndarray]:
        """The middle block and the rings, as x + iz about the cap's centre."""
        rise, run = np.linspace(0, 1, self.octant + 1), np.linspace(-1, 1, 2 * self.octant + 1)
        square = np.concatenate([-1 + 1j * rise, run[1:-1] + 1j, 1 + 1j * rise[::-1]])
        border = square.real * self.caps.pitch / 2 + 1j * square.imag * self.caps.spacing / 2
        rim = self.radius * np.exp(1j * np.linspace(math.pi, 0, len(square)))

        def bulge(points: np.ndarray) -> np.ndarray:
            """Round the middle block a little, so that three cells share each of its corners evenly."""
            x, z = points.real, points.imag
            rounded = x * (1 - 0.15 * z**2) + 1j * z * (1 - 0.15 * x**2)
            return np.asarray(_CORE * self.radius * rounded)

        inward = self.inner.points() / self.inner.length
        # Each ray is graded for its own length, so that the cells at the rim are alike all round.
        outward = [
            replace(self.outer, length=length).points(self.outer.count) / length
            for length in abs(border - rim)
        ]
        return [
            bulge(run[:, None] + 1j * rise),
            bulge(square)[:, None] * (1 - inward) + rim[:, None] * inward,
            rim[:, None] + (border - rim)[:, None] * np.array(outward),
        ]

    def _on_cap(self, share: Floats) -> tuple[Floats, Floats]:
        """Radius and height on the cap, at a share of the way along it from its axis to its rim."""
        e = self.caps.height
        sphere, angle = (self.radius**2 + e**2) / (2 * e), 2 * math.atan(e / self.radius) * share
        return sphere * np.sin(angle), e - sphere * (1 - np.cos(angle))

    def _outline(self) -> Outline:
        x, y = self._on_cap(np.linspace(-1, 1, 41))
        y[[0, -1]] = 0
        return tuple(zip(x.tolist(), y.tolist(), strict=True))

    def _lift(self, distance: Floats) -> tuple[Floats, Floats]:
        """Radial shift and height in every layer: the wall layers of a cut through the cap, revolved."""
        profile, reach = self.carpet.profile(), self.carpet.pitch / 2
        x = profile.x - reach
        walked = np.concatenate([[0], np.cumsum(np.hypot(np.diff(x[:, 0]), np.diff(profile.y[:, 0])))])
        flat = reach - self.radius
        station = np.interp(
            walked, [0, flat, walked[-1] - flat, walked[-1]], [-reach, -self.radius, self.radius, reach]
        )
        radius, height = self._on_cap(np.minimum(distance / self.radius, 1))
        outward = [np.interp(distance, station, layer - x[:, 0]) for layer in x.T]
        upward = np.array([np.interp(distance, station, layer) for layer in profile.y.T])
        # The cut is a polygon; the wall itself is put on the true sphere.
        y = upward + (height - upward[0]) * np.linspace(1, 0, len(upward))[:, None]
        return np.array(outward) + radius - np.minimum(distance, self.radius), y
