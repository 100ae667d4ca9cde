"""Sensors that are stuck, detached or far from their neighbours. No list of error codes could be whole, so
each is judged by its neighbours and by the other runs.
"""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfdsah.collector.air import ZERO_CELSIUS
from cfdsah.correlations.formula import Array

Mask = NDArray[np.bool_]

_MOVED = 2.0
"""K. Less is no proof that a neighbour should have moved too."""
_NOISE = 1.0
"""K. Thermocouples may differ by that much."""
# Fractions of the difference that a reading enters: plate less inlet, or outlet less inlet.
_DOUBTFUL, _WILD = 0.2, 0.6
# °C. Only for a sensor without neighbours: nothing read; a DS18B20 at power-on, and at full scale.
_CODES = (0.0, 85.0, 127.94)


@dataclass(frozen=True)
class Finding:
    """What is wrong with one station, and in which rows."""

    station: int
    rows: Mask
    cause: str
    is_certain: bool
    """Then it is left out of the mean."""


def median(values: Array, axis: int, keepdims: bool = False) -> Array:
    """Of what is not NaN. numpy's own first loads its masked arrays, which takes longer than a reduction."""
    ordered, count = np.sort(values, axis=axis), (~np.isnan(values)).sum(axis=axis, keepdims=True)
    low, high = (np.take_along_axis(ordered, middle // 2, axis) for middle in ((count - 1).clip(0), count))
    return (low + high) / 2 if keepdims else np.squeeze((low + high) / 2, axis)


def faulty_stations(name: str, readings: Array, means: Mapping[str, Array]) -> Iterator[Finding]:
    """`readings` has a column for each station of the temperature `name`, in K; NaN where there is none.

    `means` holds T_in and T_out. What is certain is hidden from the tests that follow.
    """
    left = readings.copy()
    for test in (_frozen, _detached, _sluggish, _far, _far, _doubtful):
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore", RuntimeWarning)  # the greatest of no readings is NaN
            found = [each for each in test(name, left, means) if each.rows.any()]
        for each in found:
            left[each.rows & each.is_certain, each.station] = np.nan
        yield from found


def _frozen(name: str, readings: Array, means: Mapping[str, Array]) -> Iterator[Finding]:
    """The same number from run to run, while the median of those that change moves on."""
    same = readings[1:] == readings[:-1]
    steps = median(np.where(same, np.nan, np.abs(np.diff(readings, axis=0))), axis=1)
    for station in np.flatnonzero((same & (steps > _MOVED / 4)[:, None]).any(axis=0)).tolist():
        rows = np.zeros(len(readings), dtype=bool)
        edges = np.flatnonzero(np.diff(same[:, station], prepend=False, append=False))
        for first, last in edges.reshape(-1, 2).tolist():
            moves = np.nan_to_num(steps[first:last])
            # Two equal readings may be chance, unless they are all that there is.
            is_long = (moves > _MOVED / 4).sum() >= 2 or last - first + 1 == len(readings)
            if (
                is_long
                and moves.sum() > _MOVED
                and _spread_of_others(readings[first : last + 1], station) > _MOVED
            ):
                rows[first : last + 1] = True
        yield Finding(station, rows, "is stuck: it does not change while its neighbours do", True)


def _spread_of_others(readings: Array, station: int) -> float:
    spans = np.delete(np.nanmax(readings, axis=0) - np.nanmin(readings, axis=0), station)
    return float(median(spans[spans > 0], axis=0)) if (spans > 0).any() else 0.0


def _detached(name: str, readings: Array, means: Mapping[str, Array]) -> Iterator[Finding]:
    """It shows next to none of the heating that the others show."""
    if name not in ("T_plate", "T_out"):
        return
    inlet, outlet = means["T_in"][:, None], means["T_out"][:, None]
    excess = readings - inlet
    warm = median(np.where(excess > _MOVED, excess, np.nan), axis=1, keepdims=True)
    cold = (excess < 0.15 * warm) & (
        (readings < (inlet + outlet) / 2 + _NOISE) if name == "T_plate" else excess < _NOISE * 2
    )
    if name == "T_plate":
        # In the stream, it stays within the air's own temperatures in every run.
        in_air = ~(readings > outlet + _NOISE).any(axis=0)
        above = median(np.where(in_air, np.nan, excess), axis=1, keepdims=True)
        share = median(excess / above, axis=0) * _leading(name, readings) ** 0.5
        cold |= np.isfinite(readings) & in_air & (share < 0.45)
    cause = "reads like the air, or lower, beside warmer neighbours: it has come off, or gives an error code"
    yield from (Finding(station, rows, cause, True) for station, rows in enumerate(cold.T))


def _sluggish(name: str, readings: Array, means: Mapping[str, Array]) -> Iterator[Finding]:
    spans = np.nanmax(readings, axis=0) - np.nanmin(readings, axis=0)
    is_read = np.isfinite(readings)
    for station in np.flatnonzero((spans < 0.1 * np.nanmax(spans)) & (is_read.sum(axis=0) > 2)).tolist():
        others = _spread_of_others(readings[is_read[:, station]], station)
        if others > 2 * _MOVED and spans[station] < 0.1 * others:
            yield Finding(
                station, is_read[:, station], "is stuck: it hardly changes while its neighbours do", True
            )


def _far(name: str, readings: Array, means: Mapping[str, Array]) -> Iterator[Finding]:
    centre = median(readings, axis=1, keepdims=True)
    wild = np.abs(readings - centre) > _WILD * _scale(name, readings, means)
    for station, rows in enumerate((_apart(name, readings, means) & wild).T):
        yield Finding(station, rows, "is far from all its neighbours", True)


def _doubtful(name: str, readings: Array, means: Mapping[str, Array]) -> Iterator[Finding]:
    scale, count = _scale(name, readings, means), np.isfinite(readings).sum(axis=1, keepdims=True)
    low, high = (end(readings, axis=1, keepdims=True) for end in (np.nanmin, np.nanmax))
    odd = _apart(name, readings, means) | _out_of_line(readings, np.maximum(_DOUBTFUL * scale, _NOISE))
    away = readings - median(readings, axis=1, keepdims=True)
    odd |= (count > 2) & (np.abs(away) > np.maximum(_WILD * scale * _leading(name, readings), _NOISE))
    # From run to run, a station keeps its place among the others.
    shift = away - scale * median(away / scale, axis=0)
    odd |= (count > 2) & (np.abs(shift) > np.maximum(1.5 * _DOUBTFUL * scale, _MOVED))
    # A plate warms along the duct, and an outlet is warmest at the top; an inlet should be even.
    widest = np.maximum(scale * (_DOUBTFUL if name == "T_in" else np.where(count == 2, _WILD, 1.2)), _MOVED)
    ends = (high - low > widest) & ((readings == low) | (readings == high)) & ~odd.any(axis=1, keepdims=True)
    for station in range(readings.shape[1]):
        yield Finding(station, odd[:, station], "is far from its neighbours", False)
        yield Finding(
            station, ends[:, station], "is far from another station, and either may be wrong", False
        )


def _scale(name: str, readings: Array, means: Mapping[str, Array]) -> Array:
    top = median(readings, axis=1) if name == "T_plate" else means["T_out"]
    return np.asarray(np.abs(top - means["T_in"])[:, None])


def _leading(name: str, readings: Array) -> Array:
    """How much lower each station may lie: a plate is coldest where its heating starts."""
    return np.where((np.arange(readings.shape[1]) == 0) & (name == "T_plate"), 2.0, 1.0)


def _apart(name: str, readings: Array, means: Mapping[str, Array]) -> Mask:
    """The highest or lowest reading, if its gap is wide beside the spread of the others."""
    ordered, count = np.sort(readings, axis=1), np.isfinite(readings).sum(axis=1, keepdims=True)
    places = np.hstack([0 * count, 0 * count + 1, count - 2, count - 1]).clip(0)
    low, second, next_to_last, high = np.take_along_axis(ordered, places, axis=1).T[:, :, None]
    factor = np.select([count < 3, count == 3, count == 4], [np.nan, 4, 1.25], 0.75)
    least = np.maximum(_DOUBTFUL * _scale(name, readings, means), _NOISE)
    leading = _leading(name, readings)
    below = (readings == low) & (second - low > leading * np.maximum(factor * (high - second), least))
    above = (readings == high) & (high - next_to_last > np.maximum(factor * (next_to_last - low), least))
    return np.asarray(below | above)


def _out_of_line(readings: Array, least: Array) -> Mask:
    """A peak or a dip among stations that otherwise rise or fall in their order."""
    found = np.zeros(readings.shape, dtype=bool)
    for station in range(1, readings.shape[1] - 1) if readings.shape[1] > 3 else ():
        before, own, after = readings[:, station - 1 : station + 2].T
        beyond = np.maximum(own - np.maximum(before, after), np.minimum(before, after) - own) > least[:, 0]
        steps = np.diff(np.delete(readings[beyond], station, axis=1), axis=1)
        found[beyond, station] = ~(steps < -_NOISE).any(axis=1) | ~(steps > _NOISE).any(axis=1)
    # A dip makes its neighbour look like a peak.
    bends = np.nan_to_num(np.abs(np.diff(readings, 2, axis=1)))
    found[:, 1:-1] &= bends == bends.max(axis=1, keepdims=True, initial=0)
    return found


def lone_faults(
    values: Mapping[str, Array], flow: str, constants: Sequence[str]
) -> Iterator[tuple[str, Mask, str]]:
    """The quantity, rows and cause of each doubt that no neighbour can settle."""
    rise, every = values["T_out"] - values["T_in"], np.ones(len(values["T_in"]), dtype=bool)

    def changes(x: Array, ratio: float) -> bool:
        return bool(len(x) > 2 and x.max() > ratio * x.min() > 0)

    stuck = [name for name in ("T_out", "T_plate", "dp_duct") if changes(values[flow], 1.3)]
    stuck += [flow] * (changes(values["dp_duct"], 2) and changes(rise, 1.5))
    stuck = [name for name in stuck if name not in constants and np.ptp(values[name]) == 0]
    for name in stuck:
        yield name, every, "does not change while the other readings do: it may be stuck"
    for name in ("T_in", "T_out", "T_plate"):
        celsius = values[name] - ZERO_CELSIUS
        for code in _CODES if name not in (*constants, *stuck) else ():
            rows = np.abs(celsius - code) < 0.005
            if rows.any() and (np.abs(celsius[~rows] - code) > 10).all() and (code == 0 or len(rows) > 1):
                yield name, rows, f"is exactly {code:g} °C, which some sensors give when they fail"
    if "T_air" in values:
        rows = np.abs((values["T_air"] - values["T_in"]) / rise - 0.5) > 0.35
        yield "T_air", rows, "lies close to the inlet or the outlet, but is taken for the mean in the duct"
    excess = values["T_plate"] - values["T_in"]
    yield "T_out", rise < 0.02 * excess, "hardly differs from the inlet: it may have come off"
    yield "T_out", rise > excess, "is warmer than the plate, so one of the two may be wrong"
