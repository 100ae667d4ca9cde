"""The mean of a series that is correlated in time: its interval, and whether the series drifts."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from cfdsah.resolved.setup.grid import Array

_FEWEST_WAVES, _SHORTEST_WAVE = 8, 5.0
"""The second is a period, in turnovers."""
FEWEST_SAMPLES = 2 * _FEWEST_WAVES
_SPECTRA = np.array(list(product(np.geomspace(1, 16, 7), (0.0, 0.03, 0.1, 0.3), (1, 2)))).T[..., None]
"""What a flow may be like, each as likely as another: its memory in turnovers, the share of the slowest
waves' power that the fast ones keep, and how many filters in a row have that memory."""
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

    count, mean = len(series), float(series.mean())
    drift = float(series[count // 2 :].mean() - series[: max(count // 2, 1)].mean())
    waves = max(_FEWEST_WAVES, int(2 * count / (_SHORTEST_WAVE * turnover)))
    power = dct(series - mean, norm="ortho")[1 : waves + 1] ** 2 / count
    if len(power) < 3 or not power.any():
        return Estimate(mean, 2 * float(np.ptp(series)), drift, False)
    memory, floor, filters = _SPECTRA
    frequencies = np.pi * np.arange(1, len(power) + 1) * turnover / count
    shapes = floor + (1 - floor) * (1 + (frequencies * memory / filters) ** 2) ** -filters
    levels = power / shapes
    fit = -(np.log(shapes).sum(axis=1) + len(power) * np.log(levels.sum(axis=1))) / 2
    weights = np.exp(fit - fit.max())
    # Student's variance, twice the root of which is within 2 % of his 95 % interval from 6 waves on.
    variance = np.average(levels.sum(axis=1), weights=weights) / (len(power) - 2)
    has_trend = power[0] > _RARE**2 * power[1:_FEWEST_WAVES].mean()
    return Estimate(mean, 2 * float(np.sqrt(variance)), drift, bool(has_trend))


def starts_apart(series: Array, turnover: float) -> bool:
    """Whether its beginning lies further from its second half than that half's own swings explain.

    A transient widens the interval of the whole series, and so hides from any test that rests on that.
    """
    head, tail = series[: max(round(_HEAD * len(series)), 1)], series[len(series) // 2 :]
    later = estimate(tail, turnover)
    deviation = later.half_width / 2 * np.sqrt(1 + len(tail) / len(head))
    return bool(abs(head.mean() - later.mean) > _RARE * deviation)
