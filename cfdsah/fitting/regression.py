"""Least squares in logarithms, and its cross-validation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cfdsah.correlations.formula import Array

MOST_FOLDS = 1000


class Term(NamedTuple):
    """ln(variable) to the power `order`: 1 is an exponent, and 2 the log-quadratic term."""

    variable: str
    order: int

    def __str__(self) -> str:
        return f"the {'exponent' if self.order == 1 else 'quadratic term'} of {self.variable}"


def design_matrix(inputs: Mapping[str, Array], terms: Sequence[Term], rows: int) -> Array:
    """A column of ones, then one for each term."""
    return np.column_stack([np.ones(rows), *(np.log(inputs[name]) ** order for name, order in terms)])


def unexplained(column: Array, others: Array) -> float:
    """The share of the column's variance that the other columns, a constant among them, cannot reproduce."""
    centred = column - column.mean()
    if np.ptp(column) <= 1e-12 * np.abs(column).max():
        return 0.0
    rest = centred - others @ np.linalg.lstsq(others, centred)[0]
    return float(rest @ rest / (centred @ centred))


@dataclass(frozen=True)
class Regression:
    """The estimates, with the usual intervals for independent errors of equal variance."""

    coefficients: Array
    standard_errors: Array
    half_widths: Array
    """Of the 95 % confidence intervals."""
    p_values: Array
    residuals: Array


def regress(matrix: Array, y: Array) -> Regression:
    """Ordinary least squares. The matrix has independent columns, and more rows than columns."""
    from scipy.special import stdtr, stdtrit

    q, r = np.linalg.qr(matrix)
    inverse = np.linalg.inv(r)
    residuals = y - q @ (q.T @ y)
    freedom = len(y) - len(r)
    # The floor keeps rounding errors in exact data from passing for significant terms.
    deviation = max(float(np.sqrt(residuals @ residuals / freedom)), 1e-12)
    coefficients = inverse @ (q.T @ y)
    errors = deviation * np.linalg.norm(inverse, axis=1)
    p_values = 2 * stdtr(freedom, -np.abs(coefficients / errors))
    return Regression(coefficients, errors, errors * stdtrit(freedom, 0.975), p_values, residuals)


class Scatter(NamedTuple):
    """A residual variance, and its degrees of freedom."""

    variance: float
    freedom: int


def split_scatter(matrix: Array, residuals: Array, groups: NDArray[np.intp]) -> tuple[Scatter, Scatter]:
    """The scatter between groups, which a constant for each group would remove, and that within them."""
    counts = np.bincount(groups)

    def centred(values: Array) -> Array:
        return np.asarray(values - (np.bincount(groups, weights=values) / counts)[groups])

    q, singular, _ = np.linalg.svd(np.column_stack([centred(c) for c in matrix.T]), full_matrices=False)
    q = q[:, singular > 1e-8]
    rest = centred(residuals) - q @ (q.T @ centred(residuals))
    between, within = len(counts) + q.shape[1] - matrix.shape[1], len(residuals) - len(counts) - q.shape[1]
    return (
        Scatter(max(float(residuals @ residuals - rest @ rest), 0) / max(between, 1), between),
        Scatter(float(rest @ rest) / max(within, 1), within),
    )


def p_between_groups(matrix: Array, y: Array, groups: NDArray[np.intp]) -> Array:
    """P-values that allow for the rows of a group sharing their errors, as far as the data can show it."""
    from scipy.special import stdtr

    regression = regress(matrix, y)
    between, _ = split_scatter(matrix, regression.residuals, groups)
    overall = regression.residuals @ regression.residuals / (len(y) - matrix.shape[1])
    if between.freedom < 2 or between.variance <= max(overall, 1e-20):
        return regression.p_values
    t = regression.coefficients / regression.standard_errors * np.sqrt(overall / between.variance)
    return np.asarray(2 * stdtr(between.freedom, -np.abs(t)))


class CrossValidation:
    """Predicts each group from a fit to all the others, for any subset of a matrix's columns.

    Nothing is refitted: in an orthonormal basis Z, leaving out the rows g moves their residuals by
    Z_g (1 - Z_g'Z_g)^-1 Z_g' r_g.
    """

    def __init__(self, matrix: Array, y: Array, groups: NDArray[np.intp]) -> None:
        self._y = y
        self._q, self._r = np.linalg.qr(matrix)
        self._fold = groups % MOST_FOLDS
        members = np.split(self._fold.argsort(), np.cumsum(np.bincount(self._fold))[:-1])
        self._shares = np.array([self._q[rows].T @ self._q[rows] for rows in members])
        self._testable = self._can_spare(self._shares)

    @property
    def testable(self) -> NDArray[np.bool_]:
        """The rows whose group can be left out without losing a term."""
        return self._testable[self._fold]

    def survives(self, columns: Sequence[int]) -> bool:
        """Whether these columns stay independent, whichever group is left out."""
        basis = np.linalg.qr(self._r[:, columns])[0]
        return bool(self._can_spare(basis.T @ self._shares @ basis).all())

    def residuals(self, columns: Sequence[int]) -> Array:
        """Observed less predicted, in the testable rows, for the model of these columns."""
        basis = np.linalg.qr(self._r[:, columns])[0]
        z = self._q @ basis
        residuals = self._y - z @ (z.T @ self._y)
        pulls = np.column_stack([np.bincount(self._fold, weights=column * residuals) for column in z.T])
        remaining = np.eye(len(columns)) - basis.T @ self._shares[self._testable] @ basis
        shifts = np.zeros_like(pulls)
        shifts[self._testable] = np.linalg.solve(remaining, pulls[self._testable, :, None])[..., 0]
        return np.asarray(residuals + (z * shifts[self._fold]).sum(axis=1))[self.testable]

    @staticmethod
    def _can_spare(shares: Array) -> NDArray[np.bool_]:
        return np.asarray(np.linalg.eigvalsh(shares)[:, -1] < 1 - 1e-8)
