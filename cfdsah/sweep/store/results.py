"""A study folder as it stands, finished or not. Reading needs no OpenFOAM and writes nothing."""

import json
from dataclasses import fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cfdsah import __version__
from cfdsah.base.digests import digest
from cfdsah.base.errors import InputError
from cfdsah.base.fields import omitted_defaults
from cfdsah.base.notices import Notice, coded
from cfdsah.estimate.corrector import Correction
from cfdsah.post.performance import evaluate
from cfdsah.shapes import Stl
from cfdsah.solution import Solution
from cfdsah.study.keys import SETTINGS
from cfdsah.study.labels import IN_MM, millimetres_of, row_names
from cfdsah.study.record import NAMING, case_to_dict
from cfdsah.study.settings import Wall
from cfdsah.sweep.store.corrections import leaders_of, with_estimates
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.outcomes import Outcome, finished_keys, read_outcome
from cfdsah.sweep.store.plan import Entry, Plan, load_plan
from cfdsah.sweep.store.refinement import grid_study_of
from cfdsah.sweep.store.rows import PERFORMANCE, SAMPLING, VERIFIED, CaseResult, Simulation
from cfdsah.sweep.store.superseded import superseded_estimates

if TYPE_CHECKING:
    import pandas

_DIAGNOSTICS = ("y_plus_max", "heat_imbalance", "cells", "iterations", "seconds", "note")
_SETTINGS = ("wall", "prandtl", "turbulence")


class StudyResults:
    """What a study folder held when it was opened. Nu and f are worked out from the stored solutions."""

    def __init__(self, layout: Layout, plan: Plan) -> None:
        self.path: Path = layout.root
        self.name: str = plan.name
        self.text: str = plan.text
        """The study file as it was run; empty for cases built in Python."""
        self.grid_study: bool = plan.grid_study
        self._plan = plan
        finished = finished_keys(layout) & plan.jobs.keys()
        self._misread = {key for key in finished if _was_misread(plan.jobs[key])}
        found = ((key, read_outcome(layout, key)) for key in finished - self._misread)
        self._outcomes: dict[str, Outcome] = {key: outcome for key, outcome in found if outcome}
        cases = layout.cases
        self.simulations: dict[str, Simulation] = {
            key: Simulation(
                job.case,
                cases / key,
                each.solution if (each := self._outcomes.get(key)) else None,
                job.is_read_off,
            )
            for key, job in plan.jobs.items()
        }
        """By the name of the case folder; with the baselines and the meshes of a grid study."""
        self._twins: dict[str, list[CaseResult]] = {}
        if verifier := layout.verifier:
            inner = StudyResults(verifier, load_plan(verifier))
            for entry, twin in zip(inner._plan.entries, inner.cases, strict=True):
                self._twins.setdefault(inner._flow_of(entry), []).append(twin)
        asked = [plan.jobs[entry.key].case for entry in plan.entries]
        names = row_names(asked, [entry.name for entry in plan.entries])
        self.cases: tuple[CaseResult, ...] = tuple(
            with_estimates(list(map(self._result, plan.entries, names)))
        )
        """In the order asked."""
        self.superseded = superseded_estimates(layout, self.estimator, self.cases)
        """A warning, if the stored table has another estimator's values."""

    def __repr__(self) -> str:
        converged = sum(case.performance.status == "converged" for case in self.cases)
        return f"<StudyResults {self.name!r}: {converged} of {len(self.cases)} cases converged>"

    @property
    def all_converged(self) -> bool:
        """Whether every case, and every simulation behind one, has converged."""
        solutions = (simulation.solution for simulation in self.simulations.values())
        return all(case.performance.status == "converged" for case in self.cases) and all(
            solution is not None and solution.status == "converged" for solution in solutions
        )

    @cached_property
    def columns(self) -> list[str]:
        """The header of results.csv."""
        shapes = dict.fromkeys(result.case.shape for result in self.cases)
        parameters = dict.fromkeys(["P_e", "e_D", *(name for shape in shapes for name in shape.parameters())])
        parameters |= dict.fromkeys(name for result in self.cases for name in result.case.family)
        named = list(IN_MM) * any(result.case.in_mm for result in self.cases)
        named += ["label"] * any(result.case.label for result in self.cases)
        named += ["resolution"] * (len({result.case.mesh.resolution for result in self.cases}) > 1)
        sampling = SAMPLING if any(result.solver.is_unsteady for result in self.cases) else ()
        verified = [f"{name}_resolved" for name in VERIFIED] * any(each.resolved for each in self.cases)
        grid = ("Nu_gci", "f_gci") if self.grid_study else ()
        estimated = [field.name for field in fields(Correction)]
        tuned = ["coefficients"] * any(each.case.model.coefficients for each in self.cases)
        # A new column goes after those of the releases.
        results = [
            "status",
            *PERFORMANCE,
            *_DIAGNOSTICS,
            *grid,
            "iteration_error",
            "Nu_isothermal",
            *_SETTINGS,
        ]
        later = [*estimated[:-2], *sampling, *verified, *tuned, *estimated[-2:], *named]
        return ["case", "rib", "Re", *parameters, *results, *later]

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of results.csv, unrounded, each with every column."""
        kinds = {type(result.case.shape) for result in self.cases}
        blanks = {kind: {name: omitted_defaults(kind).get(name) for name in self.columns} for kind in kinds}
        rows = [blanks[type(result.case.shape)] | result.row for result in self.cases]
        for row, result in zip(rows, self.cases, strict=True):
            if "e_mm" in row:
                row |= millimetres_of(result.case)
            if "resolution" in row:
                row["resolution"] = result.case.mesh.resolution
        return rows

    def to_dataframe(self) -> "pandas.DataFrame":
        """The same rows as a pandas table. A number that is unknown is NaN."""
        import pandas

        unknown = {name: float for name in self.columns if all(row[name] is None for row in self.rows)}
        frame = pandas.DataFrame(self.rows, columns=self.columns).astype(unknown)
        frame.attrs["warnings"] = list(self.warnings)  # for `fit`
        return frame

    @cached_property
    def versions(self) -> dict[str, list[str]]:
        """Every version of cfdsah, its solver's source, and other programs that made a result here."""
        pairs = {pair for outcome in self._outcomes.values() for pair in outcome.versions.items()}
        versions: dict[str, list[str]] = {}
        for program, version in sorted(pairs):
            versions.setdefault(program, []).append(version)
        return versions

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What holds for the table as a whole; each row's own are in its note."""
        warnings = []
        if len(openfoam := self.versions.get("openfoam", [])) > 1:
            warnings.append(f"These results come from several versions of OpenFOAM: {', '.join(openfoam)}.")
        if self._misread:
            warnings.append(
                f"An earlier release may have misread the STL files of {len(self._misread)} of these cases, "
                "so they count as pending. Run the study file again."
            )
        return (*self._plan.warnings, *coded("versions", warnings), *self.superseded)

    @cached_property
    def leaders(self) -> tuple[CaseResult, ...]:
        """The row with the best estimate of THPP, and then those that cannot be told from it."""
        return leaders_of(self.cases)

    @cached_property
    def estimator(self) -> str | None:
        """The name of what made the estimates, if any row has one."""
        if not any(each.correction for each in self.cases):
            return None
        from cfdsah.estimate.prior import atlas_prior

        return atlas_prior().name

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """Versions, settings and hashes, as in provenance.json. Holds no path of any machine."""
        settings: dict[str, int] = {}
        cases = {}
        for entry, result in zip(self._plan.entries, self.cases, strict=True):
            key, baseline = entry.keys[entry.resolution]
            stored, outcome = self._plan.jobs[key].settings, self._outcomes.get(key)
            shared = json.dumps({name: stored[name] for name in stored if name in SETTINGS})
            cases[result.name] = {
                "folder": key,
                "baseline": baseline,
                "settings": settings.setdefault(shared, len(settings)),
                "ranks": outcome.ranks if outcome else None,
                "finished": outcome.finished if outcome else None,
                **({"device": result.device} if result.device != "cpu" else {}),
            }
        lasting = [each for each in self.warnings if each not in self.superseded]
        return {
            "study": self.name,
            "study_sha256": digest(self.text) if self.text else None,
            "grid_study": self.grid_study,
            "collected_with": __version__,
            "revisions": self._plan.source.split(),
            **({"estimator": self.estimator} if self.estimator else {}),
            "solved_with": self.versions,
            "settings": [json.loads(text) for text in settings],
            "cases": cases,
            **({"warnings": lasting} if lasting else {}),
        }

    def _result(self, entry: Entry, name: str) -> CaseResult:
        meshes = {}
        for resolution, (key, baseline_key) in entry.keys.items():
            own, baseline = self.simulations[key], self.simulations[baseline_key]
            meshes[resolution] = own, evaluate(own.case, own.solution, baseline.solution)
        own, performance = meshes[entry.resolution]
        grid = None
        if self.grid_study:
            cells = {
                name: each.solution.cells if each.solution else None for name, (each, _) in meshes.items()
            }
            noise = max(_sampling_error(each.solution) for each, _ in meshes.values())
            grid = grid_study_of(own.case, {name: each for name, (_, each) in meshes.items()}, cells, noise)
        baseline = self.simulations[entry.keys[entry.resolution][1]]
        twins = self._twins.get(self._flow_of(entry), []) if self._twins else []
        alike = (each for each in twins if each.case.wall == own.case.wall and not own.case.is_resolved)
        twin = max(alike, key=_exactness, default=None)
        source = self._plan.jobs[entry.key].source
        is_older = own.solution and own.case.is_resolved and source != own.solver.revision(own.case)
        return CaseResult(
            name, own.case, own.folder, own.solution, baseline, performance, grid, twin,
            older_revision=source if is_older else "", twins=tuple(twins),
            device=outcome.device if (outcome := self._outcomes.get(entry.key)) else "cpu",
        )  # fmt: skip

    def _flow_of(self, entry: Entry) -> str:
        """Names the physical case, whatever solves it."""
        job = self._plan.jobs[entry.key]
        idle = ("model", "mesh", "solver", *NAMING)
        physical = {name: value for name, value in job.settings.items() if name not in idle}
        if job.case.wall.heating == "conducting":
            physical["wall"] = case_to_dict(replace(job.case, wall=Wall("isothermal")))["wall"]
        return json.dumps([physical, job.own_shape], sort_keys=True)


def _was_misread(job: Job) -> bool:
    """Whether it was planned before readings were recorded, and its file is read differently now."""
    try:
        shape = job.case.shape
        return isinstance(shape, Stl) and "reading" not in job.settings and shape.revision(job.case.duct) != 1
    except InputError:
        return True


def _exactness(twin: CaseResult) -> tuple[bool, int, float]:
    cells = twin.solution.cells if twin.solution else 0
    return twin.performance.status == "converged", cells, -twin.case.solver.sampling_error


def _sampling_error(solution: Solution | None) -> float:
    sampling = solution and solution.measurements and solution.measurements.sampling
    return max(sampling.pressure_gradient, sampling.temperature_difference) if sampling else 0.0


def open_study(folder: Folder) -> StudyResults:
    """Read a study folder, finished or not, wherever it was solved and by whichever release.

    Args:
        folder: The study's output folder.
    """
    layout = Layout.of_study(folder)
    return StudyResults(layout, load_plan(layout))
