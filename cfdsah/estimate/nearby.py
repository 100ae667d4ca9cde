"""What a study's own verified rows add to the atlas, by kriging."""

import math
from collections.abc import Sequence

import numpy as np

from cfdsah.estimate.pairs import Pair
from cfdsah.estimate.reach import distance
from cfdsah.post.ranking import thpp_error
from cfdsah.study.case import Case

COARSE_ERROR = 0.15
"""The half-width that a coarse resolved grid adds. Such rows share it, so more of them do not lower it."""
_TURBULENT_FROM = 4000
_UNKNOWN = 10.0
"""A half-width that says nothing of the ratio's level."""


def gaps_to(case: Case, pairs: Sequence[Pair]) -> list[float]:
    """Near the end of turbulence the ratio changes abruptly, so there a row speaks only for itself."""
    gaps = []
    for pair in pairs:
        gap, is_safe = distance(case, pair.case), min(case.Re, pair.case.Re) >= _TURBULENT_FROM
        gaps.append(gap if not gap or (is_safe and pair.sampling.turbulent) else math.inf)
    return gaps


def krige(
    pairs: Sequence[Pair], gaps: Sequence[float], misses: Sequence[float], quantity: str, spread: float,
    is_level_known: bool,
) -> tuple[float, float]:  # fmt: skip
    """The miss that is expected at a case, from those of the pairs at these gaps; and its half-width.

    Before the pairs are known, that is 0 and `spread`. Two cases' misses are taken to be correlated by
    exp(-gap). Each pair's own is blurred by its sampling error.
    """
    level = 0.0 if is_level_known else _UNKNOWN**2
    apart = np.array([[distance(one.case, other.case) for other in pairs] for one in pairs])
    coarse = COARSE_ERROR * np.array([pair.is_coarse and pair.sampling.turbulent for pair in pairs])
    noise = np.diag([max(_sampling_error(pair, quantity), 1e-4) ** 2 for pair in pairs])
    among = level + spread**2 * np.exp(-apart) + noise + np.outer(coarse, coarse)
    towards = level + spread**2 * np.exp(-np.array(gaps))
    weights = np.linalg.solve(among, towards)
    return float(weights @ misses), math.sqrt(max(level + spread**2 - weights @ towards, 0))


def _sampling_error(pair: Pair, quantity: str) -> float:
    if quantity == "THPP":
        return math.sqrt(2) * thpp_error(pair.sampling)  # the baseline's is taken to be as large
    return pair.sampling.pressure_gradient if quantity == "f" else pair.sampling.temperature_difference
