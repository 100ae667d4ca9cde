"""What to simulate: settings and sweeps; a study file to a list of frozen cases."""

from typing import TYPE_CHECKING

from cfdsah import shapes as shapes
from cfdsah.base.lazy import lazy_names
from cfdsah.study.case import Case
from cfdsah.study.record import case_from_dict, case_name, case_to_dict
from cfdsah.study.settings import Air, Duct, Lengths, MeshSettings, Model, SolverSettings, Wall

if TYPE_CHECKING:
    from cfdsah.study.load import Study, load_study

__all__ = [
    "Air",
    "Case",
    "Duct",
    "Lengths",
    "MeshSettings",
    "Model",
    "SolverSettings",
    "Study",
    "Wall",
    "case_from_dict",
    "case_name",
    "case_to_dict",
    "load_study",
]

# Workers and `status` read no study file, and start faster without pydantic.
__getattr__ = lazy_names(__name__, {"load": ("Study", "load_study")})
