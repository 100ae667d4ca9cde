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
    velocity, before, forces = (now[0], now[1], now[2]), (old[0], old[1], old[2]), (drives[0], drives[2])
    shift, place = LANES % period, np.uint64(0)
    for i in range(np.uint64(0), nx, LANES):
        n, times = pack(start + i), (dt, dt * inside[pack(i)])
        speeds = new_velocity(before, velocity, p, forces, (n, y, z), times, weights[0], terms, pack(place))
        new[0][n], new[1][n], new[2][n] = speeds
        place = _moved_on(place, shift, period)
    for c in range(3, len(now)):
        thetas, after, rise, place = (old[c], now[c]), new[c], drives[c], np.uint64(0)
        for i in range(np.uint64(0), nx, LANES):
            n, times = pack(start + i), (dt, dt * inside[pack(i)])
            after[n] = new_theta(c, thetas, velocity, rise, (n, y, z), times, weights[1], terms, pack(place))
            place = _moved_on(place, shift, period)


@inlined
def new_velocity(
    old: Any, now: Any, p: Any, forces: Any, cell: Any, times: Any, weights: Any, terms: Any, at: Any
) -> Any:
    """`cell` is the index and the strides in y and z. `times` is dt, and the same but 0 beyond the row."""
    (u, v, w), (along, across), (n, y, z), (dt, step) = now, forces, cell, times
    du, dv, dw = momentum_rates(u, v, w, p, n, y, z, weights)
    u, v, w = old[0][n] + step * (du + along), old[1][n] + step * dv, old[2][n] + step * (dw + across)
    if terms is None:
        return u, v, w
    return damped(u, dt, terms[0][at]), damped(v, dt, terms[1][at]), damped(w, dt, terms[2][at])


@inlined
def new_theta(
    field: int, thetas: Any, now: Any, rise: Any, cell: Any, times: Any, weights: Any, terms: Any, at: Any
) -> Any:
    """Likewise for a temperature, from its old and its present field."""
    (before, theta), (u, v, w), (n, y, z), (dt, step) = thetas, now, cell, times
    rates, speed = exchanges(u, v, w, n, y, z, weights), np.float32(0.5) * (u[n] + u[n + X])
    if terms is None:
        return before[n] + step * (exchanged(theta, n, y, z, rates) - rise * speed)
    own = 3 + TERMS * (field - 3)
    gain = exchanged(theta, n, y, z, through_open_faces(rates, terms, own + CLOSED, at))
    gain += rise * (terms[own + SOURCE][at] - speed)
    return damped(before[n] + step * gain, dt, terms[own + DAMPING][at])


@inlined
def _moved_on(place: Any, shift: Any, period: Any) -> Any:
    """The next pack's place within its module."""
    return place + shift - (period if place + shift >= period else np.uint64(0))
