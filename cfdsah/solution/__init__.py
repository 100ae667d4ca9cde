"""What any solver returns, and the protocol that a solver meets."""

from cfdsah.solution.protocol import Cost, Solver
from cfdsah.solution.result import BALANCE_LIMIT, Measurements, Solution, Station

__all__ = ["BALANCE_LIMIT", "Cost", "Measurements", "Solution", "Solver", "Station"]
