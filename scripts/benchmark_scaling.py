"""What our time-resolved step asks of the machine: with heat, on two threads, and at ten times the cells.

As a program, it takes two steps with heat on a grid of the given NX NY NZ, for its memory to be measured.
"""

import statistics
import sys
import time
from dataclasses import asdict, dataclass

import numpy as np
from benchmark_channel import REPEATS, Start, channel_grid
from benchmark_flow import flow_from, new_flow, stable_step
from benchmark_planning import process_cost

from cfdsah.resolved.scheme.flow import STAGES, SWEEPS
from cfdsah.resolved.scheme.team import Team
from cfdsah.resolved.setup.grid import Grid

_COPIES_ALONG, _COPIES_ACROSS = 5, 2
_STEPS = 50
"""In one timing. Ten times the cells take a tenth as many."""
_STREAM_VALUES = 50_000_000
"""Three arrays of 200 MB, which few caches hold."""
_PROJECTION_PASSES = 16
"""The velocity is read (3). The spectrum is written, solved in place, and read (4, and about 1 for its
pivots and padding). The velocity and the pressure are read and written (8). All else stays in the cache."""


@dataclass(frozen=True)
class _Size:
    cells: int
    ns_per_cell_step: float
    ns_per_cell_step_with_heat: float
    second_thread_gain: float | None
    """In elapsed time, without heat. None if the grid is too small for the solver to share it."""


def measure_scaling(start: Start) -> dict[str, object]:
    large = _tiled(start)
    base, tenfold = _measure_size(start, _STEPS), _measure_size(large, _STEPS // 10)
    bandwidth, traffic = _bandwidth(), _bytes_moved()
    megabytes = [_peak_megabytes(each.grid) for each in (start, large)]
    return {
        "base": asdict(base),
        "tenfold": asdict(tenfold),
        "tenfold_cost": round(10 * tenfold.ns_per_cell_step / base.ns_per_cell_step, 1),
        "bytes_per_cell": round(1e6 * (megabytes[1] - megabytes[0]) / (large.grid.cells - start.grid.cells)),
        "bandwidth_gigabytes_per_second": round(bandwidth, 1),
        "bytes_moved_per_cell_step": traffic,
        # The base grid may fit in the cache, and then says nothing of the memory.
        "bandwidth_share": round(traffic / tenfold.ns_per_cell_step / bandwidth, 2),
    }


def _tiled(start: Start) -> Start:
    """The same turbulence and cells, in a box ten times as large."""
    grid, copies = start.grid, (_COPIES_ACROSS, _COPIES_ALONG)
    larger = channel_grid(grid.nx * _COPIES_ALONG, grid.ny, grid.nz * _COPIES_ACROSS)
    return Start(larger, np.tile(start.velocity, copies), np.tile(start.p, copies), start.gradient)


def _measure_size(start: Start, steps: int) -> _Size:
    alone, alone_elapsed = _time_step(start, steps)
    heated, _ = _time_step(start, steps, heat=True)
    gain = None
    if Team(start.grid, 2).size == 2:
        gain = round(alone_elapsed / _time_step(start, steps, threads=2)[1], 2)
    return _Size(start.grid.cells, round(alone, 1), round(heated, 1), gain)


def _time_step(start: Start, steps: int, heat: bool = False, threads: int = 1) -> tuple[float, float]:
    """CPU time and elapsed time, in ns for a cell and step."""
    flow = flow_from(start, heat, threads)
    # The first step compiles or loads the kernels, and touches the buffers.
    flow.step(stable_step(flow))
    clocks = [(time.process_time_ns(), time.perf_counter_ns())]
    for _ in range(REPEATS):
        for _ in range(steps):
            flow.step(stable_step(flow))
        clocks.append((time.process_time_ns(), time.perf_counter_ns()))
    if not np.isfinite(flow.state).all():
        raise SystemExit("Our flow diverged.")
    flow.release()
    cpu, elapsed = np.median(np.diff(clocks, axis=0), axis=0) / (steps * start.grid.cells)
    return float(cpu), float(elapsed)


def _bytes_moved() -> int:
    """For a cell and step without heat, if no field stays in the cache from one sweep to the next.

    This is a count, not a measurement. A sweep reads the old velocity and the pressure. It writes a velocity
    into each buffer that its stages use, and reads the one that the sweep before it left.
    """
    written = [len({STAGES[stage][2] for stage in sweep}) for sweep in SWEEPS]
    return 4 * (sum(4 + 3 * buffers + _PROJECTION_PASSES for buffers in written) + 3 * (len(written) - 1))


def _bandwidth() -> float:
    """What one core reads and writes as it adds two long arrays into a third, in bytes a ns."""
    first, second, total = np.ones((3, _STREAM_VALUES), dtype=np.float32)
    nanoseconds = []
    for _ in range(REPEATS):
        started = time.process_time_ns()
        np.add(first, second, out=total)
        nanoseconds.append(time.process_time_ns() - started)
    return float(3 * total.nbytes / statistics.median(nanoseconds))


def _peak_megabytes(grid: Grid) -> float:
    return process_cost(__file__, *map(str, (grid.nx, grid.ny, grid.nz))).megabytes


def _occupy_memory(grid: Grid) -> None:
    flow = new_flow(grid, heat=True)
    flow.start()
    for _ in range(2):
        flow.step(stable_step(flow))


if __name__ == "__main__":
    _occupy_memory(channel_grid(*map(int, sys.argv[1:])))
