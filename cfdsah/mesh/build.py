"""From a case to its mesh, or to the mesh's size without making it."""

from dataclasses import replace
from functools import lru_cache

from cfdsah.mesh import streamwise
from cfdsah.mesh.caps import CapField
from cfdsah.mesh.extrude import extrude
from cfdsah.mesh.mesh import Mesh
from cfdsah.mesh.module import Module
from cfdsah.mesh.ribs import rib_module, smooth_module
from cfdsah.mesh.solid import solid_mesh
from cfdsah.mesh.spacing import Sizes, Stretch, total
from cfdsah.mesh.teeth import tooth_module
from cfdsah.study.case import Case
from cfdsah.study.settings import Duct
from cfdsah.study.shapes import Caps, Geometry, Plain, Ribs, Shape, Teeth


@lru_cache(maxsize=4096)
def geometry_of(shape: Shape, duct: Duct) -> Geometry:
    """A shape's record, which the cases of a sweep share."""
    return shape.geometry(duct)


def rib_extent(geometry: Ribs | Teeth) -> float:
    """The streamwise room that one rib takes."""
    return geometry.extent


def estimate_cells(case: Case) -> int:
    """The cells that `build_mesh` makes for a meshable case, counted without meshing."""
    geometry = geometry_of(case.shape, case.duct)
    if isinstance(geometry, Caps):
        return CapField(case, geometry).cells
    module = _module(case, geometry)
    if not case.duct.lengths:
        return module.cells * case.mesh.pitches
    entry, leaving = _approaches(case, geometry, module)
    return module.cells * _heated_modules(case, module) + module.section_cells * total(entry + leaving)


def make_mesh(case: Case) -> Mesh:
    """The mesh of a case that is known to be meshable."""
    duct, geometry = case.duct, geometry_of(case.shape, case.duct)
    if isinstance(geometry, Caps):
        field = CapField(case, geometry)
        layers, width, length, heated = field.make(), field.width, field.length, field.length
    else:
        module = _module(case, geometry)
        layers, width = module.make(), module.width
        count = _heated_modules(case, module) if duct.lengths else case.mesh.pitches
        length = heated = count * module.length
        if duct.lengths:
            entry, leaving = _approaches(case, geometry, module)
            layers = streamwise.developing(streamwise.repeat(layers, module.length, count), entry, leaving)
            length += sum(stretch.length for stretch in entry + leaving)
        else:
            if case.mesh.rib_position != 0.5 and not isinstance(geometry, Plain):
                distance = (case.mesh.rib_position - 0.5) * (geometry.pitch - rib_extent(geometry))
                layers = streamwise.shift(layers, module.length, distance)
            layers = streamwise.periodic(streamwise.repeat(layers, module.length, count))
    along_x = not isinstance(geometry, Caps)
    air = extrude(
        layers,
        length=length,
        flow_area=width * duct.height,
        plate_area=heated * (width + duct.height * (duct.rough_sides == 3)),
        along_x=along_x,
    )
    if case.wall.heating != "conducting":
        return air
    sizes = Sizes.of(case, 0 if isinstance(geometry, Plain) else abs(geometry.height))
    return replace(air, solid=solid_mesh(case, layers, air, sizes, along_x))


def _module(case: Case, geometry: Plain | Ribs | Teeth) -> Module:
    if isinstance(geometry, Plain):
        return smooth_module(case)
    return tooth_module(case, geometry) if isinstance(geometry, Teeth) else rib_module(case, geometry)


def _heated_modules(case: Case, module: Module) -> int:
    return round(streamwise.heated_length(case) / module.length)


def _approaches(
    case: Case, geometry: Plain | Ribs | Teeth, module: Module
) -> tuple[list[Stretch], list[Stretch]]:
    inner = case.duct.height / 10 if isinstance(geometry, Plain) else geometry.height
    return streamwise.approaches(case, module.sizes, inner)
