"""One simulation: everything that decides its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from cfdsah.shapes import Shape, Smooth
from cfdsah.shapes.placing import check_placing
from cfdsah.study.settings import Air, Device, Duct, MeshSettings, Model, SolverSettings, Wall


@dataclass(frozen=True)
class Case:
    """A roughness in a duct at one Reynolds number."""

    shape: Shape
    Re: float
    """On the hydraulic diameter, and the bulk velocity of the unblocked section."""
    duct: Duct = field(default_factory=Duct)
    air: Air = field(default_factory=Air)
    model: Model = field(default_factory=Model)
    mesh: MeshSettings = field(default_factory=MeshSettings)
    solver: SolverSettings = field(default_factory=SolverSettings)
    wall: Wall = field(default_factory=Wall)
    label: str = field(default="", compare=False)
    """Names the roughness in tables and legends. Like the next two, it is no part of the case's identity."""
    family: Mapping[str, float] = field(default_factory=dict, compare=False)
    """Numbers that tell its points or its file from others, such as a thickness. Each gets a column."""
    in_mm: tuple[str, ...] = field(default=(), compare=False)
    """Which of `e_mm` and `P_mm` the study file gave."""

    @property
    def velocity(self) -> float:
        """Bulk velocity on the unblocked section, in m/s."""
        return self.Re * self.air.kinematic_viscosity / self.duct.hydraulic_diameter

    @property
    def is_on_card(self) -> bool:
        """Whether a GPU takes its steps."""
        return self.is_resolved and self.solver.device == "gpu"

    @property
    def is_resolved(self) -> bool:
        """Whether the turbulence is resolved in time, rather than modelled."""
        return self.model.turbulence == "resolved"

    @property
    def is_modelled(self) -> bool:
        """Whether a turbulence model has a share in the case's error."""
        return not self.is_resolved and self.model.turbulence != "laminar"

    @property
    def has_side_walls(self) -> bool:
        """Whether the mesh holds the duct's side walls."""
        duct = self.duct
        return duct.side_walls or duct.rough_sides == 3 or duct.is_triangular or self.shape.needs_side_walls

    def on(self, device: Device | None) -> "Case":
        """The same case, to be resolved on that device. None keeps its own."""
        return replace(self, solver=replace(self.solver, device=device)) if device else self

    def check(self) -> None:
        """Raise InputError unless the roughness can stand in the duct. Each solver has further limits."""
        self.shape.check(self.duct)
        geometry = self.shape.geometry(self.duct)
        check_placing(self.shape.name, geometry, self.duct, self.has_side_walls, self.wall.heated_ribs)

    def baseline(self) -> "Case":
        """The smooth duct at the same Re and settings."""
        if isinstance(self.shape, Smooth):
            return self
        adds_walls = self.shape.needs_side_walls and not self.duct.is_triangular
        duct = replace(self.duct, side_walls=True) if adds_walls else self.duct
        return replace(self, shape=Smooth(), duct=duct, label="", family={}, in_mm=())
