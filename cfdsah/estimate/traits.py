"""The numbers by which a row is known: of its flow, of its surface, and of what the model made of them.

None of them depends on a shape's name, or on how it was described, and all vary continuously.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cfdsah.estimate.process import Array
from cfdsah.estimate.rows import known
from cfdsah.post.performance import Performance
from cfdsah.shapes import Shape
from cfdsah.shapes.duct import Duct
from cfdsah.shapes.facets import facets
from cfdsah.study.case import Case


class Trait(NamedTuple):
    meaning: str
    usual: float
    unit: float
    """About its spread over the ribs that people study."""
    has_trend: bool = True
    """A trend in what shapes an element would be carried far beyond the few shapes that gave it."""


TRAITS = {
    "Re": Trait("ln Re, on twice the duct's height", 9.0, 0.5),
    "height": Trait("ln of the height from the lowest point to the highest, over the duct's", -2.5, 0.4),
    "frontal": Trait("ln of the area that faces the flow, over the plate's: e/P for a rib", -2.4, 0.6),
    "sunk": Trait("the share of that height that lies below the plate", 0.0, 0.4, False),
    "ramp": Trait("how far the faces that meet the flow look upward, from 0 to 1", 0.2, 0.3, False),
    "lee": Trait("the same for the faces that look downstream", 0.2, 0.3, False),
    "slant": Trait("how far the faces that meet the flow look sideways", 0.1, 0.25, False),
    "sides": Trait("the share of the upright area that faces sideways", 0.25, 0.25, False),
    "overhang": Trait("the share that faces the plate, of that area and the frontal one", 0.0, 0.25, False),
    "bulk": Trait("ln of an element's mean thickness over its height", 0.0, 0.7, False),
    "drag": Trait("ln of the modelled f over the smooth duct's", 0.7, 0.5),
    "heat": Trait("ln of the modelled Nu of a metal wall over the smooth duct's", 0.5, 0.35),
}
USUAL, UNITS = np.array([(each.usual, each.unit) for each in TRAITS.values()]).T
GIVEN = list(TRAITS).index("drag")
"""So many follow from the case alone."""
_BARE = 0.005
"""A frontal share that counts as next to none."""
_THIN = 0.1
"""The same for a thickness, in heights."""
_FELT, _UNFELT = 0.4, 0.25
"""The modelled gain from which a roughness counts in full, and how much one counts that has none."""


def channel_reynolds(case: Case) -> float:
    """That of a plane channel with the same height and speed."""
    return case.Re * 2 * case.duct.height / case.duct.hydraulic_diameter


def given_traits(case: Case) -> list[float]:
    return [math.log(channel_reynolds(case)), *_of_surface(case.shape, case.duct)]


def frontal_share(case: Case) -> float:
    return max(math.exp(given_traits(case)[list(TRAITS).index("frontal")]) - _BARE, 0)


def flow_traits(row: Performance) -> list[float]:
    gains = known(row, "f") / known(row, "f_smooth"), known(row, "Nu_isothermal") / known(row, "Nu_smooth")
    return [math.log(each) for each in gains]


def strengths(standard: Array) -> Array:
    """A roughness that changes nothing has the smooth duct's error. But the model may overlook a little.

    The second column tells how far it varies across the flow, from 0 to 1.
    """
    raw, sides = USUAL + UNITS * standard, list(TRAITS).index("sides")
    felt = _UNFELT + (1 - _UNFELT) * np.tanh(np.linalg.norm(raw[:, GIVEN:], axis=1) / _FELT)
    return np.column_stack([felt, np.tanh(raw[:, sides] / UNITS[sides])])


@lru_cache(maxsize=16_384)
def _of_surface(shape: Shape, duct: Duct) -> tuple[float, ...]:
    geometry = shape.geometry(duct)
    if not (relief := max(geometry.height, 0) - geometry.floor):
        return (0.0,) * (GIVEN - 1)
    areas = facets(geometry)
    normals = areas / np.maximum(np.linalg.norm(areas, axis=1, keepdims=True), 1e-300)
    front, back = np.maximum(-areas[:, 0], 0), np.maximum(areas[:, 0], 0)
    frontal, aside, upward = front.sum(), abs(areas[:, 2]).sum() / 2, normals[:, 1] * abs(normals[:, 1])
    weight, under = frontal + _BARE * aside, np.maximum(-areas[:, 1], 0).sum()
    return (
        math.log(relief / duct.height),
        math.log(frontal + _BARE),
        -geometry.floor / relief,
        front @ upward / weight,
        back @ upward / weight,
        front @ normals[:, 2] ** 2 / weight,
        aside / (frontal + aside),
        under / (under + frontal + aside),
        math.log(abs(geometry.displacement) / relief / (frontal + aside) + _THIN),
    )
