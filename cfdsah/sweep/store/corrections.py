"""A study's rows as `estimate` needs them, and with what it makes of them."""

from collections.abc import Sequence
from dataclasses import replace

from cfdsah.estimate.corrector import estimate
from cfdsah.estimate.rows import Row, Run
from cfdsah.post.performance import evaluate
from cfdsah.solution import Sampling, Solution
from cfdsah.study.case import Case
from cfdsah.study.cautions import SURELY_LAMINAR
from cfdsah.sweep.solvers import sizes_of
from cfdsah.sweep.store.rows import CaseResult, Simulation


def has_estimate(case: Case) -> bool:
    """A laminar flow needs none."""
    return case.model.turbulence != "laminar" and case.Re > SURELY_LAMINAR


def estimable_rows(results: Sequence[CaseResult]) -> dict[int, Row]:
    """By their place among the results. The rows of release 0.1.0 lack Nu_isothermal, and are left out."""
    chosen = {
        index: each
        for index, each in enumerate(results)
        if each.performance.status == "converged"
        and each.performance.Nu_isothermal
        and has_estimate(each.case)
    }
    runs = {index: _converged_runs(each) for index, each in chosen.items()}
    smooth_runs: dict[str, dict[str, Simulation]] = {}
    for index, each in chosen.items():
        own = smooth_runs.setdefault(each.baseline.folder.name, {})
        solved = (run.baseline for run in runs[index] if not run.baseline.is_read_off)
        own |= {run.folder.name: run for run in solved if _has_converged(run)}
    smooth: dict[str, Row] = {}
    rows = {}
    for index, each in chosen.items():
        if (key := each.baseline.folder.name) not in smooth:
            case, solution = each.baseline.case, each.baseline.solution
            resolved = tuple(_run(run, run.solution) for run in smooth_runs[key].values())
            smooth[key] = Row(case, evaluate(case, solution, solution), resolved)
        if each.folder.name == key:
            rows[index] = smooth[key]
        else:
            resolved = tuple(_run(run, _smooth_duct_of(run), run.older_revision) for run in runs[index])
            rows[index] = Row(each.case, each.performance, resolved, smooth[key])
    return rows


def with_estimates(results: Sequence[CaseResult]) -> list[CaseResult]:
    found = list(results)
    if rows := estimable_rows(results):
        from cfdsah.estimate.prior import atlas_prior

        for index, (correction, remark) in zip(
            rows, estimate(atlas_prior(), list(rows.values())), strict=True
        ):
            found[index] = replace(found[index], correction=correction, uncorrected=remark or "")
    return found


def _converged_runs(result: CaseResult) -> list[CaseResult]:
    """A run tells its Nu and f, whatever became of its smooth duct."""
    return list(filter(_has_converged, [*[result] * result.case.is_resolved, *result.twins]))


def _has_converged(run: CaseResult | Simulation) -> bool:
    return bool(run.solution and run.solution.status == "converged")


def _sampling_of(run: CaseResult | Simulation) -> Sampling:
    assert run.solution and run.solution.measurements and run.solution.measurements.sampling
    return run.solution.measurements.sampling


def _smooth_duct_of(run: CaseResult) -> Solution | None:
    """Its shear is that of the side walls. The table stands in for one that failed, or alone fell laminar."""
    from cfdsah.estimate.prior import atlas_prior

    own = run.baseline
    if _has_converged(own) and _sampling_of(own).turbulent >= _sampling_of(run).turbulent:
        return own.solution
    return atlas_prior().smooth.solution(own.case)


def _run(own: CaseResult | Simulation, smooth: Solution | None, older_revision: str = "") -> Run:
    performance = evaluate(own.case, own.solution, smooth)
    return Run(own.case, performance, _sampling_of(own), sizes_of(own.case, older_revision))


def leaders_of(results: Sequence[CaseResult]) -> tuple[CaseResult, ...]:
    from cfdsah.estimate.leaders import leaders
    from cfdsah.estimate.prior import atlas_prior

    own = {row: results[index] for index, row in estimable_rows(results).items()}
    estimates = {row: each.correction for row, each in own.items() if each.correction}
    return tuple(own[row] for row in leaders(atlas_prior(), estimates)) if estimates else ()
