"""CFD of roughened solar air heater ducts. The names here are those that a script or notebook needs."""

import sys
from typing import TYPE_CHECKING

from cfdsah.forwards import Forwarder
from cfdsah.late import late_names

if TYPE_CHECKING:
    from cfdsah.collector import design
    from cfdsah.correlations import fit, lookup
    from cfdsah.errors import InputError
    from cfdsah.report import export_case, write_report
    from cfdsah.study import Air, Case, Duct, MeshSettings, Model, SolverSettings, Wall, load_study, shapes
    from cfdsah.sweep import open_study, run_study

__version__ = "0.1.0"
__all__ = [
    "Air", "Case", "Duct", "InputError", "MeshSettings", "Model", "SolverSettings", "Wall", "design",
    "export_case", "fit", "load_study", "lookup", "open_study", "run_study", "shapes", "write_report",
]  # fmt: skip

__getattr__ = late_names(
    __name__,
    {
        "collector": ("design",),
        "correlations": ("fit", "lookup"),
        "errors": ("InputError",),
        "report": ("export_case", "write_report"),
        "study": ("Case", "load_study", "shapes"),
        "study.settings": ("Air", "Duct", "MeshSettings", "Model", "SolverSettings", "Wall"),
        "sweep": ("open_study", "run_study"),
    },
)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


sys.meta_path.append(Forwarder())
