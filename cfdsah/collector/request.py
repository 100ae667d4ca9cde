"""Which correlations can serve in a collector, alone or in a ranking."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Generic, Literal, TypeVar, get_args

from cfdsah.base.errors import InputError
from cfdsah.collector.duty import Duty
from cfdsah.collector.search import OPERATING
from cfdsah.correlations.columns import with_columns
from cfdsah.correlations.library import LIBRARY, lookup
from cfdsah.correlations.record import Correlation
from cfdsah.correlations.records.smooth import DITTUS_BOELTER_LAW, MODIFIED_BLASIUS_LAW
from cfdsah.correlations.symbols import canonical

Criterion = Literal["thermal", "effective", "exergetic"]
Named = str | PathLike[str] | Correlation
Rated = TypeVar("Rated")

SMOOTH = Correlation(
    name="the smooth collector",
    roughness="smooth duct",
    kind="smooth",
    nusselt=DITTUS_BOELTER_LAW,
    friction=MODIFIED_BLASIUS_LAW,
    ranges={},
    source="Saini and Verma 2008, equations 7 and 8",
    standing="as printed",
)


@dataclass(frozen=True)
class Ranking(Generic[Rated]):
    """Each usable roughness at its best geometry, best first; those outside their ranges come last."""

    designs: tuple[Rated, ...]
    left_out: dict[str, str]
    """The other roughnesses, with the reason."""


def check_request(
    record: Correlation, criterion: str, fixed: Mapping[str, float] | None, Re: float | None = None
) -> dict[str, float]:
    """Refuse a record that cannot serve the criterion. Returns `fixed` under the record's names.

    `Re` is given if the duty holds it.
    """
    if criterion not in get_args(Criterion):
        raise InputError(
            f'There is no criterion "{criterion}". Choose from: {", ".join(get_args(Criterion))}.'
        )
    record.require_usable()
    if record.kind == "other":
        raise InputError(f"{record.name} is for {record.roughness}, not a collector's duct. Choose another.")
    for name in ("Nu",) if criterion == "thermal" else ("Nu", "f"):
        if name not in record.formulas:
            remedy = f"Add it with `cfdsah fit TABLE --target {name} --save {record.name}`."
            raise InputError(
                f"{record.name} gives no {name}, which the {criterion} efficiency needs. "
                + (remedy if record.standing == "fitted" else "Choose another correlation.")
            )
    low, high = record.ranges.get("Re", (0, math.inf))
    if "Re" not in record.variables and not low == Re == high:
        own = f", or hold Re at its {low:g} with --re" if low == high else ""
        raise InputError(
            f"{record.name} has no term in Re, which the duty sets. Fit data at several Re{own}."
        )
    if {"Nu", "f"} & set(record.variables):
        raise InputError(f"{record.name} takes Nu or f as an input. Fit both to Re and the geometry alone.")
    fixed = fixed or {}
    if taken := [name for name in fixed if canonical(name) in OPERATING]:
        raise InputError(f"{taken[0]} cannot be set: it follows from the duty and the collector.")
    held = record.checked(fixed)
    return {name: float(value) for name, value in held.items()}


def rank_by(
    rate: Callable[[Correlation], Rated],
    order: Callable[[Rated], tuple[bool, float]],
    criterion: str,
    duty: Duty,
    also: Iterable[Named],
    nusselt: str | None,
    friction: str | None,
) -> Ranking[Rated]:
    """Rate the library's roughnesses and `also`. `criterion` says what each of `also` must give."""
    records = {name: record for name, record in LIBRARY.items() if record.kind != "smooth"}
    added = [with_columns(lookup(each), nusselt, friction) for each in also]
    if (column := nusselt or friction) and not added:
        raise InputError(
            f"There is no saved fit to take {column} from. Add one with --correlation FILE.json."
        )
    for record in added:
        check_request(record, criterion, None, duty.Re)
        records[record.name] = record
    rated, left_out = [], {}
    for name, record in records.items():
        if record.standing == "unusable":
            left_out[name] = "unusable"
        elif record.kind == "other":
            left_out[name] = "not a solar air heater's duct" if record.nusselt else "definitions only"
        elif not record.friction and name in LIBRARY:
            left_out[name] = "no friction factor"
        else:
            try:
                rated.append(rate(record))
            except InputError:
                left_out[name] = "no flow gives this rise" if duty.rise else "it cannot meet this duty"
    if not rated:
        raise InputError(f"With no roughness can this collector run with {duty}. Ask for less.")
    return Ranking(tuple(sorted(rated, key=order)), left_out)
