"""A result beside its reference, and the verdict on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from cfdsah.post.performance import Performance
from cfdsah.study.case import Case

Solved: TypeAlias = Mapping[Case, Performance]
Verdict = Literal["pass", "FAIL", "within", "gap", "GREW", "UNSOLVED"]


@dataclass(frozen=True)
class Band:
    """How far a result may lie from its reference, and why. No band is taken from a result of cfdsah."""

    title: str
    width: float
    """A fraction of the reference."""
    decides: bool
    """Whether a result outside it fails the validation."""
    reason: str


@dataclass(frozen=True)
class Comparison:
    """One line of the validation."""

    band: Band
    quantity: str
    value: float | None
    """None if a case behind it has not converged."""
    reference: float | None
    """None if the value is itself a deviation."""
    limits: tuple[float, float] | None = None
    """The deviations between which a known gap must stay."""

    @property
    def deviation(self) -> float | None:
        """As a fraction of the reference; positive if the value lies above it."""
        return self.value if self.value is None or self.reference is None else self.value / self.reference - 1

    @property
    def verdict(self) -> Verdict:
        """The words in capitals fail the validation."""
        if self.deviation is None:
            return "UNSOLVED"
        if abs(self.deviation) <= self.band.width:
            return "pass" if self.band.decides else "within"
        if self.limits and not self.limits[0] <= self.deviation <= self.limits[1]:
            return "GREW"
        return "FAIL" if self.band.decides else "gap"

    def to_dict(self) -> dict[str, Any]:
        return {
            "group": self.band.title,
            "quantity": self.quantity,
            "value": self.value,
            "reference": self.reference,
            "deviation": self.deviation,
            "band": self.band.width,
            "limits": self.limits,
            "reason": self.band.reason,
            "decides": self.band.decides,
            "verdict": self.verdict.lower(),
        }


@dataclass(frozen=True)
class Validation:
    """Every comparison, and what solved its cases."""

    comparisons: tuple[Comparison, ...]
    unsolved: tuple[str, ...]
    """Each case that has not converged, with the cause."""
    versions: dict[str, list[str]]

    @property
    def passed(self) -> bool:
        """Whether every case converged, every check lies in its band, and no gap has grown."""
        return not self.unsolved and not any(each.verdict.isupper() for each in self.comparisons)

    def to_dict(self) -> dict[str, Any]:
        """What `cfdsah validate --json` prints. Deviations and bands are fractions."""
        return {
            "passed": self.passed,
            "comparisons": [each.to_dict() for each in self.comparisons],
            "unsolved": list(self.unsolved),
            "versions": self.versions,
        }


def converged(solved: Solved, case: Case, quantity: str) -> float | None:
    """A case's Nu, Nu_wetted or f, unless it has not converged."""
    performance = solved[case]
    value: float | None = getattr(performance, quantity)
    return value if performance.status == "converged" else None
