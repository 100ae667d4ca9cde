"""A study's folder as a table to fit."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from cfdsah.base.digests import file_digest
from cfdsah.correlations.symbols import RESULTS
from cfdsah.tables import Table


def current_table(path: Path, read_file: Callable[[], Table]) -> Table:
    """A study's rows as `cfdsah collect` would write them now. For any other path, what `read_file` gives."""
    if not path.is_dir():
        return read_file()
    from cfdsah.sweep import open_study
    from cfdsah.sweep.store.layout import Layout

    layout = Layout(path)
    if not layout.plan.is_file():
        return read_file()
    if layout.table.is_file() and layout.provenance.is_file():
        checksum = file_digest(layout.table)
        if checksum.encode() not in layout.provenance.read_bytes():
            changed = (
                f"{layout.table} is not as cfdsah wrote it. It is fitted as it stands, without a look at the "
                "cases; `cfdsah collect` would write it anew."
            )
            table = read_file()
            return replace(table, notes=(*table.notes, changed))
    results = open_study(path)
    # With the digits and the row numbers of results.csv, so that the folder and its file give one fit.
    columns = {
        name: [float(f"{r[name]:.6g}") if name in RESULTS and r[name] else r[name] for r in results.rows]
        for name in results.columns
    }
    table = Table.from_columns(columns, str(layout.table))
    return replace(table, rows=tuple(row + 1 for row in table.rows), notes=results.warnings)
