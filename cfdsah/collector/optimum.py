"""The best roughness for a duty, after Hans 2009."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice, coded
from cfdsah.collector import caveats
from cfdsah.collector.description import Collector
from cfdsah.collector.duty import Duty, check_duty
from cfdsah.collector.mismatch import mismatches
from cfdsah.collector.model import OperatingPoint, correlate, single
from cfdsah.collector.request import SMOOTH, Criterion, Named, Ranking, check_request, rank_by
from cfdsah.collector.search import described, efficiency_of, maximise
from cfdsah.correlations.columns import with_columns
from cfdsah.correlations.library import lookup
from cfdsah.correlations.origin import Settings
from cfdsah.correlations.record import Correlation

__all__ = [
    "SMOOTH",
    "Criterion",
    "Design",
    "Named",
    "Ranking",
    "check_duty",
    "check_request",
    "design",
    "rank",
]


@dataclass(frozen=True, kw_only=True)
class Design:
    """A geometry, and how the collector runs with it."""

    correlation: str
    standing: str
    criterion: Criterion
    rise: float
    """As asked, or as it follows from another duty."""
    insolation: float
    collector: Collector
    geometry: dict[str, float]
    point: OperatingPoint[float]
    smooth: OperatingPoint[float]
    """The same collector and duty with a smooth absorber."""
    outside: tuple[str, ...]
    """The ranges of the correlation that this point breaks."""
    warnings: tuple[Notice, ...]
    """Those, and all else that qualifies the numbers."""
    columns: dict[str, str] = field(default_factory=dict)
    """What served as Nu and as f, such as {"Nu": "Nu_isothermal", "f": "f"}."""
    settings: dict[str, Settings] = field(default_factory=dict)
    """For Nu and for f, the wall, Prandtl number and model that a fit records."""
    duty: Duty | None = None
    basis: dict[str, str] = field(default_factory=dict)
    """For a fit's Nu and f: `modelled`, `corrected` or `resolved`, where that is known."""
    at_edge: dict[str, str] = field(default_factory=dict)
    """The searched parameters that ended at the `lowest` or the `highest` of their range."""
    advice: tuple[str, ...] = ()
    """Warnings on the search rather than on the numbers: an optimum at the edge of a fit's range."""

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
            "warnings": [*self.warnings, *self.advice],
            "duty": self.duty.to_dict() if self.duty else {"rise": self.rise},
            "basis": self.basis,
            "at_edge": self.at_edge,
        }


def design(
    correlation: Named,
    criterion: Criterion = "thermal",
    *,
    rise: float | None = None,
    insolation: float,
    collector: Collector | None = None,
    fixed: Mapping[str, float] | None = None,
    nusselt: str | None = None,
    friction: str | None = None,
    mass_flow: float | None = None,
    Re: float | None = None,
    outlet_C: float | None = None,
) -> Design:
    """The geometry, within the correlation's ranges, with the highest efficiency.

    Args:
        correlation: A name in the library, the path of a saved fit, or a `Correlation`.
        criterion: The efficiency to maximise: `thermal`, `effective` or `exergetic`.
        rise: The air's temperature rise over the insolation, in K m2/W.
        insolation: In W/m2.
        collector: By default, `Collector()`.
        fixed: Holds parameters at these values; with all of them held, one geometry is rated.
        nusselt: The column of a saved fit that serves as Nu, such as `Nu_isothermal`.
        friction: The same for f.
        mass_flow: In kg/s, in place of `rise`.
        Re: In place of `rise`.
        outlet_C: In degrees Celsius, in place of `rise`.

    Examples:
        >>> design("hans-2009", rise=0.01, insolation=1000).geometry["W_w"]
        6.0
    """
    record, collector = with_columns(lookup(correlation), nusselt, friction), collector or Collector()
    held = check_request(record, criterion, fixed, Re)
    duty = Duty(rise=rise, mass_flow=mass_flow, Re=Re, outlet_C=outlet_C)
    duty.check(collector, insolation)
    sun = np.array([insolation], dtype=float)
    run = duty.runner(collector, record, sun)
    best = maximise(efficiency_of(collector, record, criterion, run), record, held)
    state = run(best)
    point, smooth = single(state), single(duty.runner(collector, SMOOTH, sun)({}))
    if math.isnan(point.heat):
        cause = f"no flow warms the air by {rise * insolation:.3g} K" if rise else f"no state has {duty}"
        raise InputError(
            f"With {record.name}, {cause} in this collector. Ask for "
            f"{'a smaller rise' if rise else 'another duty'}"
            f"{', or check the parameters that are held' if held else ''}."
        )
    outside = record.outside(correlate(collector, record, best, state.Re, state.Pr))
    geometry, free = described(record, best), best.keys() - held
    edges = caveats.at_edge(record, criterion, geometry, free)
    return Design(
        correlation=record.name,
        standing=record.standing,
        criterion=criterion,
        rise=rise or (point.outlet_temperature - collector.inlet) / insolation,
        insolation=insolation,
        collector=collector,
        geometry=geometry,
        point=point,
        smooth=smooth,
        outside=tuple(outside),
        warnings=(
            *coded("range", caveats.range_warnings(record, duty, point.Re, outside)),
            *coded("mismatch", mismatches(record, point.Re, point.Pr)),
            *coded("model", caveats.model_warnings(point, smooth)),
            *coded("idle", caveats.idle_warnings(record, criterion, free)),
            *record.warnings,
        ),
        columns=dict(record.columns),
        settings={name: record.settings_of(name) for name in record.columns},
        duty=duty,
        basis=caveats.basis_of(record),
        at_edge=edges,
        advice=coded("edge", caveats.edge_warnings(record, geometry, edges)),
    )


def rank(
    criterion: Criterion = "thermal",
    *,
    rise: float | None = None,
    insolation: float,
    collector: Collector | None = None,
    also: Iterable[Named] = (),
    nusselt: str | None = None,
    friction: str | None = None,
    mass_flow: float | None = None,
    Re: float | None = None,
    outlet_C: float | None = None,
) -> Ranking[Design]:
    """The library's roughnesses, each at its best geometry, for one duty.

    Args:
        criterion: The efficiency to maximise: `thermal`, `effective` or `exergetic`.
        rise: The air's temperature rise over the insolation, in K m2/W.
        insolation: In W/m2.
        collector: By default, `Collector()`.
        also: Saved fits to rank beside the library.
        nusselt: The column of a saved fit that serves as Nu, such as `Nu_isothermal`.
        friction: The same for f.
        mass_flow: In kg/s, in place of `rise`.
        Re: In place of `rise`.
        outlet_C: In degrees Celsius, in place of `rise`.
    """
    duty = Duty(rise=rise, mass_flow=mass_flow, Re=Re, outlet_C=outlet_C)
    duty.check(collector or Collector(), insolation)
    flow: dict[str, Any] = duty.to_dict()

    def rate(record: Correlation) -> Design:
        return design(record, criterion, insolation=insolation, collector=collector, **flow)

    return rank_by(
        rate, lambda each: (bool(each.outside), -each.efficiency), criterion, duty, also, nusselt, friction
    )
