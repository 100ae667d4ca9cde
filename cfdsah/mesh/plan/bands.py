"""Bands of thin cells on both sides of each rim: how thick they may be, and where their columns stand."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cfdsah.mesh.extrude import Indices
from cfdsah.mesh.plan.rims import Rim
from cfdsah.mesh.plan.sheet import Points, Sheet
from cfdsah.mesh.spacing import Floats
from cfdsah.shapes.glue import CORNER

_THICKEST = 0.5
_SHARES = 0.72, 0.64
"""Of the room, in the air and within the element."""
_NEARLY = np.array([[0.95], [0.78]])
"""A mitre between curved sides misses its distance a little."""
_TAPER = 0.5
"""The most that a band's thickness changes over a unit of its length."""
_HALVINGS = 8
_GROWTH = 0.31
_LONGEST = 0.9
_SAG = 0.08
"""The most by which a side of the front cuts across a bend."""
_TURN = math.radians(9)
"""A curved rim gets one more column, at `medium`, for each such turn."""


@dataclass(frozen=True, eq=False)
class Band:
    """The cells beside one rim. Its front is made of straight sides, each of which meets a coarse cell."""

    rim: Rim
    samples: Floats
    """Distances along the rim."""
    reach: Floats
    """(2, samples): the signed distance of the band's front, in the air and within the element."""
    weight: Floats
    """The number of columns up to each sample, at `medium`."""
    pairs: Floats
    """The distances along the rim that part those sides. Each side has a pair of blocks."""
    parts: int
    """The columns in a block."""

    def reach_at(self, s: Floats) -> Floats:
        return np.array([np.interp(s, self.samples, side) for side in self.reach])

    @property
    def fronts(self) -> Points:
        """(2, pairs + 1)."""
        return self.rim.beside(self.pairs, self.reach_at(self.pairs))

    @cached_property
    def lines(self) -> Floats:
        """The distances along the rim that part the columns."""
        count, within = len(self.pairs), 2 * self.parts
        weights = np.interp(self.pairs, self.samples, self.weight)
        even = np.interp(np.arange((count - 1) * within + 1) / within, np.arange(count), weights)
        lines = np.interp(even, self.weight, self.samples)
        lines[::within] = self.pairs
        return np.asarray(lines)

    def points(self, distance: Floats, side: int, share: Floats) -> Points:
        """On the lines, at a distance from the rim. As `share` nears 1 they join the front's sides."""
        return np.asarray(self.rim.beside(self.lines, distance) + share * self._bulges[side])

    def front(self, side: int) -> Points:
        """Where the lines end."""
        return self.points(self.reach_at(self.lines)[side], side, np.ones(1))

    @cached_property
    def _bulges(self) -> Points:
        """From the line beside the rim to the straight sides that stand for it."""
        within, curves = 2 * self.parts, self.rim.beside(self.lines, self.reach_at(self.lines))
        start, chord = curves[:, :-1:within, None], np.diff(curves[:, ::within])[..., None]
        points = curves[:, :-1].reshape(2, -1, within)
        along = np.maximum.accumulate(np.clip(((points - start) / chord).real, 0, 1), axis=2)
        straight = start + chord * (0.7 * along + 0.3 * np.arange(within) / within)
        return np.pad((straight - points).reshape(2, -1), ((0, 0), (0, 1)))

    def thinned(self, sheet: Sheet, places: Points, side: int, crest: float) -> "Band":
        """Thinner on one side, where its front is nearest to the places."""
        sign, reach = 1 - 2 * side, self.reach.copy()
        thickness = sign * reach[side] - side * crest
        middle = self.rim.beside(self.samples, reach[side] * 0.6)
        near = sheet.nearest(places, middle)[0] < 0.7 * abs(reach[side])
        thickness = _tapered(self.rim, self.samples, np.where(near, 0.7, 1) * thickness, sign)
        reach[side] = sign * (thickness + side * crest)
        return replace(self, reach=reach)

    def split(self, pairs: Indices) -> "Band":
        """With the pairs of these indices halved."""
        return replace(self, pairs=np.union1d(self.pairs, self.lines[(2 * pairs + 1) * self.parts]))


def bands_of(
    sheet: Sheet, rims: list[Rim], crest: float, widths: tuple[float, float], density: float, parts: int
) -> list[Band]:
    """`crest` is the depth at which the elements' tops begin.

    `widths` are those of a narrow column, and of the widest one at a corner.
    `density` is the number of blocks for each column at `medium`.
    """
    samples = [_samples(rim) for rim in rims]
    bands = []
    for rim, s, (outer, inner) in zip(rims, samples, _rooms(sheet, rims, samples, crest), strict=True):
        outer = _tapered(rim, s, np.minimum(_SHARES[0] * outer, _THICKEST), 1)
        inner = _tapered(rim, s, np.minimum(_SHARES[1] * (inner - crest), _THICKEST), -1)
        if (thinnest := np.minimum(outer, inner)).min() < 2e-3:
            raise sheet.fault(complex(rim.at(s[thinnest.argmin()])), "a part or a gap is too thin")
        weight = _weight(sheet, rim, s, outer, widths, density)
        bands.append(
            Band(rim, s, np.array([outer, -crest - inner]), weight, _pairs(rim, s, weight * density), parts)
        )
    return _facing(sheet, _facing(sheet, bands))


def _samples(rim: Rim) -> Floats:
    """Closest at the corners."""
    ends = rim.stations[rim.breaks]
    counts = 7 + np.ceil(np.diff(ends) / 0.2).astype(int)
    runs = [
        a + (b - a) * (1 - np.cos(np.linspace(0, np.pi, count)[:-1])) / 2
        for a, b, count in zip(ends, ends[1:], counts, strict=False)
    ]
    return np.concatenate([*runs, ends[-1:]])


def _rooms(sheet: Sheet, rims: list[Rim], samples: list[Floats], crest: float) -> list[Floats]:
    """How far a line beside each rim gets, on both sides, before another part of the outline is nearer."""
    parts, sides = np.cumsum([len(s) for s in samples])[:-1], np.array([[1.0], [-1.0]])
    mitres = np.concatenate([rim.mitres(s) for rim, s in zip(rims, samples, strict=True)], axis=1)
    step = math.log(1e4)
    room = np.full((2, sum(map(len, samples))), 2 * max(_THICKEST, crest) / math.exp(step))
    for _ in range(_HALVINGS + 2):
        step /= 2
        tried = sides * room * math.exp(step)
        lines = zip(rims, samples, np.split(tried, parts, axis=1), strict=True)
        points = np.concatenate([rim.beside(s, distance) for rim, s, distance in lines], axis=1)
        fits = sides * sheet.distance(points) > _NEARLY * mitres * abs(tried) - 1e-3
        fits &= sheet.wraps | (abs(points.imag - sheet.width / 2) < sheet.width / 2 + 1e-7)
        room = np.where(fits, abs(tried), room)
    return np.split((1 + _NEARLY) / 2 * room, parts, axis=1)


def _tapered(rim: Rim, s: Floats, thickness: Floats, side: int) -> Floats:
    """Nowhere thicker, and changing slowly: most slowly where a sharp mitre draws the lines along."""
    ends, turns = rim.stations[rim.breaks], side * rim.turns[rim.breaks]
    slants = np.tan(abs(turns) / 2)
    at = np.searchsorted(s, ends - 1e-12)
    thickness = thickness.copy()
    thickness[at] = np.minimum(thickness[at], 1.5 * _THICKEST / np.hypot(1, slants))
    middles, slope = (s[1:] + s[:-1]) / 2, np.full(len(s) - 1, _TAPER)
    for end, slant, index in zip(
        ends[turns < -CORNER], slants[turns < -CORNER], at[turns < -CORNER], strict=True
    ):
        near = abs(middles - end) < 2.5 * slant * thickness[index]
        slope[near] = np.minimum(slope[near], 0.25 / slant)
    return _limited(thickness, np.concatenate([[0], np.cumsum(slope * np.diff(s))]), rim.closed)


def _limited(values: Floats, rise: Floats, closed: bool) -> Floats:
    """The largest values, none above the given one, that differ by no more than `rise` does."""
    for _ in range(1 + closed):
        values = np.minimum.accumulate(values - rise) + rise
        values = np.minimum.accumulate((values + rise)[::-1])[::-1] - rise
        values[[0, -1]] = values[[0, -1]].min() if closed else values[[0, -1]]
    return values


def _weight(
    sheet: Sheet, rim: Rim, s: Floats, thickness: Floats, widths: tuple[float, float], density: float
) -> Floats:
    """Columns are narrow at corners, on bends and where the band is thin."""
    narrow, at_corner = widths
    longest = min(
        _LONGEST,
        rim.length / (30 if rim.closed else 15),
        sheet.length / 7,
        sheet.width / (7 if sheet.wraps else 3.5),
    )
    sizes = np.minimum(
        np.maximum(np.where(thickness < _THICKEST, 1.5 * min(1, density) ** 0.7 * thickness, np.inf), narrow),
        max(longest, narrow),
    )
    turns, at = abs(rim.turns[rim.breaks]), np.searchsorted(s, rim.stations[rim.breaks] - 1e-12)
    sharp = np.minimum(at_corner, narrow / np.maximum(np.tan(turns / 2), 1) ** 1.3)
    sharp *= np.clip(math.radians(60) / np.maximum(turns, 1e-9), 1, None)
    sizes[at] = np.minimum(sizes[at], np.where(turns > CORNER, sharp, np.inf))
    sizes = _limited(sizes, _GROWTH * s, rim.closed)
    ratio = sizes[1:] / sizes[:-1]
    # The mean of 1 / size over a step along which the size changes evenly.
    mean = np.where(abs(ratio - 1) > 1e-6, np.log(ratio) / np.where(ratio == 1, 1, ratio - 1), 1) / sizes[:-1]
    bends = np.where(abs(rim.turns) > CORNER, 0, abs(rim.turns))[1:-1]
    turned = np.interp(s, (rim.stations[1:] + rim.stations[:-1]) / 2, np.concatenate([[0], np.cumsum(bends)]))
    straight = np.sqrt(np.diff(turned) * np.diff(s) / (2 * _SAG)) / density
    return np.concatenate(
        [[0], np.cumsum(np.maximum(np.hypot(mean * np.diff(s), np.diff(turned) / _TURN), straight))]
    )


def _pairs(rim: Rim, s: Floats, blocks: Floats) -> Floats:
    at = np.searchsorted(s, rim.stations[rim.breaks] - 1e-12)
    runs = [
        np.interp(np.linspace(a, b, 1 + max(1, round((b - a) / 2)))[:-1], blocks, s)
        for a, b in zip(blocks[at], blocks[at[1:]], strict=False)
    ]
    for run, start in zip(runs, rim.stations[rim.breaks], strict=False):
        run[0] = start
    return np.concatenate([*runs, [rim.length]])


def _facing(sheet: Sheet, bands: list[Band]) -> list[Band]:
    """With the lines on opposite sides of a narrow element drawn level with each other."""
    places = np.concatenate([band.rim.at(band.pairs) for band in bands])
    fronts = np.concatenate([band.fronts[1] for band in bands])
    ways = np.concatenate([np.gradient(band.rim.at(band.pairs), band.pairs) for band in bands])
    free = np.concatenate([~np.isin(band.pairs, band.rim.stations[band.rim.breaks]) for band in bands])
    slack = np.concatenate(
        [np.minimum(*(np.pad(np.diff(band.pairs), ends) for ends in ((0, 1), (1, 0)))) for band in bands]
    )
    _, near = sheet.nearest(fronts, fronts, min(6, len(fronts)))
    across = sheet.shortest(fronts[near] - fronts[:, None]) / ways[:, None]
    opposite = (
        ((ways[near] / ways[:, None]).real < -0.9)
        & (across.imag > 0)
        & (across.imag < 2 * abs(fronts - places)[:, None])
    )
    own, choice = np.arange(len(near)), opposite.argmax(axis=1)
    partner = near[own, choice]
    mutual = free & opposite.any(axis=1) & (partner[partner] == own)
    moves = np.clip(across[own, choice].real / 2, -0.25 * slack, 0.25 * slack) * mutual
    parts = np.split(moves, np.cumsum([len(band.pairs) for band in bands])[:-1])
    return [replace(band, pairs=band.pairs + move) for band, move in zip(bands, parts, strict=True)]
