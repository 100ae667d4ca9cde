"""What one run of a solver yields, before any comparison with a smooth duct."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

BALANCE_LIMIT = 1e-3
"""The largest mass, force or heat imbalance of a converged steady case."""


@dataclass(frozen=True)
class Station:
    """Means over one stretch (a pitch, if there are ribs) of a developing duct's test section."""

    x: float
    """m from the start of the test section to the middle of the stretch."""
    pressure_gradient: float
    temperature_difference: float


@dataclass(frozen=True)
class Sampling:
    """What is known of a result that is a mean over time."""

    pressure_gradient: float
    """Half-width of its 95 % interval, as a fraction; and so for the next."""
    temperature_difference: float
    transient: float
    """The time that was left out, in H/U; and next, the time that was averaged."""
    averaged: float
    turbulent: bool
    dx_plus: float
    """The cells' length and width in the wall units of the absorber's drag."""
    dz_plus: float


@dataclass(frozen=True)
class Measurements:
    """Integrals of the final fields, in SI units."""

    pressure_gradient: float
    """Mean -dp/dx of the meshed domain, in Pa/m."""
    temperature_difference: float
    """Area-mean temperature of the heated surface, less the flow-weighted bulk temperature, in K."""
    wetted_area: float
    plate_area: float
    y_plus_max: float
    y_plus_mean: float
    inner_layer_share: float
    """Share of the volume that the two-layer model treats as inner layer; 0 for other models."""
    mass_imbalance: float
    force_imbalance: float
    heat_imbalance: float
    iteration_error: float
    """Estimate of the error in Nu and f that more iterations would remove, as a fraction."""
    stations: tuple[Station, ...] = ()
    heated_area: float | None = None
    """The total heat over the duct's `heat_flux`, in m2. None stands for the wetted area."""
    isothermal_difference: float | None = None
    """`temperature_difference` of the same flow and total heat over an isothermal plate and ribs."""
    sampling: Sampling | None = None
    """None for a steady solver."""


@dataclass(frozen=True)
class Solution:
    """The outcome of one case. `converged` means that the results stand still and the balances close."""

    status: Literal["converged", "unconverged", "failed"]
    measurements: Measurements | None
    """None when the case failed."""
    cells: int
    iterations: int
    seconds: float
    note: str = ""
    """Why the case is not converged, which retries it needed, and any warning on its model or mesh."""
    log: str = ""
    """Name of the log, within the case's folder, that tells most."""


_MEASURED = frozenset(field.name for field in fields(Measurements))
_SOLVED = frozenset(field.name for field in fields(Solution))


def solution_from_dict(stored: Mapping[str, Any]) -> Solution:
    """The inverse of `dataclasses.asdict`. Keys of no field are passed over."""
    values = {name: value for name, value in stored.items() if name in _SOLVED}
    if values["measurements"] is not None:
        measured = {name: value for name, value in values["measurements"].items() if name in _MEASURED}
        measured["stations"] = tuple(Station(**station) for station in measured.get("stations", ()))
        measured["sampling"] = Sampling(**sampling) if (sampling := measured.get("sampling")) else None
        values["measurements"] = Measurements(**measured)
    return Solution(**values)
