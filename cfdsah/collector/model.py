"""The collector in a steady state, at a set temperature rise or at a set flow. All on arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Generic, TypeVar

import numpy as np

from cfdsah.collector.air import AirState, air_at
from cfdsah.collector.description import Collector, Surroundings
from cfdsah.collector.losses import overall_loss, removal_factors, stagnation_temperature
from cfdsah.collector.roots import first_root
from cfdsah.correlations.formula import Array
from cfdsah.correlations.record import Correlation

SUN_TEMPERATURE = 5762.0
"""K (Ahirwar and Jaurker 2012)."""
# Shares of the way from the inlet to the stagnation temperature, at which the root is looked for. Where
# Nu grows faster than Re, there is a second root at a trickle of flow, which is of no use.
_SCAN = (0, 0.1, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97, 0.99, 0.998)
_SETTLED_KELVIN = 1e-9
_RELAXATION = 0.8

Value = TypeVar("Value", float, Array)


@dataclass(frozen=True)
class OperatingPoint(Generic[Value]):
    """In SI units; efficiencies are fractions. What needs f is NaN for a correlation without one."""

    Re: Value
    Pr: Value
    Nu: Value
    f: Value
    mass_flow: Value
    """kg/s."""
    h: Value
    """From the absorber to the air, in W/(m2 K)."""
    U_L: Value
    """The loss coefficient, in W/(m2 K)."""
    F_prime: Value
    F_R: Value
    F_o: Value
    plate_temperature: Value
    """K."""
    outlet_temperature: Value
    """K."""
    heat: Value
    """W."""
    pressure_drop: Value
    """Pa."""
    fan_power: Value
    """W."""
    thermal_efficiency: Value
    effective_efficiency: Value
    exergetic_efficiency: Value


def single(point: OperatingPoint[Array]) -> OperatingPoint[float]:
    """Arrays of one element as numbers."""
    return OperatingPoint(*(float(getattr(point, field.name).item()) for field in fields(point)))


def correlate(
    collector: Collector, record: Correlation, geometry: Mapping[str, Array], Re: Array, Pr: Array
) -> dict[str, Array]:
    """The correlation's inputs and results in this collector."""
    inputs = {**geometry, "Re": Re, "Pr": Pr, "W_H": np.array(collector.width_mm / collector.height_mm)}
    return inputs | record.compute(inputs)


class _Balance:
    """What follows from a plate temperature, a flow and a temperature rise, whichever of them is set."""

    def __init__(
        self, collector: Collector, record: Correlation, insolation: Array, around: Surroundings | None
    ) -> None:
        self.collector, self.record, self.insolation = collector, record, insolation
        self.around = around or collector.surroundings
        self.absorbed = insolation * collector.transmittance_absorptance

    def _air(self, warming: Array) -> AirState:
        return air_at(self.around.inlet + warming / 2, self.around.pressure)

    def _removed(self, state: OperatingPoint[Array]) -> Array:
        """The heat by F_R, in W."""
        loss = state.U_L * (self.around.inlet - self.around.ambient)
        return self.collector.area * state.F_R * (self.absorbed - loss)

    def _point(
        self,
        geometry: Mapping[str, Array],
        air: AirState,
        plate: Array,
        U_L: Array,
        mass_flow: Array,
        warming: Array,
    ) -> OperatingPoint[Array]:
        collector, around, D = self.collector, self.around, self.collector.hydraulic_diameter
        sunshine = self.insolation * collector.area
        heat = mass_flow * air.specific_heat * warming
        Re = mass_flow * D / (collector.section * air.viscosity)
        values = correlate(collector, self.record, geometry, Re, air.prandtl)
        Nu, f = values["Nu"], values.get("f", np.array(np.nan))
        h = Nu * air.conductivity / D
        F_prime = h / (h + U_L)
        F_R, F_o = removal_factors(F_prime, U_L, mass_flow * air.specific_heat / collector.area)
        velocity = mass_flow / (air.density * collector.section)
        pressure_drop = 2 * f * air.density * (collector.length_mm / 1000) * velocity**2 / D
        fan_power = mass_flow * pressure_drop / air.density
        # The logarithmic mean makes heat * carnot the exact gain in the air's exergy.
        carnot = 1 - around.ambient * np.log1p(warming / around.inlet) / warming
        exergy = heat * carnot - fan_power * (1 - carnot)
        return OperatingPoint(
            Re=Re,
            Pr=air.prandtl,
            Nu=Nu,
            f=f,
            mass_flow=mass_flow,
            h=h,
            U_L=U_L,
            F_prime=F_prime,
            F_R=F_R,
            F_o=F_o,
            plate_temperature=plate,
            outlet_temperature=around.inlet + warming,
            heat=heat,
            pressure_drop=pressure_drop,
            fan_power=fan_power,
            thermal_efficiency=heat / sunshine,
            effective_efficiency=(heat - fan_power / collector.conversion_factor) / sunshine,
            exergetic_efficiency=exergy / (sunshine * (1 - around.ambient / SUN_TEMPERATURE)),
        )


class Operation(_Balance):
    """A collector and a correlation at given duties. `rise` is (T_out - T_in) / insolation, in K m2/W."""

    def __init__(
        self,
        collector: Collector,
        record: Correlation,
        rise: Array,
        insolation: Array,
        around: Surroundings | None = None,
    ) -> None:
        super().__init__(collector, record, insolation, around)
        self.warming = rise * insolation
        self.outlet = self.around.inlet + self.warming
        self.stagnation = stagnation_temperature(collector, insolation, around)
        self.air = self._air(self.warming)

    def at(self, geometry: Mapping[str, Array]) -> OperatingPoint[Array]:
        """The steady state for each geometry; NaN where no flow gives the rise."""
        with np.errstate(all="ignore"):
            trials = [self.around.inlet + share * (self.stagnation - self.around.inlet) for share in _SCAN]
            plate = first_root(lambda T: self._mismatch(geometry, T), trials)
            reached = (self.warming > 0) & (self.outlet < self.stagnation)
            return self._state(geometry, np.where(reached, plate, np.nan))

    def values(self, geometry: Mapping[str, Array], Re: Array) -> dict[str, Array]:
        """The correlation's inputs and results."""
        return correlate(self.collector, self.record, geometry, Re, self.air.prandtl)

    def _mismatch(self, geometry: Mapping[str, Array], plate: Array) -> Array:
        """The heat by F_R over the heat by the plate's own balance, less 1."""
        state = self._state(geometry, plate)
        return self._removed(state) / state.heat - 1

    def _state(self, geometry: Mapping[str, Array], plate: Array) -> OperatingPoint[Array]:
        U_L = overall_loss(self.collector, plate, self.around)
        heat = self.collector.area * (self.absorbed - U_L * (plate - self.around.ambient))
        mass_flow = heat / (self.air.specific_heat * self.warming)
        return self._point(geometry, self.air, plate, U_L, mass_flow, self.warming)


class FlowOperation(_Balance):
    """The same at a set flow. `flow` gives it in kg/s for the air's mean state, so that it can hold Re."""

    def __init__(
        self,
        collector: Collector,
        record: Correlation,
        flow: Callable[[AirState], Array],
        insolation: Array,
        around: Surroundings | None = None,
    ) -> None:
        super().__init__(collector, record, insolation, around)
        self._flow = flow

    def at(self, geometry: Mapping[str, Array]) -> OperatingPoint[Array]:
        """The steady state for each geometry; NaN where there is none. The heat may be negative."""
        warming = np.zeros_like(self.insolation)
        plate = self.around.inlet + self.absorbed / 20
        with np.errstate(all="ignore"):
            for _ in range(100):
                air, U_L = self._air(warming), overall_loss(self.collector, plate, self.around)
                state = self._point(geometry, air, plate, U_L, self._flow(air), warming)
                heat = self._removed(state)
                step = self.around.ambient + (self.absorbed - heat / self.collector.area) / U_L - plate
                before, warming = warming, heat / (state.mass_flow * air.specific_heat)
                plate = plate + _RELAXATION * step
                change = np.maximum(np.abs(step), np.abs(warming - before))
                if not (change > _SETTLED_KELVIN).any():
                    break
            # Where a correlation jumps, the air's viscosity can throw Re to and fro across the jump.
            warming = np.where(change < 1e-4, warming, np.nan)
            air = self._air(warming)
            return self._point(geometry, air, plate, U_L, self._flow(air), warming)
