"""What a field of a dataclass declares about itself."""

from dataclasses import field, fields
from functools import cache
from typing import Any, TypeVar

_T = TypeVar("_T")


def omitted_at(default: _T) -> _T:
    """A field that format 1 lacked. It is not stored at its default, so that cases keep their identity."""
    return field(default=default, metadata={"omitted": True})


def omitted_defaults(kind: type) -> dict[str, Any]:
    """Those fields of a dataclass, with their defaults."""
    return _omitted(kind)


@cache
def _omitted(kind: type) -> dict[str, Any]:
    return {each.name: each.default for each in fields(kind) if each.metadata.get("omitted")}
