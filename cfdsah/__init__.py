"""CFD of roughened solar air heater ducts. The names here are those that a script or notebook needs."""

import sys
from typing import TYPE_CHECKING

from cfdsah.base.lazy import lazy_names
from cfdsah.forwards import Forwarder

if TYPE_CHECKING:
    from cfdsah import shapes
    from cfdsah.base.errors import InputError
    from cfdsah.base.notices import Notice
    from cfdsah.collector import annual_yield, design
    from cfdsah.correlations import lookup
    from cfdsah.fitting import fit
    from cfdsah.optimise import optimise_study
    from cfdsah.report import case_fields, export_case, report_figures, write_report
    from cfdsah.study import Case, load_study
    from cfdsah.study.settings import Air, Duct, Lengths, MeshSettings, Model, SolverSettings, Wall
    from cfdsah.sweep import generate_study, open_study, run_study

__version__ = "0.3.0"
__all__ = [
    "Air", "Case", "Duct", "InputError", "Lengths", "MeshSettings", "Model", "Notice", "SolverSettings",
    "Wall", "annual_yield", "case_fields", "design", "export_case", "fit", "generate_study", "load_study",
    "lookup", "open_study", "optimise_study", "report_figures", "run_study", "shapes", "write_report",
]  # fmt: skip

__getattr__ = lazy_names(
    __name__,
    {
        ".": ("errors", "shapes"),
        "base.notices": ("Notice",),
        "collector": ("annual_yield", "design"),
        "correlations": ("lookup",),
        "errors": ("InputError",),
        "fitting": ("fit",),
        "optimise": ("optimise_study",),
        "report": ("case_fields", "export_case", "report_figures", "write_report"),
        "study": ("Case", "load_study"),
        "study.settings": ("Air", "Duct", "Lengths", "MeshSettings", "Model", "SolverSettings", "Wall"),
        "sweep": ("generate_study", "open_study", "run_study"),
    },
)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


# First, or a moved package's modules would be found in its new folder, and loaded a second time.
sys.meta_path.insert(0, Forwarder())
