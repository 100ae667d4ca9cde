"""Smooth ducts."""

import math

import numpy as np

from cfdsah.correlations.formula import Array, Expression, PowerLaw
from cfdsah.correlations.record import Correlation

DITTUS_BOELTER_LAW = PowerLaw(0.023, Re=0.8, Pr=0.4)
BLASIUS_LAW = PowerLaw(0.0791, Re=-0.25)
MODIFIED_BLASIUS_LAW = PowerLaw(0.085, Re=-0.25)

_DITTUS_BOELTER_RANGES = {"Re": (10_000, math.inf), "Pr": (0.6, 160)}
_BLASIUS_RANGES = {"Re": (3000, 200_000)}


def _petukhov(Re: Array) -> Array:
    return (1.58 * np.log(Re) - 3.28) ** -2


def _gnielinski(Re: Array, Pr: Array, f: Array) -> Array:
    return (f / 2) * (Re - 1000) * Pr / (1 + 12.7 * np.sqrt(f / 2) * (Pr ** (2 / 3) - 1))


_PETUKHOV_LAW = Expression("(1.58 ln(Re) - 3.28)^-2", _petukhov)

SMOOTH = (
    Correlation(
        name="dittus-boelter",
        roughness="smooth duct",
        kind="smooth",
        nusselt=DITTUS_BOELTER_LAW,
        ranges=_DITTUS_BOELTER_RANGES,
        source="Dittus and Boelter 1930, in the revised form that Ahirwar and Jaurker 2012 print",
        standing="as printed",
        evidence=(
            "Formula and range agree with the ht library. Papers on solar air heaters use it as their "
            "baseline down to Re 2000, below its range.",
            "Equation 7 of Saini and Verma 2008 has a further factor, 2 R_av/D, for which it gives no value; "
            "that factor is left out.",
        ),
    ),
    Correlation(
        name="dittus-boelter-0.024",
        roughness="smooth duct",
        kind="smooth",
        nusselt=PowerLaw(0.024, Re=0.8, Pr=0.4),
        ranges=_DITTUS_BOELTER_RANGES,
        source="Singh and Singh 2017, equation 1",
        standing="as printed",
        evidence=("The baseline of Singh and Singh 2017: the original constant, 0.0243, rounded.",),
    ),
    Correlation(
        name="gnielinski",
        roughness="smooth duct",
        kind="smooth",
        nusselt=Expression("(f/2) (Re - 1000) Pr / (1 + 12.7 sqrt(f/2) (Pr^(2/3) - 1))", _gnielinski),
        friction=_PETUKHOV_LAW,
        ranges={"Re": (2300, 5e6), "Pr": (0.5, 2000)},
        source="Gnielinski 1976, as the ht library gives it, with Petukhov's f",
        standing="as printed",
        evidence=("Formula and range agree with the ht library.",),
    ),
    Correlation(
        name="blasius",
        roughness="smooth duct",
        kind="smooth",
        friction=BLASIUS_LAW,
        ranges=_BLASIUS_RANGES,
        source="Blasius 1913, as the fluids library gives it",
        standing="as printed",
        evidence=("A quarter of the Darcy factor, 0.3164 Re^-0.25.",),
    ),
    Correlation(
        name="modified-blasius",
        roughness="smooth rectangular duct",
        kind="smooth",
        friction=MODIFIED_BLASIUS_LAW,
        ranges=_BLASIUS_RANGES,
        source="Saini and Verma 2008, equation 8",
        standing="as printed",
        evidence=("The paper states no range; that of Blasius's law is used.",),
    ),
    Correlation(
        name="petukhov",
        roughness="smooth duct",
        kind="smooth",
        friction=_PETUKHOV_LAW,
        ranges={"Re": (3000, 5e6)},
        source="Petukhov 1970, as the ht library gives it",
        standing="as printed",
        evidence=(
            "A quarter of the Darcy factor (0.790 ln(Re) - 1.64)^-2, which the ht library has as "
            "(1.82 log10(Re) - 1.64)^-2. The range is the usual one of textbooks, and is recalled.",
        ),
    ),
)
