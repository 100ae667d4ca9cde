"""The best roughness for a duty, after Hans 2009."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import Any, Literal, get_args

import numpy as np

from cfdsah.collector.air import ZERO_CELSIUS
from cfdsah.collector.description import Collector
from cfdsah.collector.mismatch import is_of_another_fluid, mismatches
from cfdsah.collector.model import OperatingPoint, Operation, single
from cfdsah.collector.search import OPERATING, best_geometry
from cfdsah.correlations.columns import with_columns
from cfdsah.correlations.library import LIBRARY, lookup
from cfdsah.correlations.origin import Settings
from cfdsah.correlations.record import Correlation, describe_range
from cfdsah.correlations.records.smooth import DITTUS_BOELTER_LAW, MODIFIED_BLASIUS_LAW
from cfdsah.correlations.symbols import canonical
from cfdsah.errors import InputError
from cfdsah.study.cautions import LAMINAR_BELOW

Criterion = Literal["thermal", "effective", "exergetic"]
Named = str | PathLike[str] | Correlation

SMOOTH = Correlation(
    name="the smooth collector",
    roughness="smooth duct",
    kind="smooth",
    nusselt=DITTUS_BOELTER_LAW,
    friction=MODIFIED_BLASIUS_LAW,
    ranges={},
    source="Saini and Verma 2008, equations 7 and 8",
    standing="as printed",
)
_KLEIN_UP_TO = 200 + ZERO_CELSIUS


@dataclass(frozen=True, kw_only=True)
class Design:
    """A geometry, and how the collector runs with it."""

    correlation: str
    standing: str
    criterion: Criterion
    rise: float
    insolation: float
    collector: Collector
    geometry: dict[str, float]
    point: OperatingPoint[float]
    smooth: OperatingPoint[float]
    """The same collector and duty with a smooth absorber."""
    outside: tuple[str, ...]
    """The ranges of the correlation that this point breaks."""
    warnings: tuple[str, ...]
    """Those, and all else that qualifies the numbers."""
    columns: dict[str, str] = field(default_factory=dict)
    """What served as Nu and as f, such as {"Nu": "Nu_isothermal", "f": "f"}."""
    settings: dict[str, Settings] = field(default_factory=dict)
    """For Nu and for f, the wall, Prandtl number and model that a fit records."""

    @property
    def efficiency(self) -> float:
        """By the criterion, as a fraction."""
        return float(getattr(self.point, f"{self.criterion}_efficiency"))

    @property
    def enhancement(self) -> float:
        """Hans's enhancement factor: the thermal efficiency over that of the smooth collector."""
        return self.point.thermal_efficiency / self.smooth.thermal_efficiency

    @property
    def sizes(self) -> dict[str, float]:
        """The rib's height and pitch in this collector, as far as the geometry gives them."""
        height = 1000 * self.collector.hydraulic_diameter * self.geometry.get("e_D", math.nan)
        sizes = {"rib_height_mm": height, "pitch_mm": height * self.geometry.get("P_e", math.nan)}
        return {name: size for name, size in sizes.items() if math.isfinite(size)}

    def to_dict(self) -> dict[str, Any]:
        """What `cfdsah design --json` prints."""
        names = ("correlation", "standing", "criterion", "rise", "insolation", "geometry", "efficiency")
        return {
            **{name: getattr(self, name) for name in (*names, "enhancement")},
            "columns": self.columns,
            "settings": self.settings,
            **self.sizes,
            **asdict(self.point),
            "smooth": asdict(self.smooth),
            "collector": asdict(self.collector),
            "in_range": not self.outside,
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class Ranking:
    """Each usable roughness at its best geometry, best first; those outside their ranges come last."""

    designs: tuple[Design, ...]
    left_out: dict[str, str]
    """The other roughnesses, with the reason."""


def design(
    correlation: Named,
    criterion: Criterion = "thermal",
    *,
    rise: float,
    insolation: float,
    collector: Collector | None = None,
    fixed: Mapping[str, float] | None = None,
    nusselt: str | None = None,
    friction: str | None = None,
) -> Design:
    """The geometry, within the correlation's ranges, with the highest efficiency.

    `rise` is the air's temperature rise over the insolation, in K m2/W; `insolation` is in W/m2. `fixed`
    holds parameters at given values: with all of them, this rates one geometry. `nusselt` and `friction`
    name the columns of a saved fit that serve as Nu and f, such as `Nu_isothermal`; see `with_columns`.

    >>> design("hans-2009", rise=0.01, insolation=1000).geometry["W_w"]
    6.0
    """
    record, collector = with_columns(lookup(correlation), nusselt, friction), collector or Collector()
    held = check_request(record, criterion, fixed)
    check_duty(collector, rise, insolation)
    duty = np.array([rise], dtype=float), np.array([insolation], dtype=float)
    geometry = best_geometry(collector, record, criterion, *duty, held)
    operation = Operation(collector, record, *duty)
    state = operation.at(geometry)
    point, smooth = single(state), single(Operation(collector, SMOOTH, *duty).at({}))
    if math.isnan(point.heat):
        raise InputError(
            f"With {record.name}, no flow warms the air by {rise * insolation:.3g} K in this collector. "
            f"Ask for a smaller rise{', or check the parameters that are held' if held else ''}."
        )
    outside = record.outside(operation.values(geometry, state.Re))
    # Parameters that the source held fixed are part of the answer, though its formulas lack them.
    tested = {n: float(low) for n, (low, high) in record.ranges.items() if low == high and n not in OPERATING}
    return Design(
        correlation=record.name,
        standing=record.standing,
        criterion=criterion,
        rise=rise,
        insolation=insolation,
        collector=collector,
        geometry=tested | {n: float(geometry[n].item()) for n in record.ranges if n in geometry},
        point=point,
        smooth=smooth,
        outside=tuple(outside),
        warnings=(
            *_range_warnings(record, point, outside),
            *mismatches(record, point.Re, point.Pr),
            *_model_warnings(point, smooth),
            *_idle_warnings(record, criterion, geometry.keys() - held),
            *record.warnings,
        ),
        columns=dict(record.columns),
        settings={name: record.settings_of(name) for name in record.columns},
    )


def rank(
    criterion: Criterion = "thermal",
    *,
    rise: float,
    insolation: float,
    collector: Collector | None = None,
    also: Iterable[Named] = (),
    nusselt: str | None = None,
    friction: str | None = None,
) -> Ranking:
    """The library's roughnesses, and `also` any saved fits, for one duty.

    `nusselt` and `friction` choose the columns of each of `also`, as in `design`.
    """
    check_duty(collector or Collector(), rise, insolation)
    records = {name: record for name, record in LIBRARY.items() if record.kind != "smooth"}
    added = [with_columns(lookup(each), nusselt, friction) for each in also]
    if (column := nusselt or friction) and not added:
        raise InputError(
            f"There is no saved fit to take {column} from. Add one with --correlation FILE.json."
        )
    for record in added:
        check_request(record, criterion, None)
        records[record.name] = record
    designs, left_out = [], {}
    for name, record in records.items():
        if record.standing == "unusable":
            left_out[name] = "unusable"
        elif record.kind == "other":
            left_out[name] = "not a solar air heater's duct" if record.nusselt else "definitions only"
        elif not record.friction and name in LIBRARY:
            left_out[name] = "no friction factor"
        else:
            try:
                designs.append(
                    design(record, criterion, rise=rise, insolation=insolation, collector=collector)
                )
            except InputError:
                left_out[name] = "no flow gives this rise"
    if not designs:
        raise InputError(f"With no roughness does any flow give a rise of {rise:g}. Ask for less.")
    return Ranking(tuple(sorted(designs, key=lambda each: (bool(each.outside), -each.efficiency))), left_out)


def check_request(record: Correlation, criterion: str, fixed: Mapping[str, float] | None) -> dict[str, float]:
    """Refuse a record that cannot serve the criterion. Returns `fixed` under the record's names."""
    if criterion not in get_args(Criterion):
        raise InputError(
            f'There is no criterion "{criterion}". Choose from: {", ".join(get_args(Criterion))}.'
        )
    record.require_usable()
    if record.kind == "other":
        raise InputError(f"{record.name} is for {record.roughness}, not a collector's duct. Choose another.")
    for name in ("Nu",) if criterion == "thermal" else ("Nu", "f"):
        if name not in record.formulas:
            remedy = f"Add it with `cfdsah fit TABLE --target {name} --save {record.name}`."
            raise InputError(
                f"{record.name} gives no {name}, which the {criterion} efficiency needs. "
                + (remedy if record.standing == "fitted" else "Choose another correlation.")
            )
    if "Re" not in record.variables:
        raise InputError(f"{record.name} has no term in Re, which the duty sets. Fit data at several Re.")
    if {"Nu", "f"} & set(record.variables):
        raise InputError(f"{record.name} takes Nu or f as an input. Fit both to Re and the geometry alone.")
    fixed = fixed or {}
    if taken := [name for name in fixed if canonical(name) in OPERATING]:
        raise InputError(f"{taken[0]} cannot be set: it follows from the duty and the collector.")
    held = record.checked(fixed)
    return {name: float(value) for name, value in held.items()}


def check_duty(collector: Collector, rise: float, insolation: float) -> None:
    """Refuse a duty that makes no sense, or that no absorber could meet."""
    if not 10 <= insolation <= 2000:
        raise InputError(
            f"An insolation of {insolation:g} must be from 10 to 2000 W/m2. Full sun is about 1000."
        )
    meaning = "It is the air's temperature rise over the insolation: 10 K at 1000 W/m2 is 0.01."
    if not 1e-4 <= rise < math.inf:
        raise InputError(f"A rise of {rise:g} must be a number of at least 0.0001 K m2/W. {meaning}")
    stagnation = Operation(collector, SMOOTH, np.array(0.01), np.array(float(insolation))).stagnation
    if collector.inlet + rise * insolation >= stagnation:
        raise InputError(
            f"A rise of {rise:g} K m2/W asks for air at "
            f"{collector.inlet + rise * insolation - ZERO_CELSIUS:.0f} °C, but this collector stagnates at "
            f"{stagnation - ZERO_CELSIUS:.0f} °C. Ask for less. {meaning}"
        )


def _range_warnings(record: Correlation, point: OperatingPoint[float], outside: list[str]) -> list[str]:
    if is_of_another_fluid(record):  # `mismatches` says it, with the remedy
        outside = [message for message in outside if not message.startswith("Pr = ")]
    low, high = record.ranges.get("Re", (0, math.inf))
    if low <= point.Re <= high:
        return outside
    remedy = "A larger rise or a shorter" if point.Re > high else "A smaller rise or a longer"
    duty = (
        f"This duty puts Re at {point.Re:.0f}, outside the range of {record.name} "
        f"({describe_range(low, high)}), so the result is an extrapolation. {remedy} collector brings it "
        "back."
    )
    return [duty, *(message for message in outside if not message.startswith("Re = "))]


def _idle_warnings(record: Correlation, criterion: Criterion, free: set[str]) -> Iterable[str]:
    used = set(record.formulas["Nu"].variables)
    if record.friction and (criterion != "thermal" or "f" in used):
        used |= set(record.friction.variables)
    if idle := sorted(free - used):
        yield (
            f"With {record.name}, the {criterion} efficiency does not depend on {', '.join(idle)}: "
            "the value shown is no better than any other."
        )


def _model_warnings(point: OperatingPoint[float], smooth: OperatingPoint[float]) -> Iterable[str]:
    if not smooth.Re >= LAMINAR_BELOW:
        yield (
            f"The smooth collector runs below Re {LAMINAR_BELOW}, where its flow is laminar and the "
            "turbulent laws used for it fail. Do not rely on the enhancement."
        )
    if point.plate_temperature > _KLEIN_UP_TO:
        yield "The plate is above 200 °C, beyond the range of Klein's top-loss equation."
    if point.effective_efficiency < 0:
        yield "The fan costs more primary energy than the collector gains."
