"""The duct in which a roughness stands. SI units throughout."""

import math
from dataclasses import dataclass
from typing import Literal

from cfdsah.base.fields import omitted_at

Opposite = Literal["inline", "staggered"]


@dataclass(frozen=True)
class Lengths:
    """Sections of a developing-flow duct, in m. Only the test section is rough and heated."""

    entry: float
    test: float
    exit: float


@dataclass(frozen=True)
class Duct:
    """A rectangular duct. x runs with the flow, y from the absorber into the air, z across the span."""

    width: float = 0.3
    """m; infinite for a plane channel."""
    height: float = 0.025
    """m."""
    heat_flux: float = 1000.0
    """W/m2; `Wall` says on which surface."""
    side_walls: bool = False
    """Mesh the real side walls, instead of one repeating module."""
    rough_sides: Literal[1, 3] = 1
    """3 makes the side walls part of the absorber: rough and heated."""
    lengths: Lengths | None = None
    """Set for developing flow; None for periodic flow."""
    rough_walls: Literal[1, 2] = omitted_at(1)
    """2 makes the opposite wall an absorber too, with the same roughness."""
    opposite: Opposite = omitted_at("inline")
    """Whether that wall's roughness faces the absorber's, or stands half a pitch behind it."""

    @property
    def hydraulic_diameter(self) -> float:
        """D = 2WH/(W+H), in m."""
        if math.isinf(self.width):
            return 2 * self.height
        return 2 * self.width * self.height / (self.width + self.height)
