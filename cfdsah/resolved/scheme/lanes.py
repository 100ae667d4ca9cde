"""Neighbouring numbers as one value, so that a kernel's arithmetic runs in the processor's lanes.

Indexing a field with `pack(n)` reads or writes `LANES` numbers from n on. A compiler can find such lanes
itself, but gives up on a loop that writes several fields, or writes over what it reads.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 16 if "+avx512f" in binding.get_host_cpu_features().flatten() else 8
_VECTOR, _LANE = ir.VectorType(ir.FloatType(), LANES), ir.IntType(32)


class _Index(types.Type):  # type: ignore[misc]
    """Where a pack starts."""


class _Numbers(types.Type):  # type: ignore[misc]
    """What a pack holds."""


class _Address(types.Type):  # type: ignore[misc]
    """A place in an array."""


_INDEX, _NUMBERS, _ADDRESS = _Index("pack"), _Numbers("lanes"), _Address("address")
_POINTER = ir.FloatType().as_pointer()
register_model(_Address)(lambda manager, kind: models.PrimitiveModel(manager, kind, _POINTER))
register_model(_Index)(lambda manager, kind: models.PrimitiveModel(manager, kind, ir.IntType(64)))
register_model(_Numbers)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def pack(start: Any) -> Any:
    """In a kernel: the index of the numbers from `start` on. A stride can be added or subtracted."""


def address(array: Any) -> Any:
    """In a kernel: where the array starts. Like it, that takes a pack; and an offset can be added.

    Unlike a slice, it has no bounds to mind, and its offset may be negative.
    """


def transpose(source: Any, stride: Any, target: Any, spacing: Any) -> None:
    """In a kernel: from `LANES` packs that lie a `stride` apart, to as many that lie a `spacing` apart."""


def spread(number: Any) -> Any:
    """In a kernel: the number in every lane."""


def total(numbers: Any) -> Any:
    """In a kernel: the sum over the lanes, in double precision."""


def largest(numbers: Any) -> Any:
    """In a kernel: the largest lane."""


def larger(first: Any, second: Any) -> Any:
    """In a kernel: the larger in each lane."""


def _define(function: Any, kinds: tuple[Any, ...], result: Any, build: Callable[..., Any]) -> None:
    """`build(builder, *values)` emits the instructions. An array arrives as the address of its data."""

    def typer(*given: Any) -> Any:
        fits = (isinstance(each, kind) for each, kind in zip(given, kinds, strict=True))
        is_single = all(getattr(each, "dtype", types.float32) == types.float32 for each in given)
        return result if all(fits) and is_single else None

    # Numba reads the number of arguments from the typer's signature.
    typers = (
        lambda a: typer(a),
        lambda a, b: typer(a, b),
        lambda a, b, c: typer(a, b, c),
        lambda a, b, c, d: typer(a, b, c, d),
    )
    type_callable(function)(lambda _: typers[len(kinds) - 1])

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def plain(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            wanted = types.int64 if isinstance(kind, types.Integer) else types.float32
            return context.cast(builder, value, kind, wanted) if isinstance(kind, types.Number) else value

        built = build(builder, *map(plain, signature.args, values))
        return context.get_dummy_value() if result == types.none else built

    lower_builtin(function, *kinds)(lower)


def _shuffled(builder: Any, numbers: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(
        numbers, numbers, ir.Constant(ir.VectorType(_LANE, len(lanes)), list(lanes))
    )


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    return _shuffled(builder, builder.insert_element(_VECTOR(ir.Undefined), value, _LANE(0)), [0] * LANES)


def _place(builder: Any, data: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(data, [start]), _VECTOR.as_pointer())


def _transpose(builder: Any, source: Any, stride: Any, target: Any, spacing: Any) -> None:
    def place(data: Any, step: Any, n: int) -> Any:
        return _place(builder, data, builder.mul(step, step.type(n)))

    rows = [builder.load(place(source, stride, n), align=4) for n in range(LANES)]
    half = LANES // 2
    zipped = [lane // 2 + lane % 2 * LANES for lane in range(2 * LANES)]
    halves = [ir.VectorType(_LANE, LANES)(lanes) for lanes in (zipped[:LANES], zipped[LANES:])]
    for _ in range(half.bit_length()):
        rows = [builder.shuffle_vector(rows[n], rows[n + half], each) for n in range(half) for each in halves]
    for n, row in enumerate(rows):
        builder.store(row, place(target, spacing, n), align=4)


def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


def _absolute(builder: Any, numbers: Any) -> Any:
    bits = ir.VectorType(_LANE, LANES)
    return builder.bitcast(builder.and_(builder.bitcast(numbers, bits), bits([2**31 - 1] * LANES)), _VECTOR)


def _folded(builder: Any, numbers: Any, join: Callable[..., Any]) -> Any:
    while half := numbers.type.count // 2:
        numbers = join(*(_shuffled(builder, numbers, range(low, low + half)) for low in (0, half)))
    return builder.extract_element(numbers, _LANE(0))


def _total(builder: Any, numbers: Any) -> Any:
    return _folded(builder, builder.fpext(numbers, ir.VectorType(ir.DoubleType(), LANES)), builder.fadd)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, *both: getattr(builder, instruction)(
        *(_spread(builder, each) for each in both), flags=("contract",)
    )


_define(pack, (types.Integer,), _INDEX, lambda _, start: start)
_define(operator.add, (_Index, types.Integer), _INDEX, ir.IRBuilder.add)
_define(operator.sub, (_Index, types.Integer), _INDEX, ir.IRBuilder.sub)
_define(address, (types.Array,), _ADDRESS, lambda _, data: data)
_define(operator.add, (_Address, types.Integer), _ADDRESS, lambda b, data, offset: b.gep(data, [offset]))
_define(
    operator.getitem, (_Address, types.Integer), types.float32, lambda b, data, n: b.load(b.gep(data, [n]))
)
_define(
    operator.setitem,
    (_Address, types.Integer, types.Float),
    types.none,
    lambda b, data, n, value: b.store(value, b.gep(data, [n])),
)
_define(transpose, (_Address, types.Integer) * 2, types.none, _transpose)
for _kind in (types.Array, _Address):
    _define(operator.getitem, (_kind, _Index), _NUMBERS, lambda b, *at: b.load(_place(b, *at), align=4))
    _define(
        operator.setitem,
        (_kind, _Index, _Numbers),
        types.none,
        lambda b, data, start, numbers: b.store(numbers, _place(b, data, start), align=4),
    )
_define(spread, (types.Float,), _NUMBERS, _spread)
_define(abs, (_Numbers,), _NUMBERS, _absolute)
_define(larger, (_Numbers, _Numbers), _NUMBERS, _larger)
_define(total, (_Numbers,), types.float64, _total)
_define(
    largest, (_Numbers,), types.float32, lambda b, each: _folded(b, each, lambda *both: _larger(b, *both))
)
for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _kinds in ((_Numbers, _Numbers), (_Numbers, types.Float), (types.Float, _Numbers)):
        for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
            _define(_function, _kinds, _NUMBERS, _arithmetic(_instruction))
