"""The coefficients of each turbulence model that a study may set, under OpenFOAM's names."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TypeAlias

from cfdsah.base.errors import InputError

Coefficients: TypeAlias = tuple[tuple[str, float], ...]

_K_EPSILON = {"Cmu": 0.09, "C1": 1.44, "C2": 1.92, "sigmak": 1.0, "sigmaEps": 1.3}
_RNG = {
    "Cmu": 0.0845, "C1": 1.42, "C2": 1.68, "sigmak": 0.71942, "sigmaEps": 0.71942, "eta0": 4.38,
    "beta": 0.012,
}  # fmt: skip
STANDARD: Mapping[str, Mapping[str, float]] = {
    "rng-two-layer": _RNG | {"kappa": 0.4187, "Amu": 70.0, "switchRey": 200.0, "blendWidth": 40.0},
    "k-epsilon": _K_EPSILON,
    "rng-k-epsilon": _RNG,
    "realizable-k-epsilon": {"A0": 4.0, "C2": 1.9, "sigmak": 1.0, "sigmaEps": 1.2},
    "k-omega": {"betaStar": 0.09, "beta": 0.072, "gamma": 0.52, "alphaK": 0.5, "alphaOmega": 0.5},
    "k-omega-sst": {
        "alphaK1": 0.85, "alphaK2": 1.0, "alphaOmega1": 0.5, "alphaOmega2": 0.856, "gamma1": 5 / 9,
        "gamma2": 0.44, "beta1": 0.075, "beta2": 0.0828, "betaStar": 0.09, "a1": 0.31, "b1": 1.0, "c1": 10.0,
    },
    "launder-sharma": _K_EPSILON,
}  # fmt: skip
"""The values that the models take when none is given."""

_WIDEST_FACTOR = 10


def changed_coefficients(
    turbulence: str, given: Mapping[str, object] | Iterable[tuple[str, object]]
) -> Coefficients:
    """Those that differ from the model's own, in its order. Raises InputError for any that it cannot take."""
    standard, values = STANDARD.get(turbulence, {}), dict[str, float]()
    for name, value in dict(given).items():
        if not standard:
            raise InputError(f'turbulence = "{turbulence}" has no coefficients; remove {name}.')
        if name not in standard:
            raise InputError(
                f'turbulence = "{turbulence}" has no coefficient {name}. Choose from: {", ".join(standard)}.'
            )
        low, high = standard[name] / _WIDEST_FACTOR, standard[name] * _WIDEST_FACTOR
        if isinstance(value, bool) or not isinstance(value, Real) or value < low or not value <= high:
            raise InputError(
                f"{name} must be one number from {low:.3g} to {high:.3g}; the model's own is "
                f"{standard[name]:g}."
            )
        values[name] = float(value)
    return tuple((name, values[name]) for name, own in standard.items() if values.get(name, own) != own)


def in_words(coefficients: Coefficients) -> str:
    """Such as `Cmu = 0.09, C2 = 1.9`."""
    return ", ".join(f"{name} = {value:.12g}" for name, value in coefficients)
