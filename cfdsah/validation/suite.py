"""The validation's cases and references. "Singh" is Singh and Singh 2017."""

import math
from collections.abc import Iterator
from statistics import fmean

from cfdsah.correlations import lookup
from cfdsah.shapes import Circular, Sawtooth, Shape, Smooth, Square, Trapezoid
from cfdsah.study import Case, Duct, Model
from cfdsah.validation import bands
from cfdsah.validation.comparison import Comparison, Solved, converged

REYNOLDS = (3000, 6000, 9000, 12_000, 15_000)
REPORTS_LAW = "dittus-boelter-0.024"

_FULLY_TURBULENT = 10_000
_CHANNEL = Duct(width=math.inf)
_LAMINAR_CHANNEL = Case(Smooth(), 500, _CHANNEL, model=Model("laminar"))
_LAMINAR_DUCT = Case(Smooth(), 500, Duct(width=0.025, height=0.025, side_walls=True), model=Model("laminar"))
_SMOOTH = tuple(Case(Smooth(), Re) for Re in REYNOLDS)
_SMOOTH_LAWS = (
    ("dittus-boelter", "Nu", bands.DITTUS_BOELTER, bands.LOW_DITTUS_BOELTER),
    ("gnielinski", "Nu", bands.GNIELINSKI, bands.GNIELINSKI),
    ("modified-blasius", "f", bands.BLASIUS, bands.LOW_BLASIUS),
)
# Bulk values integrated from the published profiles at Re_tau 180 and 395, with D = 2H.
_DNS_FRICTION = {Case(Smooth(), 11_171, _CHANNEL): 0.00814, Case(Smooth(), 27_527, _CHANNEL): 0.00650}

_E_D = 0.002 / Duct().hydraulic_diameter
_TRAPEZOID = Case(Trapezoid(P_e=8, e_D=_E_D), 15_000)
# The lowest and highest Nu ratio, then f ratio: Singh's text on its Figures 11 and 13.
_RATIOS: dict[Shape, tuple[tuple[float, float], tuple[float, float]]] = {
    Circular(P_e=8, e_D=_E_D): ((1.05, 1.17), (2.43, 3.40)),
    Square(P_e=8, e_D=_E_D): ((1.22, 1.40), (2.64, 3.74)),
    _TRAPEZOID.shape: ((1.20, 1.50), (2.59, 3.58)),
    Sawtooth(P_e=8, e_D=_E_D): ((1.14, 1.78), (1.60, 2.49)),
}
WIRE = Case(Circular(P_e=8, e_D=_E_D), 9000)
"""Its temperature is solved a second time. The mesh is curved, so every term of the schemes counts."""


def cases(quick: bool) -> list[Case]:
    """`quick` leaves out the ranges of the four ribs, which decide nothing and take most of the time."""
    ribbed = [] if quick else [Case(shape, Re) for shape in _RATIOS for Re in REYNOLDS]
    checked = [_LAMINAR_CHANNEL, _LAMINAR_DUCT, *_SMOOTH, *_DNS_FRICTION, _TRAPEZOID, WIRE]
    return list(dict.fromkeys([*checked, *ribbed]))


def compare(solved: Solved, quick: bool) -> tuple[Comparison, ...]:
    """The checks, then the comparisons that are only shown; those of one band stand together."""
    found = [*_laminar(solved), *_smooth(solved)]
    trapezoid = converged(solved, _TRAPEZOID, "Nu_wetted")
    found.append(Comparison(bands.TRAPEZOID, "Nu_wetted, Re 15000", trapezoid, 53.76))
    for case, f in _DNS_FRICTION.items():
        found.append(Comparison(bands.DNS, f"f, Re {case.Re}", converged(solved, case, "f"), f))
    found += [] if quick else _ratios(solved)
    return tuple(sorted(found, key=lambda each: not each.band.decides))


def law(name: str, quantity: str, case: Case) -> float:
    """A smooth duct's law at the case's Re, in or out of its range."""
    record = lookup(name)
    return float(record.compute(record.inputs({"Re": case.Re, "Pr": case.air.prandtl}))[quantity])


def over_law(solved: Solved, family: list[Case], name: str, quantity: str) -> list[float]:
    """Each case's result over the law's; empty unless all have converged."""
    values = [converged(solved, case, "Nu_wetted" if quantity == "Nu" else quantity) for case in family]
    ratios = [value / law(name, quantity, case) for value, case in zip(values, family, strict=True) if value]
    return ratios if len(ratios) == len(family) else []


def mean_deviation(solved: Solved, family: list[Case]) -> float | None:
    """The measure of Singh's Table 1: the mean absolute deviation of Nu from its smooth law."""
    ratios = over_law(solved, family, REPORTS_LAW, "Nu")
    return fmean(abs(ratio - 1) for ratio in ratios) if ratios else None


def _laminar(solved: Solved) -> Iterator[Comparison]:
    channel, duct = (converged(solved, case, "f") for case in (_LAMINAR_CHANNEL, _LAMINAR_DUCT))
    Nu = converged(solved, _LAMINAR_CHANNEL, "Nu")
    yield Comparison(bands.LAMINAR_CHANNEL, "f Re", channel and channel * _LAMINAR_CHANNEL.Re, 24)
    yield Comparison(bands.LAMINAR_CHANNEL, "Nu, one wall at uniform flux", Nu, 5.385)
    yield Comparison(bands.LAMINAR_DUCT, "f Re", duct and duct * _LAMINAR_DUCT.Re, 14.227)


def _smooth(solved: Solved) -> Iterator[Comparison]:
    deviation = mean_deviation(solved, list(_SMOOTH))
    yield Comparison(bands.REPORTS_SMOOTH, "Nu, mean absolute deviation", deviation, None)
    for name, quantity, high, low in _SMOOTH_LAWS:
        for case in _SMOOTH:
            band, value = high if case.Re >= _FULLY_TURBULENT else low, converged(solved, case, quantity)
            yield Comparison(band, f"{quantity}, Re {case.Re}", value, law(name, quantity, case))


def _ratios(solved: Solved) -> Iterator[Comparison]:
    baselines = ((bands.NU_RATIOS, REPORTS_LAW, "Nu"), (bands.F_RATIOS, "modified-blasius", "f"))
    for index, (band, name, quantity) in enumerate(baselines):
        for shape, ranges in _RATIOS.items():
            ratios = over_law(solved, [Case(shape, Re) for Re in REYNOLDS], name, quantity)
            lowest, highest = ranges[index]
            yield Comparison(band, f"{shape.name}, lowest", min(ratios, default=None), lowest)
            yield Comparison(band, f"{shape.name}, highest", max(ratios, default=None), highest)
