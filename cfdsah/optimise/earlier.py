"""The designs that a folder holds already, whichever search or sweep left them there."""

import contextlib
from collections.abc import Iterator

from cfdsah.base.errors import InputError
from cfdsah.optimise.load import Search
from cfdsah.optimise.space import Design
from cfdsah.study import Case
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.outcomes import finished_keys
from cfdsah.sweep.store.plan import load_plan
from cfdsah.sweep.store.storage import read_record


def earlier_designs(search: Search, folder: Folder) -> list[Design]:
    """Those that lie within the ranges and have the same held values and settings, in the order tried."""
    layout, space = Layout.for_output(folder), search.space
    if not layout.plan.is_file():
        return []
    plan = load_plan(layout)
    rows = [space.locate(plan.jobs[entry.keys[entry.resolution][0]].case) for entry in plan.entries]
    solved = [space.locate(case) for _, case in sorted(_solved(layout), key=lambda pair: pair[0])]
    # A search that only goes on keeps the order of its rows, and so resumes exactly.
    found = rows if {*solved} <= {*rows, None} else solved + rows
    return [design for design in dict.fromkeys(found) if design and not space.refusal(design)]


def _solved(layout: Layout) -> Iterator[tuple[str, Case]]:
    """When each stored result was finished, and its case. An older method's result would be solved anew."""
    for key in sorted(finished_keys(layout)):
        # A damaged record, or one of a shape that is not defined now, is no design of this search.
        with contextlib.suppress(InputError, FileNotFoundError, KeyError, TypeError):
            record = read_record(layout.outcome(key))
            case = Job(key, record["case"], record["own_shape"], 0, "").case
            if (record.get("revision") or record["versions"]["source"]) == solver_for(case).revision(case):
                yield str(record["finished"]), case
