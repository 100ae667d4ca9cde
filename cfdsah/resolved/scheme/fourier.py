"""The discrete Fourier transform of many series at once, one in each lane.

A library transforms one series at a time, and must shuffle numbers between the lanes. On planes of our sizes
FFTW took three times as long. This is Stockham's arrangement, whose passes leave the modes in order.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.scheme.compiled import inlined, kernel
from cfdsah.resolved.scheme.lanes import LANES, address, pack, spread
from cfdsah.resolved.setup.grid import Field

PAIR = 2 * LANES
"""A term of the series: a pack of real parts, and then one of imaginary parts."""


class Plan(NamedTuple):
    radices: NDArray[np.int64]
    roots: Field
    """The cosines and sines of the angles -2 pi k / n."""


def plan_for(count: int) -> Plan:
    radices, left = list[int](), count
    for radix in (4, *range(2, count + 1)):
        while left % radix == 0:
            radices, left = [*radices, radix], left // radix
    angles = -2 * np.pi * np.arange(count) / count
    return Plan(
        np.array(radices or [1]), np.column_stack([np.cos(angles), np.sin(angles)]).astype(np.float32)
    )


@kernel
def transform(source: Field, stride: int, target: Field, spacing: int, plan: Plan, spare: Field) -> None:
    """From terms a `stride` apart to modes a `spacing` apart. `spare` has room for two series."""
    done, last = 1, len(plan.radices) - 1
    given = address(source), stride
    for index, radix in enumerate(plan.radices):
        made = (address(target), spacing) if index == last else (address(spare[index % 2]), PAIR)
        # The compiler writes a pass of its own for each of these constants.
        if radix == 4:
            _pass(4, done, given, made, plan.roots)
        elif radix == 3:
            _pass(3, done, given, made, plan.roots)
        elif radix == 2:
            _pass(2, done, given, made, plan.roots)
        elif radix == 5:
            _pass(5, done, given, made, plan.roots)
        else:
            _pass(radix, done, given, made, plan.roots)
        given, done = made, done * radix


@inlined
def _pass(radix: int, done: int, given: Any, made: Any, roots: Field) -> None:
    """`done` is the product of the earlier passes' radices."""
    (source, stride), (target, spacing), part = given, made, len(roots) // radix
    for turn in range(0, part, done):
        for n in range(done):
            terms = source + (turn + n) * stride, part * stride
            modes = target + (radix * turn + n) * spacing, done * spacing, address(roots), turn
            if radix == 4:
                _of_four(terms, modes)
            elif radix == 2:
                a, b = _term(terms, 0), _term(terms, 1)
                _keep(modes, 0, _plus(a, b))
                _keep(modes, 1, _minus(a, b))
            else:
                _of_odd(radix, terms, modes, part)


@inlined
def _of_four(terms: Any, modes: Any) -> None:
    a, b, c, d = _term(terms, 0), _term(terms, 1), _term(terms, 2), _term(terms, 3)
    even, odd, first, second = _plus(a, c), _plus(b, d), _minus(a, c), _minus(b, d)
    _keep(modes, 0, _plus(even, odd))
    _keep(modes, 2, _minus(even, odd))
    _keep(modes, 1, (first[0] + second[1], first[1] - second[0]))
    _keep(modes, 3, (first[0] - second[1], first[1] + second[0]))


@inlined
def _of_odd(radix: int, terms: Any, modes: Any, part: int) -> None:
    """Terms that lie alike from both ends share their cosine and their sine, and so do such modes."""
    first = mean = _term(terms, 0)
    for mode in range(1, (radix + 1) // 2):
        even, odd, angle, mean = first, (spread(0.0), spread(0.0)), 0, first
        for index in range(1, (radix + 1) // 2):
            angle += mode - radix * (angle + mode >= radix)
            (cosine, sine), a, b = (
                _root(modes[2], angle * part),
                _term(terms, index),
                _term(terms, radix - index),
            )
            both, apart = _plus(a, b), _minus(a, b)
            even = even[0] + cosine * both[0], even[1] + cosine * both[1]
            odd, mean = (odd[0] - sine * apart[1], odd[1] + sine * apart[0]), _plus(mean, both)
        _keep(modes, mode, _plus(even, odd))
        _keep(modes, radix - mode, _minus(even, odd))
    _keep(modes, 0, mean)


@inlined
def _term(terms: Any, index: int) -> Any:
    place, n = terms[0], pack(index * terms[1])
    return place[n], place[n + LANES]


@inlined
def _root(roots: Any, index: int) -> Any:
    return roots[2 * index], roots[2 * index + 1]


@inlined
def _keep(modes: Any, index: int, mode: Any) -> None:
    """Turn the mode by its twiddle factor, and store it."""
    (place, spacing, roots, turn), (real, imaginary) = modes, mode
    if index:
        cosine, sine = _root(roots, index * turn)
        real, imaginary = cosine * real - sine * imaginary, cosine * imaginary + sine * real
    n = pack(index * spacing)
    place[n], place[n + LANES] = real, imaginary


@inlined
def _plus(a: Any, b: Any) -> Any:
    return a[0] + b[0], a[1] + b[1]


@inlined
def _minus(a: Any, b: Any) -> Any:
    return a[0] - b[0], a[1] - b[1]
