"""Our path against a careful user of stock simpleFoam, on the same meshes and model, in CPU seconds.

Ours is one `cfdsah run`: start-up, meshing, checkMesh, smooth baselines, flow, heat and results.csv.
The baseline is simpleFoam alone, from a cold start, with the settings in each case's system/ folder. It is
charged only up to the iteration from which its pressure gradient stays within 0.2 % of its converged value.
`--only resolved` instead compares the time-resolved solver with stock pimpleFoam and CaNS.
`--only release` compares the time-resolved solver with that of the last release, on a rib and on Vs.
`--only gpu` times the resolved solver on an NVIDIA card, and on one core.
`--only ready` times the ready studies, always on two cores.
The last line printed is JSON.
"""

import argparse
import json
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path

from benchmark_gpu import measure_gpu
from benchmark_planning import Cost, measure_planning, process_cost
from benchmark_ready import measure_ready
from benchmark_release import measure_release
from benchmark_resolved import measure_resolved

from cfdsah.foam.build import ensure_toolchain
from cfdsah.foam.stock import run_simple_foam
from cfdsah.foam.write import write_case
from cfdsah.sweep import CaseResult, open_study

BAND = 0.002
STILL = 0.0005
FAMILY = [3000, 6000, 9000, 12000, 15000]
SQUARE = 'rib = "square"\nP_e = 8\ne_D = 0.043'
SAWTOOTH = 'rib = "sawtooth"\nP_e = 16\ne_D = 0.043\ntheta = 45'
WIRE = 'rib = "circular"\nP_e = 8\ne_D = 0.043'
WIRE_VS = 'rib = "v"\nsection = "circular"\nW_w = 10\nP_e = 8\ne_D = 0.043'
WALLS = {
    "flux": "",
    "isothermal": 'heating = "isothermal"',
    "aluminium": 'heating = "conducting"',
    "acrylic": 'heating = "conducting"\nplate_conductivity = 0.2',
}


@dataclass(frozen=True)
class Comparison:
    case: str
    cells: int
    iterations: int
    baseline_iterations: int
    baseline_seconds: float
    difference: float
    """Of our pressure gradient from simpleFoam's converged one, which bounds the difference in f."""


def run_ours(
    folder: Path, mesh: str, shape: str, reynolds: list[int], jobs: int = 1
) -> tuple[Cost, list[CaseResult]]:
    study = folder.with_suffix(".toml")
    sweep = f"[[sweep]]\n{shape}\nRe = {reynolds}\n"
    study.write_text(f"[duct]\nwidth_mm = 300\nheight_mm = 25\n[mesh]\n{mesh}\n{sweep}")
    cost = process_cost("-m", "cfdsah", "run", study, "-o", folder, "-j", str(jobs))
    return cost, list(open_study(folder).cases)


def compare(ours: CaseResult, scratch: Path) -> Comparison:
    """Run simpleFoam until the last third of its run is still. A looser test stops in its undershoot."""
    assert ours.solution and ours.solution.measurements
    folder, toolchain = scratch / ours.name, ensure_toolchain()
    write_case(ours.case, folder)
    gradients: list[float] = []
    seconds: list[float] = []
    while len(gradients) < 50_000:
        more = run_simple_foam(folder, toolchain, max(200, len(gradients) // 8))
        # The baseline is not charged for starting again.
        offset = seconds[-1] - more.cpu_seconds[0] if seconds else 0
        gradients += more.gradients
        seconds += [offset + second for second in more.cpu_seconds]
        errors = [abs(value / gradients[-1] - 1) for value in gradients]
        if max(errors[-len(errors) // 3 :]) < STILL:
            entered = max(i for i, error in enumerate(errors) if error > BAND) + 1
            shutil.rmtree(folder)
            difference = (
                ours.solution.measurements.pressure_gradient / ours.case.air.density / gradients[-1] - 1
            )
            size = ours.solution.cells, ours.solution.iterations
            found = Comparison(
                ours.name, *size, entered + 1, round(seconds[entered], 2), round(difference, 6)
            )
            print(found, flush=True)
            return found
    raise SystemExit(f"simpleFoam did not converge on {ours.name}.")


def measure_speed(
    scratch: Path, mesh: str, families: dict[str, tuple[str, list[int]]], jobs: int
) -> dict[str, object]:
    runs = {name: run_ours(scratch / name, mesh, *family, jobs) for name, family in families.items()}
    report: dict[str, object] = {}
    compared: list[Comparison] = []
    for name, (cost, cases) in runs.items():
        with ThreadPoolExecutor(jobs) as pool:
            rows = list(pool.map(lambda case: compare(case, scratch), cases))
        compared += rows
        baseline = sum(row.baseline_seconds for row in rows)
        report[name] = {
            "cpu_seconds": cost.cpu_seconds,
            "baseline_cpu_seconds": round(baseline, 1),
            "speedup": round(baseline / cost.cpu_seconds, 1),
        }
    ours = sum(cost.cpu_seconds for cost, _ in runs.values())
    return {
        "speedup": round(sum(row.baseline_seconds for row in compared) / ours, 1),
        "max_difference": max(abs(row.difference) for row in compared),
        "peak_megabytes": max(cost.megabytes for cost, _ in runs.values()),
    } | report


def measure_growth(scratch: Path, shape: str, refinement: float) -> dict[str, object]:
    """What ten times the cells cost, with the given refinement, and ten times the cases."""
    runs = {
        "one_case": ('resolution = "coarse"', shape, [9000]),
        "tenfold_cells": (f'resolution = "coarse"\nrefinement = {refinement}', shape, [9000]),
        "five_cases": ('resolution = "coarse"', SQUARE, FAMILY),
        "fifty_cases": ('resolution = "coarse"', SQUARE, list(range(3000, 15500, 250))),
    }
    report: dict[str, object] = {}
    for name, (mesh, rib, reynolds) in runs.items():
        cost, cases = run_ours(scratch / name, mesh, rib, reynolds)
        report[name] = asdict(cost) | {
            "cells": cases[0].row["cells"],
            "iterations": cases[0].row["iterations"],
        }
        print(name, report[name], flush=True)
    return report


def measure_walls(scratch: Path) -> dict[str, object]:
    """What a run of one case and its baseline costs with each wall: the better of two, taken in turn."""
    report: dict[str, object] = {}
    for name, shape in {"wire": WIRE, "sawtooth": SAWTOOTH, "wire_vs": WIRE_VS}.items():
        costs: dict[str, list[Cost]] = {wall: [] for wall in WALLS}
        for turn, (wall, entries) in product(range(2), WALLS.items()):
            settings = f'resolution = "coarse"\n[wall]\n{entries}'
            costs[wall].append(run_ours(scratch / f"{name}-{wall}-{turn}", settings, shape, [9000])[0])
        report[name] = {
            wall: asdict(min(own, key=lambda cost: cost.cpu_seconds)) for wall, own in costs.items()
        }
        print(name, report[name], flush=True)
    return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a small version, in under five minutes")
    parser.add_argument("--resolution", default="coarse", choices=["coarse", "medium", "fine"])
    parser.add_argument("-j", "--jobs", type=int, default=2, help="cases at once, on both sides")
    parser.add_argument(
        "--only",
        choices=["speed", "growth", "planning", "walls", "resolved", "release", "gpu", "ready"],
        help="run this part alone; the last four run only when named",
    )
    parser.add_argument(
        "--cans", type=Path, metavar="PROGRAM", help="with --only resolved: CaNS, built in single precision"
    )
    options = parser.parse_args()
    if options.cans and options.only != "resolved":
        parser.error("--cans needs --only resolved")
    if options.cans and not (options.cans.is_file() and os.access(options.cans, os.X_OK)):
        parser.error(f"--cans: {options.cans} is not a program")
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if options.only == "gpu":
        return print(json.dumps(measure_gpu()))
    ensure_toolchain(print)

    mesh = f'resolution = "{options.resolution}"'
    families = {"square": (SQUARE, FAMILY), "sawtooth": (SAWTOOTH, FAMILY)}
    if options.quick:
        mesh += "\nrefinement = 0.7"
        families = {name: (shape, [3000, 15000]) for name, (shape, _) in families.items()}

    report: dict[str, object] = {}
    with tempfile.TemporaryDirectory() as scratch:
        if options.only in (None, "growth"):
            shape, dimensions = (SQUARE, 2) if options.quick else (SAWTOOTH, 3)
            report["growth"] = measure_growth(Path(scratch), shape, round(10 ** (1 / dimensions), 2))
        if options.only == "planning" or not (options.only or options.quick):
            report["planning"] = {step: asdict(cost) for step, cost in measure_planning().items()}
            print(report["planning"], flush=True)
        if options.only == "walls" or not (options.only or options.quick):
            report["walls"] = measure_walls(Path(scratch))
        if options.only == "resolved":
            report = measure_resolved(Path(scratch), options.quick, options.cans)
        if options.only == "release":
            report = measure_release(Path(scratch), options.quick)
        if options.only == "ready":
            report["ready"] = measure_ready()
        if options.only in (None, "speed"):
            report = measure_speed(Path(scratch), mesh, families, options.jobs) | report
    print(json.dumps(report))


if __name__ == "__main__":
    main()
