"""A case that was solved both ways, and the numbers that a correction may depend on."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from cfdsah.post.performance import Performance
from cfdsah.solution import Sampling
from cfdsah.study.case import Case


def _analogy(row: Performance) -> float:
    """The gain in heat over the gain in friction. It is low where form drag rules, and is taken for a metal
    wall, so that a flow has the same under every wall."""
    return known(row, "Nu_isothermal") / known(row, "Nu_smooth") / (known(row, "f") / known(row, "f_smooth"))


INPUTS: dict[str, Callable[[Case, Performance], float]] = {
    "inverse_Re": lambda case, _: 9000 / case.Re,
    "e_plus": lambda _, row: math.log(known(row, "e_plus") / 30),
    "analogy": lambda _, row: math.log(_analogy(row)),
    "P_e": lambda case, _: math.log(case.shape.parameters()["P_e"] / 10),
}
"""Of the modelled row. The logarithm of a correction is linear in them."""


@dataclass(frozen=True)
class Pair:
    """Both rows have converged."""

    case: Case
    """The modelled one."""
    modelled: Performance
    resolved: Performance
    sampling: Sampling
    is_coarse: bool = False
    """Whether the resolved grid was coarser than `medium`."""

    def log_ratio(self, quantity: str) -> float:
        """Of resolved to modelled."""
        return math.log(known(self.resolved, quantity) / known(self.modelled, quantity))


def known(row: Performance, quantity: str) -> float:
    """A number that every converged row has."""
    value: float | None = getattr(row, quantity)
    assert value is not None
    return value
