"""Many roots at once, by scipy, of a function that takes only whole arrays."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cfdsah.correlations.formula import Array

_JUMP = 1e-8
"""Where more than this is left of a function of order 1, it jumps over zero."""


def root_between(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Where the function crosses zero, element by element; NaN if the ends do not enclose such a place."""
    from scipy.optimize.elementwise import find_root

    trial = low.astype(float)

    # scipy passes only the elements that have not settled.
    def unsettled(values: Array, places: NDArray[np.intp]) -> Array:
        trial.flat[places] = values
        return np.ravel(function(trial))[places]

    with np.errstate(all="ignore"):
        found = find_root(
            unsettled, (low.ravel(), high.ravel()), args=(np.arange(low.size),), tolerances={"fatol": 1e-12}
        )
    return np.where(found.success & (np.abs(found.f_x) < _JUMP), found.x, np.nan).reshape(low.shape)


def first_root(function: Callable[[Array], Array], trials: list[Array]) -> Array:
    """Where a function that is negative at the first of the trials first crosses zero among them."""
    low = np.full_like(function(trials[0]), trials[0])
    high = np.full_like(low, np.nan)
    for trial in trials[1:]:
        value, searching = function(trial), np.isnan(high)
        high = np.where(searching & (value > 0), trial, high)
        low = np.where(searching & (value <= 0), trial, low)
        if not np.isnan(high).any():
            break
    return root_between(function, low, high)
