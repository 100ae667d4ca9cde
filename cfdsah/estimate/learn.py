"""The simplest correction that cross-validation supports, and its errors on geometries that it never saw.

The smooth duct's ratio is learnt first. A rough wall's ratio is that, times a factor for its roughness.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from cfdsah.base.errors import InputError
from cfdsah.estimate.learnt import QUANTITIES, Bias, Learnt, Trend
from cfdsah.estimate.pairs import INPUTS, Pair
from cfdsah.estimate.reach import seen_in
from cfdsah.shapes import Smooth
from cfdsah.study.case import Case

Errors = dict[str, NDArray[np.float64]]
"""For each quantity and pair, the logarithm of corrected over resolved."""
Trends = Mapping[str, Trend]


class Form(NamedTuple):
    group: Callable[[Case], Hashable]
    """Cases of one group share a constant."""
    inputs: tuple[str, ...]


def _family(case: Case) -> str:
    return case.shape.name


def _is_raised(case: Case) -> bool:
    return case.shape.geometry(case.duct).height > 0


_SMOOTH_FORM, _FAMILY_MEAN = Form(_family, ("inverse_Re",)), Form(_family, ())
_ROUGH_FORMS = [
    Form(group, inputs)
    for group in (lambda _: "all", _is_raised, _family)
    for count in range(3)
    for inputs in combinations(("e_plus", "analogy", "P_e"), count)
]
_FEWEST = 3
"""One geometry is held out, one more to choose the form, and one is left to learn from."""


def learn(pairs: Sequence[Pair], modelled_revision: str, resolved_revision: str) -> Learnt:
    """`pairs` holds the smooth baselines too."""
    counts = Counter(name for name, _ in {(_family(pair.case), _geometry(pair)) for pair in pairs})
    if few := [name for name in sorted({"smooth", *counts}) if counts[name] < _FEWEST]:
        raise InputError(
            f"the atlas has too few solved cases of {', '.join(few)} to hold any out. Each family needs "
            f"{_FEWEST} geometries, and the smooth duct {_FEWEST} values of Re: solve more rows."
        )
    rough, smooth = _parted(pairs)
    rough_errors, smooth_errors = held_out(pairs)
    base = _fit(smooth, _SMOOTH_FORM)
    biases = _bias(rough, _best(rough, base), rough_errors), _bias(smooth, base, smooth_errors)
    return Learnt(modelled_revision, resolved_revision, *biases, seen_in(each.case for each in pairs))


def held_out(pairs: Sequence[Pair]) -> tuple[Errors, Errors]:
    """Of the rough pairs, then of the smooth ones.

    Each geometry in turn is left out, at every Re. The form is chosen without it too, or the choice would
    flatter the result.
    """
    rough, smooth = _parted(pairs)
    base = _fit(smooth, _SMOOTH_FORM)
    own = _unseen(rough, lambda others: _best(others, base))
    at = {pair.case.Re: pair for pair in smooth}
    Nu, f = (np.array([_miss(base, name, at[pair.case.Re]) for pair in rough]) for name in ("Nu", "f"))
    own["THPP"] = own["Nu"] - Nu - (own["f"] - f) / 3
    return own, _unseen(smooth, lambda others: _fit(others, _SMOOTH_FORM))


def half_width(errors: NDArray[np.float64]) -> float:
    """Of the interval that holds 95 % of such errors."""
    return float(stats.t.ppf(0.975, len(errors)) * math.sqrt(np.mean(errors**2)))


def _parted(pairs: Sequence[Pair]) -> tuple[list[Pair], list[Pair]]:
    smooth = [pair for pair in pairs if isinstance(pair.case.shape, Smooth)]
    return [pair for pair in pairs if pair not in smooth], smooth


def _bias(pairs: Sequence[Pair], trends: Trends, errors: Errors) -> Bias:
    strays = _unseen(pairs, lambda others: _fit(others, _FAMILY_MEAN, quantities=tuple(errors)))
    bands, spreads = ({name: half_width(each[name]) for name in errors} for each in (errors, strays))
    return Bias(trends, bands, spreads)


def _best(pairs: Sequence[Pair], base: Trends) -> Trends:
    """The form with the fewest constants, of those within a standard error of the best.

    The rule is that of Hastie, Tibshirani and Friedman (2009). All quantities take the same form, so that
    their errors partly cancel in THPP.
    """
    ratios, keys = _ratios(pairs, QUANTITIES, base), [_geometry(pair) for pair in pairs]
    folds = [np.array([each == key for each in keys]) for key in dict.fromkeys(keys)]
    squares, constants = {}, {}
    for form in _ROUGH_FORMS:
        table, residuals = _table(pairs, form)[1], np.empty_like(ratios)
        for out in folds:
            residuals[out] = table[out] @ np.linalg.lstsq(table[~out], ratios[~out])[0] - ratios[out]
        squares[form], constants[form] = np.mean(residuals**2, axis=1), table.shape[1]
    best = min(squares.values(), key=np.mean)
    limit = best.mean() + best.std(ddof=1) / math.sqrt(len(best))
    good = (form for form in _ROUGH_FORMS if squares[form].mean() <= limit)
    return _fit(pairs, min(good, key=lambda form: (constants[form], squares[form].mean())), base)


def _unseen(pairs: Sequence[Pair], method: Callable[[Sequence[Pair]], Trends]) -> Errors:
    without = {
        key: method([pair for pair in pairs if _geometry(pair) != key])
        for key in {_geometry(pair) for pair in pairs}
    }
    return {
        name: np.array([_miss(without[_geometry(pair)], name, pair) for pair in pairs])
        for name in without[_geometry(pairs[0])]
    }


def _miss(trends: Trends, quantity: str, pair: Pair) -> float:
    return trends[quantity].at(pair.case, pair.modelled) - pair.log_ratio(quantity)


def _fit(
    pairs: Sequence[Pair], form: Form, base: Trends | None = None, quantities: Sequence[str] = QUANTITIES
) -> Trends:
    """The form is fitted to what `base`, the smooth duct's trends, leaves. The result holds both."""
    groups, table = _table(pairs, form)
    trends, solution = {}, np.linalg.lstsq(table, _ratios(pairs, quantities, base))[0]
    for name, found in zip(quantities, solution.T.tolist(), strict=True):
        level, slopes = (base[name].offsets["smooth"], base[name].slopes) if base else (0, {})
        offsets = {_family(pair.case): level + found[groups.index(form.group(pair.case))] for pair in pairs}
        trends[name] = Trend(offsets, {**slopes, **dict(zip(form.inputs, found[len(groups) :], strict=True))})
    return trends


def _ratios(pairs: Sequence[Pair], quantities: Sequence[str], base: Trends | None) -> NDArray[np.float64]:
    def left(pair: Pair, name: str) -> float:
        return pair.log_ratio(name) - (base[name].at(pair.case.baseline(), pair.modelled) if base else 0)

    return np.array([[left(pair, name) for name in quantities] for pair in pairs])


def _table(pairs: Sequence[Pair], form: Form) -> tuple[list[Hashable], NDArray[np.float64]]:
    own = [form.group(pair.case) for pair in pairs]
    groups = list(dict.fromkeys(own))
    rows = [
        [
            *(group == each for each in groups),
            *(INPUTS[name](pair.case, pair.modelled) for name in form.inputs),
        ]
        for pair, group in zip(pairs, own, strict=True)
    ]
    return groups, np.array(rows, dtype=float)


def _geometry(pair: Pair) -> Hashable:
    """The smooth duct has but one, so there each Re is left out."""
    return pair.case.Re if isinstance(pair.case.shape, Smooth) else pair.case.shape
