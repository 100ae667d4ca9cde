"""A year's heat and fan energy, the geometry that gives the most, and roughnesses ranked by it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from os import PathLike

import numpy as np
import pandas as pd

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice, coded
from cfdsah.collector import caveats
from cfdsah.collector.air import ZERO_CELSIUS
from cfdsah.collector.description import Collector
from cfdsah.collector.duty import USUAL_RISE, Duty
from cfdsah.collector.hours import Hours, Mask, Running, outside_hours, run_hours, yearly_score
from cfdsah.collector.losses import STRONGEST_WIND
from cfdsah.collector.mismatch import mismatches
from cfdsah.collector.request import SMOOTH, Named, Ranking, check_request, rank_by
from cfdsah.collector.search import described, maximise
from cfdsah.collector.sun import sunshine
from cfdsah.collector.weather import Weather, read_weather
from cfdsah.collector.year_result import MOST_HEAT_OUTSIDE, Energies, Period, Yield
from cfdsah.correlations.columns import with_columns
from cfdsah.correlations.library import lookup
from cfdsah.correlations.record import Correlation
from cfdsah.study.cautions import LAMINAR_BELOW

_WORTH_A_WARNING = 0.01
"""The share of the heat above which a limit of the collector model is named."""


@dataclass(frozen=True)
class Year:
    """A collector at a site, with a duty: all that the roughnesses of a comparison share.

    `weather` is an EPW or TMY3 file, or what `read_weather` made of one. The fan runs in each hour that has
    more than `fan_above` W/m2 on the plane and gains heat. `sky` is `isotropic`, `haydavies` or `perez`.
    """

    weather: Weather | str | PathLike[str]
    duty: Duty = Duty(rise=USUAL_RISE)  # noqa: RUF009 (frozen)
    collector: Collector = Collector()  # noqa: RUF009
    sky: str = "isotropic"
    fan_above: float = 0.0


def annual_yield(
    correlation: Named,
    year: Year,
    criterion: str = "effective",
    *,
    fixed: Mapping[str, float] | None = None,
    nusselt: str | None = None,
    friction: str | None = None,
) -> Yield:
    """A year's heat and fan energy, in kWh, at the best geometry.

    Args:
        correlation: A name in the library, the path of a saved fit, or a `Correlation`.
        year: The weather, the duty and the collector.
        criterion: `effective` for the most net energy, or `thermal` for the most heat.
        fixed: Holds parameters at these values; with all of them held, one geometry is rated.
        nusselt: The column of a saved fit that serves as Nu, such as `Nu_isothermal`.
        friction: The same for f.
    """
    record = with_columns(lookup(correlation), nusselt, friction)
    held = check_request(record, "effective", fixed, year.duty.Re)
    return _Site(year, criterion).rate(record, held)


def rank_yields(
    year: Year,
    criterion: str = "effective",
    *,
    also: Iterable[Named] = (),
    nusselt: str | None = None,
    friction: str | None = None,
) -> Ranking[Yield]:
    """The library's roughnesses, by their yield.

    Args:
        year: The weather, the duty and the collector.
        criterion: `effective` for the most net energy, or `thermal` for the most heat.
        also: Saved fits to rank beside the library.
        nusselt: The column of a saved fit that serves as Nu, such as `Nu_isothermal`.
        friction: The same for f.
    """
    site = _Site(year, criterion)

    def rate(record: Correlation) -> Yield:
        return site.rate(with_columns(record), check_request(record, "effective", None, year.duty.Re))

    def order(each: Yield) -> tuple[bool, float]:
        energy = each.year.rough.heat_kWh if criterion == "thermal" else each.year.rough.net_kWh
        return each.outside_heat_share > MOST_HEAT_OUTSIDE, -energy

    return rank_by(rate, order, "effective", year.duty, also, nusselt, friction)


class _Site:
    """A `Year` with its sun and its smooth collector worked out."""

    def __init__(self, year: Year, criterion: str) -> None:
        if criterion not in ("thermal", "effective"):
            raise InputError(f'A year has no criterion "{criterion}". Choose from: thermal, effective.')
        if not 0 <= year.fan_above <= 1500:
            raise InputError(f"The fan's threshold of {year.fan_above:g} must be from 0 to 1500 W/m2.")
        self.year, self.criterion, self.duty = year, criterion, year.duty
        self.weather = year.weather if isinstance(year.weather, Weather) else read_weather(year.weather)
        self.sun = sunshine(self.weather, year.collector, year.sky)
        self.collector = replace(year.collector, azimuth=self.sun.azimuth)
        self.sunny = (self.sun.incident > year.fan_above) & (self.sun.effective > 0)
        if not self.sunny.any():
            raise InputError(
                f"{self.weather.source}: no hour has more than {year.fan_above:g} W/m2 on the collector. "
                "Check the file's irradiances, the tilt and the fan's threshold."
            )
        self.hours = Hours.of(self.weather, self.sun.effective, self.sunny)
        self.smooth = run_hours(self.collector, SMOOTH, self.duty, self.hours, {})

    def rate(self, record: Correlation, held: Mapping[str, float]) -> Yield:
        collector, criterion = self.collector, self.criterion
        price = (criterion == "effective") / collector.conversion_factor
        best = maximise(yearly_score(collector, record, self.duty, self.hours, price), record, held)
        rough = run_hours(collector, record, self.duty, self.hours, best)
        if not rough.on.any():
            raise InputError(
                f"With {record.name}, no hour of {self.weather.source} gains heat with {self.duty}. Check "
                f"the duty and the inlet temperature{', and the parameters that are held' if held else ''}."
            )
        outside, broken = outside_hours(collector, record, best, rough)
        geometry, free = described(record, best), best.keys() - held
        edges = caveats.at_edge(record, criterion, geometry, free)
        hourly = self._table(rough, outside)
        months = pd.DatetimeIndex(hourly.index).month
        Re, Pr = (float(values[rough.on].max()) for values in (rough.point.Re, rough.point.Pr))
        extrapolated = " ".join(["", *caveats.without_fluid(record, broken)])
        return Yield(
            correlation=record.name,
            standing=record.standing,
            criterion=criterion,
            duty=self.duty,
            collector=collector,
            weather=self.weather,
            sky=self.year.sky,
            fan_above=self.year.fan_above,
            geometry=geometry,
            at_edge=edges,
            year=self._period(hourly),
            months=tuple(self._period(hourly[months == month]) for month in range(1, 13)),
            hourly=hourly,
            outside_heat_share=rough.share(outside)[1],
            columns=dict(record.columns),
            settings={name: record.settings_of(name) for name in record.columns},
            basis=caveats.basis_of(record),
            warnings=(
                *coded("weather", (*self.weather.warnings, *self.sun.warnings)),
                *_in_hours(rough, outside, f"{record.name} is extrapolated", extrapolated, 0),
                *coded("mismatch", mismatches(record, Re, Pr)),
                *coded("model", self._limits(record, rough)),
                *coded("idle", caveats.idle_warnings(record, criterion, free)),
                *coded("edge", caveats.edge_warnings(record, geometry, edges)),
                *record.warnings,
            ),
        )

    def _table(self, rough: Running, outside: Mask) -> pd.DataFrame:
        point, hours = rough.point, self.weather.hours
        table = pd.DataFrame({"insolation": self.sun.incident, "ambient_C": hours["temp_air"]}, hours.index)
        summed = {"heat_W": rough.heat, "fan_W": rough.fan, "outside": outside}
        summed |= {"smooth_heat_W": self.smooth.heat, "smooth_fan_W": self.smooth.fan}
        states = {"mass_flow": point.mass_flow, "Re": point.Re}
        states |= {"outlet_C": point.outlet_temperature - ZERO_CELSIUS}
        for name, values in (summed | {n: np.where(rough.on, v, np.nan) for n, v in states.items()}).items():
            column = np.full(len(table), 0 if name in summed else np.nan, dtype=values.dtype)
            column[self.sunny] = values
            table[name] = column
        return table

    def _period(self, hourly: pd.DataFrame) -> Period:
        def total(name: str) -> float:
            return float(hourly[name].sum()) / 1000 if len(hourly) else math.nan

        def energies(prefix: str) -> Energies:
            heat, fan = total(f"{prefix}heat_W"), total(f"{prefix}fan_W")
            running = int((hourly[f"{prefix}heat_W"] > 0).sum())
            return Energies(heat, fan, heat - fan / self.collector.conversion_factor, running)

        rough = energies("")
        outside = float(hourly["outside"].sum()) / max(rough.running_hours, 1)
        return Period(
            len(hourly), total("insolation") * self.collector.area, rough, energies("smooth_"), outside
        )

    def _limits(self, record: Correlation, rough: Running) -> Iterator[str]:
        smooth, price = self.smooth, 1 / self.collector.conversion_factor
        cause = f"The smooth collector runs below Re {LAMINAR_BELOW}"
        effect = (
            " Its flow is then laminar, and the turbulent laws used for it fail. Do not rely on the gain."
        )
        yield from _in_hours(smooth, smooth.point.Re < LAMINAR_BELOW, cause, effect)
        cause = f"The wind is above {STRONGEST_WIND:g} m/s"
        effect = " Klein's top-loss equation ends there, so that speed is used, and the heat errs high."
        yield from _in_hours(rough, self.hours.wind_speed > STRONGEST_WIND, cause, effect)
        hot = rough.point.plate_temperature > caveats.KLEIN_UP_TO
        yield from _in_hours(
            rough, hot, "The plate is above 200 °C", " Klein's top-loss equation ends there."
        )
        if (lost := (price * rough.fan - rough.heat).clip(0)).sum() > _WORTH_A_WARNING * rough.heat.sum():
            remedy = (
                "--max-flow limits the flow"
                if self.duty.outlet_C is not None
                else "--fan-above spares dull hours"
            )
            yield from _in_hours(rough, lost > 0, caveats.FAN_COSTS_MORE, f" {remedy}.", 0)
        if (self.duty.Re or self.duty.mass_flow) and (count := np.isnan(rough.point.fan_power).sum()):
            yield f"{record.name} gives no steady state in {count} sunny hours. They count as no heat."


def _in_hours(
    state: Running, hours: Mask, cause: str, effect: str, least: float = _WORTH_A_WARNING
) -> Iterator[Notice]:
    of_hours, of_heat = state.share(hours)
    if of_heat > least:
        text = (
            f"{cause} in {100 * of_hours:.3g} % of the running hours, which give {100 * of_heat:.3g} % of "
            f"the heat.{effect}"
        )
        yield Notice("hours", text, about=(cause, effect))
