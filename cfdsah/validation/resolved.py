"""The resolved solver beside direct and large-eddy simulations by others."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from cfdsah.post.local import reattachment
from cfdsah.post.profiles import moment_profiles
from cfdsah.shapes import Smooth, Square, Wavy
from cfdsah.solution.fields import Array
from cfdsah.study import Air, Case, Duct, MeshSettings, Model, SolverSettings, Wall
from cfdsah.sweep import CaseResult, StudyResults
from cfdsah.sweep.solvers import solver_for
from cfdsah.validation import bands
from cfdsah.validation.comparison import Comparison, converged

_CHANNEL, _RESOLVED = Duct(width=math.inf), Model("resolved")
_CLOSELY, _FAIRLY, _ROUGHLY = (SolverSettings(sampling_error=error) for error in (0.01, 0.02, 0.04))
# With both walls heated Nu settles sooner, and the flow is the same.
_HEATED, _PLAIN = (
    Case(Smooth(), Re, Duct(width=math.inf, rough_walls=2), model=_RESOLVED, solver=_CLOSELY)
    for Re in (9120, 11_171)
)
_ROOMY = replace(_HEATED, mesh=MeshSettings(box=2), solver=_FAIRLY)
"""For the second moments. The default box gives f and Nu, but too much variance of T beside a flux wall."""
_RIBBED = Case(Square(P_e=8, e_D=0.05), 16_590, _CHANNEL, model=_RESOLVED, solver=_ROUGHLY)
_METAL, _ALL_ROUND = Wall("isothermal"), Duct(height=0.025, rough_sides=3, rough_walls=2)
EGG_CARTON = Case(
    Wavy(P_e=3.535, e_D=1 / 38, form="egg-carton"),
    17_572,
    Duct(width=math.inf, rough_walls=2, opposite="staggered"),
    Air(prandtl=0.7),
    _RESOLVED,
    MeshSettings(box=0.5),
    wall=_METAL,
)
"""The two walls run parallel. Their waves are h/9 high, where h is half the mean gap, so H is 19 h/9.
The box is as wide as the source's, and about half as long."""
EGG_CARTON_VALUES = {"f": 0.01902, "Nu": 92.5}
"""Cf 0.01617 and Nu 87.6 on D = 4 h, carried over to D = 2 H."""
DUCTS = {
    Case(
        Smooth(), Re, replace(_ALL_ROUND, width=W_H * 0.025), model=_RESOLVED, solver=_FAIRLY, wall=_METAL
    ): f
    for W_H, Re, f in ((1, 5001, 0.00887), (3, 7744, 0.00823), (7, 9119, 0.00814))
}
"""With f, from the wall gradients of the published mean fields. Heated all round, Nu settles as soon as f."""
_PEAKS = {
    "u'u'": 6.89,
    "v'v'": 0.622,
    "w'w'": 1.055,
    "u'v'": 0.686,
    "u'T'": 6.18,
    "v'T'": 0.709,
    "T'T'": 6.355,
}
"""Flageul's, under a uniform flux and in wall units: the means of his two walls."""


def cases(quick: bool) -> list[Case]:
    """`quick` keeps the heated channel alone."""
    return [_HEATED, _ROOMY, *(() if quick else (_PLAIN, *DUCTS, EGG_CARTON, _RIBBED))]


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
    peaks = peaks_of(next(each for each in results.cases if each.case == _ROOMY))
    for name, reference in _PEAKS.items():
        yield Comparison(bands.FLAGEUL_MOMENTS, f"peak of {name}", peaks.get(name), reference)
    if _PLAIN in solved:
        yield Comparison(bands.MOSER, "f", converged(solved, _PLAIN, "f"), 0.00814)
    for duct in (each for each in DUCTS if each in solved):
        label = f"f, W/H {duct.duct.width / duct.duct.height:g}, Re {duct.Re:g}"
        yield Comparison(bands.VINUESA, label, converged(solved, duct, "f"), DUCTS[duct])
    for quantity, reference in EGG_CARTON_VALUES.items() if EGG_CARTON in solved else ():
        yield Comparison(bands.MACDONALD, quantity, converged(solved, EGG_CARTON, quantity), reference)
    for ribbed in (each for each in results.cases if each.case == _RIBBED):
        yield Comparison(bands.JIANG_FRICTION, "f", converged(solved, _RIBBED, "f"), 0.0368)
        label, place = "x/e behind the rib", reattachment_of(ribbed)
        if place is None and status_of(ribbed) == "converged":
            label, place = "none; weakest backflow, x/e", weakest_backflow(*_shear_behind(ribbed))
        yield Comparison(bands.JIANG_REATTACHMENT, label, place, 4.12)


def status_of(result: CaseResult) -> Literal["converged", "unconverged", "failed", "pending"]:
    """That of the row's own simulation."""
    return result.solution.status if result.solution else "pending"


def peaks_of(result: CaseResult) -> dict[str, float]:
    """Of the second moments in a smooth channel whose walls are both heated, in wall units."""
    if status_of(result) != "converged":
        return {}
    assert result.solution and result.solution.measurements
    case, air = result.case, result.case.air
    speed = math.sqrt(result.solution.measurements.pressure_gradient * case.duct.height / (2 * air.density))
    kelvin = case.duct.heat_flux / (air.density * air.specific_heat * speed)
    profiles = moment_profiles(solver_for(case).read_fields(case, result.folder))
    units = {name: speed ** (2 - name.count("T")) * kelvin ** name.count("T") for name in _PEAKS}
    return {
        name: float((abs(profiles[name]) + abs(profiles[name][::-1])).max() / 2 / units[name])
        for name in _PEAKS
    }


def reattachment_of(result: CaseResult) -> float | None:
    """Of the mean flow behind a transverse rib, in rib heights from its rear face."""
    points = reattachment(*_shear_behind(result)) if status_of(result) == "converged" else ()
    return points[0] if points else None


def weakest_backflow(x: Array, shear: Array) -> float | None:
    """Between two eddies that have merged. A flow that only just reattaches does so there."""
    lulls = (n for n in range(1, len(x) - 1) if max(shear[n - 1], shear[n + 1]) <= shear[n] < 0)
    weakest = max(lulls, key=lambda n: shear[n], default=None)
    return None if weakest is None else float(x[weakest])


def _shear_behind(result: CaseResult) -> tuple[Array, Array]:
    """Rib heights from a transverse rib's rear face, and the mean shear on the plate there."""
    geometry = result.case.shape.geometry(result.case.duct)
    plate = solver_for(result.case).read_absorber(result.case, result.folder).values
    bare = np.isfinite(plate["shear_x"])
    return (plate["x"][bare] - geometry.extent) / geometry.height, plate["shear_x"][bare]
