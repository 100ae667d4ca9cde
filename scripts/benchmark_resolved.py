"""Our time-resolved solver against stock pimpleFoam and CaNS, in CPU seconds for a unit of simulated time.

All advance the same turbulent field on the same grid, without heat, on one core, and each at its own stable
time step. A program's time counts only if its flow agrees with ours.
"""

from pathlib import Path

import numpy as np
from benchmark_cans import time_cans
from benchmark_channel import PROBLEM, Run, Start, channel_grid
from benchmark_flow import run_flow, time_flow, turbulent_start
from benchmark_pimple import time_pimple_foam
from benchmark_scaling import measure_scaling

from cfdsah.foam.build import ensure_toolchain
from cfdsah.resolved.setup.grid import Array

_CELLS, _QUICK_CELLS = (64, 56, 64), (32, 20, 20)
_GRADIENT_BAND = 0.1
_LEAST_CORRELATION = 0.55
"""Unlike schemes let the small eddies drift apart, but a field that stood still falls below this."""


def measure_resolved(scratch: Path, quick: bool, cans: Path | None) -> dict[str, object]:
    grid = channel_grid(*(_QUICK_CELLS if quick else _CELLS))
    start = turbulent_start(grid)
    ours = time_flow(start)
    programs = {"ours": _figures(ours)}
    print("ours", programs["ours"], flush=True)

    def cost_over_ours(name: str, run: Run) -> float:
        programs[name] = _figures(run) | agreement(name, run, start)
        print(name, programs[name], flush=True)
        return round(run.cost / ours.cost, 2)

    over_cans = None
    if cans:
        # The faster of its two ways counts.
        over_cans = min(
            cost_over_ours(name, time_cans(start, scratch / name, cans, implicit))
            for name, implicit in (("cans_explicit", False), ("cans_implicit", True))
        )
    speedup = cost_over_ours(
        "pimpleFoam", time_pimple_foam(start, scratch / "pimpleFoam", ensure_toolchain())
    )
    return {
        "speedup": speedup,
        "speedup_over_cans": over_cans,
        "Re": PROBLEM.case.Re,
        "grid": [grid.nx, grid.ny, grid.nz],
        "programs": programs,
    } | measure_scaling(start)


def agreement(name: str, run: Run, start: Start) -> dict[str, float]:
    """Compare with ours over the very same times, and stop if the flows differ."""
    ours = run_flow(start, run.begin, run.end, run.u_time)
    difference, correlation = run.gradient / ours.gradient - 1, _correlation(run.u, ours.u)
    if not (abs(difference) < _GRADIENT_BAND and correlation > _LEAST_CORRELATION):
        raise SystemExit(
            f"{name} did not advance the same flow as ours: its pressure gradient differs by "
            f"{difference:+.1%}, and its eddies have a correlation of {correlation:.2f} with ours."
        )
    return {"gradient_difference": round(difference, 4), "correlation": round(correlation, 4)}


def _correlation(*fields: Array) -> float:
    """Of what is left when each plane's mean is taken away."""
    first, second = (u - u.mean(axis=(1, 2), keepdims=True) for u in fields)
    return float((first * second).sum() / np.sqrt((first**2).sum() * (second**2).sum()))


def _figures(run: Run) -> dict[str, float]:
    return {
        "cpu_seconds_per_time": float(f"{run.cost:.4g}"),
        "steps": run.steps,
        "time_step": round((run.end - run.begin) / run.steps, 5),
        "ns_per_cell_step": round(1e9 * run.cpu_seconds / (run.steps * run.u.size), 1),
        "gradient": round(run.gradient, 6),
    }
