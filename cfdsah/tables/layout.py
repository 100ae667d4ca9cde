"""From the rows of a sheet or a text file to a Table. Whatever is not data is listed."""

from collections.abc import Collection, Sequence
from itertools import zip_longest

from cfdsah.base.errors import InputError
from cfdsah.tables.header import find_header, header_rows
from cfdsah.tables.headings import read_headings
from cfdsah.tables.names import key
from cfdsah.tables.numbers import decimal_marks, is_number
from cfdsah.tables.row import HEADER_WITHIN, MAX_CELLS, MAX_ROWS, Row, check_size, known_names
from cfdsah.tables.summaries import summary_rows
from cfdsah.tables.table import Column, Table, list_rows
from cfdsah.tables.tags import assignments, legend_of

__all__ = ["HEADER_WITHIN", "MAX_ROWS", "Row", "build_table", "check_size", "find_header", "known_names"]


def build_table(
    rows: Sequence[Row], place: int, source: str, *, delimited: bool, known: Collection[str] = ()
) -> Table:
    """The table whose names are in `rows[place]`. In a `delimited` file, a lost cell shifts the rest."""
    check_size(rows, source)
    places = header_rows(rows, place)
    block = [rows[each] for each in places]
    above = [rows[each] for each in range(place) if each not in places]
    data, skipped = _sort_rows(rows[places[-1] + 1 :], block)
    check_size(data, source, allowance=0)
    if not data:
        raise InputError(
            f"{source} has a header in row {rows[place].number} but no data under it. Add the rows."
        )
    if len(data) * max(len(row.cells) for row in (*block, *data)) > MAX_CELLS:
        raise InputError(
            f"{source} has more than the limit of {MAX_CELLS:,} cells. Keep fewer rows or columns."
        )

    cells = list(zip_longest(*(row.cells for row in data), fillvalue=""))
    used = [index for index, column in enumerate(cells) if column.count("") < len(data)]
    headings = read_headings(block, rows[place], used, known, legend_of(row.text for row in above))
    columns = {
        index: Column(
            each.name,
            each.unit,
            cells[index] if index < len(cells) else ("",) * len(data),
            tuple(each.labels),
            named=bool(each.labels),
        ).with_unit_of_cells()
        for index, each in headings.items()
    }
    numeric = [index for index, column in columns.items() if column.is_numeric]
    if delimited:
        _check_lengths(data, block, max((i for i in numeric if columns[i].named), default=0), source)

    remarks = [*above, *skipped.get(_REMARK, ())]
    sections = _sections(remarks, data, {key(column.name) for column in columns.values()}, known)
    layout = [f"The header is in {_listed(block)}, and the data in {_listed(data)}."]
    layout += [f"Above the header, and not read: {_listed(above)}."] if above else []
    layout += [f"{column.name} is taken from the line above each block of rows." for column in sections]
    skipped["above the header"] = [row for row in above if sum(map(is_number, row.cells)) > 1]
    return Table(
        source,
        (*columns.values(), *sections),
        tuple(row.number for row in data),
        tuple(f"Not read as data: {_listed(each)}, {reason}." for reason, each in skipped.items() if each),
        marks=decimal_marks(each for index in numeric for each in columns[index].readings),
        layout=tuple(layout),
        remarks=tuple(
            row.text
            for row in (*remarks, *block[: block.index(rows[place])])
            if not row.is_units or len(row.filled) < 3
        ),
    )


_REMARK = "text without numbers"


def _listed(rows: Sequence[Row]) -> str:
    return list_rows([row.number for row in rows])


def _sort_rows(body: Sequence[Row], block: Sequence[Row]) -> tuple[list[Row], dict[str, list[Row]]]:
    """The data, and the other rows by the reason."""
    headers = [row.filled for row in block]
    data: list[Row] = []
    skipped: dict[str, list[Row]] = {}
    for row in body:
        if row.filled in headers:
            skipped.setdefault("the header again", []).append(row)
        elif row.is_remark:
            skipped.setdefault(_REMARK, []).append(row)
        else:
            data.append(row)
    summaries = summary_rows(data)
    skipped["a total or an average of other rows"] = [data[place] for place in sorted(summaries)]
    return [row for place, row in enumerate(data) if place not in summaries], skipped


def _sections(
    remarks: Sequence[Row], data: Sequence[Row], taken: Collection[str], known: Collection[str]
) -> list[Column]:
    """A parameter that is written like `P/e = 8` above each block of rows, as a column."""
    given: dict[str, dict[int, str]] = {}
    for row in remarks:
        for name, value in assignments(row.text, known)[0].items():
            given.setdefault(name, {})[row.number] = value
    columns = []
    for name, values in list(given.items())[:10]:
        first, *later = sorted(values)
        if (
            key(name) not in taken
            and first < data[0].number
            and any(data[0].number < n < data[-1].number for n in later)
        ):
            cells, value = [], ""
            for number in sorted({*values, *(row.number for row in data)}):
                value = values.get(number, value)
                cells += [value] * (number not in values)
            columns.append(Column(name, "", tuple(cells)).with_unit_of_cells())
    return columns


def _check_lengths(data: Sequence[Row], block: Sequence[Row], last_numeric: int, source: str) -> None:
    width = max(len(row.cells) for row in block)
    named = max(row.places[-1] for row in block) + 1
    shortest = min(len(row.cells) for row in data)
    for row in data:
        length = len(row.cells)
        # Rows may all end in a separator. One that is longer than the others has had a cell split.
        if length > width and (any(row.cells[named:]) or length > max(width, shortest)):
            cause = (
                ". A comma inside a number (3,000 or 0,043) splits it in a comma-separated file: write 3000 "
                "and 0.043, or separate the columns with semicolons. Else name every column."
            )
        elif length <= last_numeric:
            cause = ", so a value is missing or the file is cut off. Complete the row, or remove it."
        else:
            continue
        raise InputError(
            f"{source}, row {row.number}: {length} cells stand under {width} column names{cause}"
        )
