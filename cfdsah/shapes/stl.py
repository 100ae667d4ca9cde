"""A roughness from an STL file. Lengths are in rib heights."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from cfdsah.base.errors import InputError
from cfdsah.shapes.body import Body
from cfdsah.shapes.duct import Duct
from cfdsah.shapes.files import digest_of, name_of
from cfdsah.shapes.sections import Limits
from cfdsah.shapes.shape import Roughness


@dataclass(frozen=True, kw_only=True)
class Stl(Roughness):
    """One module, in any unit, with the flow along x. It is scaled until its height is e."""

    name = "stl"
    limits: ClassVar[Limits] = {"span": (0, 1000)}
    choices: ClassVar[dict[str, tuple[str, ...]]] = {"up": ("auto", "y", "z")}
    file: str = field(metadata={"file": True})
    """A path. It is read at once, and the shape keeps the digest of its contents in its place."""
    span: float = 0.0
    """The distance at which it repeats across the flow; 0 for the file's own width."""
    up: Literal["auto", "y", "z"] = "auto"
    """The file's axis that points into the air. `auto` is y, unless that looks wrong."""
    plate: bool = True
    """Whether a level base that spans the file is a piece of the plate, and not of the roughness."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "file", digest_of(self.file))

    def parameters(self) -> dict[str, Any]:
        """With the file's name."""
        return super().parameters() | {"file": name_of(self.file)}

    def geometry(self, duct: Duct) -> Body:
        """The file's solids."""
        return Body(self.height(duct), self.file, self.P_e, self.span, self.up, self.plate)

    def check(self, duct: Duct) -> None:
        """Also refuses a file that is empty, open or huge, or that does not repeat."""
        super().check(duct)
        try:
            width = self.geometry(duct).module[1]
        except InputError as error:
            raise InputError(f"{name_of(self.file)}: {error}") from None
        if width > 1.005 * duct.width:
            raise InputError(
                f"{name_of(self.file)}: at e_D = {self.e_D:g}, its module is {1e3 * width:.4g} mm wide, "
                "which is wider than the duct. Export one module, or lower e_D."
            )
