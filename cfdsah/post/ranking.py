"""Whether the order of cases by THPP survives when they are resolved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from cfdsah.solution import Sampling


@dataclass(frozen=True)
class Rival:
    """One case, solved both ways."""

    name: str
    modelled: float
    """THPP; and so for the next."""
    resolved: float
    error: float
    """What the case's own sampling adds to the resolved THPP's half-width, as a fraction."""
    baseline: str
    """Names its smooth duct, whose error is next. That cancels between cases that share it."""
    baseline_error: float


@dataclass(frozen=True)
class Ranking:
    """Every pair of cases, each named with the model's favourite first."""

    kept: tuple[tuple[str, str], ...]
    reversed: tuple[tuple[str, str], ...]
    undecided: tuple[tuple[str, str], ...]
    """Their resolved values differ by less than the sampling error."""


def thpp_error(sampling: Sampling) -> float:
    """What a simulation adds to THPP's half-width. Nu and f swing together, so this is on the safe side."""
    return math.hypot(sampling.temperature_difference, sampling.pressure_gradient / 3)


def compare_rankings(rivals: Sequence[Rival]) -> Ranking:
    kept, turned, undecided = [], [], []
    for first, second in combinations(sorted(rivals, key=lambda each: -each.modelled), 2):
        smooth = () if first.baseline == second.baseline else (first.baseline_error, second.baseline_error)
        lead, pair = math.log(first.resolved / second.resolved), (first.name, second.name)
        if abs(lead) <= math.hypot(first.error, second.error, *smooth):
            undecided.append(pair)
        elif lead > 0:
            kept.append(pair)
        else:
            turned.append(pair)
    return Ranking(tuple(kept), tuple(turned), tuple(undecided))
