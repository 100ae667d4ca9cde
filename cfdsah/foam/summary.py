"""The solver's summary as measurements, and the reasons, if any, not to call them converged."""

import json
import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from cfdsah.base.notices import Notice, row_warning
from cfdsah.foam.inputs import SUMMARY_FILE
from cfdsah.shapes import Smooth
from cfdsah.solution import BALANCE_LIMIT, Measurements, Solution, Station
from cfdsah.study.case import Case
from cfdsah.study.cautions import model_cautions
from cfdsah.study.coefficients import in_words

SUMMARY = Path(SUMMARY_FILE)
Y_PLUS_LIMIT = 2.5
"""The mean y+ of the absorber's first cells above which a case carries a warning."""

_UNSETTLED = {
    "oscillating": "the results oscillate; the flow may have no steady state on this mesh",
    "drifting": "the results were still moving; raise [solver] max_iterations",
}


@dataclass(frozen=True)
class Summary:
    iterations: int
    retries: tuple[str, ...]
    outcome: str
    measurements: Measurements | None
    """None if the solution diverged."""
    departures: tuple[str, ...] = ()
    """How what was solved differs from the case. Nu and f are formed with the case's values."""


def _departures(case: Case, stored: dict[str, Any]) -> tuple[str, ...]:
    """The first release's summaries do not say what was solved."""
    asked = {
        "bulk_velocity": case.velocity,
        "viscosity": case.air.kinematic_viscosity,
        "prandtl": case.air.prandtl,
        "turbulent_prandtl": case.model.turbulent_prandtl,
        "wall_gradient": case.duct.heat_flux / case.air.conductivity,
    }
    return tuple(
        f"it was solved with a {name.replace('_', ' ')} of {solved:.6g}, where the case has {value:.6g}"
        for name, value in asked.items()
        if (solved := stored.get(name)) is not None and not math.isclose(solved, value, rel_tol=1e-7)
    )


def _isothermal_difference(stored: dict[str, Any]) -> float | None:
    """None in the first release's summaries, and unless that solve's own heat balance closes."""
    imbalance = stored.get("isothermal_imbalance")
    return stored["isothermal_difference"] if imbalance is not None and imbalance <= BALANCE_LIMIT else None


def _measurements(case: Case, stored: dict[str, Any]) -> Measurements | None:
    own = [value for key, value in stored.items() if not key.startswith("isothermal_")]
    numbers = [x for value in own for x in (value if isinstance(value, list) else [value])]
    if stored["outcome"] == "diverged" or None in numbers:
        return None
    density, edges = case.air.density, stored["stations"]
    stations = tuple(
        Station((start + end) / 2 - edges[0], density * gradient, difference)
        for (start, end), gradient, difference in zip(
            pairwise(edges), stored["pressure_gradients"], stored["temperature_differences"], strict=False
        )
    )
    copied = (
        "temperature_difference", "wetted_area", "plate_area", "y_plus_max", "y_plus_mean",
        "inner_layer_share", "mass_imbalance", "force_imbalance", "heat_imbalance", "iteration_error",
    )  # fmt: skip
    return Measurements(
        pressure_gradient=density * stored["pressure_gradient"],
        stations=stations,
        heated_area=stored.get("heated_area"),
        isothermal_difference=_isothermal_difference(stored),
        sampling=None,
        **{key: float(stored[key]) for key in copied},
    )


def read_summary(case: Case, folder: Path) -> Summary:
    """Raises OSError, ValueError or KeyError if the summary is missing or cut off."""
    stored = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
    measured, departures = _measurements(case, stored), _departures(case, stored)
    return Summary(stored["iterations"], tuple(stored["retries"]), stored["outcome"], measured, departures)


def tells_of(case: Case, folder: Path, solution: Solution) -> bool:
    """Whether the folder's summary is of this solution. Allrun goes on from it, and moves it a little."""
    try:
        summary = read_summary(case, folder)
        now, stored = summary.measurements, solution.measurements
        return not summary.departures and all(
            math.isclose(getattr(now, name), getattr(stored, name), rel_tol=4 * case.solver.tolerance)
            for name in ("pressure_gradient", "temperature_difference", "wetted_area", "plate_area")
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False


def objections(outcome: str, measured: Measurements) -> list[str]:
    """Why a solution is not converged; empty if it is."""
    found = [] if outcome == "settled" else [_UNSETTLED[outcome]]
    balances = {
        "mass": measured.mass_imbalance,
        "force": measured.force_imbalance,
        "heat": measured.heat_imbalance,
    }
    found += [
        f"the {name} balance is off by {100 * value:.2g} %"
        for name, value in balances.items()
        if not value <= BALANCE_LIMIT
    ]
    if not (0 < measured.pressure_gradient < math.inf and 0 < measured.temperature_difference < math.inf):
        found.append("the pressure drop or the wall temperature is not physical")
    return found


def warnings(case: Case, measured: Measurements) -> list[Notice]:
    """What a reader of a converged result should still know."""
    rough = not isinstance(case.shape, Smooth)
    found = [caution.labelled for caution in model_cautions(case.model, [case.Re], rough)]
    if changed := case.model.coefficients:
        found.append(
            row_warning("coefficients", f"with {in_words(changed)}, this is not the model that was validated")
        )
    if case.model.turbulence != "laminar" and measured.y_plus_mean > Y_PLUS_LIMIT:
        found.append(row_warning("y-plus", f"the mean y+ is {measured.y_plus_mean:.1f}; use a finer mesh"))
    if measured.heated_area is not None and measured.isothermal_difference is None:
        found.append(
            row_warning("balance", "Nu_isothermal is left empty, since its heat balance did not close")
        )
    return found
