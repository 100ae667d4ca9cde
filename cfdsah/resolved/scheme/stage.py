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
from cfdsah.resolved.scheme.lanes import LANES, address, pack
from cfdsah.resolved.scheme.momentum import MOMENTUM_WEIGHTS, momentum_rates
from cfdsah.resolved.scheme.periodic import plane, wrap_rows
from cfdsah.resolved.scheme.tiles import Tiles
from cfdsah.resolved.setup.grid import Field, Strides, X


@kernel
def advance(
    tiles: Tiles, stages: Any, buffers: Field, p: Field, drives: tuple[Any, ...],
    air: Field, heat: Field, rows: Rows, inside: Field, strides: Strides,
) -> None:  # fmt: skip
    """In each tile, new = old + dt d(now)/dt. The old state is the first of the buffers.

    A stage is its time, and the buffers that it reads and writes. `inside` is 1 in the cells of a row. As
    `drives` is a tuple, the compiler knows the number of fields.
    """
    z, size, state = strides[1], len(p), buffers[0].size
    for tile in range(len(tiles)):
        stage, j, first, last = to_fixed_tuple(tiles[tile], 4)
        dt, read, written = stages[stage]
        weights = to_fixed_tuple(air[j], MOMENTUM_WEIGHTS), to_fixed_tuple(heat[j], HEAT_WEIGHTS)
        for k in range(first, last):
            start, kind = plane(strides, j)[0] + k * z, rows.kinds[j, k]
            old = address(buffers) + start
            fields = old, old + read * state, old + written * state, address(p) + start, size
            if kind == PLAIN:
                _advance_row(fields, drives, dt, weights, None, rows.period, inside, strides)
            else:
                _advance_row(fields, drives, dt, weights, rows.table[kind], rows.period, inside, strides)
        for field in range(len(drives)):
            wrap_rows(address(buffers[written, field]), strides, j, first, last)


@inlined
def _advance_row(
    fields: Any, drives: Any, dt: Any, weights: Any, terms: Any, period: int, inside: Field, strides: Strides
) -> None:
    """It is compiled once with the walls' terms, and once for None.

    One loop for both velocity and heat would need more registers than most processors have.
    """
    (old, now, new, p, size), (y, z, nx, _) = fields, strides
    velocity, before = (now, now + size, now + 2 * size), (old, old + size, old + 2 * size)
    forces, shift, place = (drives[0], drives[2]), LANES % period, 0
    for i in range(0, nx, LANES):
        n, times = pack(i), (dt, dt * inside[pack(i)])
        speeds = new_velocity(before, velocity, p, forces, (n, y, z), times, weights[0], terms, pack(place))
        new[n], new[n + size], new[n + 2 * size] = speeds
        place = _moved_on(place, shift, period)
    place = 0
    for i in range(0, nx, LANES):
        n, times = pack(i), (dt, dt * inside[pack(i)])
        flow = carrying(velocity, (n, y, z), weights[1])
        for c in range(3, len(drives)):
            thetas = old + c * size, now + c * size
            new[n + c * size] = new_theta(c, thetas, flow, drives[c], (n, y, z), times, terms, pack(place))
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
def carrying(now: Any, cell: Any, weights: Any) -> Any:
    """What all temperatures need of the velocity: the cell's `exchanges`, and its speed along the duct."""
    (u, v, w), (n, y, z) = now, cell
    return exchanges(u, v, w, n, y, z, weights), np.float32(0.5) * (u[n] + u[n + X])


@inlined
def new_theta(
    field: int, thetas: Any, flow: Any, rise: Any, cell: Any, times: Any, terms: Any, at: Any
) -> Any:
    """Like `new_velocity`, from a temperature's old and its present field."""
    (before, theta), (rates, speed), (n, y, z), (dt, step) = thetas, flow, cell, times
    if terms is None:
        return before[n] + step * (exchanged(theta, n, y, z, rates) - rise * speed)
    own = 3 + TERMS * (field - 3)
    gain = exchanged(theta, n, y, z, through_open_faces(rates, terms, own + CLOSED, at))
    gain += rise * (terms[own + SOURCE][at] - speed)
    return damped(before[n] + step * gain, dt, terms[own + DAMPING][at])


@inlined
def _moved_on(place: int, shift: int, period: int) -> int:
    """The next pack's place within its module."""
    return place + shift - (period if place + shift >= period else 0)
