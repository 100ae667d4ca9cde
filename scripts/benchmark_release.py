"""The resolved solver beside that of the last release, in CPU seconds to the same sampling error.

The two solve the same flow in the same box, so the same time of averaging gives both the same true error,
whatever each would claim for it. Each is timed through its start on coarser grids, and for a short while on
its own default grid. There the two take turns, a sample at a time, so that both meet the same load on the
machine. As a program, this is one side.
"""

import importlib
import json
import os
import resource
import subprocess
import sys
import tarfile
import time
from itertools import product
from pathlib import Path
from subprocess import PIPE
from typing import Any

RELEASE = "68278b8"
_CHECKOUT = Path(__file__).resolve().parents[1]
_TURNOVERS = 52.5
"""On the final grid: what is left out, and what a rib needs for a true 3 %."""
_SAMPLES = 8


def measure_release(scratch: Path, quick: bool) -> dict[str, object]:
    archive = scratch / "release.tar"
    if subprocess.run(["git", "-C", _CHECKOUT, "archive", "-o", archive, RELEASE, "cfdsah"]).returncode:
        raise SystemExit(f"This part needs a clone that holds the commit {RELEASE}.")
    with tarfile.open(archive) as files:
        files.extractall(scratch, filter="data")
    report: dict[str, object] = {}
    for rib in ("square", "v"):
        command = [sys.executable, __file__, rib, "0.4" if quick else "1"]
        sides = [
            subprocess.Popen(
                command, env=os.environ | {"PYTHONPATH": str(home)}, stdin=PIPE, stdout=PIPE, bufsize=0
            )
            for home in (scratch, _CHECKOUT)
        ]
        for turn, side in product(range(1 + _SAMPLES), sides):
            assert side.stdin and side.stdout
            if turn:
                side.stdin.write(b"\n")
            side.stdout.readline()
        released, present = (json.loads(side.communicate()[0]) for side in sides)
        speedup = round(released["cpu_seconds"] / present["cpu_seconds"], 2)
        report[rib] = {"released": released, "present": present, "speedup": speedup}
        print(rib, report[rib], flush=True)
    return report


def _module(room: str, name: str) -> Any:
    """The release had no rooms."""
    is_flat = not (Path(importlib.import_module("cfdsah.resolved").__path__[0]) / room).is_dir()
    return importlib.import_module(f"cfdsah.resolved.{name if is_flat else f'{room}.{name}'}")


def _time_one(rib: str, refinement: float) -> dict[str, float]:
    from cfdsah.study import Case, MeshSettings, Model, shapes

    shape = shapes.V(P_e=8, e_D=0.043, W_w=6) if rib == "v" else shapes.Square(P_e=8, e_D=0.043)
    # The release's own box was too short for the V.
    mesh = MeshSettings(refinement=refinement, pitches=8 if rib == "v" else 1)
    case = Case(shape, 6000, model=Model("resolved"), mesh=mesh)
    problem = _module("setup", "problem").Problem(case)
    _module("scheme", "warm_up").compile_kernels()
    started = time.process_time()
    run = _module("run", "simulation").Simulation(problem, 1)
    # The first sample on a new grid has a step of its own, so it counts as part of the start.
    while not (run.is_on_final_grid and len(run.own_samples)):
        if (verdict := run.advance()) and not run.is_on_final_grid:
            run.climb_if_due(verdict)
    climbed = time.process_time()
    for _ in range(_SAMPLES):
        print(flush=True)
        input()
        while not run.advance():
            pass
    print(flush=True)
    pace = (time.process_time() - climbed) / (_SAMPLES * problem.sample_time)
    # One turnover for both sides: that of a wall with three times the smooth duct's drag.
    averaged = _TURNOVERS * problem.turnover(3 * problem.smooth_gradient)
    return {
        "cells": run.flow.grid.cells,
        "start_seconds": round(climbed - started, 1),
        "seconds_per_time": round(pace, 3),
        "cpu_seconds": round(climbed - started + pace * averaged),
        "megabytes": round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3),
    }


if __name__ == "__main__":
    print(json.dumps(_time_one(sys.argv[1], float(sys.argv[2]))))
