"""Rows of a finished study, solved again without a turbulence model. They form a study in `verify/`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cfdsah.base.digests import json_digest
from cfdsah.base.errors import InputError
from cfdsah.base.words import nearest
from cfdsah.post.ranking import Ranking, Rival, compare_rankings, thpp_error
from cfdsah.solution import Solution
from cfdsah.study import Case, Model, SolverSettings
from cfdsah.study.load import Study
from cfdsah.study.record import case_to_dict, deciding_settings
from cfdsah.study.schema import read_table
from cfdsah.study.settings import Device, Resolution
from cfdsah.study.slurm import SlurmSettings
from cfdsah.study.source import Source
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.results import StudyResults, open_study
from cfdsah.sweep.store.rows import CaseResult


@dataclass(frozen=True)
class Verification:
    """What `run_study` or `submit_study` needs to verify some rows."""

    study: Study
    """The rows asked for now, and those of earlier calls."""
    folder: Path
    names: tuple[str, ...]
    """The rows asked for now."""
    passed_over: int = 0
    """Rows that could not be chosen, as the resolved solver refuses them."""


def plan_verification(
    folder: Folder,
    names: Sequence[str] = (),
    count: int | None = None,
    *,
    resolution: Resolution | None = None,
    sampling_error: float | None = None,
    threads: int | None = None,
    device: Device | None = None,
) -> Verification:
    """Choose the rows named, or `count` well-spread ones, or else the best. Writes nothing.

    Args:
        folder: The output folder of a finished, modelled study.
        names: Rows of results.csv.
        count: So many well-spread rows, the best first.
        resolution: Replaces the study's own; and so do the next three.
        sampling_error: The half-width of the 95 % intervals to reach, as a fraction.
        threads: For each case.
        device: `"cpu"` or `"gpu"`.

    Returns:
        The `study` and the `folder` to hand to `run_study` or `submit_study`.
    """
    results = open_study(folder)
    if names and count is not None:
        raise InputError("Name rows with --case, or count them with --cases, but not both.")
    if count is not None and count < 1:
        raise InputError(f"{count} rows verify nothing. Give 1 or more.")
    changes = {"sampling_error": sampling_error, "threads": threads, "device": device}

    def twin(row: CaseResult) -> Case:
        # A row that is asked for again keeps the settings that it was given before, and so resumes.
        case = row.resolved.case if row.resolved else resolved_twin(row.case)
        given: dict[str, Any] = {name: value for name, value in changes.items() if value is not None}
        mesh = replace(case.mesh, resolution=resolution or case.mesh.resolution)
        return replace(case, mesh=mesh, solver=replace(case.solver, **given))

    rows, passed_over = rows_named(results, names) if names else _candidates(results), 0
    if count is not None:
        possible = [row for row in rows if not refusal_of(twin(row))] or rows[:1]
        rows, passed_over = _spread(possible, count), len(rows) - len(possible)
    elif not names:
        rows = rows[:1]
    for row in rows:
        if refusal := refusal_of(twin(row)):
            raise InputError(f"{results.path}, row {row.name}: {refusal}")

    asked = {row.name: twin(row) for row in rows}
    # Every run that has converged stays, since it narrows the bands.
    earlier = [
        each.case
        for row in results.cases
        for each in row.twins
        if each.performance.status == "converged" or row.name not in asked
    ]
    study = verifying_study(results, [*earlier, *asked.values()])
    return Verification(
        study, Path(folder) / Layout(results.path).verification.name, tuple(asked), passed_over
    )


def verifying_study(results: StudyResults, cases: Sequence[Case]) -> Study:
    """With the `[slurm]` table of the verified study. Of two that give one result, the later counts."""
    source = Source(f"the study of {results.path}", results.text)
    slurm = read_table(source, source.parse(), "slurm", SlurmSettings) if results.text else SlurmSettings()
    distinct = {
        json_digest([deciding_settings(case_to_dict(each)), repr(each.shape)]): each for each in cases
    }
    return Study(f"{results.name}-verify", Path("study.toml").absolute(), "", tuple(distinct.values()), slurm)


def verified_ranking(results: StudyResults) -> Ranking:
    """Of the rows that have converged both ways."""
    rivals = []
    for row in results.cases:
        twin, modelled = row.resolved, row.performance
        if twin and twin.performance.status == modelled.status == "converged":
            own, smooth = (_error(each) for each in (twin.solution, twin.baseline.solution))
            assert modelled.THPP and twin.performance.THPP
            rivals.append(
                Rival(row.name, modelled.THPP, twin.performance.THPP, own, twin.baseline.folder.name, smooth)
            )
    return compare_rankings(rivals)


def _error(solution: Solution | None) -> float:
    assert solution and solution.measurements and solution.measurements.sampling
    return thpp_error(solution.measurements.sampling)


def resolved_twin(case: Case) -> Case:
    """The modelled solver's limits on iterations mean nothing to the resolved one."""
    solver = replace(case.solver, max_iterations=SolverSettings.max_iterations, min_iterations=0)
    return replace(case, model=Model("resolved"), solver=solver)


def refusal_of(case: Case) -> str:
    """Why its solver cannot take it, or nothing."""
    try:
        solver_for(case).check(case)
    except InputError as error:
        return str(error)
    return ""


def _candidates(results: StudyResults) -> list[CaseResult]:
    """Converged modelled rows by falling THPP, with the smooth ones last."""
    modelled = [row for row in results.cases if not row.case.is_resolved]
    if not modelled:
        raise InputError(f"{results.path} is resolved already, so there is no model to verify.")
    if pending := sum(row.performance.status == "pending" for row in modelled):
        raise InputError(
            f"{results.path} has {pending} unsolved rows, so its best is not known. Finish it with "
            "`cfdsah run`, or name a row with --case."
        )
    rows = [row for row in modelled if row.performance.status == "converged"]
    if not rows:
        raise InputError(f"no row of {results.path} has converged. `cfdsah status` says why.")
    return sorted(rows, key=lambda row: (row.case == row.case.baseline(), -(row.performance.THPP or 0)))


def rows_named(results: StudyResults, names: Sequence[str]) -> list[CaseResult]:
    known = {row.name: row for row in results.cases}
    for name in names:
        if name not in known:
            raise InputError(f"{results.path} has no row {name!r}; the nearest is {nearest(name, known)}.")
        if known[name].case.is_resolved:
            raise InputError(f"{name} is resolved already, so there is no model to verify.")
    return [known[name] for name in dict.fromkeys(names)]


def _spread(rows: list[CaseResult], count: int) -> list[CaseResult]:
    """The first row, then each time the row that is furthest from all those chosen."""
    points = [{"rib": row.case.shape.name, "Re": row.case.Re, **row.case.shape.parameters()} for row in rows]
    ranks: dict[str, dict[Any, float]] = {}
    for name in {name for point in points for name, value in point.items() if isinstance(value, int | float)}:
        levels = sorted({point[name] for point in points if isinstance(point.get(name), int | float)})
        ranks[name] = {level: index / max(len(levels) - 1, 1) for index, level in enumerate(levels)}

    def apart(one: Mapping[str, Any], other: Mapping[str, Any]) -> float:
        steps = (
            ranks[name][one[name]] - ranks[name][other[name]] if name in ranks else one[name] != other[name]
            for name in sorted(one.keys() & other.keys())
        )
        return math.hypot(*steps)

    chosen, nearest = [0], [math.inf] * len(rows)
    while len(chosen) < min(count, len(rows)):
        nearest[chosen[-1]] = -1
        nearest = [
            min(gap, apart(point, points[chosen[-1]])) for gap, point in zip(nearest, points, strict=True)
        ]
        chosen.append(nearest.index(max(nearest)))
    return [rows[index] for index in chosen]
