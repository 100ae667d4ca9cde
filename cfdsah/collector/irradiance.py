"""Global = direct cos(zenith) + diffuse: it checks a file's clock, and gives any one from the other two."""

import numpy as np
import pandas as pd
import pvlib

from cfdsah.collector.weather_file import Site
from cfdsah.correlations.formula import Array

IRRADIANCES = ["ghi", "dni", "dhi"]
_CLOSED = 0.015
"""The largest imbalance of sound irradiances. pvlib's files have 0.002, and a clock 15 minutes out 0.02."""
_EXPLAINED = 0.75
"""A shift must leave less of the imbalance. A clock error as large as the instruments' own leaves 0.71."""
_SHIFT_MINUTES = np.arange(-720, 720, 5)
_DUSK_ZENITH = 100
"""Degrees. With the sun lower than this at the middle of an hour, the whole hour is dark."""
_DAYLIGHT = 50
"""Wh/m2 in a day. Less may be the difference between two instruments."""
_BRIGHTEST_BEAM = 1400
"""W/m2, above the atmosphere."""


def sun_at(source: str, site: Site, hours: pd.DataFrame, minutes: float) -> tuple[pd.DataFrame, list[str]]:
    """The sun's position that many minutes into each hour, or when the irradiances say; and warnings.

    Files that are stamped in another time zone than they state are common: PVGIS writes such.
    """
    times = pd.DatetimeIndex(hours.index) + pd.Timedelta(minutes=minutes)
    sun, warnings = _position(site, times), []
    if (imbalance := _imbalance(hours, _zenith(sun))) > _CLOSED:
        shift = _best_shift(site, hours, times)
        moved = _position(site, times + pd.Timedelta(minutes=shift))
        fault = f"{source}: global irradiance differs from direct plus diffuse by {100 * imbalance:.1f} %"
        left = _imbalance(hours, _zenith(moved))
        # Half a day's shift would hide any direct irradiance, and so close the balance of a faulty file.
        if left < _EXPLAINED * imbalance and _at_night(hours, moved) <= _at_night(hours, sun) + _CLOSED:
            sun = moved
            warnings.append(
                f"{fault} at the file's times, but by {100 * left:.1f} % with the sun of {abs(shift)} "
                f"minutes {'later' if shift > 0 else 'earlier'}, so that is used. Check the file's time zone."
            )
        else:
            warnings.append(f"{fault}. Direct and diffuse are used. Check them, and the file's first line.")
    if (dark := _at_night(hours, sun)) > 0.01:
        warnings.append(
            f"{source}: {100 * dark:.0f} % of the irradiation falls at night, and is counted. Check the time "
            "zone and longitude."
        )
    return sun, warnings


def unmeasured(hours: pd.DataFrame) -> pd.DataFrame:
    """Which irradiances are zero through a whole day on which the others show that they cannot be."""
    days = pd.DatetimeIndex(hours.index).date
    ghi, dni, dhi = (hours[name] for name in IRRADIANCES)
    evidence = {"ghi": dni.add(dhi, fill_value=0), "dni": ghi - dhi, "dhi": ghi}
    return pd.DataFrame(
        {
            name: (hours[name].groupby(days).transform("max") == 0)
            & (light.groupby(days).transform("sum") > _DAYLIGHT)
            for name, light in evidence.items()
        }
    )


def completed(hours: pd.DataFrame, sun: pd.DataFrame) -> pd.DataFrame:
    """With the one irradiance that an hour lacks. What no beam from that height could bring is diffuse."""
    ghi, dni, dhi = hours[IRRADIANCES].to_numpy().T
    cosine = np.cos(_zenith(sun)).clip(0)
    beam = np.where(np.isnan(dni), (ghi - dhi).clip(0, _BRIGHTEST_BEAM * cosine), dni * cosine)
    return hours.assign(
        ghi=np.where(np.isnan(ghi), beam + dhi, ghi),
        dni=np.where(np.isnan(dni), beam / np.where(cosine > 0, cosine, 1), dni),
        dhi=np.where(np.isnan(dni + dhi), (ghi - beam).clip(0), dhi),
    )


def _position(site: Site, times: pd.DatetimeIndex) -> pd.DataFrame:
    found: pd.DataFrame = pvlib.solarposition.get_solarposition(
        times, site.latitude, site.longitude, site.altitude
    )
    return found


def _zenith(sun: pd.DataFrame) -> Array:
    return np.asarray(np.radians(sun["apparent_zenith"].to_numpy()))


def _at_night(hours: pd.DataFrame, sun: pd.DataFrame) -> float:
    ghi = hours["ghi"].fillna(0).to_numpy()
    return float(ghi[sun["apparent_zenith"].to_numpy() > _DUSK_ZENITH].sum() / max(ghi.sum(), 1))


def _imbalance(hours: pd.DataFrame, zenith: Array) -> float:
    """As a share of the global irradiation of the hours that have all three."""
    ghi, dni, dhi = (hours[name].to_numpy() for name in IRRADIANCES)
    errors = np.abs(dni * np.cos(zenith).clip(0) + dhi - ghi)
    return float(np.nansum(errors) / max(ghi[~np.isnan(errors)].sum(), 1))


def _best_shift(site: Site, hours: pd.DataFrame, times: pd.DatetimeIndex) -> int:
    sky, days = pvlib.solarposition, times.day_of_year.to_numpy()
    angle = np.asarray(sky.hour_angle(times, site.longitude, sky.equation_of_time_spencer71(days)))
    latitude, declination = np.radians(site.latitude), sky.declination_spencer71(days)
    imbalances = [
        _imbalance(hours, sky.solar_zenith_analytical(latitude, np.radians(angle + minutes / 4), declination))
        for minutes in _SHIFT_MINUTES
    ]
    return int(_SHIFT_MINUTES[np.argmin(imbalances)])
