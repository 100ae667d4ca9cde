"""Discretisation uncertainty from three meshes: the grid-convergence index (GCI) of Celik et al. 2008.

The index presumes that the error falls as a power of the cell size. Where three values do not bear that
out, they are flagged, and get a wider bound or none.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cfdsah.base.errors import InputError

__all__ = ["GridUncertainty", "grid_uncertainty"]

Flag = Literal["", "oscillatory", "divergent", "non-asymptotic", "flat", "unrefined"]
Triplet = tuple[float, float, float]

_SAFETY = 1.25  # Celik et al. 2008
_SPREAD_SAFETY = 3.0  # Roache's factor for when the order is not known
_FORMAL_ORDER = 2.0
_CREDIBLE_ORDERS = (0.5, 2 * _FORMAL_ORDER)
_LEAST_RATIO = 1.1
_SMALL_SPREAD = 0.01
_SPREAD_BOUND = "the figure is a bound of at least 3 times the spread, not a GCI"


@dataclass(frozen=True)
class GridUncertainty:
    """How far each of three results may be from that of an infinitely fine mesh."""

    order: float | None
    """As observed, where the values move one way. At or below 0 they diverge."""
    extrapolated: float | None
    """Richardson's estimate, with an order of at most 2. None if flagged."""
    gci: Triplet | None
    """For the coarse, medium and fine value, as a fraction of each. If flagged, a wider bound or None."""
    flag: Flag = ""
    note: str = ""
    """The flag in words, with what `gci` then means."""


def grid_uncertainty(
    values: Sequence[float], cells: Sequence[int], dimensions: int, noise: float = 5e-4
) -> GridUncertainty:
    """Judge one quantity on a coarse, a medium and a fine mesh, given in that order.

    `dimensions` counts the directions in which the meshes are refined. `noise` is the iteration or sampling
    error of each value, as a fraction: smaller differences say nothing of the mesh.

    Celik's own example, a reattachment length:

    >>> result = grid_uncertainty([5.863, 5.972, 6.063], [4500, 8000, 18000], 2)
    >>> round(result.order, 2), round(result.extrapolated, 3), round(result.gci[2], 3)
    (1.53, 6.168, 0.022)
    """
    if len(values) != 3 or len(cells) != 3 or not all(math.isfinite(value) and value for value in values):
        raise InputError("a grid study needs three finite values other than zero, and three cell counts.")
    if min(cells) < 1 or dimensions not in (1, 2, 3):
        raise InputError("a grid study needs cell counts above zero, and 1, 2 or 3 dimensions.")
    sizes = [(cells[2] / count) ** (1 / dimensions) for count in cells]
    if min(sizes[0] / sizes[1], sizes[1]) < _LEAST_RATIO:
        return GridUncertainty(None, None, None, "unrefined", "the meshes are too alike to show an error")

    first, second = values[1] - values[0], values[2] - values[1]
    floor = noise * abs(values[2])
    spread = max(values) - min(values)
    bound = [_SPREAD_SAFETY * max(spread, floor)] * 3
    if spread <= floor:
        note = (
            "the meshes agree within the iteration or sampling error; the figure is 3 times that, not a GCI"
        )
        return GridUncertainty(None, None, _fractions(bound, values), "flat", note)

    order = _observed_order(first / second, sizes) if first * second > 0 else None
    lowest, highest = _CREDIBLE_ORDERS
    flag: Flag
    if order is None:
        settling = abs(second) < abs(first)
        flag = "oscillatory" if first * second else "non-asymptotic" if settling else "divergent"
        cause = "oscillatory grid convergence" if first * second else "two of the meshes give one value"
    else:
        used = min(max(order, lowest), _FORMAL_ORDER)
        # At the observed order both pairs of meshes give one constant. At a capped order they differ, and
        # the larger guards against two values that agree by luck.
        constant = max(
            abs(first) / (sizes[0] ** used - sizes[1] ** used), abs(second) / (sizes[1] ** used - 1)
        )
        errors = [_SAFETY * constant * size**used for size in sizes]
        if lowest <= order <= highest:
            extrapolated = values[2] + second / (sizes[1] ** used - 1)
            return GridUncertainty(order, extrapolated, _fractions(errors, values))
        settling = order > highest
        flag = "non-asymptotic" if order > 0 else "divergent"
        cause = f"{flag} grid behaviour (observed order {order:.1f})"
        bound = [max(pair) for pair in zip(bound, errors, strict=True)]
    # Values that are not settling bound nothing, unless they differ so little that errors of opposite sign,
    # each falling at its own rate, can explain it.
    if settling or spread <= _SMALL_SPREAD * abs(values[2]):
        return GridUncertainty(order, None, _fractions(bound, values), flag, f"{cause}; {_SPREAD_BOUND}")
    note = f"{cause}; the meshes differ by {100 * spread / abs(values[2]):.1f} % and give no bound, so refine"
    return GridUncertainty(order, None, None, flag, note)


def _observed_order(ratio: float, sizes: Sequence[float]) -> float:
    """The p for which errors in proportion to size^p give this ratio of successive differences.

    This is Celik's equation 3 without its absolute value, which would show divergence as a positive order.
    The ratio rises with p, so bisection always finds it.
    """
    coarse, medium = math.log(sizes[0] / sizes[1]), math.log(sizes[1])
    low, high = -20.0, 21.0
    for _ in range(50):
        order = (low + high) / 2
        if math.expm1(order * coarse) / -math.expm1(-order * medium) < ratio:
            low = order
        else:
            high = order
    return order


def _fractions(errors: Sequence[float], values: Sequence[float]) -> Triplet:
    return errors[0] / abs(values[0]), errors[1] / abs(values[1]), errors[2] / abs(values[2])
