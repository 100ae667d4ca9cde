"""Solve the atlas's rows that have no result, and add each to `cases/atlas` as it finishes.

The rows that teach most for their cost come first. The stored results in `cases/atlas/records` are all
that is needed to go on from another machine. Given a row's name, the script solves that row again instead,
and compares the two.
"""

import argparse
import json
import math
import os
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import get_args

import numpy as np
from scipy.stats import t as student

from cfdsah import sweep
from cfdsah.estimate.choose import Option, Planner
from cfdsah.estimate.grids import GridErrors, measure_grids
from cfdsah.estimate.prior import FILE, atlas_prior
from cfdsah.estimate.rows import Row, Z, known
from cfdsah.shapes import Smooth
from cfdsah.study import Case, Model, case_name
from cfdsah.study.settings import Device, Turbulence
from cfdsah.sweep.solvers import sizes_of, solver_for
from cfdsah.sweep.store.corrections import has_estimate
from cfdsah.validation.atlas import ERRORS_FILE, Atlas, modelled_twin

CHECKOUT = Path(__file__).resolve().parents[1]
_COMPARED = (
    "square_Re4000_Pe10_eD0.043", "square_Re9000_Pe12_eD0.025", "circular_Re6000_Pe6_eD0.03",
    "aerofoil_Re3000_Pe14_eD0.054_thickness0.25",
)  # fmt: skip
"""The rows that measure each of the other turbulence models."""
_FEWEST = 3


def publish(atlas: Atlas) -> None:
    folder = atlas.folder
    atlas.records.results(atlas.resolved, table=folder / "results.csv", provenance=folder / "provenance.json")


def in_order(cases: list[Case]) -> list[Case]:
    """Smooth ducts first, since every row rests on them."""
    own = {
        Row(modelled_twin(case), None): case
        for case in cases
        if not isinstance(case.shape, Smooth) and has_estimate(case)
    }

    def offer(row: Row) -> list[Option]:
        return [Option(own[row], sizes_of(own[row]), solver_for(own[row]).cost(own[row]).seconds)]

    useful = Planner(atlas_prior(), list(own), set(own), offer, most=len(own)).choose(1e-3).runs
    smooth = (case for case in cases if isinstance(case.shape, Smooth))
    return list(dict.fromkeys([*smooth, *(each.case for each in useful), *cases]))


def complete(atlas: Atlas, work: Path, cores: int, device: Device, renew: bool) -> bool:
    """True if every row has converged."""
    stored = {case: atlas.records.solution(case) for case in atlas.resolved.cases}
    left = in_order([case for case, found in stored.items() if not found or (renew and found.is_older)])
    converged = True
    for first in range(0, len(left), 2 * cores):
        batch = [case.on(device) for case in left[first : first + 2 * cores]]
        for row in atlas.records.solve(batch, work / "resolved", cores, baselines=False).cases:
            assert row.solution
            print(f"{row.name}: {row.solution.status}. {row.solution.note}", flush=True)
            converged &= row.solution.status == "converged"
    publish(atlas)
    return converged


def relearn(atlas: Atlas, work: Path, cores: int) -> bool:
    """From the rows that are not set aside. True if the modelled twin of every resolved row has converged."""
    solved = [modelled_twin(case) for case in atlas.resolved.cases if atlas.records.solution(case)]
    twins = [case for case in atlas.modelled.cases if case in solved]
    results = atlas.records.solve(twins, work / "modelled", cores)
    (atlas.folder / FILE).write_text(atlas.learn(atlas.rough_rows()).to_json(), encoding="utf-8")
    atlas_prior.cache_clear()
    publish(atlas)
    atlas.records.results(atlas.modelled, table=atlas.folder / "modelled.csv")
    return results.all_converged


def remeasure_grids(atlas: Atlas) -> None:
    import resolved_runs

    errors = json.loads((atlas.folder / ERRORS_FILE).read_bytes())
    found = asdict(measure_grids(resolved_runs.ladders(), GridErrors.from_record(errors["grids"])))
    errors["grids"] = {name: np.round(each, 4).tolist() for name, each in found.items()}
    (atlas.folder / ERRORS_FILE).write_text(json.dumps(errors, indent=1) + "\n", encoding="utf-8")


def measure_models(atlas: Atlas, work: Path, cores: int) -> bool:
    """The root mean square of each one's error in Nu or f, whichever is larger, widened for so few rows."""
    rows = [row for row in atlas.rough_rows() if case_name(row.case) in _COMPARED]
    errors = json.loads((atlas.folder / ERRORS_FILE).read_bytes()) | {"models": {}}
    for name in (each for each in get_args(Turbulence) if each not in ("laminar", "resolved")):
        cases = [replace(row.case, model=Model(name)) for row in rows]
        found = zip(rows, sweep.run_study(cases, work / name, cores=cores).cases, strict=True)
        pairs = [
            (row.runs[0].performance, each.performance)
            for row, each in found
            if each.row["status"] == "converged"
        ]
        if len(pairs) < _FEWEST:
            print(f"{name}: too few rows have converged", flush=True)
            continue
        squares = (sum(math.log(known(a, q) / known(b, q)) ** 2 for a, b in pairs) for q in ("Nu", "f"))
        errors["models"][name] = round(
            math.sqrt(max(squares) / len(pairs)) * student.ppf(0.975, len(pairs)) / Z, 3
        )
        print(f"{name}: {errors['models'][name]}, from {len(pairs)} of {len(rows)} rows", flush=True)
    (atlas.folder / ERRORS_FILE).write_text(json.dumps(errors, indent=1) + "\n", encoding="utf-8")
    return True


def repeat(atlas: Atlas, case: Case, work: Path, cores: int) -> bool:
    """True if Nu and f agree with the atlas within both runs' sampling errors."""
    if not (stored := atlas.records.solution(case)):
        sys.exit(f"The atlas has no result yet for {case_name(case)}. Run this script without a name.")
    (row,) = sweep.run_study([case], work / case_name(case), cores=cores, baselines=False).cases
    if not row.solution or row.solution.status != "converged":
        sys.exit(f"The new run has not converged: {row.note}")
    before, now, agrees = stored.solution.measurements, row.solution.measurements, True
    assert before and now
    for name, key, power in (("Nu", "temperature_difference", -1), ("f", "pressure_gradient", 1)):
        gap = (getattr(now, key) / getattr(before, key)) ** power - 1
        allowed = math.hypot(getattr(now.sampling, key), getattr(before.sampling, key))
        print(f"{name}: {gap:+.1%} from the stored value, of {allowed:.1%} allowed")
        agrees &= abs(gap) <= allowed
    return agrees


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("row", nargs="?", help="a name from the atlas's results.csv")
    parser.add_argument("--renew", action="store_true", help="also solve the rows of an older revision")
    parser.add_argument("--learn", action="store_true", help="make the estimator again; needs OpenFOAM")
    parser.add_argument("--grids", action="store_true", help="the same, with the grid study's new runs")
    parser.add_argument("--models", action="store_true", help="measure the other turbulence models again")
    parser.add_argument("--device", choices=get_args(Device), default="cpu")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), help="cores to use; all by default")
    parser.add_argument("--atlas", type=Path, default=CHECKOUT / "cases" / "atlas", help="holds study.toml")
    parser.add_argument("--work", type=Path, default=CHECKOUT / "runs" / "atlas", help="for the checkpoints")
    given = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atlas = Atlas(given.atlas)
    named = {case_name(case): case for case in atlas.resolved.cases}
    if given.row and given.row not in named:
        parser.error(f"the atlas has no row {given.row!r}; its results.csv names them")
    if given.grids:
        remeasure_grids(atlas)
    try:
        if given.row:
            return int(not repeat(atlas, named[given.row], given.work, given.jobs))
        if given.learn or given.grids or given.models:
            return int(not (measure_models if given.models else relearn)(atlas, given.work, given.jobs))
        return int(not complete(atlas, given.work, given.jobs, given.device, given.renew))
    except sweep.Stopped as stop:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return stop.exit_status


if __name__ == "__main__":
    sys.exit(main())
