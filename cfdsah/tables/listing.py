"""Rows and names as messages list them."""

from collections.abc import Sequence

from cfdsah.base.errors import InputError

_LISTED = 10


def report_rows(source: str, faults: Sequence[tuple[int, str]], remedy: str) -> InputError:
    """One error for all faulty rows."""
    lines = [f"{source}, row {row}: {cause}." for row, cause in sorted(faults)[:_LISTED]]
    if rest := sorted({row for row, _ in sorted(faults)[_LISTED:]}):
        lines.append(f"There is more in {list_rows(rest)}.")
    return InputError("\n".join([*lines, remedy]))


def list_names(names: Sequence[str], most: int = 40) -> str:
    """Names with commas between them; a long list is cut short."""
    return ", ".join(name[:60] for name in names[:most]) + f", ... ({len(names)} in all)" * (
        len(names) > most
    )


def list_rows(rows: Sequence[int], names: Sequence[str] = ()) -> str:
    """`rows 2-6, 9` from row numbers, or else those rows' `names`; a long list is cut short."""
    rows = sorted(set(rows))
    runs: list[list[int]] = []
    for row in rows:
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    text = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs[:_LISTED])
    more = f", ... ({len(rows)} in all)" if len(runs) > _LISTED else ""
    if names:
        return ", ".join(name for first, last in runs[:_LISTED] for name in names[first - 1 : last]) + more
    return f"row{'s' if len(rows) > 1 else ''} {text}{more}"
