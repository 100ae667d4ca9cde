"""Results with the corrected values of their rows in place of the simulated ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from cfdsah.base.errors import InputError
from cfdsah.post.performance import Performance
from cfdsah.sweep import CaseResult

CORRECTION = (
    "Nu, f and THPP in the tables, curves and fits are corrected: each simulated value is multiplied by the "
    "ratio of resolved to modelled results that was learnt from cases solved both ways. The pictures of "
    "single cases are as simulated."
)
_REPLACED = ("Nu", "Nu_wetted", "Nu_isothermal", "f", "Nu_smooth", "f_smooth", "THPP", "e_plus")


@dataclass(frozen=True, kw_only=True)
class Corrected(CaseResult):
    """A number that has no correction is None, so that no simulated one can pass for corrected."""

    simulated: CaseResult

    @property
    def row(self) -> dict[str, Any]:
        row = self.simulated.row | {name: getattr(self.performance, name) for name in _REPLACED}
        return row if self.performance.THPP else row | {"status": "uncorrected"}


def with_corrections(results: Sequence[CaseResult]) -> list[CaseResult]:
    """Rows without a turbulence model stay as they are. Raises InputError if none is corrected."""
    found = [
        _corrected(each) if each.performance.status == "converged" and each.case.is_modelled else each
        for each in results
    ]
    if not any(isinstance(each, Corrected) and each.performance.THPP for each in found):
        raise InputError(
            "No row of this study has corrected values, as the atlas of resolved cases does not reach it. "
            "Leave out --corrected; `cfdsah verify` resolves single rows."
        )
    return found


def are_corrected(results: Sequence[CaseResult]) -> bool:
    """Whether any is."""
    return any(isinstance(result, Corrected) for result in results)


def _corrected(result: CaseResult) -> Corrected:
    row, own = result.row, result.performance
    Nu, f, THPP = (row.get(f"{name}_corrected") for name in ("Nu", "f", "THPP"))
    performance = Performance("converged", note=own.note)
    if Nu and f and THPP:
        # The model errs in a smooth duct too, and the other way: a ratio needs that duct's correction.
        smooth = (row.get(f"{name}_smooth_corrected") for name in ("Nu", "f"))
        wetted = row["Nu_wetted"] * Nu / row["Nu"]
        e_plus = own.e_plus and own.e_plus * math.sqrt(f / row["f"])
        performance = Performance(
            "converged", Nu, wetted, f, next(smooth), next(smooth), THPP, e_plus, own.note
        )
    parts = {field.name: getattr(result, field.name) for field in fields(CaseResult)}
    return replace(Corrected(**parts, simulated=result), performance=performance)
