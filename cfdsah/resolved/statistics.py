"""The mean of a series that is correlated in time: its interval, and whether the series drifts."""

from dataclasses import dataclass

import numpy as np

from cfdsah.resolved.grid import Array

_WAVES = 8
_STUDENT, _RARE = 2.306, 2.998
"""Student's t: two-sided 95 % with 8 degrees of freedom, and 98 % with 7."""
_NORMAL = 1.96
FEWEST_SAMPLES = 2 * _WAVES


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


def estimate(series: Array) -> Estimate:
    """The variance of the mean is the spectrum at zero frequency, which the longest cosine waves sample.

    Their mean square has Student's distribution (Lazarus et al. 2018). Each wave is first raised by as much
    as a first-order autoregression says that the spectrum has fallen at its frequency.
    """
    count, mean = len(series), float(series.mean())
    rest = series - mean
    frequencies = np.pi * np.arange(1, _WAVES + 1) / count
    waves = np.sqrt(2) / count * np.cos(np.outer(frequencies, np.arange(count) + 0.5)) @ rest
    memory = _memory(rest)
    waves *= np.sqrt(1 + 2 * memory * (1 - np.cos(frequencies)) / (1 - memory) ** 2)
    drift = float(series[count // 2 :].mean() - series[: max(count // 2, 1)].mean())
    has_trend = bool(abs(waves[0]) > _RARE * np.sqrt(np.mean(waves[1:] ** 2)))
    # Eight waves are now and then all small by chance, which is just when a run would stop. The
    # autoregression's own estimate is steadier, and sets a floor.
    floor = _NORMAL * rest.std() * np.sqrt((1 + memory) / (1 - memory) / count)
    return Estimate(mean, float(max(_STUDENT * np.sqrt(np.mean(waves**2)), floor)), drift, has_trend)


def _memory(rest: Array) -> float:
    """The factor by which the correlation falls with each sample, from where it has fallen to 1/e.

    Neighbouring samples of a smooth signal are more alike than its long memory warrants, and are no guide.
    """
    spectrum = np.abs(np.fft.rfft(rest, 2 * len(rest))) ** 2
    covariance = np.fft.irfft(spectrum)[: len(rest)]
    lag = int(np.argmax(covariance <= covariance[0] / np.e))
    if lag == 0:
        return 0.0
    before, after = covariance[lag - 1 : lag + 1] / covariance[0]
    return float(np.exp(-1 / (lag - 1 + (before - 1 / np.e) / (before - after))))
