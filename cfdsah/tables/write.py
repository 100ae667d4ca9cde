"""Tables as CSV text that a spreadsheet can open safely."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real

from cfdsah.forwards import moved_names

__all__ = ["format_csv"]
__getattr__ = moved_names(__name__)

FORMULA_STARTS = ("=", "+", "-", "@")


def format_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    """CSV text with a header and "\\n" line ends.

    None, NaN and a missing key give an empty cell. Numbers keep every digit: round them first if fewer are
    wanted. Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_cell(column) for column in columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return _inert(str(value))


def _inert(text: str) -> str:
    """Guard each place where a cell can start: a spreadsheet may be set to split at semicolons or tabs."""
    flat = " ".join(text.replace("\t", " ").replace("\0", "").splitlines())
    return ";".join(
        f"'{part}" if part.lstrip(' "').startswith(FORMULA_STARTS) else part for part in flat.split(";")
    )
