"""Nu, f and THPP from the solutions of a rough duct and of its smooth baseline."""

import math
from dataclasses import dataclass
from typing import Literal

from cfdsah.base.notices import Note, Notice, notices_in, row_warning
from cfdsah.shapes import Roughness, Smooth
from cfdsah.solution import Measurements, Solution
from cfdsah.study.case import Case

_WIDEST_BRACKET = 4 / 3


@dataclass(frozen=True)
class Performance:
    """One row of results. A number that is not known is None."""

    status: Literal["converged", "unconverged", "failed", "pending"]
    Nu: float | None = None
    Nu_wetted: float | None = None
    f: float | None = None
    Nu_smooth: float | None = None
    f_smooth: float | None = None
    THPP: float | None = None
    e_plus: float | None = None
    note: str = ""
    Nu_isothermal: float | None = None
    """Nu of the same flow over an isothermal plate and ribs."""


@dataclass(frozen=True)
class LocalPerformance:
    """Means over one stretch of a developing duct, whose middle is x metres into the test section."""

    x: float
    Nu: float
    Nu_wetted: float
    f: float | None


def thpp(Nu: float, f: float, Nu_smooth: float, f_smooth: float) -> float:
    """The gain in heat transfer at equal pumping power (Webb and Eckert 1972)."""
    return Nu / Nu_smooth / math.cbrt(f / f_smooth)


def _nusselt_numbers(case: Case, measured: Measurements, difference: float) -> tuple[float, float]:
    """On the plate's area, and on the wetted area."""
    heat = case.duct.heat_flux * (measured.heated_area or measured.wetted_area)
    conductance = heat * case.duct.hydraulic_diameter / (case.air.conductivity * difference)
    return conductance / measured.plate_area, conductance / measured.wetted_area


def _wall_warning(case: Case, Nu: float, Nu_isothermal: float | None) -> str:
    if case.wall.heating != "flux" or not Nu_isothermal or Nu_isothermal <= _WIDEST_BRACKET * Nu:
        return ""
    return row_warning(
        "wall",
        "the wall assumption rules this result, as Nu_isothermal exceeds Nu by over a third. "
        'A metal absorber is nearly isothermal: for one, set [wall] heating = "isothermal" or "conducting"',
    )


def _baseline_warning(measured: Measurements, smooth: Measurements) -> str:
    if (
        not (measured.sampling and smooth.sampling)
        or measured.sampling.turbulent == smooth.sampling.turbulent
    ):
        return ""
    states = ["turbulent" if each.turbulent else "laminar" for each in (measured.sampling, smooth.sampling)]
    return row_warning(
        "baseline", f"THPP sets this {states[0]} flow against a smooth duct that was {states[1]}"
    )


def _baselines_own_warnings(solution: Solution, baseline: Solution | None) -> list[str]:
    """The row's ratios rest on the baseline, so what is doubtful there is doubtful here."""
    return [
        row_warning(each.code, f"in its smooth baseline, {each.text}")
        for each in notices_in(baseline.note if baseline else "")
        if each.severity == "warning" and each.text not in solution.note
    ]


def _friction(case: Case, gradient: float, smooth: Measurements | None) -> float | None:
    """Fanning's f. Side walls that are not meshed take the smooth duct's shear, tau = (dp/dx) H / 2."""
    duct = case.duct
    if not case.has_side_walls and math.isfinite(duct.width):
        if smooth is None:
            return None
        gradient += smooth.pressure_gradient * duct.height / duct.width
    return gradient * duct.hydraulic_diameter / (2 * case.air.density * case.velocity**2)


def _converged(solution: Solution | None) -> Measurements | None:
    return solution.measurements if solution and solution.status == "converged" else None


def evaluate(case: Case, solution: Solution | None, baseline: Solution | None) -> Performance:
    """`baseline` solves `case.baseline()`. A row is converged only if both solutions are."""
    if solution is None:
        return Performance("pending")
    measured = solution.measurements
    if measured is None or measured.temperature_difference <= 0 or measured.pressure_gradient <= 0:
        return Performance(solution.status, note=solution.note)

    is_smooth = isinstance(case.shape, Smooth)
    smooth = measured if is_smooth else _converged(baseline)
    Nu, Nu_wetted = _nusselt_numbers(case, measured, measured.temperature_difference)
    difference = measured.isothermal_difference
    Nu_isothermal = _nusselt_numbers(case, measured, difference)[0] if difference and difference > 0 else None
    f = _friction(case, measured.pressure_gradient, smooth)
    f_smooth = _friction(case, smooth.pressure_gradient, smooth) if smooth else None
    if smooth is None or f is None or f_smooth is None:
        lack: Literal["unconverged", "failed", "pending"] = (
            "pending" if baseline is None else "failed" if baseline.status == "failed" else "unconverged"
        )
        why = notices_in(baseline.note if baseline else "")
        cause = Notice("remark", ": ".join([f"its smooth baseline is {lack}", *why[:1]]), "note")
        status = lack if solution.status == "converged" else solution.status
        note = Note(solution.note, cause, *why[1:])
        return Performance(status, Nu, Nu_wetted, f, note=note, Nu_isothermal=Nu_isothermal)

    Nu_smooth, _ = _nusselt_numbers(case, smooth, smooth.temperature_difference)
    e_plus = case.shape.e_D * case.Re * math.sqrt(f / 2) if isinstance(case.shape, Roughness) else None
    ratio = thpp(Nu, f, Nu_smooth, f_smooth)
    warnings = [_wall_warning(case, Nu, Nu_isothermal), _baseline_warning(measured, smooth)]
    note = Note(solution.note, *warnings, *_baselines_own_warnings(solution, baseline))
    return Performance(
        solution.status, Nu, Nu_wetted, f, Nu_smooth, f_smooth, ratio, e_plus, note, Nu_isothermal
    )


def along_duct(case: Case, solution: Solution | None, baseline: Solution | None) -> list[LocalPerformance]:
    """Nu and f stretch by stretch, for a converged developing duct; else nothing."""
    measured = _converged(solution)
    if measured is None:
        return []
    smooth = measured if isinstance(case.shape, Smooth) else _converged(baseline)
    return [
        LocalPerformance(
            station.x,
            *_nusselt_numbers(case, measured, station.temperature_difference),
            _friction(case, station.pressure_gradient, smooth),
        )
        for station in measured.stations
    ]
