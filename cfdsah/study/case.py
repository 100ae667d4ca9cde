"""One simulation: everything that decides its result."""

from dataclasses import dataclass, field, replace

from cfdsah.shapes import Shape, Smooth
from cfdsah.study.settings import Air, Duct, MeshSettings, Model, SolverSettings, Wall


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

    @property
    def velocity(self) -> float:
        """Bulk velocity on the unblocked section, in m/s."""
        return self.Re * self.air.kinematic_viscosity / self.duct.hydraulic_diameter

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
        return self.duct.side_walls or self.duct.rough_sides == 3 or self.shape.needs_side_walls

    def baseline(self) -> "Case":
        """The smooth duct at the same Re and settings."""
        if isinstance(self.shape, Smooth):
            return self
        duct = replace(self.duct, side_walls=True) if self.shape.needs_side_walls else self.duct
        return replace(self, shape=Smooth(), duct=duct)
