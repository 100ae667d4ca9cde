"""Estimates against the resolved runs of rows that had no part in making them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from cfdsah.estimate.corrector import estimate
from cfdsah.estimate.prior import Prior
from cfdsah.estimate.process import Array
from cfdsah.estimate.rows import Row, Z, known, sampling_deviations
from cfdsah.validation.atlas import Atlas

NAMES = ("Nu", "Nu_isothermal", "f", "THPP")


def misses(prior: Prior, rows: Sequence[Row]) -> tuple[Array, Array]:
    """(names, rows), as logarithms: each estimate over its resolved value, and the band that it was given.

    A run loses the measured bias of its grid, but no allowance is made for its other errors.
    """
    errors, biases, bands = [], [], []
    for row in rows:
        ((found, _),) = estimate(prior, [replace(row, runs=())])
        run = row.runs[0]
        biases.append(prior.grids.bias(run)[: len(NAMES)])
        errors.append([getattr(found, f"{name}_corrected") / known(run.performance, name) for name in NAMES])
        bands.append([getattr(found, f"{name.removesuffix('_isothermal')}_band") for name in NAMES])
    return (np.log(errors) + biases).T, np.log1p(bands).T


def own_errors(prior: Prior, rows: Sequence[Row]) -> Array:
    """The same shape: the 95 % half-width of each resolved value, from its grid, box and sampling."""
    found = []
    for run in (row.runs[0] for row in rows):
        shared = prior.grids.deviations(run.case, run.sizes, known(run.performance, "f"))
        own = prior.grids.noise(run.case, run.sizes, sampling_deviations(run.sampling)[: len(NAMES)])
        found.append(np.hypot(math.hypot(*shared), own))
    return np.asarray(Z * np.array(found).T)


def unseen(
    atlas: Atlas, rows: Sequence[Row], groups: Iterable[list[int]], like: Prior | None = None
) -> tuple[Array, Array]:
    """The same, with each group left out in turn: even of the kernel, unless `like` gives that."""
    errors, bands = np.empty((2, len(NAMES), len(rows)))
    for own in groups:
        prior = atlas.learn([row for index, row in enumerate(rows) if index not in own], like)
        errors[:, own], bands[:, own] = misses(prior, [rows[index] for index in own])
    return errors, bands
