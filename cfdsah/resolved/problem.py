"""A case in the solver's own units, with the scales of time and length that follow from it."""

import math
from dataclasses import dataclass
from functools import cached_property

from cfdsah.resolved.grid import Array
from cfdsah.study.case import Case
from cfdsah.study.cautions import SURELY_LAMINAR
from cfdsah.study.shapes import Geometry

_SAMPLES_IN_A_TURNOVER = 10


@dataclass(frozen=True)
class Heating:
    """What a wall holds fixed, and where."""

    isothermal: bool
    elements: bool = True
    """If false, only the plate gives heat."""
    opposite: bool = False
    """Whether the wall opposite is heated too."""


@dataclass(frozen=True)
class Problem:
    """Lengths in duct heights, and times in duct heights over the bulk velocity."""

    case: Case

    @cached_property
    def geometry(self) -> Geometry:
        """In m, as the shape gives it."""
        return self.case.shape.geometry(self.case.duct)

    @property
    def height(self) -> float:
        """Of the roughness; negative for hollows."""
        return self.geometry.height / self.case.duct.height

    @property
    def floor(self) -> float:
        """The bottom of the hollows, or 0."""
        return self.geometry.floor / self.case.duct.height

    @property
    def is_rough_above(self) -> bool:
        return self.case.duct.rough_walls == 2 and bool(self.height)

    @property
    def viscosity(self) -> float:
        return self._diameter / self.case.Re

    @property
    def diffusivity(self) -> float:
        return self.viscosity / self.case.air.prandtl

    @property
    def may_be_turbulent(self) -> bool:
        return self.case.Re > SURELY_LAMINAR

    @property
    def has_free_rolls(self) -> bool:
        """Whether raised elements stir up large rolls along the flow, and leave their width open.

        A pattern that repeats across the flow after a duct height or more sets that width itself.
        """
        return self.may_be_turbulent and self.height > 0 and self.geometry.module[1] < self.case.duct.height

    @property
    def heatings(self) -> tuple[Heating, ...]:
        """The case's own wall, then the isothermal one if that is another."""
        wall, opposite = self.case.wall, self.case.duct.rough_walls == 2
        own = Heating(wall.heating == "isothermal", wall.heated_ribs or self.height <= 0, opposite)
        return tuple(dict.fromkeys([own, Heating(True, True, opposite)]))

    @property
    def smooth_gradient(self) -> float:
        """-dp/dx of a smooth channel, by Dean (1978) or by Poiseuille. It sets scales, and never a result."""
        laminar = 12 * self.viscosity
        return max(laminar, 0.073 * math.pow(self.viscosity, 0.25)) if self.may_be_turbulent else laminar

    @property
    def wall_unit(self) -> float:
        """Of that smooth channel."""
        return self.viscosity / math.sqrt(self.smooth_gradient / 2)

    @property
    def diffusion_time(self) -> float:
        """In which the slowest disturbance of a laminar flow or of its temperature falls by the factor e."""
        return (1 - min(self.height, 0)) ** 2 / (math.pi**2 * min(self.viscosity, self.diffusivity))

    def friction(self, gradient: Array) -> Array:
        """Fanning's f of the box, which has no side walls."""
        return gradient * self._diameter / 2

    def nusselt(self, conductance: Array) -> Array:
        """From the rise of the air's temperature over T_w - T_b."""
        return conductance * self._diameter / (self.diffusivity * self.case.duct.rough_walls)

    @property
    def _diameter(self) -> float:
        return self.case.duct.hydraulic_diameter / self.case.duct.height

    def turnover(self, gradient: float) -> float:
        """The life of the largest eddies: half the height over the friction velocity."""
        return min(0.5 / math.sqrt(abs(gradient) / 2), self.diffusion_time)

    @property
    def sample_time(self) -> float:
        """The stretch of time over which one sample is a mean."""
        return self.turnover(self.smooth_gradient) / _SAMPLES_IN_A_TURNOVER
