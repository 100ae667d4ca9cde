"""A `[[sweep]]` table: the product of its lists. Its keys are the fields of the shape classes."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Union, cast, get_args, get_origin, get_type_hints

from pydantic import BeforeValidator, ConfigDict, Field, TypeAdapter, ValidationError

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice
from cfdsah.shapes import SHAPES, Shape, Smooth
from cfdsah.shapes.files import digest_of
from cfdsah.study.problems import describe, show, suggest
from cfdsah.study.record import as_tuples
from cfdsah.study.schema import choose, home_of, whole
from cfdsah.study.settings import Duct
from cfdsah.study.source import Source

_Reynolds = Annotated[float, Field(ge=1, le=1e7)]
_GROUPED_THOUSANDS = re.compile(r"(?<![\d._])[1-9]\d?[,.]\d{3}(?![\d._eE])")
_TIGHT_COMMA = re.compile(r"(?<![\d._])\d+,\d+(?![\d._eE])")


@dataclass(frozen=True)
class Sweep:
    """One table, validated but not yet expanded."""

    place: str
    Re: tuple[float, ...]
    parameters: dict[type[Shape], dict[str, tuple[Any, ...]]]
    """For each shape, the values of each of its parameters that the table sets."""
    warnings: tuple[Notice, ...]

    @property
    def size(self) -> int:
        """The number of cases."""
        return len(self.Re) * sum(math.prod(map(len, lists.values())) for lists in self.parameters.values())

    def shapes(self, duct: Duct) -> Iterator[Shape]:
        """Each geometry, checked against the duct."""
        for kind, lists in self.parameters.items():
            for values in itertools.product(*lists.values()):
                try:
                    shape = kind(**dict(zip(lists, values, strict=True)))
                    shape.check(duct)
                except InputError as error:
                    raise InputError(f"{self.place}: {error}") from None
                yield shape


def read_sweep(source: Source, table: Mapping[str, Any], number: int) -> Sweep:
    """Validate the `number`th sweep of the file, counting from 1."""
    place = source.place("sweep", number=number)

    def refuse(key: str, problem: str) -> InputError:
        return InputError(f"{source.place('sweep', key, number)}: {problem}")

    def values(key: str, annotation: Any) -> tuple[Any, ...]:
        try:
            return _values(key, table[key], annotation)
        except ValueError as error:
            raise refuse(key, str(error)) from None

    kinds = [SHAPES[name] for name in values("rib", Literal[tuple(SHAPES)])] if "rib" in table else []
    known = dict.fromkeys(["rib", "Re", *(key for kind in kinds or SHAPES.values() for key in _types(kind))])
    warnings = []
    for key in table:
        at = f"{source.place('sweep', key, number)}: "
        if key in ("P_e", "e_D") and kinds == [Smooth]:
            warnings.append(Notice("unused", f"a smooth duct has no {key}; it is unused.", prefix=at))
        elif key not in known:
            raise refuse(key, _unknown_key(key, kinds, list(known)))
        elif doubt := _doubtful_comma(key, table[key], source.spelling("sweep", key, number)):
            raise refuse(key, doubt)
        elif re.fullmatch(r"\[\s*[1-9]\d*,[1-9]\s*\]", typed := source.spelling("sweep", key, number)):
            text = f"{key} = {typed} is read as two values. If that is a decimal comma, write a point."
            warnings.append(Notice("comma", text, prefix=at))
    if not kinds:
        raise refuse("", f'rib is missing. Add a line such as rib = "square". {suggest("", SHAPES)}')
    if "Re" not in table:
        raise refuse("", "Re is missing. Add a line such as Re = [3000, 9000, 15000].")
    parameters = {}
    for kind in kinds:
        for field in fields(kind):
            if field.name not in table and field.default is MISSING and field.default_factory is MISSING:
                raise refuse("", f'{field.name} is missing, and rib = "{kind.name}" has no default. Add it.')
        parameters[kind] = {key: values(key, hint) for key, hint in _types(kind).items() if key in table}
        for key in (field.name for field in fields(kind) if field.metadata.get("file")):
            try:
                folder = Path(source.label).parent
                digests = (digest_of(folder / Path(name).expanduser()) for name in parameters[kind][key])
                parameters[kind][key] = tuple(dict.fromkeys(digests))
            except InputError as error:
                raise refuse(key, str(error)) from None
    return Sweep(place, values("Re", _Reynolds), parameters, tuple(warnings))


def _unknown_key(key: str, kinds: list[type[Shape]], known: list[str]) -> str:
    owners = [name for name, kind in SHAPES.items() if key in _types(kind)]
    if owners:
        ribs = " or ".join(kind.name for kind in kinds)
        return (
            f"{key} is a parameter of {', '.join(owners)}, not of {ribs}. "
            f"Remove it, or change rib. The keys here are: {', '.join(known)}."
        )
    return f"unknown key {show(key)}. {home_of(key) or suggest(key, known)}"


def _doubtful_comma(key: str, value: object, typed: str) -> str:
    """Valid TOML that may not mean what its writer did: `[12,500]` is two numbers, and `3.000` is three."""
    if key == "Re" and (match := _GROUPED_THOUSANDS.search(typed)):
        return (
            f"Re holds {match[0]}, which is ambiguous. Write thousands without a separator "
            f"({re.sub('[,.]', '', match[0])}), and put a space after the comma between two values."
        )
    if not isinstance(value, list) or any(isinstance(item, list) for item in value):
        return ""
    match = _TIGHT_COMMA.search(typed)
    if match and (re.search(r"\d, +\d", typed) or match[0].startswith("0,")) and key != "Re":
        return (
            f"{key} holds {match[0]}, which looks like a decimal comma. Write {match[0].replace(',', '.')} "
            f"for one value, or {match[0].replace(',', ', ')} for two."
        )
    return ""


def _values(key: str, given: object, annotation: Any) -> tuple[Any, ...]:
    """The distinct values of one key. A list is a sweep when it is nested deeper than one value is."""
    given = as_tuples(given)
    if given == ():
        raise ValueError(f"{key} = [] is empty. Give it at least one value.")
    adapter, depth = _reader(annotation)
    found = []
    for value in given if isinstance(given, tuple) and _nesting(given) > depth else (given,):
        try:
            found.append(adapter.validate_python(value))
        except ValidationError as failure:
            error = failure.errors()[0]
            if depth and error["type"] in ("tuple_type", "missing", "too_long"):
                form = "pairs, such as [[0, 0], [0.5, 1], [1, 0]]"
                if depth > 2:
                    form = "lists of pairs, even if there is only one, such as [[[0, 0], [3, 5], [0, 10]]]"
                raise ValueError(f"{key} = {show(value)} must be a list of {form}.") from None
            raise ValueError(describe(key, value, error)) from None
    return tuple(dict.fromkeys(found))


def _nesting(value: object) -> int:
    return 1 + _nesting(value[0]) if isinstance(value, tuple) and value else 0


def _types(kind: type[Shape]) -> dict[str, Any]:
    return _field_types(cast(type, kind))


@cache
def _field_types(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind)}


@cache
def _reader(annotation: Any) -> tuple[TypeAdapter[Any], int]:
    """A validator for one value of this type, and how deeply one value nests lists."""
    if get_origin(annotation) in (Union, UnionType):
        # TOML has no None: leaving the key out stands for it.
        annotation = next(option for option in get_args(annotation) if option is not type(None))
    depth, inner = 0, annotation
    while get_origin(inner) is tuple:
        depth, inner = depth + 1, get_args(inner)[0]
    if annotation is int:
        annotation = Annotated[int, BeforeValidator(whole)]
    elif get_origin(annotation) is Literal and isinstance((names := get_args(annotation))[0], str):
        annotation = Annotated[str, BeforeValidator(lambda value: choose(value, names))]
    return TypeAdapter(annotation, config=ConfigDict(strict=True, allow_inf_nan=False)), depth
