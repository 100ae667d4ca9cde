"""The stages of a time step, for every field of the state."""

from typing import Any

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from cfdsah.resolved.scheme.compiled import inlined, kernel
from cfdsah.resolved.scheme.heat import HEAT_WEIGHTS, exchanged, exchanges
from cfdsah.resolved.scheme.immersed import (
    CLOSED,
    DAMPING,
    PLAIN,
    SOURCE,
    TERMS,
    Rows,
    damped,
    through_open_faces,
)
from cfdsah.resolved.scheme.lanes import LANES, pack
from cfdsah.resolved.scheme.momentum import MOMENTUM_WEIGHTS, momentum_rates
from cfdsah.resolved.scheme.periodic import plane, wrap_rows
from cfdsah.resolved.scheme.tiles import Tiles
from cfdsah.resolved.setup.grid import Field, Strides, X


@kernel
def advance(
    tiles: Tiles, stages: Any, buffers: Field, p: Field, drives: Field,
    air: Field, heat: Field, rows: Rows, inside: Field, strides: Strides,
) -> None:  # fmt: skip
    """In each tile, new = old + dt d(now)/dt. The old state is the first of the buffers.

    A stage is its time, and the buffers that it reads and writes. `inside` is 1 in the cells of a row.
    """
    _, z, _, _ = strides
    for tile in range(len(tiles)):
        stage, j, first, last = to_fixed_tuple(tiles[tile], 4)
        dt, read, written = stages[stage]
        fields = buffers[0], buffers[read], buffers[written]
        weights = to_fixed_tuple(air[j], MOMENTUM_WEIGHTS), to_fixed_tuple(heat[j], HEAT_WEIGHTS)
        for k in range(first, last):
            row, kind = (plane(strides, j)[0] + np.uint64(k) * z, rows.period, inside), rows.kinds[j, k]
            if kind == PLAIN:
                _advance_row(fields, p, drives, dt, weights, None, row, strides)
            else:
                _advance_row(fields, p, drives, dt, weights, rows.table[kind], row, strides)
        for field in range(len(drives)):
            wrap_rows(buffers[written, field], strides, j, first, last)


@inlined
def _advance_row(
    fields: Any, p: Field, drives: Field, dt: Any, weights: Any, terms: Any, row: Any, strides: Strides
) -> None:
    """It is compiled once with the walls' terms, and once for None.

    One loop for all fields would need more registers than most processors have.
    """
    (old, now, new), (start, period, inside), (y, z, nx, _) = fields, row, strides
    u, v, w, along, across = now[0], now[1], now[2], drives[0], drives[2]
    shift, place = LANES % period, np.uint64(0)
    for i in range(np.uint64(0), nx, LANES):
        n, step, at = pack(start + i), dt * inside[pack(i)], pack(place)
        du, dv, dw = momentum_rates(u, v, w, p, n, y, z, weights[0])
        speeds = old[0][n] + step * (du + along), old[1][n] + step * dv, old[2][n] + step * (dw + across)
        if terms is not None:
            speeds = (
                damped(speeds[0], dt, terms[0][at]),
                damped(speeds[1], dt, terms[1][at]),
                damped(speeds[2], dt, terms[2][at]),
            )
        new[0][n], new[1][n], new[2][n] = speeds
        place = _moved_on(place, shift, period)
    for c in range(3, len(now)):
        before, theta, after, rise, own = old[c], now[c], new[c], drives[c], 3 + TERMS * (c - 3)
        place = np.uint64(0)
        for i in range(np.uint64(0), nx, LANES):
            n, step, at = pack(start + i), dt * inside[pack(i)], pack(place)
            rates, speed = exchanges(u, v, w, n, y, z, weights[1]), np.float32(0.5) * (u[n] + u[n + X])
            if terms is None:
                after[n] = before[n] + step * (exchanged(theta, n, y, z, rates) - rise * speed)
            else:
                gain = exchanged(theta, n, y, z, through_open_faces(rates, terms, own + CLOSED, at))
                gain += rise * (terms[own + SOURCE][at] - speed)
                after[n] = damped(before[n] + step * gain, dt, terms[own + DAMPING][at])
            place = _moved_on(place, shift, period)


@inlined
def _moved_on(place: Any, shift: Any, period: Any) -> Any:
    """The next pack's place within its module."""
    return place + shift - (period if place + shift >= period else np.uint64(0))
