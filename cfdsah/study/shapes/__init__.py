"""Roughness shapes: one frozen dataclass each, which yields a geometry record for the mesher."""

from cfdsah.study.shapes.angled import Arc, Inclined, V
from cfdsah.study.shapes.geometry import Body, Caps, Geometry, Limbs, Outline, Plain, Plan, Ribs, Teeth
from cfdsah.study.shapes.grooves import Groove, RibGroove
from cfdsah.study.shapes.layouts import Dimple, Protrusion, Sawtooth
from cfdsah.study.shapes.patterns import Cone, Pattern, Pin, Winglet
from cfdsah.study.shapes.sections import (
    Chamfered,
    Circular,
    Polygon,
    Rectangular,
    Rib,
    Semicircular,
    Square,
    Trapezoid,
    Triangle,
    Wedge,
)
from cfdsah.study.shapes.shape import SHAPES, Roughness, Shape, Smooth
from cfdsah.study.shapes.stl import Stl
from cfdsah.study.shapes.waves import Waves
from cfdsah.study.shapes.wavy import Wavy

__all__ = [
    "SHAPES", "Arc", "Body", "Caps", "Chamfered", "Circular", "Cone", "Dimple", "Geometry", "Groove",
    "Inclined", "Limbs", "Outline", "Pattern", "Pin", "Plain", "Plan", "Polygon", "Protrusion", "Rectangular",
    "Rib", "RibGroove", "Ribs", "Roughness", "Sawtooth", "Semicircular", "Shape", "Smooth", "Square", "Stl",
    "Teeth", "Trapezoid", "Triangle", "V", "Waves", "Wavy", "Wedge", "Winglet",
]  # fmt: skip
