"""What is known of a row: how it was simulated, and its resolved runs."""

import math
from dataclasses import dataclass

from cfdsah.post.performance import Performance
from cfdsah.solution import Sampling
from cfdsah.study.case import Case

QUANTITIES = ("Nu", "Nu_isothermal", "f", "THPP", "THPP_isothermal")
"""The last two stand for Nu over the cube root of f, which is THPP without the smooth duct."""
Z = 1.96
"""The half-width of a 95 % interval, in standard deviations."""


@dataclass(frozen=True)
class Sizes:
    """Of a resolved run's grid and box."""

    cell: float
    """The length of a cell at `medium`, in m, before any `stretch`."""
    cramping: float = 0.0
    """From 0 to 1: how far the box is too short for the vortices of its roughness."""
    is_older: bool = False
    """Whether an older revision of the solver chose them."""
    stretch: float = 1.0
    """By this, steep ribs get longer cells. That adds to the bias, but hardly to the deviation."""


@dataclass(frozen=True)
class Run:
    """A resolved simulation that has converged."""

    case: Case
    performance: Performance
    sampling: Sampling
    sizes: Sizes


@dataclass(frozen=True, eq=False)
class Row:
    """A converged row. If its case is resolved itself, that run is the first."""

    case: Case
    simulated: Performance | None
    """None for a row that is planned, but not yet solved."""
    runs: tuple[Run, ...] = ()
    baseline: "Row | None" = None
    """None for a smooth duct."""


def known(row: Performance, quantity: str) -> float:
    """A number that every converged row has."""
    value: float | None = getattr(row, quantity)
    assert value is not None
    return value


def own_heat(case: Case) -> int:
    """Which of the quantities stands for its Nu. Unheated ribs take the flux wall's ratio."""
    return int(case.wall.heating != "flux" and case.wall.heated_ribs)


def joined(Nu: float, Nu_isothermal: float, f: float) -> list[float]:
    """From three logarithms, those of all `QUANTITIES`."""
    return [Nu, Nu_isothermal, f, Nu - f / 3, Nu_isothermal - f / 3]


def logarithms(row: Performance) -> list[float]:
    return joined(*(math.log(known(row, name)) for name in QUANTITIES[:3]))


def sampling_deviations(sampling: Sampling) -> list[float]:
    """Of all `QUANTITIES`. Nu and f swing together, so THPP's is on the safe side."""
    Nu, f = sampling.temperature_difference, sampling.pressure_gradient
    return [each / Z for each in (Nu, Nu, f, *[math.hypot(Nu, f / 3)] * 2)]
