"""A Gaussian process for the logarithm of truth over simulation, with the resolved runs' own errors in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


class Places(NamedTuple):
    """Where the ratio is wanted, or seen."""

    traits: Array
    """(places, traits), each less its usual value and in its unit."""
    strengths: Array
    """(places, 2): a factor on the process's deviation; and how far the roughness varies across the flow."""
    errors: Array
    """(places, 4): the deviations of errors that similar places share. The first three are a run's grid and
    box, and are 0 for the truth. The last is the doubt about settings that the atlas lacks."""
    layouts: Array
    """A number for each way to lay elements out in plan."""

    def part(self, index: slice | list[int]) -> "Places":
        return Places(*(each[index] for each in self))

    def as_runs(self, deviations: Array) -> "Places":
        """With these three errors of a run."""
        return self._replace(errors=np.column_stack([np.reshape(deviations, (-1, 3)), self.errors[:, 3]]))


def together(parts: Sequence[Places]) -> Places:
    return Places(*map(np.concatenate, zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False)
class Kernel:
    """A trend that is linear in the traits, and two waves about it: a broad one and a narrow one.

    The traits do not tell how elements are laid out in plan. So each layout has a broad wave of its own too.
    """

    slopes: Array
    """For each trait, how steep the trend may be."""
    lengths: Array
    """(waves, traits): how far each wave stays correlated."""
    sizes: Array
    """(quantities, 5): the deviations of the level, the trend, the two waves and a layout's."""

    def covariances(self, first: Places, second: Places) -> Array:
        """(quantities, first, second)."""
        broad, narrow = (_matern(first.traits / each, second.traits / each) for each in self.lengths)
        trend = (first.traits * self.slopes**2) @ second.traits.T
        strengths, spatial = (np.outer(first.strengths[:, i], second.strengths[:, i]) for i in (0, 1))
        layout = spatial * broad * (first.layouts[:, None] == second.layouts)
        own = np.tensordot(self.sizes**2, [np.ones(trend.shape), trend, broad, narrow, layout], 1)
        return np.asarray(own * strengths + first.errors @ second.errors.T * (broad + narrow) / 2)

    def variances(self, places: Places) -> Array:
        """(quantities, places)."""
        trend, ones = places.traits**2 @ self.slopes**2, np.ones(len(places.traits))
        strengths, spatial = places.strengths.T**2
        own = self.sizes**2 @ [ones, trend, ones, ones, spatial]
        return np.asarray(own * strengths + (places.errors**2).sum(axis=1))


def _matern(first: Array, second: Array) -> Array:
    """Of order 3/2, whose samples have a slope but may bend anywhere."""
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    apart = np.sqrt(3 * np.maximum(squares, 0))
    return np.asarray((1 + apart) * np.exp(-apart))


class Seen(NamedTuple):
    """Resolved runs. Both arrays are (quantities, runs)."""

    places: Places
    values: Array
    noise: Array
    """Deviations of sampling, which no two runs share."""

    def part(self, index: slice | list[int]) -> "Seen":
        return Seen(self.places.part(index), self.values[:, index], self.noise[:, index])

    @staticmethod
    def joined(parts: Sequence["Seen"]) -> "Seen":
        places, values, noise = zip(*parts, strict=True)
        return Seen(together(places), np.hstack(values), np.hstack(noise))


class Posterior:
    """What is believed once some runs are seen (Rasmussen and Williams 2006, algorithm 2.1)."""

    def __init__(self, kernel: Kernel, seen: Seen) -> None:
        self.kernel, self._places = kernel, seen.places
        among = kernel.covariances(seen.places, seen.places)
        lower = np.linalg.cholesky(among + seen.noise[:, None] ** 2 * np.eye(len(seen.places.traits)))
        self._lower = lower
        self.surprises: Array = np.linalg.solve(lower, seen.values[..., None])[..., 0]
        """Each run's miss from what those before it foretold, in deviations."""
        self.misfit = float(
            (self.surprises**2).sum() / 2 + np.log(np.diagonal(lower, axis1=1, axis2=2)).sum()
        )
        """The negative logarithm of the runs' probability, less a constant."""

    def at(self, places: Places, first: int | None = None) -> tuple[Array, Array]:
        """The means and the variances; from the first so many runs alone, if that is given."""
        weights = self._weights(places)[:, :first]
        means = (self.surprises[:, :first, None] * weights).sum(axis=1)
        return means, np.maximum(self.kernel.variances(places) - (weights**2).sum(axis=1), 0)

    def covariances(self, first: Places, second: Places) -> Array:
        explained = self._weights(first).transpose(0, 2, 1) @ self._weights(second)
        return np.asarray(self.kernel.covariances(first, second) - explained)

    def _weights(self, places: Places) -> Array:
        return np.asarray(np.linalg.inv(self._lower) @ self.kernel.covariances(self._places, places))
