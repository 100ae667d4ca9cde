"""Our time-resolved solver in the benchmark's channel."""

import math
import time

from benchmark_channel import END, PROBLEM, REPEATS, WARM, Run, Start, centred

from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.scheme.start import disturb, guess
from cfdsah.resolved.setup.grid import Grid
from cfdsah.resolved.setup.surface import Surface

_SPIN_UP = 60.0
"""About eight turnovers of the largest eddies."""


def new_flow(grid: Grid, heat: bool = False, threads: int = 1) -> Flow:
    """With mean profiles, and not yet started. `heat` adds both temperatures that a real run carries."""
    surface = Surface(grid, lambda x, y, z: y, 0.0)
    if heat:
        flow = Flow(surface, PROBLEM.viscosity, PROBLEM.diffusivity, PROBLEM.heatings, threads)
    else:
        flow = Flow(surface, PROBLEM.viscosity, threads=threads)
    guess(flow, PROBLEM)
    return flow


def flow_from(start: Start, heat: bool = False, threads: int = 1) -> Flow:
    flow = new_flow(start.grid, heat, threads)
    start.grid.inside(flow.state)[:3] = start.velocity
    start.grid.inside(flow.p)[:] = start.p
    flow.drives[0] = start.gradient
    flow.start()
    return flow


def stable_step(flow: Flow) -> float:
    step = flow.stable_step
    if not step > 0:
        raise SystemExit("Our flow diverged.")
    return step


def advance(flow: Flow, span: float) -> tuple[int, float]:
    """Step as a real run does, to land on the end of `span`. Returns the steps and the mean of -dp/dx."""
    left, steps, impulse = span, 0, 0.0
    while left > 0:
        dt = left / math.ceil(left / stable_step(flow))
        impulse += dt * float(flow.drives[0])
        flow.step(dt)
        left, steps = left - dt, steps + 1
    return steps, impulse / span


def turbulent_start(grid: Grid) -> Start:
    flow = new_flow(grid)
    disturb(flow, PROBLEM.case.solver.seed)
    flow.start()
    advance(flow, _SPIN_UP)
    gradient = float(flow.drives[0])
    if not 0.6 < gradient / PROBLEM.smooth_gradient < 1.4:
        raise SystemExit(
            f"The starting field is not developed turbulence: its pressure gradient is {gradient:.3g}, "
            f"and Dean's is {PROBLEM.smooth_gradient:.3g}."
        )
    return Start(grid, grid.inside(flow.state).copy(), grid.inside(flow.p).copy(), gradient)


def run_flow(start: Start, begin: float, end: float, u_time: float) -> Run:
    """Ours once, on one thread and without heat, over any program's times."""
    flow = flow_from(start)
    advance(flow, begin)
    started = time.process_time()
    steps, gradient = advance(flow, end - begin)
    cpu_seconds = time.process_time() - started
    if u_time > end:
        advance(flow, u_time - end)
    return Run(begin, end, steps, cpu_seconds, gradient, centred(start.grid.inside(flow.state[0]), 2), u_time)


def time_flow(start: Start) -> Run:
    runs = [run_flow(start, WARM, END, END) for _ in range(REPEATS)]
    return sorted(runs, key=lambda run: run.cpu_seconds)[REPEATS // 2]
