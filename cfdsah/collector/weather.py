"""A year of hourly weather, with every gap and missing value accounted for."""

from dataclasses import dataclass
from os import PathLike

import numpy as np
import pandas as pd
import pvlib

from cfdsah.collector.weather_file import Site, WeatherFile, read_weather_file
from cfdsah.errors import InputError

# The codes for a missing value all lie outside: EPW's 99.9, 999, 9999 and 999999, and TMY3's -9900.
_LIMITS = {
    "ghi": ("global irradiance", 0, 1600),
    "dni": ("direct irradiance", 0, 1500),
    "dhi": ("diffuse irradiance", 0, 1500),
    "temp_air": ("air temperature", -70, 70),
    "wind_speed": ("wind speed", 0, 75),
}
_PRESSURES = (31_000, 120_000)
_NIGHT_OFFSET = -10
"""W/m2; down to this, a negative irradiance is a pyranometer's reading of the dark."""
_REMEDY = "Mend the file, or add --allow-gaps to leave such hours out of the totals."


@dataclass(frozen=True)
class Weather:
    """The sound hours of a weather file."""

    source: str
    site: Site
    hours: pd.DataFrame
    """By the start of each hour: ghi, dni and dhi in W/m2, temp_air in °C, wind_speed, and pressure in Pa."""
    missing: int = 0
    """The hours of the year that are not among them."""
    warnings: tuple[str, ...] = ()


def read_weather(path: str | PathLike[str], *, allow_gaps: bool = False) -> Weather:
    """Read a year of hourly weather.

    Args:
        path: An EPW or TMY3 file.
        allow_gaps: Leave out hours that are absent or unsound, rather than stop.
    """
    file = read_weather_file(path)
    table = file.table.apply(pd.to_numeric, errors="coerce").astype(float)
    for name in ("ghi", "dni", "dhi"):
        table[name] = table[name].mask(table[name].between(_NIGHT_OFFSET, 0), 0.0)
    year, absent = _calendar(path, file)
    sound = pd.DataFrame({name: table[name].between(low, high) for name, (_, low, high) in _LIMITS.items()})
    faults = [*_absent_hours(path, absent), *_unsound_hours(path, file, sound)]
    if faults and not allow_gaps:
        raise InputError("\n".join([*faults, _REMEDY]))
    hours = table[sound.all(axis="columns").to_numpy()].drop(columns="line")
    if hours.empty:
        raise InputError("\n".join([*faults, "No hour is left. Use another file."]))
    if missing := year - len(hours):
        faults.append(
            f"{path} gives {len(hours)} of the year's {year} hours. The totals are for those alone, and so "
            "fall short of a year's."
        )
    if unknown := int((~(known := hours["pressure"].between(*_PRESSURES))).sum()):
        standard = float(pvlib.atmosphere.alt2pres(file.site.altitude))
        hours["pressure"] = hours["pressure"].where(known, standard)
        faults.append(
            f"{path}: the pressure is missing or impossible in {_count(unknown)}. They take the standard "
            f"atmosphere's {standard:.0f} Pa at {file.site.altitude:g} m, which bears on the fan alone."
        )
    return Weather(str(path), file.site, hours, missing, tuple(faults))


def _calendar(path: str | PathLike[str], file: WeatherFile) -> tuple[int, pd.DatetimeIndex]:
    """The year's length in hours, and those that the file's own period lacks. Its months may mix years."""
    starts = pd.DatetimeIndex(file.table.index)
    if starts.hasnans:
        line = file.table["line"].to_numpy()[starts.isna()][0]
        raise InputError(f"{path}, line {line}: the date is missing. Mend the row, or remove it.")
    given = _labels(starts)
    if (again := given.duplicated()).any():
        raise InputError(
            f"{path}, line {file.table['line'].to_numpy()[again][0]}: {_name(starts[again][0])} stands a "
            "second time. Give one year, with one row for each hour."
        )
    leap = (given // 100 == 229).any()
    year = pd.date_range("2004" if leap else "2001", periods=8784 if leap else 8760, freq="h")
    days, labels = _labels(year) // 100, _labels(year)
    first, last = (100 * month + day for month, day in (file.period[:2], file.period[2:]))
    within = (days >= first) & (days <= last) if first <= last else (days >= first) | (days <= last)
    return len(year), year[within & ~labels.isin(given)]


def _labels(times: pd.DatetimeIndex) -> "pd.Index[int]":
    """Month, day and hour as the digits MMDDHH."""
    return (times.month * 100 + times.day) * 100 + times.hour


def _name(start: pd.Timestamp) -> str:
    return f"hour {start.hour + 1} of {start.day} {start.month_name()}"


def _count(hours: int) -> str:
    return f"{hours} hour{'' if hours == 1 else 's'}"


def _absent_hours(path: str | PathLike[str], absent: pd.DatetimeIndex) -> list[str]:
    if absent.empty:
        return []
    return [
        f"{path} has gaps: no row for {_count(len(absent))}. The first one missing is {_name(absent[0])}."
    ]


def _unsound_hours(path: str | PathLike[str], file: WeatherFile, sound: pd.DataFrame) -> list[str]:
    found = []
    for name, (meaning, low, high) in _LIMITS.items():
        if (bad := np.flatnonzero(~sound[name].to_numpy())).size:
            value = file.table[name].iloc[bad[0]]
            shown = (
                "empty" if pd.isna(value) else repr(value[:20]) if isinstance(value, str) else f"{value:g}"
            )
            found.append(
                f"{path}, line {file.table['line'].iloc[bad[0]]}: the {meaning} is {shown}, which marks a "
                f"missing value, or is no number from {low} to {high}. It is so in {_count(bad.size)}."
            )
    return found
