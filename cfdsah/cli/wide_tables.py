"""Tables that may be too wide for the terminal."""

from collections.abc import Collection, Sequence

from cfdsah.cli import display

Rows = Sequence[Sequence[str]]


def show_with_remarks(rows: Rows, left: Collection[int]) -> None:
    """The last column holds words. If they do not fit, they stand under their row."""
    if display.fits_terminal(rows):
        display.show_columns(rows, {*left, len(rows[0]) - 1})
        return
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for *cells, remark in rows:
        padded = [c.ljust(widths[at]) if at in left else c.rjust(widths[at]) for at, c in enumerate(cells)]
        display.show_columns([padded])
        display.show_paragraph(f"        {remark}")


def show_in_blocks(rows: Rows, keys: int) -> None:
    """As many columns as fit, and the rest below them. Each block repeats the first `keys` columns."""
    start, count = keys, len(rows[0])
    while start < count:
        blocks = [[[*row[:keys], *row[start:end]] for row in rows] for end in range(count, start, -1)]
        block = next(filter(display.fits_terminal, blocks), blocks[-1])
        display.show_columns(block, left=())
        if (start := start + len(block[0]) - keys) < count:
            display.show_line("")
