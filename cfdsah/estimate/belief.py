"""What is believed of rows that share their settings, from the atlas and from their own resolved runs."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from cfdsah.estimate.doubts import doubt_of
from cfdsah.estimate.grids import GridErrors
from cfdsah.estimate.prior import Prior
from cfdsah.estimate.process import Array, Places, Posterior, Seen
from cfdsah.estimate.rows import QUANTITIES, Row, Run, known, logarithms, own_heat, sampling_deviations
from cfdsah.estimate.smooth import SmoothTable, is_tabulated
from cfdsah.estimate.traits import GIVEN, TRAITS, UNITS, USUAL, flow_traits, given_traits, strengths
from cfdsah.shapes import Shape, Smooth
from cfdsah.study.settings import Model

_ANYTHING = 1.0
"""A deviation that says next to nothing."""
_TRUST = 4
"""The prior's widths count as so many runs against a study's own, if those scatter more."""


def is_read_off(prior: Prior, row: Row) -> bool:
    """Whether the smooth table speaks for it. Its own run counts beyond that, or if its turbulence died."""
    if not is_tabulated(row.case) or any(not run.sampling.turbulent for run in row.runs):
        return False
    return prior.smooth.covers(row.case) or not row.runs


def kin_of(rows: Iterable[Row]) -> list[list[Row]]:
    """The rows that can learn from each other. One that is only resolved stands alone."""
    groups: dict[Hashable, list[Row]] = {}
    for row in rows:
        case = row.case
        shared = case.duct, case.air, case.model, case.wall, isinstance(case.shape, Smooth)
        groups.setdefault(row if case.is_resolved else shared, []).append(row)
    return list(groups.values())


class Belief:
    """Of one such group. Arrays are (quantities, rows), and hold logarithms."""

    def __init__(self, prior: Prior, rows: Sequence[Row]) -> None:
        self.prior, self.rows, case = prior, rows, rows[0].case
        is_smooth = isinstance(case.shape, Smooth)
        self.knows_model = case.model.turbulence == Model.turbulence and not case.model.coefficients
        """Whether the atlas was solved with it."""
        self.heat = own_heat(case)
        self._starts = np.array([start_of(row, prior.smooth if self.knows_model else None) for row in rows]).T
        self._uses_atlas = self.knows_model and not is_smooth
        self._known = len(prior.atlas.places.traits) * self._uses_atlas
        doubts = np.array([self._doubt(row, is_smooth) for row in rows])
        self.places = places_of(rows, prior.flows, doubts)
        self.posterior, squares = self._seen()
        count = sum(len(row.runs) for row in rows)
        # Runs that surprise are first put down to the model, whose error further runs can remove.
        if (surplus := (squares - count)[[self.heat, 2], None] / (_TRUST + count)).max() > 0:
            expected = self.posterior.at(self.places, self._known)[1][[self.heat, 2]]
            self.places.errors[:, 3] = np.sqrt(doubts**2 + (surplus * expected).max(axis=0))
            self.posterior, squares = self._seen()
        self.widening: Array = np.maximum(squares / (_TRUST + count), 1)
        """For each quantity, the factor on its variances: what is left is put down to the runs too."""

    def truths(self) -> tuple[Array, Array]:
        """The means, and the variances."""
        means, variances = self.posterior.at(self.places)
        return self._starts + means, variances * self.widening[:, None]

    def variances_without_runs(self) -> Array:
        return self.posterior.at(self.places, self._known)[1] * self.widening[:, None]

    def friction(self, index: int) -> float:
        """Of that row, roughly, even if it is not yet solved."""
        smooth = self.prior.smooth.logarithms(self.rows[index].case)[2]
        return math.exp(smooth + (USUAL + UNITS * self.places.traits[index])[GIVEN])

    def _seen(self) -> tuple[Posterior, Array]:
        """With the sum of the squares of their own runs' surprises."""
        prior, kernel = self.prior, self.prior.kernel
        own = [
            seen_in(run, prior.grids, self.places.part([index]), self._starts[:, index])
            for index, row in enumerate(self.rows)
            for run in row.runs
        ]
        kernel = kernel if self._uses_atlas else replace(kernel, sizes=0 * kernel.sizes)
        posterior = Posterior(kernel, Seen.joined([prior.atlas.part(slice(self._known)), *own]))
        return posterior, (posterior.surprises[:, self._known :] ** 2).sum(axis=1)

    def _doubt(self, row: Row, is_smooth: bool) -> float:
        prior, model = self.prior, row.case.model
        if row.case.is_resolved:
            return _ANYTHING
        if self.knows_model:
            return math.hypot(doubt_of(row), prior.smooth.deviation_at(row.case) * is_smooth)
        measured = None if model.coefficients else prior.models.get(model.turbulence)
        return math.hypot(doubt_of(row), measured or max(prior.models.values()))


def start_of(row: Row, smooth: SmoothTable | None) -> Array:
    """What the process is a ratio to: the simulated values, less the model's error in a smooth duct."""
    values = np.array(logarithms(row.simulated)) if row.simulated else np.zeros(len(QUANTITIES))
    return values + smooth.ratio(row.case) if smooth else values


def seen_in(run: Run, grids: GridErrors, place: Places, start: Array) -> Seen:
    value = logarithms(run.performance) - grids.bias(run) - start
    errors = grids.deviations(run.case, run.sizes, known(run.performance, "f"), run.sampling.turbulent)
    noise = grids.noise(run.case, run.sizes, sampling_deviations(run.sampling))
    return Seen(place.as_runs(errors), value[:, None], noise[:, None])


def places_of(rows: Sequence[Row], flows: Array, doubts: Array) -> Places:
    """`flows` foretells the modelled traits of a row that is not yet solved."""
    unknown = [math.nan] * (len(TRAITS) - GIVEN)
    raw = [
        [*given_traits(row.case), *(flow_traits(row.simulated) if row.simulated else unknown)] for row in rows
    ]
    traits = (raw - USUAL) / UNITS
    foretold = flows[0] + traits[:, :GIVEN] @ flows[1:]
    traits[:, GIVEN:] = np.where(np.isnan(traits[:, GIVEN:]), foretold, traits[:, GIVEN:])
    numbers: dict[Hashable, int] = {}
    layouts = [numbers.setdefault(_layout_of(row.case.shape), len(numbers)) for row in rows]
    return Places(traits, strengths(traits), np.outer(doubts, [0, 0, 0, 1]), np.array(layouts))


def _layout_of(shape: Shape) -> Hashable:
    """Shapes share one if only their sizes or their sections differ."""
    given = (each for name, each in shape.parameters().items() if name not in ("section", "points"))
    return shape.name, *(each for each in given if isinstance(each, str | tuple))
