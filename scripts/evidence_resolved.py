"""The resolved solver's own error, from the records of `resolved_runs.py`. Nothing is solved here."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import resolved_runs as runs
from evidence_han import measured_by_han
from evidence_tables import Solver, gap, published, table

from cfdsah.estimate.grids import GridErrors, measure_grids
from cfdsah.estimate.prior import atlas_prior
from cfdsah.estimate.rows import logarithms
from cfdsah.resolved.setup.box import sides_of_box
from cfdsah.resolved.setup.problem import Problem
from cfdsah.solution.fields import Array
from cfdsah.study import Case
from cfdsah.sweep import CaseResult
from cfdsah.sweep.solvers import sizes_of
from cfdsah.validation import resolved

_PENDING = "not yet solved"


@dataclass(frozen=True)
class _Means:
    """Nu, and the f of the box."""

    values: Array
    errors: Array
    """Half-widths of their 95 % intervals, as fractions."""
    cells: int
    count: int = 1
    is_cramped: bool = False
    """Whether any of the runs had a box that is too short for its vortices."""

    def shown(self) -> list[str]:
        return [
            f"{value:#.4g} ± {100 * error:.1f} %" + "†" * self.is_cramped
            for value, error in zip(self.values, self.errors, strict=True)
        ]


@cache
def _solved() -> dict[Case, CaseResult]:
    cases = [*runs.RUNS.values(), *(case for case, _ in runs.STEEP.values())]
    found = runs.RECORDS.results(list(dict.fromkeys(cases))).cases
    return {each.case: each for each in found if each.solution}


def _run(case: Case) -> _Means | None:
    if not (result := _solved().get(case)):
        return None
    assert result.solution
    measured = result.solution.measurements
    assert measured and measured.sampling
    f = measured.pressure_gradient * case.duct.hydraulic_diameter / (2 * case.air.density * case.velocity**2)
    errors = measured.sampling.temperature_difference, measured.sampling.pressure_gradient
    values, is_cramped = (
        np.array([result.performance.Nu, f]),
        sizes_of(case, result.older_revision).cramping > 0,
    )
    return _Means(values, np.array(errors), result.solution.cells, 1, is_cramped)


def _pooled(cases: list[Case]) -> _Means | None:
    """Each seed counts alike. Weights would favour the runs that happened to look calm."""
    if not (found := [means for each in cases if (means := _run(each))]):
        return None
    errors = np.linalg.norm([each.errors for each in found], axis=0) / len(found)
    values, is_cramped = (
        np.mean([each.values for each in found], axis=0),
        any(each.is_cramped for each in found),
    )
    return _Means(values, errors, found[0].cells, len(found), is_cramped)


def _words(case: Case) -> str:
    own = case.shape.parameters()
    return f"{case.shape.name}, Re {case.Re:,.0f}, P/e {own['P_e']:g}, e/D {own['e_D']:g}"


def _limit(grids: list[_Means]) -> _Means:
    """At a cell size of 0, if the error is of second order."""
    sizes = np.array([each.cells ** (-2 / 3) for each in grids])
    weights = np.linalg.pinv(np.column_stack([np.ones(len(grids)), sizes / sizes.max()]))[0]
    errors = np.linalg.norm(weights[:, None] * [each.errors for each in grids], axis=0)
    return _Means(weights @ [each.values for each in grids], errors, 0)


_ladders = cache(runs.ladders)


def _measured_without(case: Case) -> GridErrors:
    return measure_grids(
        [each for each in _ladders() if each[0].case.shape != case.shape], atlas_prior().grids
    )


def grids(_: Solver) -> str:
    rows: list[list[str]] = []
    for case in runs.RIBS.values():
        found = [_pooled(runs.runs_of(case, mesh)) for mesh in runs.GRIDS.values()]
        columns = [means.shown() if means else ["", ""] for means in found]
        if len(solved := [means for means in found if means]) == len(found):
            limit, medium = _limit(solved), solved[1].values
            (run,) = runs.runs_on_present_grids(runs.runs_of(case, runs.GRIDS["medium"]))
            run = replace(run, sizes=replace(run.sizes, cramping=0))  # the limit has the same box
            corrected = medium / np.exp(_measured_without(case).bias(run)[[0, 2]])
            columns += [limit.shown(), *(list(map(gap, each, limit.values)) for each in (medium, corrected))]
        if len(solved) > 1:
            columns = [[_words(case), ""], ["Nu", "f"], *columns, *[["", ""]] * (6 - len(columns))]
            rows += map(list, zip(*columns, strict=True))
    return table(
        ["Rib", "", *(f"`{name}`" for name in runs.GRIDS), "Limit", "`medium` is off by", "Corrected"], rows
    )


def biases(_: Solver) -> str:
    found, steps, misses = measure_grids(_ladders(), atlas_prior().grids), [], []
    for ladder in _ladders():
        grids = [[run for run in ladder if run.case.mesh.resolution == name] for name in ("coarse", "medium")]
        coarse, medium = (
            np.mean([logarithms(run.performance)[:3] for run in each], axis=0) for each in grids
        )
        others = _measured_without(ladder[0].case)
        steps.append(coarse - medium)
        misses.append(coarse - medium - (others.bias(grids[0][0]) - others.bias(grids[1][0]))[:3])
    lines = {
        "a": (f"{100 * each:+.1f} %" for each in found.biases[0]),
        "b": (f"{100 * each:+.1f} %" for each in found.biases[1]),
        "σ₁": [f"{100 * found.spreads[0]:.1f} %"] * 3,
        "σ₃": [f"{100 * found.spreads[1]:.1f} %"] * 3,
        f"`coarse` against `medium`, in {len(steps)} cases": _sizes(steps),
        "the same, less what the other cases foretell": _sizes(misses),
    }
    return table(["", "`Nu`", "`Nu_isothermal`", "`f`"], [[name, *cells] for name, cells in lines.items()])


def _sizes(logs: list[Array]) -> list[str]:
    return [f"{100 * each:.1f} %" for each in np.sqrt(np.mean(np.square(logs), axis=0))]


def boxes(_: Solver) -> str:
    rows = []
    for name, rib in runs.BOXED.items():
        others = [case for key, case in runs.OTHER_BOXES.items() if key.startswith(f"{name}/")]
        doubled, words = _run(runs.DOUBLED[name]), _layout(rib)
        for case in (rib, *others):
            if doubled and (means := _run(case)):
                box, double = _box(case, means), _box(runs.DOUBLED[name], doubled)
                gaps = map(gap, means.values, doubled.values)
                rows.append([words * (case == rib), box, double * (case == rib), *gaps])
    return table(["Rib", "Box, long by wide, in H", "Against", "Nu", "f"], rows)


def _layout(case: Case) -> str:
    own = case.shape.parameters()
    sizes = (f"`{key}` {own[key]:g}" for key in ("alpha", "W_w") if key in own)
    return ", ".join([case.shape.name + " of wire" * (own.get("section") == "circular"), *sizes])


def _box(case: Case, means: _Means) -> str:
    along, across = sides_of_box(problem := Problem(case), for_vortices=not means.is_cramped)
    width = "the whole duct" if problem.span else f"{across.size:.1f}"
    return f"{along.size:.1f} by {width}" + "†" * means.is_cramped


def steep(_: Solver) -> str:
    rows = []
    for case, box in runs.STEEP.values():
        if (longer := _run(runs.on_longer_cells(case, box))) and (finer := _run(case)):
            assert _solved()[case].older_revision, "the run on shorter cells has been replaced"
            rows.append([_layout(case), f"`{case.mesh.resolution}`", *_gaps(longer, finer)])
    return table(["Longer cells against the shorter", "Grid", "Nu", "f"], rows)


def _gaps(ours: _Means, theirs: _Means) -> list[str]:
    both = zip(ours.values, theirs.values, np.hypot(ours.errors, theirs.errors), strict=True)
    return [f"{gap(a, b)} ± {100 * error:.1f} %" for a, b, error in both]


def card(_: Solver) -> str:
    rows = []
    for name, case in runs.ON_CARD.items():
        if (ours := _run(case)) and (theirs := _pooled(runs.runs_of(runs.RIBS[name], case.mesh))):
            rows.append([_words(case), *_gaps(ours, theirs)])
    return table(["Card against processor", "Nu", "f"], rows)


def intervals(_: Solver) -> str:
    long, pooled = _run(runs.LONG_MEAN), _pooled(runs.seeded(runs.CHEAP, runs.REPEATS))
    if not (long and pooled):
        return _PENDING
    found = [means for each in runs.seeded(runs.CHEAP, runs.REPEATS) if (means := _run(each))]
    misses = np.array([each.values / long.values - 1 for each in found])
    errors = np.array([each.errors for each in found])
    bias = map(gap, pooled.values, long.values)
    return table(
        ["", "Nu", "f"],
        [
            ["the long run", *long.shown()],
            [
                "intervals that hold its mean",
                *(f"{n} of {len(found)}" for n in (abs(misses) <= errors).sum(axis=0)),
            ],
            ["mean half-width", *(f"{100 * each:.1f} %" for each in errors.mean(axis=0))],
            [
                "twice the scatter of the runs",
                *(f"{200 * each:.1f} %" for each in misses.std(axis=0, ddof=1)),
            ],
            [
                "their mean against the long run",
                *(
                    f"{each} ± {100 * math.hypot(*both):.1f} %"
                    for each, *both in zip(bias, pooled.errors, long.errors, strict=True)
                ),
            ],
        ],
    )


def outside(_: Solver) -> str:
    han, momin = runs.EXPERIMENTS["han"], runs.EXPERIMENTS["momin"]
    inputs = {"Re": momin.Re, "e_D": momin.shape.parameters()["e_D"], "alpha": 60}
    Nu, f = (published("momin-2002", name, **inputs) for name in ("Nu", "f"))
    eggs = resolved.EGG_CARTON_VALUES["Nu"], resolved.EGG_CARTON_VALUES["f"]
    references: list[tuple[str, Case, tuple[float | None, float | None]]] = [
        *(
            (f"smooth duct, W/H {Problem(case).span:g}, Re {case.Re:g}", case, (None, f))
            for case, f in resolved.DUCTS.items()
        ),
        ("egg-carton", resolved.EGG_CARTON, eggs),
        *(
            (f"egg-carton, {name}", replace(resolved.EGG_CARTON, mesh=mesh), eggs)
            for name, mesh in runs.EGG_CARTONS.items()
        ),
        ("Han's ribs on two walls", han, measured_by_han(han.shape.parameters()["e_D"], han.Re)),
        ("Momin's single V", momin, (Nu, f)),
    ]
    rows = []
    for label, case, theirs in references:
        means = _run(case)
        for index, (name, reference) in enumerate(zip(("Nu", "f"), theirs, strict=True)):
            if reference and means:
                rows.append(
                    [
                        label,
                        name,
                        means.shown()[index],
                        f"{reference:.4g}",
                        gap(means.values[index], reference),
                    ]
                )
    return table(["Case", "Quantity", "Ours", "Theirs", "Deviation"], rows)
