"""Solve the long runs behind the manual's figures on the resolved solver.

Each result is added to `cases/resolved-runs` as it finishes, and is not solved again, here or on another
machine. Name groups or single runs, or none for all that are left. Runs of an older revision are kept, since
the tables of boxes and of steep ribs compare with them.
"""

import argparse
import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from fnmatch import fnmatch
from itertools import product
from pathlib import Path
from typing import get_args

from cfdsah import sweep
from cfdsah.estimate.rows import Run
from cfdsah.resolved.revision import REVISION
from cfdsah.shapes import Aerofoil, Arc, Circular, Dimple, Polygon, Sawtooth, Square, V, Winglet
from cfdsah.study import Case, Duct, MeshSettings, Model, SolverSettings, Wall, case_name, load_study
from cfdsah.study.settings import Device
from cfdsah.sweep.accuracy.plan import twin_for
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.plan import RESOLUTIONS
from cfdsah.validation import resolved
from cfdsah.validation.atlas import Atlas, run_in
from cfdsah.validation.records import Records

CHECKOUT = Path(__file__).resolve().parents[1]
RECORDS = Records(CHECKOUT / "cases" / "resolved-runs" / "records")
NEW_FAMILIES = RECORDS.folder.with_name("new-families")
ATLAS = Atlas(CHECKOUT / "cases" / "atlas")

_RESOLVED, _METAL = Model("resolved"), Wall("isothermal")
_LONG = SolverSettings(max_hours=100)
_CLOSE = replace(_LONG, sampling_error=0.015, max_iterations=20_000)
_SEEDS = 4
RIBS = {
    name: Case(shape, Re, model=_RESOLVED, solver=_LONG)
    for name, shape, Re in (
        ("square", Square(P_e=8, e_D=0.043), 5000),
        ("wire", Circular(P_e=12, e_D=0.055), 6000),
        ("v", V(P_e=8, e_D=0.043, W_w=6), 6000),
        ("sawtooth", Sawtooth(P_e=10, e_D=0.043), 5000),
        ("square-10000", Square(P_e=8, e_D=0.043), 10_000),
    )
}
GRIDS: dict[str, MeshSettings] = {name: MeshSettings(name) for name in RESOLUTIONS}
_BOX_SOLVER = replace(_CLOSE, sampling_error=0.02)
BOXED = {
    name: Case(shape, 6000, model=_RESOLVED, mesh=GRIDS["coarse"], solver=solver)
    for name, shape, solver in (
        ("v", RIBS["v"].shape, _CLOSE),
        ("v-45", V(P_e=12, e_D=0.035, alpha=45, W_w=6), _BOX_SOLVER),
        ("v-narrow", V(P_e=8, e_D=0.043, W_w=12), _BOX_SOLVER),
        ("v-wide", V(P_e=8, e_D=0.043, W_w=4), _BOX_SOLVER),
        ("arc", Arc(P_e=10, e_D=0.045, alpha=45, W_w=8), _BOX_SOLVER),
        ("winglet", Winglet(P_e=7, e_D=0.08, form="rectangular", thickness=0.3), _BOX_SOLVER),
        ("dimple", Dimple(P_e=10, e_D=0.0322), _CLOSE),
    )
}
DOUBLED = {name: replace(case, mesh=replace(case.mesh, box=2)) for name, case in BOXED.items()}
_V = replace(BOXED["v"], solver=_BOX_SOLVER)
OTHER_BOXES = {
    "v/long": replace(_V, mesh=replace(_V.mesh, pitches=8)),
    "v/triple": replace(_V, mesh=replace(_V.mesh, box=3)),
    "v/duct": replace(_V, duct=Duct(side_walls=True)),
    "v-wide/long": replace(BOXED["v-wide"], mesh=replace(_V.mesh, pitches=8)),
}
"""What tells the length's share of a V's error from the width's, and where it ends."""
STEEP = {
    "v/medium": (replace(RIBS["v"], solver=_CLOSE), 0.6),
    "v/coarse": (OTHER_BOXES["v/long"], 1),
    "v-wide": (OTHER_BOXES["v-wide/long"], 1),
    "v-narrow": (BOXED["v-narrow"], 1),
    "wire": (replace(_V, shape=V(P_e=10, e_D=0.043, W_w=6, section="circular"), Re=5000), 1),
    "v-75": (replace(_V, shape=V(P_e=10, e_D=0.05, W_w=6, alpha=75), Re=5000), 1),
}
"""Stored runs from before `steep-1`, on shorter cells; and the `box` that gives the same box now."""


def on_longer_cells(case: Case, box: float) -> Case:
    """Its own seed keeps it from replacing the older run."""
    return replace(case, mesh=replace(case.mesh, box=box), solver=replace(case.solver, seed=1))


CHEAP = replace(RIBS["square"], mesh=MeshSettings(refinement=0.5))
REPEATS = 20
"""Of that case, to see how often an interval holds the mean of one long run."""
LONG_MEAN = replace(CHEAP, solver=SolverSettings(sampling_error=0.01, max_iterations=20_000, seed=REPEATS))
EGG_CARTONS: dict[str, MeshSettings] = {
    name: MeshSettings(name, box=0.5) for name in RESOLUTIONS if name != "medium"
}
EGG_CARTONS["double-box"] = MeshSettings()
"""What tells the grid's share of that case's gap from the box's."""
ON_CARD = {
    name: replace(RIBS[name], mesh=GRIDS["coarse"], solver=replace(_CLOSE, seed=_SEEDS, device="gpu"))
    for name in ("square", "wire", "v")
}
"""The grid study solved these on a processor."""
EXPERIMENTS = {
    "han": Case(
        Square(P_e=10, e_D=0.063), 10_000, Duct(0.0508, 0.0508, side_walls=True, rough_walls=2),
        model=_RESOLVED, solver=_LONG, wall=_METAL,
    ),
    "momin": Case(
        V(P_e=10, e_D=0.034, section="circular"), 5000, Duct(width=0.25375), model=_RESOLVED, solver=_LONG,
        wall=_METAL,
    ),
}  # fmt: skip
"""Han's square duct at the low end of his range, and Momin's single V in his duct of W/H 10.15."""
AEROFOIL = Case(Aerofoil(P_e=8, e_D=0.043, reversed=True), 6000, model=_RESOLVED, solver=_LONG)
"""The rib on which the model was first seen to be far off. It is no row of the atlas."""
TRIALS = {
    name: [twin_for(case, "medium", error, None) for case in load_study(NEW_FAMILIES / f"{name}.toml").cases]
    for name, error in (("step", 0.03), ("cup", 0.05))
}
"""Studies with every row resolved, against which `--accuracy` is tried."""
FINER = {
    name: {row: replace(TRIALS[name][row], mesh=GRIDS["fine"]) for row in rows}
    for name, rows in (("step", (5, 9)), ("cup", (8,)))
}
"""Some of those rows, to see whether the estimates lie where finer grids lead."""


def runs_on_present_grids(cases: Iterable[Case]) -> list[Run]:
    """Some may have had a shorter box."""
    stored = ((case, each) for case in cases for each in (RECORDS, ATLAS.records))
    found = (
        run_in(records, case, ATLAS.smooth)
        for case, records in stored
        if (own := records.solution(case)) and own.older_revision in ("", REVISION)
    )
    return [run for run in found if run and run.sampling.turbulent]


_TEE = ((0.4, 0), (0.4, 0.6), (0, 0.6), (0, 1), (1.4, 1), (1.4, 0.6), (1, 0.6), (1, 0))
_THIN_ARMS = Case(Polygon(P_e=10, e_D=0.05, points=_TEE), 5000, model=_RESOLVED)
_SINGLE = [*(row.runs[0].case for row in ATLAS.rough_rows()), _THIN_ARMS]
_PAIRED = [run.case for run in runs_on_present_grids(_SINGLE)]
"""Solved at `coarse` too, to show how the grid's error differs from shape to shape."""


def seeded(case: Case, count: int) -> list[Case]:
    return [replace(case, solver=replace(case.solver, seed=seed)) for seed in range(count)]


def runs_of(case: Case, mesh: MeshSettings) -> list[Case]:
    """Their mean is within 1.5 %. Several seeds also test the interval, but one long run costs half."""
    case = replace(case, mesh=mesh)
    is_cheap = mesh == GRIDS["coarse"] and case.Re <= 5000
    return seeded(case, _SEEDS) if is_cheap else [replace(case, solver=_CLOSE)]


RUNS: dict[str, Case] = {
    **{f"duct/{case.duct.width / case.duct.height:g}": case for case in resolved.DUCTS},
    "rough/egg-carton": resolved.EGG_CARTON,
    **{
        f"rough/egg-carton-{name}": replace(resolved.EGG_CARTON, mesh=mesh)
        for name, mesh in EGG_CARTONS.items()
    },
    "interval/long": LONG_MEAN,
    **{f"interval/{case.solver.seed}": case for case in seeded(CHEAP, REPEATS)},
    **{
        f"grid/{name}/{grid}/{case.solver.seed}": case
        for grid, name in product(GRIDS, RIBS)
        for case in runs_of(RIBS[name], GRIDS[grid])
    },
    **{f"pair/{case_name(case)}": replace(case, mesh=GRIDS["coarse"]) for case in _PAIRED},
    **{f"box/{name}/default": case for name, case in BOXED.items()},
    **{f"box/{name}/double": case for name, case in DOUBLED.items()},
    **{f"box/{name}": case for name, case in OTHER_BOXES.items()},
    **{f"steep/{name}": on_longer_cells(*each) for name, each in STEEP.items()},
    **{f"experiment/{name}": case for name, case in EXPERIMENTS.items()},
    **{f"card/{name}": case for name, case in ON_CARD.items()},
    "trial/aerofoil": AEROFOIL,
    "trial/tee": _THIN_ARMS,
    **{f"trial/{name}/{row}": case for name, cases in TRIALS.items() for row, case in enumerate(cases)},
    **{f"finer/{name}/{row}": case for name, cases in FINER.items() for row, case in cases.items()},
}


def ladders() -> list[list[Run]]:
    """The runs of each case that has been solved on several grids, in one box."""
    cases = [[each for mesh in GRIDS.values() for each in runs_of(rib, mesh)] for rib in RIBS.values()]
    cases += [[replace(case, mesh=GRIDS["coarse"]), case] for case in _PAIRED]
    return [
        runs
        for runs in map(runs_on_present_grids, cases)
        if len({run.case.mesh for run in runs}) > 1 and len({run.sizes.cramping for run in runs}) == 1
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="such as duct, grid/v or grid/*/fine")
    parser.add_argument("--list", action="store_true", help="give each run's state and cost, and solve none")
    parser.add_argument("--renew", action="store_true", help="replace named runs of an older revision")
    parser.add_argument("--work", type=Path, default=CHECKOUT / "runs" / "resolved", help="for the cases")
    parser.add_argument("--device", choices=get_args(Device))
    parser.add_argument("-j", "--jobs", type=int, default=1, help="runs at once")
    given = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    groups = {word: [name for name in RUNS if fnmatch(f"{name}/", f"{word}/*")] for word in given.names}
    if unknown := [word for word, names in groups.items() if not names]:
        parser.error(f"there is no run {unknown[0]!r}; --list names them")
    if given.renew and not given.names:
        parser.error("--renew replaces stored runs, so name them")
    left = {}
    for name in [name for names in groups.values() for name in names] or RUNS:
        case = RUNS[name].on(given.device)
        if (stored := RECORDS.solution(case)) and not (given.renew and stored.is_older):
            print(f"{name}: solved by {stored.older_revision or 'the present revision'}")
        else:
            left[name] = case
            print(f"{name}: about {solver_for(case).cost(case).seconds / 60:.1f} minutes", flush=True)
    if given.list or not left:
        return 0
    try:
        rows = RECORDS.solve(list(left.values()), given.work, given.jobs, baselines=False).cases
    except sweep.Stopped as stop:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return stop.exit_status
    for row in rows:
        assert row.solution
        print(f"{row.name}: {row.solution.status}. {row.solution.note}")
    return int(any(row.solution and row.solution.status != "converged" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
