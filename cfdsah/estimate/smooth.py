"""The smooth duct with one heated wall, from one table of resolved runs of a plane channel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfdsah.estimate.process import Array
from cfdsah.estimate.rows import Z, joined
from cfdsah.estimate.traits import channel_reynolds
from cfdsah.shapes import Smooth
from cfdsah.solution import Measurements, Sampling, Solution
from cfdsah.study.case import Case
from cfdsah.study.settings import Air

_PRANDTL_RANGE, _PRANDTL_POWER = 0.05, 0.5
"""Within this share of air's Prandtl number, Nu follows it by about that power, as in Gnielinski 1976."""
_BELOW, _ABOVE = 0.3, 0.03
"""The deviation that is assumed for each factor of e beyond the table. Below it, turbulence may die."""
_SERVED = (3000, 25_000)
"""Within this range of Re, no smooth duct is resolved only to be a baseline. At its low end the turbulence of
a small box dies, which would set a turbulent rough duct against a laminar smooth one."""


def terms(Re: float) -> list[float]:
    """A power law, which bends towards the end of turbulence."""
    return [1.0, math.log(Re / 10_000), 10_000 / Re]


def is_tabulated(case: Case) -> bool:
    """Whether it is a smooth duct of the table's kind, at any Re."""
    duct = case.duct
    is_plain = not (case.has_side_walls or duct.lengths) and duct.rough_walls == 1
    return (
        isinstance(case.shape, Smooth)
        and is_plain
        and abs(case.air.prandtl / Air.prandtl - 1) <= _PRANDTL_RANGE
    )


@dataclass(frozen=True, eq=False)
class SmoothTable:
    """Re and Nu are on twice the height. The coefficients are (terms, 3): for Nu, Nu_isothermal and f."""

    resolved: Array
    """Of their logarithms."""
    ratios: Array
    """Of the logarithms of resolved over modelled."""
    span: Sequence[float]
    """The lowest and the highest Re at which a run was turbulent."""
    deviation: float
    """Within that span: of the curves, the grid and the box together."""

    def covers(self, case: Case) -> bool:
        return is_tabulated(case) and self.span[0] * 0.999 <= channel_reynolds(case) <= self.span[1] * 1.001

    def serves(self, case: Case) -> bool:
        """Whether it stands in for this baseline, if need be with its curves carried on."""
        return self.covers(case) or (is_tabulated(case) and _SERVED[0] <= case.Re <= _SERVED[1])

    def values(self, Re: float, prandtl: float = Air.prandtl) -> Array:
        """Nu, Nu_isothermal and f of a plane channel."""
        heat = (prandtl / Air.prandtl) ** _PRANDTL_POWER
        return np.asarray(np.exp(terms(Re) @ self.resolved) * [heat, heat, 1])

    def logarithms(self, case: Case) -> list[float]:
        """Of all quantities, on the duct's own diameter. Side walls with the same shear leave f as it is."""
        Re = channel_reynolds(case)
        Nu, Nu_isothermal, f = self.values(Re, case.air.prandtl)
        return joined(math.log(Nu * case.Re / Re), math.log(Nu_isothermal * case.Re / Re), math.log(f))

    def ratio(self, case: Case) -> list[float]:
        """The logarithms of truth over the default model."""
        return joined(*terms(channel_reynolds(case)) @ self.ratios)

    def deviation_at(self, case: Case) -> float:
        low, high = (math.log(channel_reynolds(case) / each) for each in self.span)
        return math.hypot(self.deviation, _BELOW * min(low, 0), _ABOVE * max(high, 0))

    def solution(self, case: Case) -> Solution:
        """In place of a run, which costs nothing."""
        return Solution("converged", self.measurements(case), 0, 0, 0.0)

    def measurements(self, case: Case) -> Measurements:
        """What a resolved run of a case that it serves would give, for a square metre of plate."""
        air, height, error = case.air, case.duct.height, Z * self.deviation_at(case)
        *heats, f = self.values(channel_reynolds(case), air.prandtl).tolist()
        flux, isothermal = (case.duct.heat_flux * 2 * height / (air.conductivity * Nu) for Nu in heats)
        return Measurements(
            f * air.density * case.velocity**2 / height, flux if case.wall.heating == "flux" else isothermal,
            1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
            isothermal_difference=isothermal, sampling=Sampling(error, error, 0.0, 0.0, True, 0.0, 0.0),
        )  # fmt: skip
