"""What the parts of evidence.py share: solving, and the form of a table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cfdsah.correlations import lookup
from cfdsah.shapes import Sawtooth
from cfdsah.study import Case
from cfdsah.sweep import CaseResult, run_study

REYNOLDS = (3000, 6000, 9000, 12_000, 15_000)


@dataclass(frozen=True)
class Solver:
    folder: Path

    def __call__(self, cases: Iterable[Case], grid_study: bool = False) -> dict[Case, CaseResult]:
        """Stops unless every case converges."""
        results = run_study(list(cases), self.folder, grid_study=grid_study)
        if not results.all_converged:
            raise SystemExit(f"Not every case converged. See: cfdsah status {self.folder}")
        return {result.case: result for result in results.cases}


def sawtooth(Re: float = 9000, P_e: float = 16, e_D: float = 0.043, theta: float = 45) -> Case:
    """By default, the centre of Singh's matrix."""
    return Case(Sawtooth(P_e=P_e, e_D=e_D, theta=theta), Re)


def value(result: CaseResult, quantity: str) -> float:
    return float(getattr(result.performance, quantity))


def published(name: str, quantity: str, **inputs: float) -> float:
    """A library record's value, in or out of its range."""
    record = lookup(name)
    return float(record.compute(record.inputs(inputs))[quantity])


def gap(ours: float, reference: float, digits: int = 1) -> str:
    return f"{round(100 * (ours / reference - 1), digits) + 0.0:+.{digits}f} %"


def grid_error(result: CaseResult, quantity: str) -> str:
    """The GCI of the case's own mesh; a star marks a bound that stands in for one."""
    assert result.grid
    index = result.grid.gci(quantity)
    star = "*" if result.grid.uncertainty[quantity].flag else ""
    return "no bound" if index is None else f"{100 * index:.1f} %{star}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [" | ".join(map(str, row)) for row in (header, *rows)]
    return "\n".join([f"| {lines[0]} |", "|---" * len(header) + "|", *(f"| {line} |" for line in lines[1:])])
