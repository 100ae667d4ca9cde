"""Prasad's criterion: the rib height that gives the optimal roughness Reynolds number."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice
from cfdsah.collector.air import air_at
from cfdsah.collector.description import Collector
from cfdsah.collector.model import Operation
from cfdsah.collector.optimum import check_duty
from cfdsah.collector.roots import first_root
from cfdsah.correlations.formula import Array
from cfdsah.correlations.records.similarity import PRASAD_2015, PRASAD_SAINI_1988
from cfdsah.correlations.roughness import optimal_e_plus

RECORDS = {1: PRASAD_SAINI_1988, 3: PRASAD_2015}
_HEIGHTS = (1e-4, 0.25)


@dataclass(frozen=True, kw_only=True)
class RibHeight:
    """Transverse wires at the optimal e+."""

    correlation: str
    rough_sides: int
    geometry: dict[str, float]
    rib_height_mm: float
    e_plus: float
    Re: float
    Pr: float
    Nu: float
    f: float
    efficiency: float | None
    """Thermal; None if Re was given in place of a duty."""
    in_range: bool
    warnings: tuple[Notice, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `cfdsah design --criterion prasad --json` prints."""
        return {"criterion": "prasad", **asdict(self)}


def prasad_rib_height(
    rough_sides: int = 1,
    *,
    P_e: float = 10.0,
    Re: float | None = None,
    rise: float | None = None,
    insolation: float | None = None,
    collector: Collector | None = None,
) -> RibHeight:
    """The wire that reaches Prasad's optimal roughness Reynolds number.

    Args:
        rough_sides: 1 or 3.
        P_e: Pitch over the wire's height.
        Re: Give this, or the next two.
        rise: The air's temperature rise over the insolation, in K m2/W.
        insolation: In W/m2.
        collector: By default, `Collector()`.
    """
    if rough_sides not in RECORDS:
        raise InputError(f"Prasad's model has 1 or 3 rough sides, not {rough_sides}.")
    record, collector = RECORDS[rough_sides], collector or Collector()
    pitch = record.checked({"P_e": P_e})
    if P_e <= 1:
        raise InputError(f"P_e = {P_e:g} makes the wires overlap; it must be above 1.")
    operation = None
    if Re is None and rise is not None and insolation is not None:
        check_duty(collector, rise, insolation)
        operation = Operation(collector, record, np.array(float(rise)), np.array(float(insolation)))
    elif Re is None or rise is not None:
        raise InputError(
            "Prasad's criterion needs either Re, or a rise and an insolation. Give one of the two."
        )
    Pr = operation.air.prandtl if operation else air_at(np.array(collector.inlet)).prandtl

    def values(e_D: Array) -> dict[str, Array]:
        geometry = {"e_D": e_D, **pitch}
        if operation:
            point = operation.at(geometry)
            return operation.values(geometry, point.Re) | {"efficiency": point.thermal_efficiency}
        inputs = record.inputs(
            {**geometry, "Re": Re or 0, "Pr": Pr, "W_H": collector.width_mm / collector.height_mm}
        )
        return inputs | record.compute(inputs)

    target = optimal_e_plus(float(Pr))
    trials = [np.array(height) for height in np.geomspace(*_HEIGHTS, 65)]
    e_D = float(first_root(lambda height: values(height)["e_plus"] / target - 1, trials))
    if math.isnan(e_D):
        raise InputError(
            f"No rib with e/D from {_HEIGHTS[0]:g} to {_HEIGHTS[1]:g} gives e+ = {target:.1f} here. "
            "Check Re, or the rise."
        )
    found = values(np.array(e_D))
    outside = record.outside(found)
    return RibHeight(
        correlation=record.name,
        rough_sides=rough_sides,
        geometry={"e_D": e_D, "P_e": float(P_e)},
        rib_height_mm=1000 * collector.hydraulic_diameter * e_D,
        e_plus=float(found["e_plus"]),
        Re=float(found["Re"]),
        Pr=float(Pr),
        Nu=float(found["Nu"]),
        f=float(found["f"]),
        efficiency=float(found["efficiency"]) if operation else None,
        in_range=not outside,
        warnings=(*outside, *record.warnings),
    )
