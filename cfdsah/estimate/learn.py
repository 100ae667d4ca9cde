"""The prior, from rows that were solved both ways. Nothing here runs when a study is read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from cfdsah.base.errors import InputError
from cfdsah.estimate.belief import places_of, seen_in, start_of
from cfdsah.estimate.grids import GridErrors
from cfdsah.estimate.prior import Prior
from cfdsah.estimate.process import Array, Kernel, Posterior, Seen
from cfdsah.estimate.rows import QUANTITIES, Row, Z, logarithms
from cfdsah.estimate.smooth import SmoothTable, terms
from cfdsah.estimate.traits import GIVEN, TRAITS, channel_reynolds

_SHAPING = ("ramp", "lee", "slant", "sides", "overhang", "bulk")
_GUESSES = np.log(
    [
        *[1.0] * len(TRAITS),
        *[4.0] * len(TRAITS),
        *(1.0 if name in _SHAPING else 3.0 for name in TRAITS),
        *(0.2, 0.04, 0.1, 0.05, 0.1),
        *[1.0] * len(QUANTITIES),
    ]
)
"""Where the search starts: each trait's slope and its two lengths, in its unit; the sizes of
the kernel's five parts; and each quantity's share of them. The narrow wave sets one section apart."""
_LEEWAY = 0.2
"""The deviation of each of those logarithms from its guess, before any row is seen. With more, a few
families draw the lengths to themselves, and a new family is missed by more."""
_SMOOTH_SOLVER = 0.01
"""The deviation of the solver's smooth channel from others' direct simulations."""


def smooth_table(rows: Sequence[Row]) -> SmoothTable:
    """From modelled smooth rows. Each run counts alike, since the shortest tend to look the calmest."""
    pairs = [(row, run) for row in rows for run in row.runs if run.sampling.turbulent]
    if len(pairs) <= len(terms(1)):
        raise InputError("the atlas has too few turbulent runs of the smooth duct; solve four at least.")
    reynolds = np.array([channel_reynolds(row.case) for row, _ in pairs])
    resolved = np.array([logarithms(run.performance)[:3] for _, run in pairs])
    modelled = np.array([logarithms(row.simulated)[:3] for row, _ in pairs if row.simulated])
    on_channel = resolved + np.outer(np.log(reynolds / [row.case.Re for row, _ in pairs]), [1, 1, 0])
    table = np.array([terms(each) for each in reynolds])
    curves, squares, *_ = np.linalg.lstsq(table, on_channel)
    variance = squares.max() / (len(table) - table.shape[1]) * table.shape[1] / len(table)
    deviation = math.sqrt(variance + _SMOOTH_SOLVER**2)
    return SmoothTable(
        curves, np.linalg.lstsq(table, resolved - modelled)[0], [reynolds.min(), reynolds.max()], deviation
    )


def learn(
    rows: Sequence[Row], smooth: SmoothTable, grids: GridErrors, models: Mapping[str, float],
    kernel: Kernel | None = None,
) -> Prior:  # fmt: skip
    """From rough rows with one run each. A `kernel` from other rows is kept as it is."""
    places = places_of(rows, np.zeros((GIVEN + 1, len(TRAITS) - GIVEN)), np.zeros(len(rows)))
    traits = places.traits
    places = places._replace(layouts=-1 - places.layouts)  # no study shares one with the atlas
    given = np.column_stack([np.ones(len(rows)), traits[:, :GIVEN]])
    flows = np.linalg.solve(given.T @ given + np.eye(GIVEN + 1), given.T @ traits[:, GIVEN:])
    parts = [
        seen_in(row.runs[0], grids, places.part([i]), start_of(row, smooth)) for i, row in enumerate(rows)
    ]
    atlas = Seen.joined(parts)
    return Prior(smooth, grids, kernel or _kernel(atlas, families(rows)), flows, atlas, models)


def families(rows: Sequence[Row]) -> list[list[int]]:
    """Names serve here alone: to leave out what a user's new shape would lack."""
    found: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        found.setdefault(row.case.shape.name, []).append(index)
    return list(found.values())


def _kernel(atlas: Seen, groups: list[list[int]]) -> Kernel:
    """The most probable one, widened until its bands hold 95 % of the rows of families that are left out."""

    def cost(values: Array) -> float:
        return Posterior(_built(values), atlas).misfit + float(((values - _GUESSES) ** 2).sum()) / (
            2 * _LEEWAY**2
        )

    kernel, squares = _built(minimize(cost, _GUESSES, method="L-BFGS-B", options={"ftol": 1e-7}).x), []
    for group in groups:
        own = atlas.part(group)
        others = atlas.part([index for index in range(len(atlas.places.traits)) if index not in group])
        means, variances = Posterior(kernel, others).at(own.places)
        squares.append((own.values - means) ** 2 / (variances + own.noise**2))
    factors = np.sqrt(np.quantile(np.hstack(squares), 0.95, axis=1)) / Z
    return replace(kernel, sizes=kernel.sizes * np.maximum(factors, 1)[:, None])


def _built(values: Array) -> Kernel:
    slopes, lengths, parts, shares = np.split(np.exp(values), np.cumsum([len(TRAITS), 2 * len(TRAITS), 5]))
    slopes *= [each.has_trend for each in TRAITS.values()]
    return Kernel(slopes, lengths.reshape(2, -1), np.outer(shares, parts))
