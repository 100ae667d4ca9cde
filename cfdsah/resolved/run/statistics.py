"""The mean of a series that is correlated in time: its interval, and whether the series drifts."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from cfdsah.resolved.setup.grid import Array

_FEWEST_WAVES, _SHORTEST_WAVE = 8, 5.0
"""The second is a period, in turnovers."""
FEWEST_SAMPLES = 2 * _FEWEST_WAVES
_MEMORY, _QUICK = np.array(list(product(np.geomspace(1, 24, 7), (0.0, 0.03, 0.1, 0.3)))).T[..., None]
"""What a flow may be like, each as likely as another: the turnovers in which its swings fade, and the share
of their power that quicker eddies add at every frequency."""
_HEAD = 0.15
_RARE = 3.0
"""Student's t at 98 %, with 7 degrees of freedom."""


@dataclass(frozen=True)
class Estimate:
    """All in the unit of the series."""

    mean: float
    half_width: float
    """Of the 95 % interval."""
    drift: float
    """The second half's mean less the first half's."""
    has_trend: bool
    """Whether chance hardly explains that drift."""


def estimate(series: Array, turnover: float) -> Estimate:
    """The variance of the mean is the spectrum at zero frequency. `turnover` is in samples.

    The long cosine waves of the series sample the spectrum near there (Lazarus et al. 2018). Each candidate
    spectrum carries them to zero, and counts by how well it fits them. A short series cannot rule out a
    slow swing, so it gets a wide interval, even if it happens to look calm.
    """
    from scipy.fft import dct
    from scipy.optimize import brentq
    from scipy.special import stdtr

    count, mean = len(series), float(series.mean())
    drift = float(series[count // 2 :].mean() - series[: max(count // 2, 1)].mean())
    waves = max(_FEWEST_WAVES, int(2 * count / (_SHORTEST_WAVE * turnover)))
    power = dct(series - mean, norm="ortho")[1 : waves + 1] ** 2 / count
    if len(power) < 3 or not power.any():
        return Estimate(mean, 2 * float(np.ptp(series)), drift, False)
    shapes = _expected_powers(len(power), _MEMORY * turnover / count)
    levels = (power / shapes[:, 1:]).mean(axis=1)
    fit = -(np.log(shapes[:, 1:]).sum(axis=1) + len(power) * np.log(levels)) / 2
    weights, deviations = np.exp(fit - fit.max()), np.sqrt(levels * shapes[:, 0])

    def excess(width: float) -> float:
        return float(weights @ (stdtr(len(power), width / deviations) - 0.975))

    half_width = brentq(excess, deviations.min(), 4 * deviations.max(), rtol=1e-4, xtol=1e-15)
    return Estimate(mean, half_width, drift, bool(power[0] > _RARE**2 * power[1:_FEWEST_WAVES].mean()))


def _expected_powers(waves: int, memory: Array) -> Array:
    """Of the mean and of each cosine wave, for each kind of flow. `memory` is a share of the series."""
    number = np.arange(waves + 1)
    spectrum = 1 / (1 + (np.pi * number * memory) ** 2)
    # A series of finite length holds less of a slow swing than the spectrum says.
    ends = np.where(number, 2, 1) * memory * spectrum * (1 - (-1.0) ** number * np.exp(-1 / memory))
    return np.asarray(spectrum * (1 - ends) + _QUICK)


def starts_apart(series: Array, turnover: float) -> bool:
    """Whether its beginning lies further from its second half than that half's own swings explain.

    A transient widens the interval of the whole series, and so hides from any test that rests on that.
    """
    head, tail = series[: max(round(_HEAD * len(series)), 1)], series[len(series) // 2 :]
    later = estimate(tail, turnover)
    deviation = later.half_width / 2 * np.sqrt(1 + len(tail) / len(head))
    return bool(abs(head.mean() - later.mean) > _RARE * deviation)
