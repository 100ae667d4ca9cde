"""What qualifies a chosen geometry, and what kind of values a fit rests on."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from cfdsah.base.notices import Notice
from cfdsah.collector.air import ZERO_CELSIUS
from cfdsah.collector.duty import Duty
from cfdsah.collector.mismatch import is_of_another_fluid
from cfdsah.collector.model import OperatingPoint
from cfdsah.correlations.record import Correlation, describe_range
from cfdsah.correlations.symbols import CORRECTED
from cfdsah.study.cautions import LAMINAR_BELOW

KLEIN_UP_TO = 200 + ZERO_CELSIUS
FAN_COSTS_MORE = "The fan costs more primary energy than the collector gains"
_BASES = {CORRECTED: "corrected", "resolved": "resolved"}
_NEAR_EDGE = 1e-3


def basis_of(record: Correlation) -> dict[str, str]:
    """For a fit's Nu and f: `corrected`, `resolved` or `modelled`, where that is known."""
    models = {name: record.settings_of(name).get("turbulence") for name in record.columns}
    return {name: _BASES.get(str(model), "modelled") for name, model in models.items() if model}


def range_warnings(record: Correlation, duty: Duty, Re: float, outside: list[Notice]) -> Sequence[str]:
    """The sentences of `record.outside`, with a remedy for Re."""
    outside = without_fluid(record, outside)
    low, high = record.ranges.get("Re", (0, math.inf))
    others = [message for message in outside if message.about != "Re"]
    if others == outside:
        return outside
    return [
        f"This duty puts Re at {Re:.0f}, outside the range of {record.name} ({describe_range(low, high)}), "
        f"so the result is an extrapolation. {duty.remedy(Re > high)} brings it back.",
        *others,
    ]


def without_fluid(record: Correlation, outside: list[Notice]) -> list[Notice]:
    """Of a fit for another fluid, `mismatches` speaks, with the remedy."""
    return [text for text in outside if not (is_of_another_fluid(record) and text.about == "Pr")]


def idle_warnings(record: Correlation, criterion: str, free: Collection[str]) -> Iterator[str]:
    """`free` are the parameters that were searched."""
    if idle := sorted(set(free) - _used(record, criterion)):
        yield (
            f"With {record.name}, the {criterion} efficiency does not depend on {', '.join(idle)}: "
            "the value shown is no better than any other."
        )


def at_edge(
    record: Correlation, criterion: str, geometry: Mapping[str, float], free: Collection[str]
) -> dict[str, str]:
    """The searched parameters that ended at the `lowest` or the `highest` of their range."""
    found, used = {}, _used(record, criterion)
    for name, value in geometry.items():
        low, high = record.ranges[name]
        if name in free and name in used and min(value - low, high - value) < _NEAR_EDGE * (high - low):
            found[name] = "lowest" if value - low < high - value else "highest"
    return found


def describe_edges(geometry: Mapping[str, float], edges: Mapping[str, str]) -> str:
    """Such as `e_D 0.043 is the highest`."""
    return ", ".join(f"{name} {geometry[name]:.3g} is the {end}" for name, end in edges.items())


def edge_warnings(record: Correlation, geometry: Mapping[str, float], edges: Mapping[str, str]) -> list[str]:
    """Only for a fit, whose owner can widen its data."""
    if not edges or record.standing != "fitted":
        return []
    return [
        f"The optimum lies at the edge of the range of {record.name}: {describe_edges(geometry, edges)} in "
        "its data. A better geometry may lie beyond; add cases there, and fit again."
    ]


def model_warnings(point: OperatingPoint[float], smooth: OperatingPoint[float]) -> Iterator[str]:
    """Where one steady state leaves the collector model's own ground."""
    if not smooth.Re >= LAMINAR_BELOW:
        yield (
            f"The smooth collector runs below Re {LAMINAR_BELOW}, where its flow is laminar and the "
            "turbulent laws used for it fail. Do not rely on the enhancement."
        )
    if point.plate_temperature > KLEIN_UP_TO:
        yield "The plate is above 200 °C, beyond the range of Klein's top-loss equation."
    if point.effective_efficiency < 0:
        yield f"{FAN_COSTS_MORE}."


def _used(record: Correlation, criterion: str) -> set[str]:
    used = set(record.formulas["Nu"].variables)
    if record.friction and (criterion != "thermal" or "f" in used):
        used |= set(record.friction.variables)
    return used
