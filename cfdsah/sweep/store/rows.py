"""One case of a study folder, and its row of results.csv."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cfdsah.base.notices import Note, Notice, notices_in, row_warning
from cfdsah.estimate.corrector import Correction
from cfdsah.post.performance import Performance
from cfdsah.solution import Solution, Solver
from cfdsah.study.case import Case
from cfdsah.study.coefficients import in_words
from cfdsah.study.settings import Device
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.refinement import GridStudy

PERFORMANCE = ("Nu", "Nu_wetted", "f", "Nu_smooth", "f_smooth", "THPP", "e_plus")
SAMPLING = {
    "Nu_sampling": "temperature_difference", "f_sampling": "pressure_gradient", "averaged_time": "averaged",
    "dx_plus": "dx_plus", "dz_plus": "dz_plus",
}  # fmt: skip
VERIFIED = ("Nu", "f", "THPP")


@dataclass(frozen=True)
class Simulation:
    """One run of the solver."""

    case: Case
    folder: Path
    """It may not be written yet, or may have been left behind in a move."""
    solution: Solution | None
    """None while pending."""
    is_read_off: bool = False
    """Whether the table of smooth ducts gave that, and no solver."""

    @property
    def solver(self) -> Solver:
        return solver_for(self.case)


@dataclass(frozen=True)
class CaseResult:
    """One case that was asked for."""

    name: str
    case: Case
    folder: Path
    solution: Solution | None
    """None while pending."""
    baseline: Simulation
    """The smooth duct; for a smooth case, the case itself."""
    performance: Performance
    grid: GridStudy | None
    """None without a grid study."""
    resolved: "CaseResult | None" = None
    """The same case without a turbulence model, if that was asked for: the most exact of `twins`."""
    correction: Correction | None = None
    """The best estimate, with its bands. Every converged, turbulent row has one."""
    uncorrected: str = ""
    """Why its bands are wide, if they are."""
    older_revision: str = ""
    """That of the resolved solver which gave the row, unless it is the present one."""
    twins: "tuple[CaseResult, ...]" = ()
    """Every resolved run of the same flow in `verify/`. A wall that conducts is isothermal there."""
    device: Device = "cpu"
    """That which solved it, whichever the study asks for now."""

    @property
    def solver(self) -> Solver:
        return solver_for(self.case)

    @property
    def note(self) -> str:
        verified = self.resolved.notes if self.resolved else ()
        own = notices_in(self.performance.note)
        # The wall's warning would only repeat the row's own.
        news = (Notice("verify", f"verify: {n.text}", "note") for n in verified if n not in own)
        older = f"an older revision of the resolved solver, {self.older_revision}, solved this row"
        revision = row_warning("revision", older) if self.older_revision else ""
        return Note(self.performance.note, self.grid.note if self.grid else "", revision, *news)

    @property
    def notes(self) -> tuple[Notice, ...]:
        """The note's separate remarks, each once."""
        return tuple(dict.fromkeys(notices_in(self.note)))

    @property
    def row(self) -> dict[str, Any]:
        """The case's row of results.csv, unrounded. What is unknown is None."""
        solution = self.solution
        measured = solution.measurements if solution else None
        row = {"case": self.name, "rib": self.case.shape.name, "Re": self.case.Re, "P_e": None, "e_D": None}
        row |= {**self.case.shape.parameters(), **self.case.family}
        if self.case.label:
            row["label"] = self.case.label
        row |= {name: getattr(self.performance, name) for name in ("status", *PERFORMANCE, "Nu_isothermal")}
        for name in ("y_plus_max", "heat_imbalance", "iteration_error"):
            row[name] = getattr(measured, name) if measured else None
        for name in ("cells", "iterations", "seconds"):
            row[name] = getattr(solution, name) if solution else None
        if measured and (sampling := measured.sampling):
            row |= {column: getattr(sampling, name) for column, name in SAMPLING.items()}
        if self.resolved and (verified := self.resolved.performance).status == "converged":
            row |= {f"{name}_resolved": getattr(verified, name) for name in VERIFIED}
        if self.correction:
            row |= vars(self.correction)
        row["note"] = "; ".join(filter(None, (self.note, self.uncorrected)))
        row |= {
            "wall": self.case.wall.label,
            "prandtl": self.case.air.prandtl,
            "turbulence": self.case.model.turbulence,
        }
        if coefficients := self.case.model.coefficients:
            row["coefficients"] = in_words(coefficients)
        if self.grid:
            row |= {"Nu_gci": self.grid.gci("Nu"), "f_gci": self.grid.gci("f")}
        return row
