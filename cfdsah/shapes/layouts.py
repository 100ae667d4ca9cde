"""Teeth and spherical caps. Lengths are in rib heights, angles in degrees."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal

from cfdsah.base.errors import InputError
from cfdsah.shapes.angled import Choices, Inclined, V
from cfdsah.shapes.duct import Duct
from cfdsah.shapes.geometry import Caps, Teeth
from cfdsah.shapes.sections import Limits
from cfdsah.shapes.shape import Roughness

__all__ = ["Choices", "Dimple", "Inclined", "Protrusion", "Sawtooth", "V"]


@dataclass(frozen=True, kw_only=True)
class Sawtooth(Roughness):
    """A square rib whose crest is cut into teeth across the span, with flanks at `theta` to the plate."""

    name = "sawtooth"
    limits: ClassVar[Limits] = {"theta": (1, 80), "tooth_depth": (0.001, 0.97)}
    theta: float = 45.0
    tooth_depth: float = 0.9

    def geometry(self, duct: Duct) -> Teeth:
        """Teeth on a rib as thick as it is high."""
        e = self.height(duct)
        depth = self.tooth_depth * e
        return Teeth(self.pitch(duct), e, e, depth, depth / math.tan(math.radians(self.theta)))

    def check(self, duct: Duct) -> None:
        """Also refuses ribs that overlap, and a tooth wider than the duct."""
        super().check(duct)
        self._check_pitch(1)
        if 2 * self.geometry(duct).span > duct.width:
            raise InputError(
                f"theta = {self.theta:g} makes a tooth wider than the duct; raise it or lower tooth_depth."
            )


@dataclass(frozen=True, kw_only=True)
class _Spherical(Roughness):
    """Rows of spherical caps, P apart, with a print of `diameter`, and `spacing` times P apart in a row."""

    limits: ClassVar[Limits] = {"diameter": (2, 20), "spacing": (0.5, 2)}
    choices: ClassVar[Choices] = {"arrangement": ("inline", "staggered")}
    diameter: float = 4.0
    spacing: float = 1.0
    arrangement: Literal["inline", "staggered"] = "inline"

    def _caps(self, duct: Duct, sign: int) -> Caps:
        e, pitch = self.height(duct), self.pitch(duct)
        return Caps(pitch, self.spacing * pitch, self.diameter * e, sign * e, self.arrangement)

    def check(self, duct: Duct) -> None:
        """Also refuses caps that overlap, and a row wider than the duct."""
        super().check(duct)
        touching = self.diameter / min(1, self.spacing)
        if self.P_e < 1.1 * touching * (1 - 1e-9):
            rows_interlock = self.arrangement == "staggered" and (
                self.P_e * min(self.spacing, math.hypot(1, self.spacing / 2)) >= self.diameter
            )
            cause = "overlap" if self.P_e < touching and not rows_interlock else "stand too close to mesh"
            least = math.ceil(110 * touching - 1e-6) / 100
            raise InputError(
                f"P_e = {self.P_e:g} makes the {self.name}s {cause}; with diameter = {self.diameter:g} and "
                f"spacing = {self.spacing:g} they need P_e of {least:g} or more."
            )
        if self.spacing * self.pitch(duct) + self.height(duct) > duct.width:
            raise InputError(
                f"the {self.name}s are further apart than the duct is wide; lower P_e or spacing."
            )


@dataclass(frozen=True, kw_only=True)
class Dimple(_Spherical):
    """Spherical hollows, e deep."""

    name = "dimple"

    def geometry(self, duct: Duct) -> Caps:
        """Caps below the plate."""
        return self._caps(duct, -1)


@dataclass(frozen=True, kw_only=True)
class Protrusion(_Spherical):
    """Spherical bumps, e high."""

    name = "protrusion"

    def geometry(self, duct: Duct) -> Caps:
        """Caps above the plate."""
        return self._caps(duct, 1)
