"""A flat-plate solar air heater and its weather, and the file that describes them."""

from dataclasses import dataclass, fields
from numbers import Real
from os import PathLike

from cfdsah.base.errors import InputError
from cfdsah.base.fields import Limits, declarations, setting
from cfdsah.collector.air import ATMOSPHERE, ZERO_CELSIUS
from cfdsah.correlations.formula import Array
from cfdsah.study.source import Source
from cfdsah.tables.names import suggest
from cfdsah.tables.text import read_text


@dataclass(frozen=True)
class Surroundings:
    """The air around a collector and at its inlet, at one moment or in each of many hours. SI units."""

    ambient: Array | float
    inlet: Array | float
    wind_speed: Array | float
    pressure: Array | float


@dataclass(frozen=True, kw_only=True)
class Collector:
    """One pass of air under the absorber. The fields are the keys of a collector file.

    The defaults are typical of the literature. They are not Hans's, which his abstract does not give.
    The limits admit any real collector, and catch metres, kelvin and per cent.
    """

    length_mm: float = setting(1500.0, Limits(100, 100_000))
    width_mm: float = setting(1000.0, Limits(20, 20_000))
    height_mm: float = setting(25.0, Limits(2, 1000))
    """Of the duct."""
    covers: int = setting(1, Limits(1, 3))
    transmittance_absorptance: float = setting(0.8, Limits(0.1, 1))
    plate_emittance: float = setting(0.9, Limits(0.01, 1))
    cover_emittance: float = setting(0.88, Limits(0.01, 1))
    insulation_mm: float = setting(50.0, Limits(1, 1000))
    insulation_conductivity: float = setting(0.037, Limits(0, 2))
    """W/(m K)."""
    edge_loss: float = setting(0.0, Limits(0, 20))
    """W/(m2 K), on the absorber's area."""
    tilt: float = setting(0.0, Limits(0, 90))
    """Degrees from the horizontal."""
    ambient_C: float = setting(26.85, Limits(-40, 60))
    inlet_C: float | None = setting(None, Limits(-40, 150))
    """None draws ambient air."""
    wind_speed: float = setting(1.0, Limits(0, 10))
    """m/s."""
    pressure_Pa: float = setting(ATMOSPHERE, Limits(40_000, 120_000))
    conversion_factor: float = setting(0.18, Limits(0.01, 1))
    """Fan work for each unit of heat burnt in the power station (Cortés and Piacentini 1990; recalled)."""
    azimuth: float | None = setting(None, Limits(0, 360))
    """Degrees clockwise from north; None faces the equator. This and the next two serve a year's yield."""
    albedo: float = setting(0.2, Limits(0, 1))
    """Of the ground."""
    incidence_modifier: float = setting(0.0, Limits(0, 0.5))
    """b0 of ASHRAE's 1 - b0 (1 / cos(angle) - 1), the share of (tau alpha) that is left at an angle."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not (value is None and field.default is None) and (problem := _problem(field.name, value)):
                raise InputError(problem)

    @property
    def area(self) -> float:
        """Of the absorber, in m2."""
        return self.length_mm * self.width_mm / 1e6

    @property
    def section(self) -> float:
        """Of the duct, in m2."""
        return self.width_mm * self.height_mm / 1e6

    @property
    def hydraulic_diameter(self) -> float:
        """In m."""
        return 2e3 * self.section / (self.width_mm + self.height_mm)

    @property
    def ambient(self) -> float:
        """In K."""
        return self.ambient_C + ZERO_CELSIUS

    @property
    def inlet(self) -> float:
        """In K."""
        return self.ambient if self.inlet_C is None else self.inlet_C + ZERO_CELSIUS

    @property
    def surroundings(self) -> Surroundings:
        """Those of its own keys."""
        return Surroundings(self.ambient, self.inlet, self.wind_speed, self.pressure_Pa)


def load_collector(path: str | PathLike[str]) -> Collector:
    """Read a collector file.

    Args:
        path: A TOML file of the keys that differ from the defaults.
    """
    source = Source(str(path), read_text(path))
    values = source.parse()
    problems = [
        f"{source.place(key=name)}: {problem}"
        for name, value in values.items()
        if (problem := _problem(name, value))
    ]
    if problems:
        raise InputError("\n".join(problems))
    return Collector(**values)


def _problem(name: str, value: object) -> str:
    if isinstance(value, dict):
        return f"a collector file has keys alone, and no tables. Remove the line [{name}]."
    if name not in (keys := declarations(Collector)):
        return f"{name} is not a key of a collector.{suggest(name, keys)} The keys: {', '.join(keys)}."
    low, high = keys[name].limits.least, keys[name].limits.most
    if isinstance(value, bool) or not isinstance(value, Real):
        return f"{name} = {value!r} must be one number, without quotes or a unit."
    if value < low or not value <= high:
        return f"{name} = {value} must be from {low:g} to {high:g}. Check the value and its unit."
    if name == "covers" and value % 1:
        return f"covers = {value} must be a whole number."
    return ""
