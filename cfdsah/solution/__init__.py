"""What any solver returns, and the protocol that a solver meets."""

from cfdsah.solution.protocol import Cost, Solver
from cfdsah.solution.result import (
    BALANCE_LIMIT,
    Measurements,
    Sampling,
    Solution,
    Station,
    solution_from_dict,
)

__all__ = [
    "BALANCE_LIMIT",
    "Cost",
    "Measurements",
    "Sampling",
    "Solution",
    "Solver",
    "Station",
    "solution_from_dict",
]
