"""A child process that draws cases, so that a crash in VTK cannot take the report with it.

Arguments: the study's folder and the figures' folder. It answers each line of JSON with one of its own.
"""

import gc
import json
import os
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from cfdsah.report.flow.contours import draw_fields
from cfdsah.report.flow.cuts import Cutter
from cfdsah.report.flow.lattice import LatticeCutter
from cfdsah.report.flow.lines import draw_lines
from cfdsah.report.flow.maps import draw_instant, draw_wall_map
from cfdsah.report.flow.plate import plate_of
from cfdsah.report.style import Picture
from cfdsah.sweep import CaseResult, open_study
from cfdsah.sweep.solvers import solver_for

_LACKS = {
    "fields": "field pictures: the mesh or the fields are missing or cut off",
    "wall": "the map of Nu: the wall data are missing or cut off",
    "instant": "the instantaneous picture: the fields are missing or cut off",
}


def answer(kind: str, result: CaseResult, figures: Path) -> dict[str, Any]:
    """Draw a case's `lines` or `fields`, or a resolved case's `wall` or `instant`."""
    if kind == "lines":
        picture, lacks = draw_lines(result, figures)
        return {"picture": picture and asdict(picture), "lacks": lacks}
    try:
        draw = _read(kind, result)
    except (OSError, LookupError, ValueError):
        return {"picture": None, "lacks": [_LACKS[kind]]}
    return {"picture": asdict(draw(figures)), "lacks": []}


def _read(kind: str, result: CaseResult) -> Callable[[Path], Picture]:
    """Reading comes first, so that a fault in drawing cannot pass for a missing file."""
    case = result.case
    if kind == "wall":
        return partial(
            draw_wall_map, result, plate_of(case, solver_for(case).read_absorber(case, result.folder))
        )
    if kind == "instant":
        return partial(draw_instant, result, LatticeCutter(result))
    cutter = LatticeCutter(result) if case.is_resolved else Cutter(result)
    return lambda figures: draw_fields(result, cutter.cuts(), figures)


def main() -> None:
    # Whatever a library prints must not be taken for an answer.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    results = {result.name: result for result in open_study(sys.argv[1]).cases}
    # A figure is some hundred thousand objects, which are cheaper to collect once, when it is done.
    gc.disable()
    for line in sys.stdin:
        kind, name = json.loads(line)
        answers.write(json.dumps(answer(kind, results[name], Path(sys.argv[2]))) + "\n")
        answers.flush()
        gc.collect(0)


if __name__ == "__main__":
    main()
