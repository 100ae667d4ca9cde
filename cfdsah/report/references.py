"""The published laws that a case's results may be drawn beside."""

import math

from cfdsah.correlations import Correlation, lookup
from cfdsah.study.case import Case
from cfdsah.study.cautions import SURELY_LAMINAR
from cfdsah.study.shapes import Circular, Sawtooth, V

SMOOTH_LAWS = {"Nu": "dittus-boelter", "f": "modified-blasius"}


def _is_laminar(case: Case, Re: float) -> bool:
    return case.model.turbulence == "laminar" or (case.is_resolved and Re <= SURELY_LAMINAR)


def smooth_law(case: Case, quantity: str, Re: float) -> float | None:
    """Dittus-Boelter's Nu or modified Blasius's f, at any Re, as papers use them. None in laminar flow."""
    if _is_laminar(case, Re) or quantity not in SMOOTH_LAWS:
        return None
    record = lookup(SMOOTH_LAWS[quantity])
    return float(record.compute(record.inputs({"Re": Re, "Pr": case.air.prandtl}))[quantity])


def correlation_for(case: Case) -> Correlation | None:
    """The library's correlation of this very roughness."""
    shape = case.shape
    if _is_laminar(case, case.Re) or case.duct.rough_sides != 1:
        return None
    if isinstance(shape, Sawtooth):
        return lookup("singh-2017")
    if isinstance(shape, V) and not shape.gap and shape.pointing == "down":
        return lookup("hans-2009")
    return lookup("gupta-1993") if isinstance(shape, Circular) else None


def published(case: Case, quantity: str) -> float:
    """That correlation's Nu, on the plate's area, or its f. NaN outside its ranges."""
    record = correlation_for(case)
    if record is None or quantity not in record.formulas:
        return math.nan
    known = {"Re": case.Re, "W_H": min(case.duct.width / case.duct.height, 1e9), **case.shape.parameters()}
    wanted = {name: known[name] for name in (*record.variables, *record.ranges) if name in known}
    inputs = record.inputs(wanted | {"Pr": case.air.prandtl})
    results = record.compute(inputs)
    if record.outside(inputs | results):
        return math.nan
    on_wetted_area = quantity == "Nu" and record.on_wetted_area
    return float(results[quantity]) * (case.shape.geometry(case.duct).wetted_ratio if on_wetted_area else 1)
