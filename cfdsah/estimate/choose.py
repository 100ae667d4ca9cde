"""Which resolved runs bring a study's bands within an accuracy, at the least cost.

A Gaussian process's variances do not depend on what the runs will give, so the plan is known beforehand.
"""

import math
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass

import numpy as np

from cfdsah.estimate.belief import Belief, is_read_off, kin_of
from cfdsah.estimate.corrector import band
from cfdsah.estimate.prior import Prior
from cfdsah.estimate.process import Array, together
from cfdsah.estimate.rows import Row, Sizes, Z
from cfdsah.study.case import Case

_MOST_WATCHED, MOST_OFFERED = 400, 80
"""Of a large group, so many well-spread rows stand for all, and so many may be resolved."""
_AIM = 0.9
"""Runs are scored by what they take off each variance above this share of the target's. So the last ones
still count for more than nothing."""
_NEGLIGIBLE = 1e-3
"""Of the target's variance."""


@dataclass(frozen=True)
class Option:
    """A run that could be made."""

    case: Case
    sizes: Sizes
    seconds: float


Offer = Callable[[Row], Sequence[Option]]


@dataclass(frozen=True)
class Choice:
    runs: tuple[Option, ...]
    """Those that teach most for their cost first."""
    widest: float
    """The band of Nu or f that is expected to be left."""

    @property
    def seconds(self) -> float:
        return sum(each.seconds for each in self.runs)


class Planner:
    """For the `wanted` rows; the others only lend their runs. `offer` gives those that a row could have."""

    def __init__(
        self, prior: Prior, rows: Sequence[Row], wanted: Set[Row], offer: Offer, most: int = MOST_OFFERED
    ) -> None:
        fixed = {row for row in rows if is_read_off(prior, row)}
        self._least = max((prior.smooth.deviation_at(row.case) ** 2 for row in fixed & wanted), default=0.0)
        kins = kin_of(row for row in rows if row not in fixed and (row in wanted or row.runs))
        self._groups = [_Group(Belief(prior, kin), wanted, offer, most) for kin in kins if wanted & set(kin)]

    def choose(self, accuracy: float, seconds: float = math.inf) -> Choice:
        """Each time the run that narrows the bands most for its cost. Spare ones are then dropped."""
        target = (math.log1p(accuracy) / Z) ** 2
        trials, taken = [_Trial(group, target) for group in self._groups], list[tuple[_Trial, int]]()
        while offers := [(*best, trial) for trial in trials if (best := trial.best(seconds))]:
            _, index, trial = max(offers, key=lambda each: each[0])
            trial.take(index)
            taken.append((trial, index))
            seconds -= trial.group.options[index].seconds
        left = [trial.prune() for trial in trials]
        runs = tuple(trial.group.options[index] for trial, index in taken if index in trial.taken)
        return Choice(runs, band(max([self._least, *left])))


class _Group:
    """The covariances of Nu and of f: among the watched rows' truths, and then the runs on offer."""

    def __init__(self, belief: Belief, wanted: Set[Row], offer: Offer, most: int) -> None:
        quantities, grids = [belief.heat, 2], belief.prior.grids
        watched = _spread(belief, [index for index, row in enumerate(belief.rows) if row in wanted])
        offered = [(row, each) for row in watched[:most] for each in offer(belief.rows[row])]
        self.options, self.watched = [each for _, each in offered], len(watched)
        deviations = np.array([
            grids.deviations(each.case, each.sizes, belief.friction(row))
            for row, each in offered
        ])  # fmt: skip
        runs = belief.places.part([row for row, _ in offered]).as_runs(deviations)
        places = together([belief.places.part(watched), runs])
        self.covariances = belief.posterior.covariances(places, places)[quantities]
        own = (grids.noise(o.case, o.sizes, [o.case.solver.sampling_error / Z]) for o in self.options)
        noise = np.concatenate([np.zeros(self.watched), *own]) ** 2
        self.covariances = (self.covariances + np.diag(noise)) * belief.widening[quantities, None, None]
        self.seconds = np.array([each.seconds for each in self.options])

    def left(self, taken: Sequence[int]) -> float:
        """The largest variance after these runs."""
        seen, rows = self.watched + np.array(taken, dtype=int), slice(self.watched)
        among, towards = self.covariances[:, seen[:, None], seen], self.covariances[:, seen, rows]
        before = np.diagonal(self.covariances[:, rows, rows], axis1=1, axis2=2)
        return float((before - (towards * np.linalg.solve(among, towards)).sum(axis=1)).max())


def _spread(belief: Belief, rows: list[int]) -> list[int]:
    """The row with the widest band, and then each time the one that is furthest from those chosen."""
    points = belief.places.traits[rows] / belief.prior.kernel.lengths.min(axis=0)
    chosen, nearest = [int(belief.truths()[1][belief.heat, rows].argmax())], np.full(len(rows), np.inf)
    while len(chosen) < min(_MOST_WATCHED, len(rows)):
        nearest = np.minimum(nearest, np.linalg.norm(points - points[chosen[-1]], axis=1))
        nearest[chosen[-1]] = -1
        chosen.append(int(nearest.argmax()))
    return [rows[each] for each in chosen]


class _Trial:
    """One group on its way to one target."""

    def __init__(self, group: _Group, target: float) -> None:
        self.group, self._target, self.taken = group, target, list[int]()
        self._covariances = group.covariances.copy()
        self._score()

    def best(self, seconds: float) -> tuple[float, int] | None:
        """The gain for each second, and the option."""
        worth = np.where(self.group.seconds <= seconds, self._gains / self.group.seconds, 0)
        return (float(worth.max()), int(worth.argmax())) if worth.any() else None

    def take(self, index: int) -> None:
        place = self.group.watched + index
        column = self._covariances[:, place].copy()
        self._covariances -= column[:, :, None] * (column / column[:, [place]])[:, None]
        self.taken.append(index)
        self._score()

    def prune(self) -> float:
        """Drops the dearest runs that the target does not need. Gives the largest variance that is left."""
        for index in sorted(self.taken, key=lambda each: -self.group.seconds[each]):
            if self.group.left(others := [each for each in self.taken if each != index]) <= self._target:
                self.taken = others
        return self.group.left(self.taken)

    def _score(self) -> None:
        count, variances = self.group.watched, np.diagonal(self._covariances, axis1=1, axis2=2)
        excess = np.where(variances[:, :count] > self._target, variances[:, :count] - _AIM * self._target, 0)
        cuts = self._covariances[:, :count, count:] ** 2 / np.maximum(variances[:, None, count:], 1e-12)
        self._gains: Array = np.minimum(cuts, excess[..., None]).sum(axis=(0, 1))
        self._gains[self._gains < _NEGLIGIBLE * self._target] = 0
        self._gains[self.taken] = 0
