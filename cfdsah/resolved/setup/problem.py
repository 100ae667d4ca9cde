"""A case in the solver's own units, with the scales of time and length that follow from it."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from cfdsah.resolved.setup.grid import Array
from cfdsah.shapes import Body, Caps, Geometry, Plan, Plates, Ribs, Swept, Teeth
from cfdsah.study.case import Case
from cfdsah.study.cautions import SURELY_LAMINAR

_SAMPLES_IN_A_TURNOVER = 10
_NARROW_MODULE, _WIDE_MODULE = 1.05, 1.5
"""In duct heights. A short box did not matter for modules below the first, and mattered from the second."""
_STEEP = math.tan(math.radians(30.001))
"""The largest sweep of a steep rib: 60° to the flow."""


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
    def span(self) -> float:
        """From one side wall to the other; 0 if the box has none."""
        return self.case.duct.width / self.case.duct.height if self.case.has_side_walls else 0.0

    @property
    def heated_share(self) -> float:
        """The absorber's plain area over the smooth duct's volume."""
        duct = self.case.duct
        return duct.rough_walls / duct.filled + (2 / self.span if duct.rough_sides == 3 else 0)

    @property
    def wetted_share(self) -> float:
        """The absorber's wetted area over that volume."""
        share, duct = self.heated_share * self.geometry.wetted_ratio, self.case.duct
        if duct.rough_sides == 3 and isinstance(ribs := self.geometry, Ribs):
            # In each corner, the surfaces of two ribs end at a mitre.
            hidden = sum(math.dist(a, b) * (a[1] + b[1]) / 2 for a, b in pairwise(ribs.outline))
            share -= 4 * duct.rough_walls * hidden / (ribs.pitch * duct.width)
        if duct.is_triangular:
            # The leaning walls hide the share y of a surface at the height y. Exact for upright sides.
            sides = (self.geometry.wetted_ratio - 1) * self.height / 2
            share -= self.heated_share * max(self.geometry.displacement / duct.height + sides, 0)
        return share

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
        is_narrow = self.geometry.module[1] < self.case.duct.height
        return self.may_be_turbulent and self.height > 0 and is_narrow and not self.span

    @property
    def wide_vortices(self) -> float:
        """From 0 to 1: how far slanted elements may drive pairs of vortices that fill the duct, as Vs do."""
        width = min(self.geometry.module[1] / self.case.duct.height, self.span or math.inf)
        is_slanted = self.has_slanted_edges and not isinstance(self.geometry, Caps)
        share = (width - _NARROW_MODULE) / (_WIDE_MODULE - _NARROW_MODULE)
        return min(max(share, 0), 1) * (self.may_be_turbulent and is_slanted)

    @property
    def has_slanted_edges(self) -> bool:
        """Whether elements that stand on the plate may have faces at an angle to the flow, in plan view."""
        geometry = self.geometry
        return bool(geometry.module[1]) and not (geometry.pressed or isinstance(geometry, Teeth))

    @property
    def has_steep_ribs(self) -> bool:
        """Whether straight, unbroken ribs stand slanted but nearly across a turbulent flow.

        Their stairs are then slight, and they can have the cells of transverse ribs. Thin walls cannot.
        """
        limbs = self.geometry.limbs if isinstance(self.geometry, Ribs) else None
        is_steep = bool(limbs and not limbs.gap and abs(limbs.sweep) < _STEEP and self.has_slanted_edges)
        return is_steep and self.may_be_turbulent and not self.case.shape.details(self.case.duct)

    @property
    def has_ends(self) -> bool:
        """Whether elements may end within a module, in a turbulent flow, and no side wall fixes the grid."""
        geometry = self.geometry
        is_broken = isinstance(geometry, Ribs) and bool(geometry.limbs and geometry.limbs.gap)
        may_end = is_broken or isinstance(geometry, Plan | Swept | Body)
        return may_end and bool(geometry.module[1]) and self.may_be_turbulent and not self.span

    @property
    def heatings(self) -> tuple[Heating, ...]:
        """The case's own wall, then the isothermal one if that is another."""
        wall, opposite = self.case.wall, self.case.duct.rough_walls == 2
        own = Heating(wall.heating == "isothermal", wall.heated_ribs or self.height <= 0, opposite)
        return tuple(dict.fromkeys([own, Heating(True, True, opposite)]))

    @property
    def smooth_gradient(self) -> float:
        """-dp/dx of a smooth channel, by Dean (1978) or by Poiseuille. It sets scales, and never a result."""
        laminar, turbulent = (
            12 * self.viscosity / self._gap,
            0.073 * math.pow(self.viscosity / self._gap, 0.25),
        )
        return (max(laminar, turbulent) if self.may_be_turbulent else laminar) / self._gap

    @property
    def smooth_shear(self) -> float:
        """On the walls of that smooth channel."""
        return self.smooth_gradient * self._gap / 2

    @property
    def _gap(self) -> float:
        """The height of that channel. For a triangle, it has the same hydraulic diameter."""
        return self._diameter / 2 if self.case.duct.is_triangular else 1.0

    @property
    def wall_unit(self) -> float:
        """Of that smooth channel."""
        return self.viscosity / math.sqrt(self.smooth_shear)

    @property
    def opening(self) -> float:
        """The share of the duct's section that a baffle leaves open; 1 for any other shape."""
        return self.geometry.opening(self.case.duct) if isinstance(self.geometry, Plates) else 1.0

    @property
    def diffusion_time(self) -> float:
        """In which the slowest disturbance of a laminar flow or of its temperature falls by the factor e."""
        return max(1 - min(self.height, 0), self.span) ** 2 / (
            math.pi**2 * min(self.viscosity, self.diffusivity)
        )

    def friction(self, gradient: Array) -> Array:
        """Fanning's f of the box, with no side walls but its own."""
        return gradient * self._diameter / 2

    def nusselt(self, conductance: Array) -> Array:
        """From the rise of the air's temperature over T_w - T_b."""
        return conductance * self._diameter / (self.diffusivity * self.heated_share)

    @property
    def _diameter(self) -> float:
        return self.case.duct.hydraulic_diameter / self.case.duct.height

    def turnover(self, gradient: float) -> float:
        """The life of the largest eddies: half the height over the friction velocity."""
        return min(0.5 / math.sqrt(abs(gradient) / 2), self.diffusion_time)

    @property
    def sample_time(self) -> float:
        """The stretch of time over which one sample is a mean."""
        slowness = 1 if self.may_be_turbulent else max(self.span, 1) ** 2
        return slowness * self.turnover(self.smooth_gradient) / _SAMPLES_IN_A_TURNOVER
