"""CaNS in the benchmark's channel. It must be in single precision, and read its input as version 4.1 does.

Its own timer reads the wall clock. So it is charged the difference in CPU time between a long run and a short
one, and neither writes fields or history. One more run writes them, to be checked.
"""

import os
import re
import resource
import statistics
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from benchmark_channel import (
    END,
    REPEATS,
    STRETCH,
    WARM,
    Run,
    Start,
    centred,
    check_rows,
    failure,
    write_input,
)

from cfdsah.foam.child import run_child
from cfdsah.resolved.setup.grid import Field, Grid

_STEP = re.compile(r"Time step #\s*\d+\s*Time =\s*(\S+)")
# One rank needs neither a daemon nor a network.
_ALONE = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}


@dataclass(frozen=True)
class _Process:
    cpu_seconds: float
    times: list[float]
    """At the end of each step."""


def time_cans(start: Start, folder: Path, program: Path, implicit: bool) -> Run:
    """`implicit` treats diffusion across the rows implicitly, which allows a longer but dearer step."""
    grid, data = start.grid, folder / "data"

    def run(end: float, output: bool = False) -> _Process:
        write_input("CaNS", folder, grid, stretch=STRETCH, end=end, implicit=implicit, output=output)
        return _run(program, folder)

    _write_checkpoint(start, data)
    pairs = [(run(WARM), run(END)) for _ in range(REPEATS)]
    times, first = run(END, output=True).times, len(pairs[0][0].times) - 1
    if any(long.times != times for _, long in pairs):
        raise SystemExit("The timed runs of CaNS took other steps than the run that is checked.")
    check_rows("CaNS", np.loadtxt(data / "grid.out")[:-1, 1], grid)
    gradients = -np.loadtxt(data / "forcing.out")[:, 1]
    return Run(
        begin=times[first],
        end=times[-1],
        steps=len(times) - 1 - first,
        cpu_seconds=statistics.median(long.cpu_seconds - short.cpu_seconds for short, long in pairs),
        gradient=float(np.average(gradients[first + 1 :], weights=np.diff(times[first:]))),
        u=centred(np.roll(_read_field(data / "fld_u.bin", grid), 1, axis=2), 2),
        u_time=times[-1],
    )


def _write_checkpoint(start: Start, data: Path) -> None:
    """The walls of CaNS face its z, so its arrays lie as ours do. It keeps a velocity on the high face."""
    u, v, w = (np.roll(faces, -1, axis) for faces, axis in zip(start.velocity, (2, 0, 1), strict=True))
    data.mkdir(parents=True)
    for name, values in {"u": u, "v": w, "w": v, "p": start.p}.items():
        # The time and the number of the step follow the values.
        np.append(values, [0, 0]).astype(np.float32).tofile(data / f"fld_{name}.bin")


def _read_field(path: Path, grid: Grid) -> Field:
    return np.fromfile(path, np.float32, grid.cells).reshape(grid.ny, grid.nz, grid.nx)


def _run(program: Path, folder: Path) -> _Process:
    before = _children_cpu_seconds()
    with (folder / "log").open("wb") as stream:
        status = run_child([str(program.resolve())], folder, os.environ | _ALONE, stream)
    cpu_seconds = _children_cpu_seconds() - before
    log = (folder / "log").read_text(encoding="utf-8", errors="replace")
    # It also exits with 0 when it gives up on a flow, but then omits its closing word.
    if status != 0 or "*** Fim ***" not in log:
        raise failure("CaNS, which must be built in single precision,", log)
    return _Process(cpu_seconds, [float(time) for time in _STEP.findall(log)])


def _children_cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime
