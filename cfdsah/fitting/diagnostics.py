"""What a referee would say about a fit's data."""

import re
import shlex
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice
from cfdsah.correlations.formula import Array
from cfdsah.correlations.records.smooth import MODIFIED_BLASIUS_LAW
from cfdsah.correlations.symbols import described
from cfdsah.fitting.columns import is_darcy
from cfdsah.fitting.inputs import possible_inputs
from cfdsah.fitting.regression import Regression, Term, design_matrix, split_scatter, unexplained
from cfdsah.fitting.rows import is_study_results
from cfdsah.fitting.sample import Sample
from cfdsah.fitting.terms import LEVEL
from cfdsah.study.cautions import LAMINAR_BELOW
from cfdsah.tables.table import list_rows

_ENTANGLED = 0.05  # a variance inflation factor of 20
# A Darcy factor is four times Fanning's, and a smooth duct may lie 15 % below the law.
_DARCY_RATIO = 3.4
_SURELY_TURBULENT = 4000
_WIDE_SCATTER = 0.08  # in logarithms; a rig has 0.02 to 0.05
_UNEQUAL = 1.25


def diagnose(sample: Sample, terms: Sequence[Term], matrix: Array, regression: Regression) -> Iterator[str]:
    """Warnings about the size and layout of the data, the terms and the residuals."""
    yield from _odd_sizes(sample)
    yield from _darcy(sample)
    yield from _unequal_twins(sample)
    yield from _one_factor_at_a_time(sample)
    yield from _weak_terms(sample, terms, regression)
    yield from _shared_errors(sample, matrix, regression.residuals)
    yield from _outliers(sample, matrix, regression.residuals)


def _odd_sizes(sample: Sample) -> Iterator[str]:
    """Numbers that suggest another unit or definition."""
    Re, e_D = sample.inputs.get("Re"), sample.inputs.get("e_D")
    if "Re" in sample.variables and Re is not None and Re.min() < 100:
        yield f"Re is as low as {Re.min():g}. Check that it is not given in thousands."
    if e_D is not None and e_D.max() >= 0.5:
        yield f"e_D is as high as {e_D.max():g}. Check that it is a fraction, not a percentage or a length."
    if e_D is not None and 0 < e_D.max() < 0.001:
        yield f"e_D is at most {e_D.max():g}. Check that it is no length, nor a fraction labelled as %."
    for name in ("alpha", "theta"):
        if name in sample.inputs and 0 < (most := sample.inputs[name].max()) < 1.6:
            yield f"{name} is at most {most:g} degrees. If it is in radians, add (rad) to its header."


def _darcy(sample: Sample) -> Iterator[str]:
    column = sample.table.require(sample.target)
    if sample.target != "f" and is_darcy(column):
        yield (
            f"{sample.target} is Darcy's factor, four times the Fanning f that `design` and the library use. "
            "--target f divides it by 4."
        )
    if "f" not in (sample.target, described(sample.target)) or is_study_results(sample.table):
        return
    if not is_darcy(column) and any(re.search("(?i)darcy", each) for each in sample.table.remarks):
        yield "The file speaks of Darcy, but f is taken to be Fanning's. If it is not, call it f_Darcy."
    likely = [x for x in sample.inputs.values() if x.min() > 500]
    Re = sample.inputs.get("Re", likely[0] if likely else np.zeros(1))
    # A laminar or transitional f can lie far below the turbulent law.
    turbulent = Re >= (_SURELY_TURBULENT if Re.max() >= _SURELY_TURBULENT else LAMINAR_BELOW)
    if turbulent.any() and "fanning" not in column.written.casefold():
        ratios = np.sort(sample.observed[turbulent] / MODIFIED_BLASIUS_LAW({"Re": Re[turbulent]}))
        least = ratios[len(ratios) // 10]  # one mistyped row must not hide it
        if least > _DARCY_RATIO:
            yield (
                f"In turbulent flow, {'every' if ratios[0] > _DARCY_RATIO else 'nearly every'} f is at least "
                f"{ratios[ratios > _DARCY_RATIO][0]:.1f} times a smooth duct's. Check that it is "
                "Fanning's, as "
                "`design` and the library assume; if it is Darcy's, divide it by 4, or call it f_Darcy."
            )


def missed_input(sample: Sample, matrix: Array, residuals: Array) -> list[str]:
    """A warning of a column outside the fit that explains most of a wide scatter.

    In a table without Re it is most likely the flow itself. The formula is then worth nothing, and refused.
    So it is if the column has lost its header.
    """
    if residuals.std() < _WIDE_SCATTER or len(residuals) - matrix.shape[1] < 3:
        return []
    others = possible_inputs(sample.table, {sample.target, *sample.inputs})
    shares = {n: unexplained(residuals, np.column_stack([matrix, np.log(x)])) for n, x in others.items()}
    name = min(shares, key=shares.__getitem__, default=None)
    together = np.column_stack([matrix, *map(np.log, others.values())])
    is_judged_together = 2 * together.shape[1] <= len(residuals)
    if name is None or (unexplained(residuals, together) if is_judged_together else shares[name]) > 0.4:
        return []
    cause = f"{name} is not taken for an input, but it explains much of the scatter of {sample.target}."
    if "Re" not in sample.inputs:
        raise InputError(
            f"{sample.table.source} has no column Re. {cause} If it is Re, add "
            f"--column {shlex.quote(f'{name}=Re')}; else name the inputs with --power. "
            f"{sample.table.advice}".rstrip()
        )
    if not sample.table.require(name).named:
        raise InputError(
            f"{sample.table.source}: {cause} Give it a header, or say what it is, as with "
            f"--column '{name}=P_e'; else name the inputs with --power."
        )
    return [f"{cause} If it is one, name the inputs with --power."]


def _unequal_twins(sample: Sample) -> Iterator[str]:
    """Rows that agree in every input should agree in the target."""
    points = np.unique(np.column_stack(list(sample.inputs.values())), axis=0, return_inverse=True)[1].ravel()
    low, high = np.full(points.max() + 1, np.inf), np.zeros(points.max() + 1)
    np.minimum.at(low, points, sample.observed)
    np.maximum.at(high, points, sample.observed)
    repeated = np.bincount(points) > 1
    if (
        repeated.any()
        and np.median(ratios := (high / low)[repeated]) > _UNEQUAL
        and np.bincount(points).max() < 20
    ):
        rows = np.array(sample.table.rows)[points == np.flatnonzero(repeated)[ratios.argmax()]]
        yield (
            f"Rows with the same inputs differ in {sample.target} by up to {100 * (ratios.max() - 1):.0f} "
            "%, as "
            f"{list_rows(rows.tolist())} do. Check that no input is missing, and that they are of one rib."
        )


def _one_factor_at_a_time(sample: Sample) -> Iterator[str]:
    """If two inputs never change together, their product is a sum of the two, and no data can show it."""
    logs = {name: np.log(x) for name, x in sample.inputs.items() if x.min() > 0 and np.ptp(x) > 0}
    pairs = []
    for (first, a), (second, b) in combinations(logs.items(), 2):
        u, v = a - a.mean(), b - b.mean()
        if unexplained(u * v, np.column_stack([np.ones_like(u), u, v])) < 1e-10:
            pairs.append(f"{first} with {second}")
    if pairs:
        yield (
            f"The data vary one factor at a time, so they can show no interaction of {', or '.join(pairs)}. "
            "Away from the tested lines, the formula and its optimum assume that there is none."
        )


def _weak_terms(sample: Sample, terms: Sequence[Term], regression: Regression) -> Iterator[str]:
    # Beside a quadratic term, an exponent is only the slope at x = 1, and its p-value says nothing.
    weak = [
        str(term)
        for term, p in zip(terms, regression.p_values[1:], strict=True)
        if p > LEVEL and (term.order == 2 or Term(term.variable, 2) not in terms)
    ]
    if weak:
        yield f"The data cannot tell {' or '.join(weak)} from zero (p above 0.05)."
    powers = [term for term in terms if term.order == 1]
    matrix = design_matrix(sample.inputs, powers, len(sample.observed))
    entangled = [
        term.variable
        for index, term in enumerate(powers, start=1)
        if unexplained(matrix[:, index], np.delete(matrix, index, axis=1)) < _ENTANGLED
    ]
    if entangled:
        yield f"{' and '.join(entangled)} change almost in step, so the data can hardly identify each effect."


def _shared_errors(sample: Sample, matrix: Array, residuals: Array) -> Iterator[str]:
    """An F test of the formula against one that gives each geometry its own constant."""
    from scipy.special import fdtrc

    between, within = split_scatter(matrix, residuals, sample.groups)
    if sample.geometry and between.freedom > 0 and within.freedom > 0 and residuals.std() > 1e-3:
        ratio = between.variance / max(within.variance, 1e-300)
        if fdtrc(between.freedom, within.freedom, ratio) < 0.001:
            yield (
                "Rows of one geometry share their errors: the formula misses part of the geometry's "
                "effect. The intervals and p-values are then too hopeful; go by the cross-validated error."
            )


def _outliers(sample: Sample, matrix: Array, residuals: Array) -> Iterator[str]:
    """Rows that lie five standard deviations, and 10 %, from a fit to all the others."""
    freedom = len(residuals) - matrix.shape[1] - 1
    if freedom < 5:
        return
    spare = (1 - (np.linalg.qr(matrix)[0] ** 2).sum(axis=1)).clip(1e-6)
    variance = (residuals @ residuals - residuals**2 / spare).clip(0) / freedom
    far = (residuals**2 > 25 * variance * spare) & (np.abs(residuals) / spare > 0.1)
    if far.any():
        rows = np.array(sample.table.rows)[far].tolist()
        advice = "" if is_study_results(sample.table) else " Check for a typing error."
        text = f"Far from the other data, but kept in the fit: {list_rows(rows)}.{advice}"
        yield Notice("outliers", text, about=tuple(rows))
