"""The turbulence model's error beside the mesh's, in words that the terminal and the page share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cfdsah.report.summary.curves import span
from cfdsah.report.summary.uncertainty import QUANTITIES, bar_of, sampling_error
from cfdsah.sweep import CaseResult

_UNKNOWN = "It can exceed 20 %, and no finer mesh removes it; `cfdsah verify` measures it."


@dataclass(frozen=True)
class ModelError:
    """How far a simulated number lies above the better one, as a fraction of that."""

    size: float
    band: float | None
    """Half-width of the better number's 95 % interval, as a fraction."""
    is_measured: bool
    """By `verify`, on this very case; else estimated from the atlas of resolved cases."""


def model_errors(result: CaseResult) -> dict[str, ModelError]:
    """Of Nu, f and THPP, as far as they are known."""
    row = result.row
    if row["status"] != "converged" or not result.case.is_modelled:
        return {}
    found = {quantity: _error(result, row, quantity) for quantity in QUANTITIES}
    return {quantity: error for quantity, error in found.items() if error}


def _error(result: CaseResult, row: Mapping[str, Any], quantity: str) -> ModelError | None:
    if resolved := row.get(f"{quantity}_resolved"):
        band = sampling_error(result.resolved, quantity) if result.resolved else None
        return ModelError(row[quantity] / resolved - 1, band, True)
    if corrected := row.get(f"{quantity}_corrected"):
        return ModelError(row[quantity] / corrected - 1, row.get(f"{quantity}_band"), False)
    return None


def accuracy_of(results: Sequence[CaseResult]) -> list[str]:
    """Sentences on the errors of the converged rows; none if no model has a share in them."""
    modelled = [each for each in results if each.performance.status == "converged" and each.case.is_modelled]
    return [_of_mesh(modelled), *_of_model(modelled)] if modelled else []


def _of_mesh(results: Sequence[CaseResult]) -> str:
    if not any(result.grid for result in results):
        return "The mesh's error was not measured; the option `--grid-study` measures it."
    parts = []
    for quantity in QUANTITIES:
        sizes = [bar.size for result in results if (bar := bar_of(result, quantity))]
        lacking = len(results) - len(sizes)
        text = f"{_percent(sizes, '.1f')} in {quantity}" if sizes else f"not known in {quantity}"
        parts.append(text + (f" (not known for {_rows(lacking)})" if sizes and lacking else ""))
    return f"The mesh's error is {', '.join(parts)}."


def _of_model(results: Sequence[CaseResult]) -> Iterator[str]:
    known = [errors for result in results if (errors := model_errors(result))]
    for measured, how in ((True, "as `cfdsah verify` measured it"), (False, "estimated from resolved cases")):
        if own := [each for each in known if any(e.is_measured == measured for e in each.values())]:
            sizes = _each_quantity({q: [e[q].size for e in own if q in e] for q in QUANTITIES}, "+")
            bands = {q: [band for e in own if q in e and (band := e[q].band)] for q in QUANTITIES}
            doubt = _each_quantity(bands, ".0f")
            yield f"The turbulence model's error in {_rows(len(own))}, {how}, is {sizes}." + (
                f" That is itself uncertain by {doubt} (95 %)." if doubt else ""
            )
    if not known:
        yield f"The turbulence model's error is not known for these rows. {_UNKNOWN}"
    elif others := len(results) - len(known):
        yield f"For {_rows(others)} it is not known. {_UNKNOWN}"


def _each_quantity(fractions: Mapping[str, Sequence[float]], form: str) -> str:
    return ", ".join(f"{_percent(values, form)} in {name}" for name, values in fractions.items() if values)


def _percent(fractions: Iterable[float], form: str) -> str:
    return f"{span((100 * each for each in fractions), form)} %"


def _rows(count: int) -> str:
    return f"{count} row{'s' * (count != 1)}"
