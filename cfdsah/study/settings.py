"""The settings that the cases of a study share. SI units throughout."""

from dataclasses import dataclass
from typing import Literal, get_args

from cfdsah.base.errors import InputError
from cfdsah.base.fields import POSITIVE, Limits, Usual, declarations, setting
from cfdsah.shapes.duct import IN_MM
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
Device = Literal["cpu", "gpu"]

_SOLID = Usual(0.02, 450, "It is in W/(m K): 0.2 for acrylic, 50 for steel and 205 for aluminium.")
_CONTACT = Usual(0, 0.01, "It is in m2 K/W, and 0.1 mm of glue has about 0.0005.")
_REFINEMENT = Usual(0.5, 10, "It divides each cell's size, so a small value gives a large error.")
_BOX = Usual(0.75, 16, "A small box holds too few eddies, and changes Nu and f.")
_FRACTION = "It is a fraction, not a percentage."


def _of_air(low: float, high: float, unit: str) -> Usual:
    """From about 230 to 500 K, and up to high mountains."""
    return Usual(low, high, f"It is in {unit}, and that of air is {{default:g}}.")


def misplaced(key: str, heating: str) -> str:
    """Why a wall with this heating does not take the key; empty if it does."""
    if (key == "heated_ribs") != (heating == "conducting"):
        return ""
    if key == "heated_ribs":
        return (
            'with heating = "conducting", a rib gives what heat it conducts. Leave this out; '
            "for a plastic rib, set rib_conductivity"
        )
    return f'heating = "{heating}" has no solid. Leave this out, or set heating = "conducting"'


@dataclass(frozen=True)
class Wall:
    """How the absorber hands its heat to the air. Impossible settings raise InputError."""

    heating: Heating = "flux"
    """`flux`: the same through every face. `isothermal`: plate and ribs are one perfect conductor.
    `conducting`: the flux enters the back of the plate, and passes through plate and ribs."""
    heated_ribs: bool = True
    """With `flux` or `isothermal`: if false, only the bare plate gives heat."""
    plate_thickness: float = setting(0.001, POSITIVE, Usual(0.05, 25, IN_MM), "mm")
    """m."""
    plate_conductivity: float = setting(205.0, POSITIVE, _SOLID, "W/(m K)")
    """W/(m K); the default is aluminium's."""
    rib_conductivity: float | None = setting(None, POSITIVE, _SOLID, "W/(m K)")
    """W/(m K); None for the plate's."""
    contact_resistance: float = setting(0.0, Limits(0, 1e9, finite=True), _CONTACT, "m² K/W")
    """m2 K/W, between rib and plate."""

    def __post_init__(self) -> None:
        if self.heating not in get_args(Heating):
            raise InputError(f"heating = {self.heating!r} is not known; use one of {get_args(Heating)}.")
        if self.rib_conductivity == self.plate_conductivity:
            object.__setattr__(self, "rib_conductivity", None)
        for name, declared in declarations(Wall).items():
            if name == "heating" or (value := getattr(self, name)) == declared.default:
                continue
            if problem := misplaced(name, self.heating):
                raise InputError(f"{name}: {problem}.")
            least, most, above, below, _ = declared.limits
            if not (least <= value <= most and above < value < below):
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

    prandtl: float = setting(0.71, POSITIVE, Usual(0.65, 0.8, "That of air is {default:g}."))
    density: float = setting(1.177, POSITIVE, _of_air(0.5, 1.6, "kg/m3"), "kg/m³")
    """kg/m3."""
    viscosity: float = setting(1.854e-5, POSITIVE, _of_air(1.4e-5, 3e-5, "Pa s"), "Pa s")
    """Dynamic, Pa s."""
    conductivity: float = setting(0.02638, POSITIVE, _of_air(0.02, 0.045, "W/(m K)"), "W/(m K)")
    """W/(m K)."""
    temperature: float = setting(300.0, POSITIVE, Usual(230, 500, "It is in kelvin."), "K")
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
    turbulent_prandtl: float = setting(0.85, POSITIVE, Usual(0.5, 1.2, "The usual value is {default:g}."))
    coefficients: tuple[tuple[str, float], ...] = setting((), omitted=True)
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
    refinement: float = setting(1.0, Limits(0.25, 100), _REFINEMENT)
    """Divides every cell size of the resolution."""
    pitches: int = setting(1, Limits(1, 1000))
    """Pitches in the periodic domain."""
    rib_position: float = setting(0.5, Limits(above=0, below=1))
    """Where the rib stands: the share of the bare plate of one pitch that lies upstream of it."""
    box: float = setting(1.0, Limits(0.25, 16), _BOX, omitted=True)
    """Resolved: multiplies the length and the width of the box."""


@dataclass(frozen=True)
class SolverSettings:
    """When a solver stops, and what is kept."""

    tolerance: float = setting(5e-4, Limits(above=0, most=0.01), Usual(0, 0.005, _FRACTION))
    """Largest estimated iteration error in Nu and f, as a fraction."""
    max_iterations: int = setting(4000, Limits(1, 10_000_000))
    min_iterations: int = setting(0, Limits(0))
    checkpoint_seconds: float = setting(60.0, POSITIVE)
    sampling_error: float = setting(0.03, Limits(0.001, 0.5), Usual(0, 0.1, _FRACTION), omitted=True)
    """Resolved: the largest half-width of the 95 % intervals of Nu and f, as a fraction."""
    seed: int = setting(0, Limits(0), omitted=True)
    """Resolved: of the disturbances from which the turbulence grows."""
    threads: int = setting(1, Limits(1, 4096), omitted=True)
    """Resolved: for each case. No digit of the result depends on it."""
    max_hours: float = setting(24.0, POSITIVE, omitted=True)
    """Resolved: a case that is estimated to take longer on one core is refused."""
    keep: Keep = setting("all", omitted=True)
    """`tables` deletes a case's mesh and fields once it has converged."""
    device: Device = setting("cpu", omitted=True)
    """Resolved: `gpu` takes the steps on an NVIDIA card. It is no part of a case's identity."""
