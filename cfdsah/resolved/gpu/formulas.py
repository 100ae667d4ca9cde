"""The scheme's formulas as C++. The processor's own functions write them, when called with names."""

from collections.abc import Callable, Iterable
from typing import Any

from cfdsah.resolved.scheme.heat import HEAT_WEIGHTS
from cfdsah.resolved.scheme.means import moments
from cfdsah.resolved.scheme.momentum import MOMENTUM_WEIGHTS
from cfdsah.resolved.scheme.projection import less_gradient, outflow
from cfdsah.resolved.scheme.stage import carrying, new_theta, new_velocity
from cfdsah.resolved.scheme.sums import squared_crossing

_CELL = _HERE, _Y, _Z = 111, 100, 10
"""The index and the strides of a grid in which each digit of an index is one direction."""


def _operator(form: str) -> Callable[..., "_Number"]:
    def apply(*operands: Any) -> "_Number":
        return _Number(form.format(*(each if type(each) is _Number else f"{each:.9e}f" for each in operands)))

    return apply


class _Number:
    """An expression in single precision. Arithmetic on it gives a longer one."""

    __array_ufunc__ = None
    __add__, __radd__, __sub__ = _operator("({} + {})"), _operator("({1} + {0})"), _operator("({} - {})")
    __mul__, __rmul__, __truediv__ = _operator("({} * {})"), _operator("({1} * {0})"), _operator("({} / {})")
    __abs__ = _operator("fabsf({})")

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text


class _Field:
    def __init__(self, address: str) -> None:
        self.address = address

    def __getitem__(self, index: int) -> _Number:
        y, z, x = (int(digit) - 1 for digit in f"{index:03}")
        return _Number(f"cell({self.address}, {x}, {y}, {z})")


def formulas(fields: int, terms: int) -> dict[str, str]:
    """By the names that `kernels.cu` uses, in terms of its variables."""
    old, now = ([_Field(f"{name} + {each} * FIELD") for each in range(fields)] for name in ("old", "now"))
    (u, v, w), p, times = now[:3], _Field("p"), [_Number("dt")] * 2
    air, heat = _array("weights.air", MOMENTUM_WEIGHTS), _array("weights.heat", HEAT_WEIGHTS)
    drives, sizes = _array("drives", fields), _array("sizes.inverse", 4)
    table = [[each] for each in _array("terms", terms)]
    state = [*new_velocity(old, now[:3], p, (drives[0], drives[2]), _CELL, times, air, table, 0)]
    flow = carrying(now[:3], _CELL, heat)
    state += [
        new_theta(c, (old[c], now[c]), flow, drives[c], _CELL, times, table, 0) for c in range(3, fields)
    ]
    own = [each[_HERE] for each in now[:4]]
    centred = [(own[axis] + now[axis][_HERE + stride]) * 0.5 for axis, stride in enumerate((1, _Y, _Z))]
    along, up, across = _array("velocity", 3)
    return {
        "NEW_STATE": _list(state),
        "OUTFLOW": str(outflow(u, v, w, *_CELL, sizes)),
        "LESS_GRADIENT": _list(less_gradient(u, v, w, _Field("potential"), *_CELL, sizes)),
        "SQUARED_CROSSING": str(squared_crossing(along, up, across, sizes)),
        "SNAPSHOT": _list(moments(own, [*centred, own[3]], p[_HERE])),
    }


def _array(name: str, length: int) -> list[_Number]:
    return [_Number(f"{name}[{index}]") for index in range(length)]


def _list(numbers: Iterable[_Number]) -> str:
    return "{" + ", ".join(map(str, numbers)) + "}"
