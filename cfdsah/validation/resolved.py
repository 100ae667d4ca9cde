"""The resolved solver beside direct and large-eddy simulations by others."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from cfdsah.study import Case, Duct, Model, SolverSettings
from cfdsah.study.shapes import Smooth, Square
from cfdsah.sweep import CaseResult, StudyResults
from cfdsah.sweep.solvers import solver_for
from cfdsah.validation import bands
from cfdsah.validation.comparison import Comparison, converged

_CHANNEL, _RESOLVED = Duct(width=math.inf), Model("resolved")
_CLOSELY, _ROUGHLY = SolverSettings(sampling_error=0.01), SolverSettings(sampling_error=0.04)
# With both walls heated Nu settles sooner, and the flow is the same.
_HEATED, _PLAIN = (
    Case(Smooth(), Re, Duct(width=math.inf, rough_walls=2), model=_RESOLVED, solver=_CLOSELY)
    for Re in (9120, 11_171)
)
_RIBBED = Case(Square(P_e=8, e_D=0.05), 16_590, _CHANNEL, model=_RESOLVED, solver=_ROUGHLY)


def cases(quick: bool) -> list[Case]:
    """`quick` keeps the heated channel alone."""
    return [_HEATED] if quick else [_HEATED, _PLAIN, _RIBBED]


def compare(results: StudyResults) -> Iterator[Comparison]:
    """The references rest on D = 2H and on the bulk speed of the unblocked section, as ours do."""
    # In a plane channel f needs no baseline, so none was solved, and a row stands by its own solution.
    solved = {each.case: replace(each.performance, status=status_of(each)) for each in results.cases}
    for quantity, label, reference in (
        ("f", "f", 0.00856),
        ("Nu", "Nu, uniform flux", 30.96),
        ("Nu_isothermal", "Nu, isothermal", 30.73),
    ):
        yield Comparison(bands.FLAGEUL, label, converged(solved, _HEATED, quantity), reference)
    if _PLAIN in solved:
        yield Comparison(bands.MOSER, "f", converged(solved, _PLAIN, "f"), 0.00814)
    for ribbed in (each for each in results.cases if each.case == _RIBBED):
        yield Comparison(bands.JIANG_FRICTION, "f", converged(solved, _RIBBED, "f"), 0.0368)
        yield Comparison(bands.JIANG_REATTACHMENT, "x/e behind the rib", reattachment_of(ribbed), 4.12)


def status_of(result: CaseResult) -> Literal["converged", "unconverged", "failed", "pending"]:
    """That of the row's own simulation."""
    return result.solution.status if result.solution else "pending"


def reattachment_of(result: CaseResult) -> float | None:
    """Of the mean flow behind a transverse rib, in rib heights from its rear face."""
    from cfdsah.post.local import reattachment

    if status_of(result) != "converged":
        return None
    case = result.case
    geometry, plate = (
        case.shape.geometry(case.duct),
        solver_for(case).read_absorber(case, result.folder).values,
    )
    bare = np.isfinite(plate["shear_x"])
    points = reattachment((plate["x"][bare] - geometry.extent) / geometry.height, plate["shear_x"][bare])
    return points[0] if points else None
