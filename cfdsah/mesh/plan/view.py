"""The mesh of a plan view. Making it is the trial of a pattern."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.mesh.plan.bands import Band, bands_of
from cfdsah.mesh.plan.fill import filled
from cfdsah.mesh.plan.quads import quadrilaterals, squareness
from cfdsah.mesh.plan.rims import rims_of
from cfdsah.mesh.plan.sheet import SAME, Points, Sheet, sheet_of
from cfdsah.mesh.plan.side import Side
from cfdsah.mesh.quality import face_distortion, wall_distortion
from cfdsah.mesh.spacing import FREE, Floats, Stretch, graded
from cfdsah.shapes import Plan

_GROWTH = 0.2
_CORNERS = (4.5, 3.2, 2.3, 5.5, 1.6)
"""The width of narrow columns, in edge cells, to try in turn."""
_AT_CORNER = 1.1
"""The widest column at a corner, likewise. The flow parts there, so it sets the error of a broken rib."""
_SHARP = math.radians(115)
_GOOD, _BEARABLE = 1.0, 1.25
"""Of `face_distortion`."""
_TRIED_AT = np.array([[0], [0.02], [0.1], [0.3], [0.6], [0.8], [1]])
"""Shares of a band's thickness."""
_FLAT = 0.2
"""The sine of a cell's corner below which its band is made thinner."""
_MOST_THINNINGS = 5


@dataclass(frozen=True, eq=False)
class View:
    """Of the pairs here, the first belongs to the air and the second to the elements."""

    sheet: Sheet
    bands: list[Band]
    quads: list[Points]
    """The cells that the bands leave."""
    crest: float
    """The depth within the outline at which the bands meet, above the elements."""
    edge: float
    refinement: float

    @cached_property
    def _thickness(self) -> Floats:
        return np.asarray(abs(np.concatenate([band.reach for band in self.bands], axis=1) + self.crest))

    @cached_property
    def layers(self) -> list[int]:
        """In every band."""
        sides = (
            Stretch(each.max(), self.edge, FREE, FREE, _GROWTH, self.refinement) for each in self._thickness
        )
        return [side.count + 1 for side in sides]

    @cached_property
    def thinnest(self) -> float:
        """Of the cells. Those that are not a band's layers are not as long, and count for less."""
        cells = self._cells()
        shortest = 1.5 * abs(cells - np.roll(cells, 1, axis=1)).min()
        return float(min((self._thickness.min(axis=1) / self.layers).min(), shortest))

    def shares(self, band: Band, side: int) -> Floats:
        """(layers + 1, lines): how far each point lies from the element's side towards the front."""
        thickness = abs(band.reach_at(band.lines)[side] + self.crest)
        return graded(thickness, self.edge / self.refinement, self.layers[side])

    def _cells(self) -> Points:
        parts = list(self.quads)
        for band in self.bands:
            for side, reach in enumerate(band.reach_at(band.lines)):
                shares = self.shares(band, side)
                parts.append(
                    cells_of(band.points((reach + self.crest) * shares - self.crest, side, shares), side)
                )
        return np.concatenate(parts)

    def worst_face(self) -> tuple[float, complex]:
        """Its distortion, and its place. Infinite for a folded cell, or one far too thin."""
        cells = self._cells()
        sides = abs(cells - np.roll(cells, 1, axis=1)).min(axis=1)
        if (merit := np.minimum(squareness(cells), sides * self.refinement / self.edge)).min() < 0.015:
            return math.inf, cells[merit.argmin(), 0]
        ends = np.roll(cells, -1, axis=1)
        spans = (cells.conj() * ends).imag
        centres = ((cells + ends) * spans).sum(axis=1, keepdims=True) / (3 * spans.sum(axis=1, keepdims=True))
        middles, numbers = ((cells + ends) / 2).ravel(), self.sheet.numbers((cells + ends) / 2).ravel()
        order, to_face = np.argsort(numbers, kind="stable"), middles - centres.repeat(4)
        twins = np.flatnonzero(np.diff(numbers[order]) == 0)
        own, other = order[twins], order[twins + 1]
        runs = (ends - cells).ravel()
        found = face_distortion(runs[own], to_face[own], to_face[own] - to_face[other])
        # Below the crest a face on a rim is a wall.
        rims = np.concatenate(
            [band.rim.beside(band.lines, -self.crest + 0 * band.lines) for band in self.bands]
        )
        on_rim = self.sheet.nearest(rims, np.stack([cells, ends]).reshape(2, -1))[0].max(axis=0) < SAME
        walls = np.flatnonzero(on_rim | self.sheet.on_side(middles))
        found = np.concatenate([found, wall_distortion(runs[walls], to_face[walls])])
        return float(found.max()), middles[np.concatenate([own, walls])[found.argmax()]]


@lru_cache(maxsize=256)
def view_of(
    plan: Plan, pitches: int, walls: float | None, twice: bool, edge: float, refinement: float, parts: int
) -> View:
    """InputError, with the place, if the pattern cannot be meshed.

    Every resolution divides the same blocks, into `parts` cells each way, as a grid study needs. Where a
    pattern is too intricate for such large blocks, each block is one cell.
    """
    sheet, crest = sheet_of(plan, pitches, walls, twice), Side(plan.section).crest.real
    best, least, fault = None, _BEARABLE, InputError()
    # Rounding a side skews the cells at a sharp corner further than the plan view shows.
    narrow = 0.55 if crest and any(abs(rim.turns).max() > _SHARP for rim in rims_of(sheet)) else 1
    for blocks, corner in product((parts, 1), _CORNERS):
        try:
            view = _view(sheet, crest, edge, narrow * corner * edge, refinement, blocks)
        except InputError as error:
            fault = error
            continue
        worst, place = view.worst_face()
        if worst < least:
            best, least = view, worst
        if worst < _GOOD:
            break
        fault = sheet.fault(place, "its cells would be too distorted")
    if best is None:
        raise fault
    return best


def _view(sheet: Sheet, crest: float, edge: float, corner: float, refinement: float, parts: int) -> View:
    bands = bands_of(sheet, rims_of(sheet), crest, (corner, _AT_CORNER * edge), refinement / parts, parts)
    bands, triangles = filled(sheet, [_unfolded(sheet, band, crest) for band in bands], refinement / parts)
    quads = [
        quadrilaterals(sheet, triangles[side], [band.front(side) for band in bands], parts) for side in (0, 1)
    ]
    return View(sheet, bands, quads, crest, edge, refinement)


def cells_of(grid: np.ndarray, side: int) -> np.ndarray:
    """The cells, anticlockwise, of a band's points by layer and line."""
    corners = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack(corners[:: 1 if side else -1], axis=-1).reshape(-1, 4)


def _tried(band: Band, side: int) -> Points:
    return cells_of(band.points(band.reach_at(band.lines)[side] * _TRIED_AT, side, _TRIED_AT), side)


def _unfolded(sheet: Sheet, band: Band, crest: float) -> Band:
    """Thinner where its cells lie flat, for as long as that helps."""
    for side in (0, 1):
        tried, least = band, np.inf
        for _ in range(_MOST_THINNINGS):
            cells = _tried(tried, side)
            lack = np.maximum(_FLAT - squareness(cells), 0)
            if lack.sum() < 0.7 * least:
                band, least = tried, lack.sum()
            if not lack.any():
                break
            tried = tried.thinned(sheet, cells[lack > 0].mean(axis=1), side, crest)
    return band
