"""The numbers behind a figure, as CSV."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from cfdsah.tables.write import format_csv

Data: TypeAlias = Sequence[Mapping[str, Any]]
"""Blocks of rows, each by its columns. A single value fills its column, and None is an empty cell."""


def as_csv(blocks: Data) -> str:
    """The blocks one below the other, to six digits. Column by column, as a picture has many pixels."""
    names = list(dict.fromkeys(name for block in blocks for name in block))
    lines = [format_csv(names, [])]
    for block in blocks:
        columns = [_cells(block.get(name)) for name in names]
        count = max((len(cells) for cells in columns if isinstance(cells, list)), default=1)
        filled = (cells if isinstance(cells, list) else [cells] * count for cells in columns)
        lines += [",".join(row) + "\n" for row in zip(*filled, strict=True)]
    return "".join(lines)


def _cells(values: Any) -> list[str] | str:
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        return ["" if value != value else f"{value:.6g}" for value in values.ravel().tolist()]
    if isinstance(values, np.ndarray):
        values = values.ravel().tolist()
    return [_cell(value) for value in values] if isinstance(values, list) else _cell(values)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if value != value else f"{value:.6g}"
    return "" if value is None or value == "" else _text(str(value) if isinstance(value, tuple) else value)


@lru_cache(maxsize=1024, typed=True)
def _text(value: Any) -> str:
    return format_csv(["cell"], [{"cell": value}]).removeprefix("cell\n").removesuffix("\n")
