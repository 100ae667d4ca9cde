"""The error of a resolved run's grid and box, as runs of one case on several grids have shown it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from cfdsah.estimate.process import Array
from cfdsah.estimate.rows import Run, Sizes, joined, known, logarithms, sampling_deviations
from cfdsah.estimate.traits import frontal_share
from cfdsah.shapes import Body, Plan, Swept
from cfdsah.study.case import Case

_FINENESS = {"coarse": 1 / 1.4, "medium": 1.0, "fine": 1.4}
_CELLS, _FRONTAL, _WALL_UNITS = 4.0, 0.1, 10.0
"""Where the terms are 1: so many cells' lengths in the height of a rib at P/e 10; a cell of that length."""
_REST = 0.5
"""The size of the errors that neither term tells, as over a smooth wall."""
_OLDER = 0.025
"""An assumed deviation that an older revision adds, with its other grids, steps and shorter runs."""
_LEEWAY = 0.1
"""The deviation of each bias, before any run is seen."""


def coarseness(case: Case) -> float:
    """The square of the cells' size over that at `medium`."""
    return (_FINENESS[case.mesh.resolution] * case.mesh.refinement) ** -2


def terms(case: Case, cell: float, f: float) -> Array:
    """The square of a cell's length at `medium`: over the elements' height, and in wall units.

    The first counts for less where the elements stand far apart.
    """
    if not (height := case.shape.geometry(case.duct).height):
        return np.zeros(2)
    crowding = 2 * frontal_share(case) / (frontal_share(case) + _FRONTAL)
    in_wall_units = cell / case.duct.hydraulic_diameter * case.Re * math.sqrt(f / 2)
    return np.array([crowding * (_CELLS * cell / height) ** 2, (in_wall_units / _WALL_UNITS) ** 2])


def terms_of(run: Run) -> Array:
    return terms(run.case, run.sizes.cell * run.sizes.stretch, known(run.performance, "f"))


def _by_order(case: Case) -> Array:
    """A shape's own error has a part of first order, which finer grids hardly remove, and one of third."""
    return np.array([coarseness(case) ** 0.5, coarseness(case) ** 1.5])


@dataclass(frozen=True, eq=False)
class GridErrors:
    """Logarithms of a run's value over the limit's, at `medium`. They go with `coarseness`."""

    biases: Array
    """(terms, 3): for Nu, Nu_isothermal and f."""
    spreads: Array
    """The deviations of one shape's error from that, by order, for terms of size 1."""
    box: float
    """The deviation that the default box adds."""
    reach: Array
    """The largest terms that were measured. Beyond them the bias stays, and only the deviation grows."""
    cramped: Array
    """The biases of a box that is too short for its vortices, and then one shape's deviation from them."""
    jitters: Array
    """The deviation that a run's neighbours do not share, as their cells cut the elements otherwise: on a
    grid that is fitted to the elements' ends, and on any other."""

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "GridErrors":
        arrays = {name: np.array(each) for name, each in record.items() if name != "box"}
        return cls(box=record["box"], **arrays)

    def bias(self, run: Run) -> Array:
        """Of all quantities. That of a laminar flow is small, and has not been measured."""
        grid = np.minimum(terms_of(run), self.reach) @ self.biases * coarseness(run.case)
        return np.array(joined(*(grid + self.cramped[:3] * run.sizes.cramping) * run.sampling.turbulent))

    def deviations(self, case: Case, sizes: Sizes, f: float, is_turbulent: bool = True) -> Array:
        """Of the grid, by order; and of the box."""
        own = terms(case, sizes.cell, f)
        size = math.sqrt(_REST**2 + own @ np.minimum(own, self.reach))
        spreads = np.hypot(self.spreads * size, [_OLDER * sizes.is_older, 0])
        box = math.hypot(self.box / min(case.mesh.box, 1) ** 2, self.cramped[3] * sizes.cramping)
        return np.array([*spreads * _by_order(case), box * is_turbulent])

    def noise(self, case: Case, sizes: Sizes, sampling: Sequence[float]) -> Array:
        """Those deviations of sampling, with the jitter of whatever is drawn in plan or read from a file."""
        is_drawn = isinstance(case.shape.geometry(case.duct), Plan | Swept | Body)
        jitter = self.jitters[int(sizes.is_older or case.has_side_walls)] * math.sqrt(coarseness(case))
        return np.asarray(np.hypot(sampling, max(jitter * is_drawn, 1e-4)))


def measure_grids(ladders: Sequence[Sequence[Run]], rest: GridErrors) -> GridErrors:
    """In place of the grid's errors in `rest`. Each ladder holds runs of one case on two grids or more."""
    from scipy.linalg import block_diag

    runs = [run for ladder in ladders for run in ladder]
    own = np.array([terms_of(ladder[-1]) for ladder in ladders for _ in ladder])
    design = own * [[coarseness(run.case)] for run in runs]
    sizes = np.array([math.hypot(_REST, *each) for each in own])
    orders = sizes[:, None] * [_by_order(run.case) for run in runs]
    logs = (np.array([logarithms(run.performance)[:3] for run in ladder]) for ladder in ladders)
    values = np.vstack([each - each.mean(axis=0) for each in logs]).T[..., None]
    noise = np.array([sampling_deviations(run.sampling)[:3] for run in runs]).T[:, None] ** 2 * np.eye(
        len(runs)
    )
    # Nothing is known of a case's limit, which all its runs share.
    same = block_diag(*(np.ones((len(ladder),) * 2) for ladder in ladders))

    def among(spreads: Array) -> Array:
        shared = (orders * spreads**2) @ orders.T
        return np.asarray(same * (1 + shared) + _LEEWAY**2 * design @ design.T + noise)

    def misfit(spreads: Array) -> float:
        each = among(spreads)
        return float((values * np.linalg.solve(each, values)).sum() + np.linalg.slogdet(each)[1].sum())

    # A few grids cannot rule out a part of first order, though its likeliest size is 0. So all sizes count.
    candidates = np.array(list(product(np.linspace(0.02, 1, 13) * _LEEWAY, np.geomspace(0.002, 0.05, 20))))
    misfits = np.array([misfit(each) for each in candidates])
    # Nu_isothermal follows Nu, so the three quantities count as two.
    weights = np.exp((misfits.min() - misfits) / 3) * candidates[:, 1]
    variances = weights @ candidates**2 / weights.sum()
    gains = _LEEWAY**2 * design.T @ np.linalg.inv(among(np.sqrt(variances)))
    # The biases are uncertain too, which adds to each shape's deviation.
    doubts = np.einsum("ri,qij,rj->qr", own, _LEEWAY**2 * (np.eye(2) - gains @ design), own) / sizes**2
    variances[0] += doubts.mean()
    return replace(rest, biases=(gains @ values)[..., 0].T, spreads=np.sqrt(variances), reach=own.max(axis=0))
