"""The sun on a collector's plane, hour by hour, through pvlib."""

from dataclasses import dataclass

import numpy as np
import pvlib

from cfdsah.base.errors import InputError
from cfdsah.collector.description import Collector
from cfdsah.collector.irradiance import sun_at
from cfdsah.collector.weather import Weather
from cfdsah.correlations.formula import Array

_SKIES = ("isotropic", "haydavies", "perez")


@dataclass(frozen=True)
class Sunshine:
    """In W/m2, for each of the weather's hours."""

    azimuth: float
    incident: Array
    effective: Array
    """What would heat the absorber as much at normal incidence."""
    warnings: tuple[str, ...]


def sunshine(weather: Weather, collector: Collector, sky: str = "isotropic") -> Sunshine:
    """Beam, sky and ground on the plane, with the sun where it stands at the middle of each hour."""
    if sky not in _SKIES:
        raise InputError(f'There is no sky model "{sky}". Choose from: {", ".join(_SKIES)}.')
    azimuth = 180.0 * (weather.site.latitude >= 0) if collector.azimuth is None else collector.azimuth
    sun, warnings = sun_at(weather.source, weather.site, weather.hours, weather.sun_minutes)
    zenith, bearing = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    dni, ghi, dhi = (weather.hours[name].to_numpy() for name in ("dni", "ghi", "dhi"))
    plane = (collector.tilt, azimuth, zenith, bearing)
    outer = pvlib.irradiance.get_extra_radiation(sun.index).to_numpy()
    with np.errstate(all="ignore"):
        parts = pvlib.irradiance.get_total_irradiance(
            *plane, dni, ghi, dhi, dni_extra=outer, albedo=collector.albedo, model=sky
        )
    beam, ground = parts["poa_direct"], parts["poa_ground_diffuse"]
    # The directional skies are not defined while the sun is below the horizon.
    even = pvlib.irradiance.isotropic(collector.tilt, dhi)
    diffuse = np.where((zenith < 90) & (dhi > 0), parts["poa_sky_diffuse"], even)
    effective = incident = beam + diffuse + ground
    if b := collector.incidence_modifier:
        shares = pvlib.iam.marion_diffuse("ashrae", collector.tilt, b=b)
        direct = pvlib.iam.ashrae(pvlib.irradiance.aoi(*plane), b)
        effective = beam * direct + diffuse * shares["sky"] + ground * shares["ground"]
    if collector.tilt > 10 and np.cos(np.radians(azimuth)) * weather.site.latitude > 10:
        warnings.append(
            f"At an azimuth of {azimuth:g}, the collector faces away from the equator. The azimuth counts "
            "clockwise from north: 180 is south."
        )
    return Sunshine(azimuth, incident, effective, tuple(warnings))
