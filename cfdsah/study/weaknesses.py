"""Shapes for which the default model misses an experiment by a quarter or more: see docs/validation.md."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cfdsah.base.notices import Notice
from cfdsah.study.case import Case
from cfdsah.study.settings import Model


class Weakness(NamedTuple):
    rib: str
    applies: Callable[[Case], bool]
    text: str


def _is_multiple(case: Case) -> bool:
    parameters = case.shape.parameters()
    return bool(parameters["W_w"] > 1 and parameters["alpha"] < 90)


def _has_metal_wall(case: Case) -> bool:
    return case.wall.heating != "flux" and case.wall.heated_ribs


WEAKNESSES = (
    Weakness(
        "square",
        lambda case: case.duct.rough_walls == 2,
        "for square ribs on two walls, the model's Nu and f lie a fifth to a third below the experiments of "
        "Han and others (1984, 1991). `cfdsah verify` checks a row.",
    ),
    Weakness(
        "v",
        _is_multiple,
        "for multiple V ribs, the model's Nu lies below the experiment of Hans (2009): with a metal wall by "
        "5 % at 30 degrees, a quarter at 45 to 60 and nearly half at 75, and under a uniform flux by more. "
        "Resolved flow lies as far below at 60 degrees, and the cause is not known. Compare geometries with "
        "care, and do not rely on absolute values; `cfdsah verify` checks a row.",
    ),
    Weakness(
        "circular",
        _has_metal_wall,
        "for round wires on a metal wall, the model's Nu lies a quarter to a half above the experiment of "
        "Gupta et al. (1993), whose correlation is unconfirmed, and its f up to a quarter above. Resolved "
        "flow lies further above. Wires in poor contact would explain a part. `cfdsah verify` checks a row.",
    ),
)


def weaknesses_of(cases: Sequence[Case]) -> Iterator[Notice]:
    """Each that holds for any of the cases. They were measured with the default model, and are its own."""
    modelled = [case for case in cases if case.model.turbulence == Model.turbulence]
    for rib, applies, text in WEAKNESSES:
        if any(case.shape.name == rib and applies(case) for case in modelled):
            yield Notice("weakness", text)
