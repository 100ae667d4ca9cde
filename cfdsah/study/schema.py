"""The tables of a study file that its cases share: keys, units and limits."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cfdsah.base.errors import InputError
from cfdsah.shapes.duct import Opposite
from cfdsah.study.coefficients import STANDARD, Coefficients, changed_coefficients
from cfdsah.study.problems import describe, show, squash, suggest
from cfdsah.study.settings import (
    Air,
    Duct,
    Heating,
    Keep,
    Lengths,
    MeshSettings,
    Model,
    Resolution,
    SolverSettings,
    Turbulence,
    Wall,
)
from cfdsah.study.slurm import SlurmSettings
from cfdsah.study.source import Source

_OTHER_NAMES = {
    "twoLayerRNGkEpsilon": "rng-two-layer",
    "two-layer": "rng-two-layer",
    "standard-k-epsilon": "k-epsilon",
    "realizableKE": "realizable-k-epsilon",
    "realisable-k-epsilon": "realizable-k-epsilon",
    "realizable": "realizable-k-epsilon",
    "standard-k-omega": "k-omega",
    "dns": "resolved",
    "sst": "k-omega-sst",
    "sst-k-omega": "k-omega-sst",
    "LaunderSharmaKE": "launder-sharma",
    "launder-sharma-k-epsilon": "launder-sharma",
}


def whole(value: object) -> object:
    """6.0 is as good a count as 6."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def choose(value: object, known: tuple[str, ...], others: Mapping[str, str] | None = None) -> str:
    """The known name that `value` spells, whatever its case and punctuation."""
    names = {squash(other): name for other, name in (others or {}).items()}
    names |= {squash(name): name for name in known}
    if isinstance(value, str) and squash(value) in names:
        return names[squash(value)]
    raise ValueError(f"{show(value)} is not known. {suggest(str(value), known)}")


# Far wider than any duct or gas, and narrow enough that nothing derived from them overflows.
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False), Field(le=1e9)]
Count = Annotated[int, BeforeValidator(whole)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)

    @field_validator("*")
    @classmethod
    def _not_vanishing(cls, value: object) -> object:
        if isinstance(value, float) and 0 < value < 1e-9:
            raise ValueError(f"{value:g} is too small to compute with; check its unit")
        return value


class DuctTable(_Table):
    """`[duct]`, in millimetres."""

    width_mm: Annotated[float, Field(gt=0)] = Duct.width * 1000
    height_mm: Positive = Duct.height * 1000
    heat_flux: Positive = Duct.heat_flux
    side_walls: bool = Duct.side_walls
    rough_sides: Count = Duct.rough_sides
    rough_walls: Annotated[Count, Field(ge=1, le=2)] = Duct.rough_walls
    opposite: Opposite = Duct.opposite
    entry_mm: Positive | None = None
    test_mm: Positive | None = None
    exit_mm: Positive | None = None

    @field_validator("opposite", mode="before")
    @classmethod
    def _by_any_name(cls, value: object) -> str:
        return choose(value, get_args(Opposite))

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.opposite == "staggered" and self.rough_walls == 1:
            raise ValueError('opposite = "staggered" places the second rough wall; add rough_walls = 2')
        if self.rough_sides not in (1, 3):
            raise ValueError(
                f"rough_sides = {self.rough_sides} must be 1 (the absorber) or 3 (with both side walls)"
            )
        if 1e9 < self.width_mm < math.inf:
            raise ValueError(f"width_mm = {self.width_mm:g} is too large; write inf for a plane channel")
        if math.isinf(self.width_mm) and (self.side_walls or self.rough_sides == 3):
            key = "side_walls" if self.side_walls else "rough_sides"
            raise ValueError(f"a duct with width_mm = inf has no side walls; give a width, or remove {key}")
        if self.rough_sides == 3 and "side_walls" in self.model_fields_set and not self.side_walls:
            raise ValueError("rough_sides = 3 needs the side walls; remove side_walls = false")
        missing = [key for key in ("entry_mm", "test_mm", "exit_mm") if getattr(self, key) is None]
        if 0 < len(missing) < 3:
            raise ValueError(
                f"a developing-flow duct needs entry_mm, test_mm and exit_mm; add {' and '.join(missing)}, "
                "or remove all three for periodic flow"
            )
        return self

    def settings(self) -> Duct:
        """The same duct in SI units."""
        lengths = [mm / 1000 for mm in (self.entry_mm, self.test_mm, self.exit_mm) if mm is not None]
        return Duct(
            width=self.width_mm / 1000,
            height=self.height_mm / 1000,
            heat_flux=self.heat_flux,
            side_walls=self.side_walls,
            rough_sides=3 if self.rough_sides == 3 else 1,
            lengths=Lengths(*lengths) if lengths else None,
            rough_walls=2 if self.rough_walls == 2 else 1,
            opposite=self.opposite,
        )


class WallTable(_Table):
    """`[wall]`."""

    heating: Heating = Wall.heating
    heated_ribs: bool = Wall.heated_ribs
    plate_thickness_mm: Positive = Wall.plate_thickness * 1000
    plate_conductivity: Positive = Wall.plate_conductivity
    rib_conductivity: Positive | None = None
    contact_resistance: Annotated[float, Field(ge=0, allow_inf_nan=False), Field(le=1e9)] = 0.0

    @field_validator("heating", mode="before")
    @classmethod
    def _by_any_name(cls, value: object) -> str:
        return choose(value, get_args(Heating))

    @field_validator("*")
    @classmethod
    def _belongs(cls, value: object, info: ValidationInfo) -> object:
        heating = info.data.get("heating")
        if heating == "conducting" and info.field_name == "heated_ribs":
            raise ValueError(
                'with heating = "conducting", a rib gives what heat it conducts. Remove this line; '
                "for a plastic rib, set rib_conductivity"
            )
        if heating in ("flux", "isothermal") and info.field_name != "heated_ribs":
            raise ValueError(
                f'heating = "{heating}" has no solid. Remove this line, or set heating = "conducting"'
            )
        return value

    def settings(self) -> Wall:
        """The same wall in SI units."""
        keys = dict(self)
        return Wall(plate_thickness=keys.pop("plate_thickness_mm") / 1000, **keys)


class AirTable(_Table):
    """`[air]`, in SI units."""

    prandtl: Positive = Air.prandtl
    density: Positive = Air.density
    viscosity: Positive = Air.viscosity
    conductivity: Positive = Air.conductivity
    temperature: Positive = Air.temperature


class ModelTable(_Table):
    """`[model]`."""

    turbulence: Turbulence = Model.turbulence
    turbulent_prandtl: Positive = Model.turbulent_prandtl
    coefficients: Coefficients = ()

    @field_validator("turbulence", mode="before")
    @classmethod
    def _by_any_name(cls, value: object) -> str:
        return choose(value, get_args(Turbulence), _OTHER_NAMES)

    @field_validator("coefficients", mode="before")
    @classmethod
    def _of_the_model(cls, value: object, info: ValidationInfo) -> Coefficients:
        value = dict(value) if isinstance(value, tuple) else value  # a Model's own
        if not isinstance(value, dict):
            raise ValueError("write names and values in braces, as in { Cmu = 0.09, C2 = 1.9 }")
        turbulence = info.data.get("turbulence", Model.turbulence)
        names = {squash(name): name for name in STANDARD.get(turbulence, ())}
        spelled = {names.get(squash(name)) or show(name): each for name, each in value.items()}
        if len(spelled) < len(value):
            raise ValueError("one of them stands twice, in two spellings; remove one")
        try:
            return changed_coefficients(turbulence, spelled)
        except InputError as error:
            raise ValueError(str(error)) from None


class MeshTable(_Table):
    """`[mesh]`."""

    resolution: Resolution = MeshSettings.resolution
    refinement: Annotated[float, Field(ge=0.25, le=100)] = MeshSettings.refinement
    pitches: Annotated[Count, Field(ge=1, le=1000)] = MeshSettings.pitches
    rib_position: Annotated[float, Field(gt=0, lt=1)] = MeshSettings.rib_position
    box: Annotated[float, Field(ge=0.25, le=16)] = MeshSettings.box

    @field_validator("resolution", mode="before")
    @classmethod
    def _by_any_name(cls, value: object) -> str:
        return choose(value, get_args(Resolution))


class SolverTable(_Table):
    """`[solver]`."""

    tolerance: Annotated[float, Field(gt=0, le=0.01)] = SolverSettings.tolerance
    max_iterations: Annotated[Count, Field(ge=1, le=10_000_000)] = SolverSettings.max_iterations
    min_iterations: Annotated[Count, Field(ge=0)] = SolverSettings.min_iterations
    checkpoint_seconds: Positive = SolverSettings.checkpoint_seconds
    ranks: Annotated[Count, Field(ge=1, le=4096)] = 1
    sampling_error: Annotated[float, Field(ge=0.001, le=0.5)] = SolverSettings.sampling_error
    seed: Annotated[Count, Field(ge=0)] = SolverSettings.seed
    threads: Annotated[Count, Field(ge=1, le=4096)] = SolverSettings.threads
    max_hours: Positive = SolverSettings.max_hours
    keep: Keep = SolverSettings.keep

    @field_validator("keep", mode="before")
    @classmethod
    def _by_any_name(cls, value: object) -> str:
        return choose(value, get_args(Keep))

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.min_iterations > self.max_iterations:
            raise ValueError(
                f"min_iterations = {self.min_iterations} is above max_iterations = {self.max_iterations}; "
                "raise max_iterations"
            )
        return self


TABLES: dict[str, type[BaseModel]] = {
    "duct": DuctTable,
    "wall": WallTable,
    "air": AirTable,
    "model": ModelTable,
    "mesh": MeshTable,
    "solver": SolverTable,
    "slurm": SlurmSettings,
}

_T = TypeVar("_T", bound=BaseModel)


def read_table(source: Source, data: Mapping[str, Any], name: str, schema: type[_T]) -> _T:
    """One table, validated. A table that the file leaves out takes its defaults."""
    values = data.get(name, {})
    if not isinstance(values, dict):
        raise InputError(
            f"{source.place(name)}: {name} must be one table. Write [{name}], in single brackets, "
            "with its keys on the lines below."
        )
    for key, value in values.items():
        if key not in schema.model_fields:
            remedy = home_of(key) or suggest(key, schema.model_fields)
            if name == "model" and any(key in names for names in STANDARD.values()):
                remedy = f"Write it as coefficients = {{ {key} = {show(value)} }}."
            raise InputError(f"{source.place(name, key)}: unknown key {show(key)}. {remedy}")
        if isinstance(value, list) and issubclass(schema, _Table):
            raise InputError(
                f"{source.place(name, key)}: {key} = {show(value)} must be one value. Only the keys of "
                "[[sweep]] take lists; to compare settings, make a study file for each."
            )
    try:
        return schema.model_validate(values)
    except ValidationError as failure:
        error = failure.errors()[0]
        if not error["loc"]:
            raise InputError(f"{source.place(name)}: {error['ctx']['error']}.") from None
        key = str(error["loc"][0])
        raise InputError(f"{source.place(name, key)}: {describe(key, values.get(key), error)}") from None


def home_of(key: str) -> str:
    """The remedy for a known key in the wrong table; empty for any other key."""
    if key in ("rib", "Re", "P_e", "e_D"):
        return "It belongs under [[sweep]]."
    return next((f"It belongs under [{name}]." for name in TABLES if key in TABLES[name].model_fields), "")
