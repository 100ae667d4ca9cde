"""What sets the flow through a collector: a temperature rise, an outlet temperature, a mass flow or Re."""

import math
from dataclasses import asdict, dataclass, fields

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.collector.air import ZERO_CELSIUS, AirState
from cfdsah.collector.description import Collector, Surroundings
from cfdsah.collector.losses import stagnation_temperature
from cfdsah.collector.model import FlowOperation, OperatingPoint, Operation
from cfdsah.collector.search import Geometry, Runner
from cfdsah.correlations.formula import Array
from cfdsah.correlations.record import Correlation

USUAL_RISE = 0.01
_RISE_MEANS = "It is the air's temperature rise over the insolation: 10 K at 1000 W/m2 is 0.01."
# Wide enough for any real collector, and narrow enough to catch kelvin, and most flows in kg/h.
_LIMITS = {
    "mass_flow": ("A mass flow", 1e-5, 50, " kg/s"),
    "Re": ("A Reynolds number", 100, 1_000_000, ""),
    "outlet_C": ("An outlet temperature", -30, 200, " °C"),
    "max_flow": ("A largest flow", 1e-5, 50, " kg/s"),
}


@dataclass(frozen=True, kw_only=True)
class Duty:
    """Exactly one of the first four is given."""

    rise: float | None = None
    """The air's temperature rise over the insolation, in K m2/W."""
    mass_flow: float | None = None
    """kg/s."""
    Re: float | None = None
    outlet_C: float | None = None
    max_flow: float | None = None
    """kg/s, with `outlet_C`: where that would take more flow, the fan gives this, and the air is hotter."""

    def __post_init__(self) -> None:
        if len(given := [name for name in self.to_dict() if name != "max_flow"]) != 1:
            raise InputError(
                f"{' and '.join(given) + ' each set' if given else 'Nothing sets'} the flow. Give one of a "
                "rise, a mass flow, Re and an outlet temperature."
            )
        if self.max_flow is not None and self.outlet_C is None:
            raise InputError("A largest flow goes with an outlet temperature alone. Leave it out.")
        if self.rise is not None and not 1e-4 <= self.rise < math.inf:
            raise InputError(
                f"A rise of {self.rise:g} must be a number of at least 0.0001 K m2/W. {_RISE_MEANS}"
            )
        for name, (what, low, high, unit) in _LIMITS.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise InputError(
                    f"{what} of {value:g} must be from {low:g} to {high:.0f}{unit}. "
                    "Check the value and its unit."
                )

    def to_dict(self) -> dict[str, float]:
        """What is given."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def __str__(self) -> str:
        if self.rise is not None:
            return f"a rise of {self.rise:g} K m2/W"
        if self.outlet_C is not None:
            return f"an outlet at {self.outlet_C:g} °C" + (
                f" (at most {self.max_flow:g} kg/s)" if self.max_flow else ""
            )
        return f"Re {self.Re:.0f}" if self.Re else f"{self.mass_flow:g} kg/s"

    def remedy(self, too_fast: bool) -> str:
        """What lowers Re, or else what raises it."""
        if self.rise is not None:
            return f"{'A larger rise or a shorter' if too_fast else 'A smaller rise or a longer'} collector"
        if self.outlet_C is not None:
            return (
                f"{'A hotter outlet or a shorter' if too_fast else 'A cooler outlet or a longer'} collector"
            )
        return "Less flow" if too_fast else "More flow"

    def check(self, collector: Collector, insolation: float) -> None:
        """Refuse a steady duty that no absorber could meet."""
        if not 10 <= insolation <= 2000:
            raise InputError(
                f"An insolation of {insolation:g} must be from 10 to 2000 W/m2. Full sun is about 1000."
            )
        hottest = float(stagnation_temperature(collector, np.array(float(insolation)))) - ZERO_CELSIUS
        inlet, limit = collector.inlet - ZERO_CELSIUS, f"this collector stagnates at {hottest:.0f} °C"
        if self.rise is not None and (outlet := inlet + self.rise * insolation) >= hottest:
            raise InputError(
                f"A rise of {self.rise:g} K m2/W asks for air at {outlet:.0f} °C, but {limit}. Ask for less. "
                + _RISE_MEANS
            )
        if inlet >= hottest:
            raise InputError(
                f"The inlet is at {inlet:.0f} °C, but {limit}. Give more sun, or a cooler inlet."
            )
        if self.outlet_C is not None and not inlet < self.outlet_C < hottest:
            raise InputError(
                f"An outlet at {self.outlet_C:g} °C cannot be had: the inlet is at {inlet:.4g} °C, and "
                f"{limit}. Ask for a temperature between the two."
            )

    def runner(
        self, collector: Collector, record: Correlation, insolation: Array, around: Surroundings | None = None
    ) -> Runner:
        """From geometries to their steady states. `insolation` is above zero, and shaped like `around`."""

        def flow(air: AirState) -> Array:
            if self.Re is None:
                return np.full_like(air.viscosity, self.mass_flow or self.max_flow)
            return self.Re * air.viscosity * collector.section / collector.hydraulic_diameter

        at_flow = FlowOperation(collector, record, flow, insolation, around)
        if self.rise is not None:
            return Operation(collector, record, np.array(self.rise), insolation, around).at
        if self.outlet_C is None:
            return at_flow.at
        rise = (self.outlet_C + ZERO_CELSIUS - at_flow.around.inlet) / insolation
        at_outlet = Operation(collector, record, rise, insolation, around)

        def capped(geometry: Geometry) -> OperatingPoint[Array]:
            wanted, most = at_outlet.at(geometry), at_flow.at(geometry)
            over, names = wanted.mass_flow > most.mass_flow, (field.name for field in fields(wanted))
            return OperatingPoint(*(np.where(over, getattr(most, n), getattr(wanted, n)) for n in names))

        return capped if self.max_flow else at_outlet.at


def check_duty(collector: Collector, rise: float, insolation: float) -> None:
    """Refuse a duty that makes no sense, or that no absorber could meet."""
    Duty(rise=rise).check(collector, insolation)
