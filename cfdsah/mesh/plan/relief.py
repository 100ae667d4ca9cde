"""A plan's cells in three dimensions: counted when the plan view is meshed, and made on demand."""

import math
from dataclasses import replace

import numpy as np

from cfdsah.mesh.extrude import Flags, Layers
from cfdsah.mesh.plan.bands import Band
from cfdsah.mesh.plan.seams import Patchwork, lined, opened
from cfdsah.mesh.plan.sheet import SAME, Points
from cfdsah.mesh.plan.side import Side
from cfdsah.mesh.plan.view import cells_of, view_of
from cfdsah.mesh.spacing import Floats, Sizes, meshed_height
from cfdsah.mesh.span import Span
from cfdsah.shapes import Plan
from cfdsah.study.case import Case

_EDGE_CELLS = 56
_GROWTH_BELOW, _GROWTH_ABOVE, _GROWTH_BESIDE_TOP = 0.22, 0.46, 0.3
"""Of the rows: below the crest; above a flat top; and where a rounded or pointed top reaches into them."""
_ROW = 0.62
"""The rows at the crest, in edge cells: the crest's edge sets the error in f."""
_PARTS = {"coarse": 2, "medium": 3, "fine": 4}
_LINING_LAYERS = 9


class Relief:
    """With `twice`, the mesh also has lines for a copy of the pattern half a pitch behind."""

    def __init__(self, case: Case, plan: Plan, twice: bool = False) -> None:
        e, self.plan, self._side = plan.height, plan, Side(plan.section)
        parts = _PARTS[case.mesh.resolution]
        sizes = replace(Sizes.of(case, e), refinement=case.mesh.refinement * parts / _PARTS["medium"])
        # In steps, so that the cases of a sweep share their plan views.
        edge = 2 ** (math.floor(4 * math.log2(min(0.8 * sizes.wall / e, 1 / _EDGE_CELLS)) + 0.5) / 4)
        walls = case.duct.width / e if case.has_side_walls else None
        # A thin element sheds thin vortices.
        in_plan = sizes.refinement * min(max(plan.thickness, 0.2), 1) ** -0.4
        self._view = view = view_of(plan, case.mesh.pitches, walls, twice, edge, in_plan, parts)
        self.length, self.width = e * view.sheet.length, e * view.sheet.width
        self._walls = {Span.HALF: (0.0,), Span.WHOLE: (0.0, view.sheet.width)}.get(view.sheet.span, ())
        self._lining = round(_LINING_LAYERS * sizes.refinement), sizes.wall / e / sizes.refinement

        thinnest = min(view.thinnest * sizes.refinement, edge * (0.125 if walls else _ROW))
        sizes = Sizes(sizes.refinement, sizes.wall / e, edge, edge, sizes.far / e).with_thinnest(thinnest)
        self._top = meshed_height(case) / e
        core = self._top - self._side.crest.imag
        self._low = sizes.stretch(self._side.length, edge, _ROW * edge, 1, _GROWTH_BELOW)
        growth = _GROWTH_BESIDE_TOP if self._side.rises else _GROWTH_ABOVE
        self._high = sizes.stretch(core, _ROW * edge, sizes.far, core / 2, growth)

    @property
    def cells(self) -> float:
        """The size of the mesh."""
        view = self._view
        columns = sum(len(band.lines) - 1 for band in view.bands)
        ends = np.array([band.rim.points[[0, -1]].imag for band in view.bands if not band.rim.closed])
        counts = []
        for layers, quads in zip(view.layers, view.quads, strict=True):
            edges = sum(
                layers * (abs(ends - z) < SAME).sum() + ((abs(quads.imag - z) < SAME).sum(axis=1) == 2).sum()
                for z in self._walls
            )
            counts.append(columns * layers + len(quads) + self._lining[0] * int(edges))
        # Of a doubled pattern, one copy stands on each wall.
        solid = counts[1] * self._low.count / (1 + view.sheet.twice)
        return sum(counts) * (self._low.count + self._high.count) - solid

    def make(self, shift: float = 0.0) -> Layers:
        """Layers that follow y. Of a doubled pattern, the copy stands that lies `shift` metres behind."""
        view, sheet, behind = self._view, self._view.sheet, shift / self.plan.height
        parts = [self._band(band, side, behind) for band in view.bands for side in (0, 1)]
        parts += [self._fill(view.quads[0], np.zeros(len(view.quads[0]), dtype=bool))]
        parts += [self._fill(view.quads[1], self._stands(view.quads[1].mean(axis=1), behind))]
        whole = opened(sheet, parts)
        for z in self._walls:
            whole = lined(whole, z, *self._lining)
        if self.plan.ramps:
            whole = self._ramped(whole, behind)
        rows = np.arange(len(whole.y))[:, None]
        near, far = (abs(whole.plan.imag - z) < SAME for z in (0, sheet.width))
        return Layers(
            self.plan.height * np.stack([whole.places.real, whole.y, whole.places.imag], axis=-1),
            whole.quads,
            (rows[:-1] >= self._low.count) | ~whole.solid,
            sheet.span.boundaries(rows == rows[-1], near, far),
            (self.length, self.width * sheet.wraps),
            rows == 0,
        )

    def _stands(self, inside: Points, behind: float) -> Flags:
        sheet = self._view.sheet
        found = self.plan.tiling.distance(inside.real - behind, inside.imag + sheet.offset) < 0
        return np.asarray(found | (not sheet.twice))

    def _heights(self, floor: Floats, crest: Floats) -> Floats:
        """By row, for columns that have this floor, and this height in the crest's row."""
        side = self._side.at(self._low.points()).imag
        low, high = (side - side[0]) / (side[-1] - side[0]), self._high.points()[1:] / self._high.length
        below, above = np.multiply.outer(low, crest - floor), np.multiply.outer(high, self._top - crest)
        return np.concatenate([floor + below, crest + above])

    def _band(self, band: Band, side: int, behind: float) -> Patchwork:
        """In each row the layers are spread between the element's side, at that height, and the front."""
        section, up, shares = self._side, self._low.points(), self._view.shares(band, side)
        stands = bool(self._stands(band.fronts[1, len(band.pairs) // 2 :][:1], behind)[0])
        wall = section.at(up if stands else np.full(len(up), up[-1])).real
        wall = np.pad(wall, (0, self._high.count), "edge")[:, None, None]
        depth = wall * (1 - shares) - band.reach_at(band.lines)[side] * shares
        floor = section.floor(wall[0] + 0 * shares) * (1 - shares) if side else section.floor(depth[0])
        within = -self._view.sheet.distance(band.points(-depth[-1], side, shares))
        # In a nook the mitre lies deeper than the crest. The top must still start there without a step.
        within -= (within[0] - section.crest.real) * (1 - shares)
        y = self._heights(floor * stands, section.top(within * (stands and side)))
        if stands:
            up = up[:, None, None]
            if side:
                shift = section.sink(depth[-1] - wall[-1], up[-1] - up) * (1 - shares) * (up / up[-1])
            else:
                shift = section.lift(wall[0] - depth[0], up) * (1 - shares) * (1 - up / up[-1])
            depth[: len(up)] += shift.real
            y[: len(up)] += shift.imag
        quads = cells_of(np.arange(shares.size).reshape(shares.shape), side)
        return Patchwork(
            band.points(-depth, side, shares).reshape(len(y), -1),
            y.reshape(len(y), -1),
            quads,
            np.full(len(quads), stands and bool(side)),
            np.tile(band.rim.at((band.lines[1:] + band.lines[:-1]) / 2), len(shares) - 1),
        )

    def _fill(self, quads: Points, stands: Flags) -> Patchwork:
        places = quads.ravel()
        y = self._heights(
            np.zeros(len(places)), self._side.top(-self._view.sheet.distance(places) * stands.repeat(4))
        )
        corners = np.arange(len(places)).reshape(-1, 4)
        return Patchwork(np.broadcast_to(places, y.shape), y, corners, stands, quads.mean(axis=1))

    def _ramped(self, whole: Patchwork, behind: float) -> Patchwork:
        """The crest's row follows the sloping tops, and between them a mean of the nearest."""
        sheet, tops = self._view.sheet, whole.plan[np.unique(whole.quads[whole.solid])]
        on_top, share = self.plan.top(tops.real - behind, tops.imag + sheet.offset), np.empty(len(whole.plan))
        for some in np.array_split(np.arange(len(share)), 1 + len(share) // 500):
            weights = np.maximum(abs(sheet.shortest(whole.plan[some, None] - tops)), 1e-9) ** -4.0
            share[some] = weights @ on_top / weights.sum(axis=1)
        return replace(whole, y=self._heights(np.zeros(len(share)), share))
