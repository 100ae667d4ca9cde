"""The benchmark of the time-resolved solver, on its small grid. No time is judged."""

import json
import subprocess
import sys
from pathlib import Path

from pytest import approx

SCRIPT = Path(__file__).parents[1] / "scripts" / "benchmark.py"


def test_pimple_foam_and_our_solver_are_compared_on_the_same_turbulent_flow(toolchain):
    command = [sys.executable, SCRIPT, "--only", "resolved", "--quick"]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=900)
    assert finished.returncode == 0, finished.stderr
    report = json.loads(finished.stdout.splitlines()[-1])
    assert list(report["programs"]) == ["ours", "pimpleFoam"]
    assert report["speedup_over_cans"] is None
    ours, theirs = report["programs"].values()

    # Dean (1978), with Re on the height. The box is small and bursts, but laminar flow would give 0.28 of it.
    assert ours["gradient"] == approx(0.073 * 5000**-0.25, rel=0.45)
    assert theirs["gradient"] == approx(ours["gradient"], rel=0.1)
    assert 0.55 < theirs["correlation"] < 1
    # Cells are 0.05 long, and the fastest air has 1 to 1.5 times the bulk velocity.
    assert 0.4 < theirs["time_step"] / 0.05 < 0.9
    for program in (ours, theirs):
        assert program["steps"] * program["time_step"] == approx(2, rel=0.05)

    ratio = theirs["cpu_seconds_per_time"] / ours["cpu_seconds_per_time"]
    assert report["speedup"] == approx(ratio, rel=0.01)
    assert report["tenfold"]["cells"] == 10 * report["base"]["cells"]
    # Velocity, pressure and two temperatures alone take 24 bytes.
    assert 24 < report["bytes_per_cell"] < 300
    assert {"bandwidth_share", "tenfold_cost"} < set(report)
    assert {"second_thread_gain", "ns_per_cell_step_with_heat"} < set(report["base"])
