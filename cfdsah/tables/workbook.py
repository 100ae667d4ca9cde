"""The rows of a workbook: .xlsx, .xlsb, .xls or .ods."""

import io
import json
import re
import subprocess
import sys
import zipfile
from bisect import bisect_left, bisect_right
from pathlib import Path

from cfdsah.base.errors import InputError
from cfdsah.tables.numbers import Cell
from cfdsah.tables.row import HEADER_WITHIN, MAX_COLUMNS, MAX_ROWS, Row
from cfdsah.tables.table import to_cell
from cfdsah.tables.text import MAX_BYTES

__all__ = ["MAX_COLUMNS", "MAX_UNPACKED_BYTES", "is_workbook", "read_sheets"]

MAX_UNPACKED_BYTES = 4 * MAX_BYTES
_MOST_MEMORY = 1_500_000_000
_MOST_SECONDS = 60
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_REMEDY = "Save the one sheet that is needed as CSV."


def is_workbook(content: bytes) -> bool:
    """Whether the file starts as one does."""
    return content.startswith((_ZIP, _COMPOUND))


def read_sheets(content: bytes, source: str) -> dict[str, list[Row]]:
    """Each visible sheet's rows. A formula gives the value that the spreadsheet last stored for it.

    calamine runs in a child process with limits. It holds a sheet as a full rectangle, so one stray cell in a
    far corner, or a damaged file, makes it ask for all the memory and abort.
    """
    if content.startswith(_ZIP):
        _check_archive(content, source)
    limits = (_MOST_MEMORY, _MOST_SECONDS, MAX_ROWS + HEADER_WITHIN + 1, MAX_COLUMNS)
    program = [sys.executable, "-P", str(Path(__file__).with_name("sheets.py")), *map(str, limits)]
    done = subprocess.run(program, input=content, capture_output=True, check=False)
    if done.returncode < 0 or re.search(b"MemoryError|Cell limit", done.stderr):
        raise InputError(
            f"{source} needs more than the limit of {_MOST_MEMORY / 1e9:g} GB or {_MOST_SECONDS} s to "
            "read: it "
            f"is damaged, or has a cell far beyond {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns. {_REMEDY}"
        )
    if done.returncode:
        raise _damaged(source, done.stderr.decode(errors="replace").strip().rpartition("\n")[2])
    return {name: _rows(rows, merges) for name, rows, merges in json.loads(done.stdout)}


def _check_archive(content: bytes, source: str) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise _damaged(source, str(error)) from None
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 1_000_000} MB. {_REMEDY}"
        )


def _damaged(source: str, cause: str) -> InputError:
    return InputError(
        f"{source} is not an Excel workbook (.xlsx, .xls) or an .ods file, or is damaged or has a password "
        f"({cause[:200]}). Save it again as .xlsx or CSV."
    )


def _rows(stored: list[tuple[int, list[object]]], merges: list[list[int]]) -> list[Row]:
    """A cell that is merged downwards is repeated in each row that holds anything else."""
    cells: dict[int, list[Cell]] = {number: list(map(to_cell, values)) for number, values in stored}
    cells = {number: row for number, row in cells.items() if row.count("") < len(row)}
    numbers = list(cells)
    spans: dict[int, dict[int, int]] = {}
    for top, left, bottom, right in merges:
        first = cells.get(top + 1, [])
        if left >= min(len(first), MAX_COLUMNS) or first[left] == "":
            continue
        for number in numbers[bisect_left(numbers, top + 1) : bisect_right(numbers, bottom + 1)]:
            row = cells[number]
            row += [""] * (left + 1 - len(row))
            row[left] = first[left]
            if right > left:
                spans.setdefault(number, {})[left] = min(right, MAX_COLUMNS)
    return [Row(number, row, spans.get(number, {})) for number, row in cells.items()]
