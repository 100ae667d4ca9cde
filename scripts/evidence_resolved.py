"""The resolved solver's own error over ribs: `medium` against other grids and against a larger box."""

import math
from dataclasses import dataclass, replace

from evidence_tables import Solver, gap, table

from cfdsah.post.performance import evaluate
from cfdsah.resolved.run import solve_case
from cfdsah.study import Case, Duct, MeshSettings, Model, case_name
from cfdsah.study.shapes import Circular, Square

_RESOLVED = Model("resolved")
RIBS = {
    "square, Re 10,000, P/e 8, e/D 0.04": Case(
        Square(P_e=8, e_D=0.04), 10_000, Duct(width=math.inf), model=_RESOLVED
    ),
    "wire, Re 6000, P/e 12, e/D 0.055": Case(Circular(P_e=12, e_D=0.055), 6000, model=_RESOLVED),
}
CHANGES = {
    "coarse": ("`coarse`", MeshSettings("coarse")),
    "fine": ("`fine`", MeshSettings("fine")),
    "box": ("`box = 2`", MeshSettings(box=2)),
}


@dataclass(frozen=True)
class _Means:
    cells: int
    values: tuple[float, float, float]
    """Nu, the isothermal Nu, and the pressure gradient."""
    errors: tuple[float, float]
    """Of Nu and of the gradient."""


def _means(solve: Solver, case: Case, variant: str) -> _Means:
    """No smooth baseline is solved: it would cancel, or nearly."""
    solution = solve_case(case, solve.folder / "resolved" / f"{case_name(case)}-{variant}")
    measured, found = solution.measurements, evaluate(case, solution, None)
    if solution.status != "converged":
        raise SystemExit(f"{case_name(case)}, {variant}: {solution.note}")
    assert measured and measured.sampling and found.Nu and found.Nu_isothermal
    errors = measured.sampling.temperature_difference, measured.sampling.pressure_gradient
    return _Means(solution.cells, (found.Nu, found.Nu_isothermal, measured.pressure_gradient), errors)


def grid_and_box(solve: Solver) -> str:
    rows = []
    for name, case in RIBS.items():
        usual = _means(solve, case, "medium")
        for variant, (title, mesh) in CHANGES.items():
            other = _means(solve, replace(case, mesh=mesh), variant)
            Nu, isothermal, f = map(gap, usual.values, other.values)
            in_Nu, in_f = (f"± {100 * both:.1f} %" for both in map(math.hypot, usual.errors, other.errors))
            cells = f"{usual.cells / 1e6:.1f} and {other.cells / 1e6:.1f}"
            rows.append([name, title, cells, f"{Nu} {in_Nu}", isothermal, f"{f} {in_f}"])
    return table(["Rib", "`medium` against", "Million cells", "Nu", "`Nu_isothermal`", "f"], rows)
