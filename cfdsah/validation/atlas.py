"""The atlas's folder: its stored results as studies, and the prior that they teach."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from cfdsah.estimate.grids import GridErrors
from cfdsah.estimate.learn import learn, smooth_table
from cfdsah.estimate.prior import Prior
from cfdsah.estimate.rows import Row, Run
from cfdsah.estimate.smooth import SmoothTable
from cfdsah.post.performance import evaluate
from cfdsah.shapes import Smooth
from cfdsah.study import Case, Model, SolverSettings, case_name, load_study
from cfdsah.sweep.solvers import sizes_of
from cfdsah.sweep.verify import refusal_of
from cfdsah.validation.records import Records

ERRORS_FILE = "errors.json"
"""What was measured of the resolved solver's grids, and of the other turbulence models."""


def modelled_twin(case: Case) -> Case:
    return replace(case, model=Model(), solver=SolverSettings())


def run_in(records: Records, case: Case, smooth: SmoothTable | None) -> Run | None:
    """None if it is not solved. Only a smooth case needs no table."""
    if not (stored := records.solution(case)):
        return None
    solution = baseline = stored.solution
    if smooth:
        baseline = smooth.solution(case.baseline())
    assert solution.measurements and solution.measurements.sampling
    performance = evaluate(case, solution, baseline)
    return Run(case, performance, solution.measurements.sampling, sizes_of(case, stored.older_revision))


def rows_in(records: Records, cases: Sequence[Case], smooth: SmoothTable | None) -> list[Row]:
    """Of those resolved cases that have been solved both ways."""
    rows, baselines = [], dict[Case, Row]()
    for case in cases:
        twin, run = modelled_twin(case), run_in(records, case, smooth)
        modelled, plain = records.solution(twin), records.solution(twin.baseline())
        if not (run and modelled and plain):
            continue
        if smooth:
            own = Row(twin.baseline(), evaluate(twin.baseline(), plain.solution, plain.solution))
            baselines.setdefault(own.case, own)
        simulated = evaluate(twin, modelled.solution, plain.solution)
        rows.append(Row(twin, simulated, (run,), baselines.get(twin.baseline())))
    return rows


class Atlas:
    """`study.toml` names the resolved cases, and `records/` holds their results and their modelled twins'."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.records = folder, Records(folder / "records")
        self.resolved = load_study(folder)
        twins = tuple(twin for twin in map(modelled_twin, self.resolved.cases) if not refusal_of(twin))
        self.modelled = replace(self.resolved, name=f"{self.resolved.name}-modelled", text="", cases=twins)

    @cached_property
    def smooth_rows(self) -> list[Row]:
        return rows_in(self.records, [c for c in self.resolved.cases if isinstance(c.shape, Smooth)], None)

    @cached_property
    def smooth(self) -> SmoothTable:
        return smooth_table(self.smooth_rows)

    def rough_rows(self, set_aside: bool = False) -> list[Row]:
        """Those that were drawn to be set aside, or all the others."""
        drawn = (self.folder / "set-aside.txt").read_text(encoding="utf-8").split()
        cases = [c for c in self.resolved.cases if not isinstance(c.shape, Smooth)]
        return rows_in(self.records, [c for c in cases if (case_name(c) in drawn) == set_aside], self.smooth)

    def learn(self, rows: Sequence[Row], like: Prior | None = None) -> Prior:
        """With the kernel of `like`, or else with the one that fits these rows."""
        errors = json.loads((self.folder / ERRORS_FILE).read_bytes())
        grids = GridErrors.from_record(errors["grids"])
        return learn(rows, self.smooth, grids, errors["models"], like.kernel if like else None)
