"""Grooves across the flow, alone or between square ribs. Lengths are in rib heights, angles in degrees."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal

from cfdsah.base.errors import InputError
from cfdsah.shapes.duct import Duct
from cfdsah.shapes.geometry import Outline, Ribs, outline_extent
from cfdsah.shapes.outline import arc
from cfdsah.shapes.sections import Limits
from cfdsah.shapes.shape import Roughness

_USUAL_ANGLE = 60.0
_LAND = 0.1
"""The least bare plate beside a groove."""


@dataclass(frozen=True, kw_only=True)
class Groove(Roughness):
    """A groove, e deep."""

    name = "groove"
    limits: ClassVar[Limits] = {"angle": (60, 150)}
    choices: ClassVar[dict[str, tuple[str, ...]]] = {"section": ("v", "square", "semicircular")}
    section: Literal["v", "square", "semicircular"] = "v"
    angle: float = _USUAL_ANGLE
    """Between the flanks of a V."""

    def _groove(self) -> Outline:
        """Of depth 1, centred on x = 0."""
        if self.section == "square":
            return ((-0.5, 0), (-0.5, -1), (0.5, -1), (0.5, 0))
        if self.section == "semicircular":
            return ((-1, 0), *arc((0, 0), 1, -math.pi, 0)[1:-1], (1, 0))
        half = math.tan(math.radians(self.angle / 2))
        return ((-half, 0), (0, -1), (half, 0))

    def _outline(self) -> Outline:
        return self._groove()

    def geometry(self, duct: Duct) -> Ribs:
        """An outline that dips below the plate."""
        e, outline = self.height(duct), self._outline()
        return Ribs(self.pitch(duct), tuple((e * (x - outline[0][0]), e * y) for x, y in outline))

    def check(self, duct: Duct) -> None:
        """Also refuses grooves that run into each other."""
        super().check(duct)
        if self.P_e < (least := self._least_pitch()) * (1 - 1e-9):
            raise InputError(
                f"P_e = {self.P_e:g} leaves the groove no room; it needs P_e of "
                f"{math.ceil(100 * least - 1e-6) / 100:g} or more."
            )

    def _least_pitch(self) -> float:
        return outline_extent(self._groove()) + 2 * _LAND


@dataclass(frozen=True, kw_only=True)
class RibGroove(Groove):
    """A square rib, and a groove behind it."""

    name = "rib-groove"
    limits: ClassVar[Limits] = {"position": (0.1, 0.9), "depth": (0.2, 2)}
    position: float = 0.4
    """From the rib's middle to the groove's, as a share of the pitch."""
    depth: float = 1.0
    """Of the groove, which keeps its form."""

    def _outline(self) -> Outline:
        middle = 0.5 + self.position * self.P_e
        groove = ((middle + self.depth * x, self.depth * y) for x, y in self._groove())
        return ((0, 0), (0, 1), (1, 1), (1, 0), *groove)

    def _least_pitch(self) -> float:
        room = 0.5 + self.depth * outline_extent(self._groove()) / 2 + _LAND
        return room / min(self.position, 1 - self.position)
