"""The settings that the cases of a study share. SI units throughout."""

import math
from dataclasses import dataclass, fields
from typing import Literal, get_args

from cfdsah.base.errors import InputError
from cfdsah.base.fields import omitted_at
from cfdsah.shapes.duct import Duct as Duct
from cfdsah.shapes.duct import Lengths as Lengths
from cfdsah.study.coefficients import changed_coefficients

Turbulence = Literal[
    "rng-two-layer",
    "laminar",
    "k-epsilon",
    "rng-k-epsilon",
    "realizable-k-epsilon",
    "k-omega",
    "k-omega-sst",
    "launder-sharma",
    "resolved",
]
Resolution = Literal["coarse", "medium", "fine"]
Heating = Literal["flux", "isothermal", "conducting"]
Keep = Literal["all", "tables"]

SOLID_KEYS = ("plate_thickness", "plate_conductivity", "rib_conductivity", "contact_resistance")
"""The settings of a `conducting` wall alone."""


@dataclass(frozen=True)
class Wall:
    """How the absorber hands its heat to the air. Impossible settings raise InputError."""

    heating: Heating = "flux"
    """`flux`: the same through every face. `isothermal`: plate and ribs are one perfect conductor.
    `conducting`: the flux enters the back of the plate, and passes through plate and ribs."""
    heated_ribs: bool = True
    """With `flux` or `isothermal`: if false, only the bare plate gives heat."""
    plate_thickness: float = 0.001
    """m."""
    plate_conductivity: float = 205.0
    """W/(m K); the default is aluminium's."""
    rib_conductivity: float | None = None
    """W/(m K); None for the plate's."""
    contact_resistance: float = 0.0
    """m2 K/W, between rib and plate."""

    def __post_init__(self) -> None:
        if self.heating not in get_args(Heating):
            raise InputError(f"heating = {self.heating!r} is not known; use one of {get_args(Heating)}.")
        if self.rib_conductivity == self.plate_conductivity:
            object.__setattr__(self, "rib_conductivity", None)
        for field in fields(self)[1:]:
            name, value = field.name, getattr(self, field.name)
            if value == field.default:
                continue
            if (name in SOLID_KEYS) != (self.heating == "conducting"):
                raise InputError(f"{name} does not belong to heating = {self.heating!r}; leave it out.")
            if name in SOLID_KEYS and not 0 < value < math.inf:
                raise InputError(f"{name} = {value!r} is not possible; use a finite number above zero.")

    @property
    def label(self) -> str:
        """The wall in a few words, as results.csv names it."""
        if self.heating != "conducting":
            return self.heating if self.heated_ribs else f"{self.heating}, ribs unheated"
        parts = [
            f"conducting, plate {1e3 * self.plate_thickness:g} mm of {self.plate_conductivity:g} W/(m K)"
        ]
        parts += [f"ribs {self.rib_conductivity:g} W/(m K)"] if self.rib_conductivity else []
        parts += [f"contact {self.contact_resistance:g} m2 K/W"] if self.contact_resistance else []
        return ", ".join(parts)


@dataclass(frozen=True)
class Air:
    """Constant properties; the defaults are dry air at 300 K and 1 atm."""

    prandtl: float = 0.71
    density: float = 1.177
    """kg/m3."""
    viscosity: float = 1.854e-5
    """Dynamic, Pa s."""
    conductivity: float = 0.02638
    """W/(m K)."""
    temperature: float = 300.0
    """K; the level of the temperature field, on which no result depends."""

    @property
    def kinematic_viscosity(self) -> float:
        """m2/s."""
        return self.viscosity / self.density

    @property
    def specific_heat(self) -> float:
        """J/(kg K); follows from the Prandtl number, so that the properties cannot disagree."""
        return self.prandtl * self.conductivity / self.viscosity


@dataclass(frozen=True)
class Model:
    """The turbulence closure."""

    turbulence: Turbulence = "rng-two-layer"
    turbulent_prandtl: float = 0.85
    coefficients: tuple[tuple[str, float], ...] = omitted_at(())
    """Names and values that replace the model's own; a dict will do. Unknown ones raise InputError."""

    def __post_init__(self) -> None:
        given = self.coefficients
        object.__setattr__(
            self, "coefficients", changed_coefficients(self.turbulence, given) if given else ()
        )


@dataclass(frozen=True)
class MeshSettings:
    """How finely, and over how long a domain, a case is meshed."""

    resolution: Resolution = "medium"
    refinement: float = 1.0
    """Divides every cell size of the resolution."""
    pitches: int = 1
    """Pitches in the periodic domain."""
    rib_position: float = 0.5
    """Where the rib stands: the share of the bare plate of one pitch that lies upstream of it."""
    box: float = omitted_at(1.0)
    """Resolved: multiplies the length and the width of the box."""


@dataclass(frozen=True)
class SolverSettings:
    """When a solver stops, and what is kept."""

    tolerance: float = 5e-4
    """Largest estimated iteration error in Nu and f, as a fraction."""
    max_iterations: int = 4000
    min_iterations: int = 0
    checkpoint_seconds: float = 60.0
    sampling_error: float = omitted_at(0.03)
    """Resolved: the largest half-width of the 95 % intervals of Nu and f, as a fraction."""
    seed: int = omitted_at(0)
    """Resolved: of the disturbances from which the turbulence grows."""
    threads: int = omitted_at(1)
    """Resolved: for each case. No digit of the result depends on it."""
    max_hours: float = omitted_at(24.0)
    """Resolved: a case that is estimated to take longer on one core is refused."""
    keep: Keep = omitted_at("all")
    """`tables` deletes a case's mesh and fields once it has converged."""
