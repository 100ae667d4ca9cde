"""What one of OpenFOAM's files says, whatever its comments, its spacing and its format."""

import math
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdsah.base.digests import digest
from cfdsah.foam.files import read_file
from cfdsah.foam.syntax import Entries
from cfdsah.solution.contents import Contents

_ROUNDING = 1e-8
"""Of the numbers' norm. A case writes text with ten digits."""


def contents_of(path: Path, harmless: Collection[str] = ()) -> Contents:
    """Raises InputError if the file is damaged."""
    file = read_file(path)
    entries = dict(_flat(file.entries, "", harmless)) | ({"": file.lists} if file.lists else {})
    return {name: _digest(value) for name, value in entries.items()}


def _flat(entries: Entries, prefix: str, left_out: Collection[str]) -> Iterator[tuple[str, list[Any]]]:
    for key, value in entries.items():
        # OpenFOAM adds inGroups to the patches that it writes, from their type.
        if prefix + key in left_out or key == "inGroups":
            continue
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}/", left_out)
        else:
            yield prefix + key, value


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict):
        value = [[name, each] for name, each in sorted(_flat(value, "", ()), key=lambda pair: pair[0])]
    if isinstance(value, list):
        yield "("
        for each in value:
            yield from _leaves(each)
        yield ")"
    else:
        yield value


def _digest(value: list[Any]) -> tuple[str, float, float]:
    words, numbers = list[bytes](), list[NDArray[Any]]()
    for leaf in _leaves(value):
        if isinstance(leaf, str):
            words.append(leaf.encode() + b" ")
        elif isinstance(leaf, np.ndarray) and leaf.dtype.kind == "i":
            words.append(np.ascontiguousarray(leaf, "<i8").tobytes())
        else:
            numbers.append(np.ravel(leaf))
            words.append(b"%d# " % len(numbers[-1]))
    total, norm = _weighted_sum(np.concatenate(numbers)) if numbers else (0.0, 0.0)
    if not math.isfinite(total + norm):
        return "not finite", 0.0, 0.0
    return digest(words)[:12], total, _ROUNDING * norm


def _weighted_sum(numbers: NDArray[np.float64]) -> tuple[float, float]:
    """No weight is small and no two are equal, so any number that moves shows. Their mean is zero."""
    spread = np.arange(len(numbers), dtype=np.uint32) * np.uint32(2654435761) / 2**32 - 0.5
    with np.errstate(all="ignore"):
        return float((numbers * (spread + np.copysign(1, spread))).sum()), math.sqrt((numbers**2).sum())
