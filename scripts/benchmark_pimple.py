"""Stock pimpleFoam in the benchmark's channel. It is charged by the CPU times in its own log."""

import re
from pathlib import Path

import numpy as np
from benchmark_channel import END, WARM, Run, Start, centred, check_rows, failure, write_input

from cfdsah.foam.build import Toolchain
from cfdsah.foam.polymesh import read_patch
from cfdsah.foam.process import run_foam
from cfdsah.resolved.setup.grid import Array, Grid

_STEP = re.compile(
    r"(?m)^Time = (\S+)\n(?s:.*?)pressure gradient = (\S+)\n(?:(?!.*pressure gradient).*\n)*?"
    r"ExecutionTime = (\S+)"
)


def time_pimple_foam(start: Start, folder: Path, toolchain: Toolchain) -> Run:
    grid = start.grid
    velocity = np.stack([centred(*each) for each in zip(start.velocity, (2, 0, 1), strict=True)], axis=-1)
    # blockMesh numbers its cells by z, y and x.
    write_input(
        "pimpleFoam", folder, grid, end=END, first_step=0.5 * grid.dx / velocity.max(),
        U=velocity.swapaxes(0, 1).reshape(-1, 3).tolist(), p=start.p.swapaxes(0, 1).ravel().tolist(),
    )  # fmt: skip
    _run("blockMesh", folder, toolchain)
    check_rows("blockMesh", np.unique(read_patch(folder, "upstream")[:, :, 1].round(9)), grid)
    steps = _STEP.findall(_run("pimpleFoam", folder, toolchain))
    # The last step writes the fields, and is left out.
    times, gradients, seconds = np.array(steps[:-1], dtype=np.float64).T
    first = int(np.searchsorted(times, WARM))
    return Run(
        begin=float(times[first]),
        end=float(times[-1]),
        steps=len(times) - 1 - first,
        cpu_seconds=float(seconds[-1] - seconds[first]),
        gradient=float(np.average(gradients[first + 1 :], weights=np.diff(times[first:]))),
        u=_read_u(folder / steps[-1][0] / "U", grid),
        u_time=float(steps[-1][0]),
    )


def _run(program: str, folder: Path, toolchain: Toolchain) -> str:
    status = run_foam(toolchain, [program], folder, f"log.{program}")
    log = (folder / f"log.{program}").read_text(encoding="utf-8")
    if status != 0:
        raise failure(program, log)
    return log


def _read_u(path: Path, grid: Grid) -> Array:
    content = path.read_bytes()
    offset = content.index(b"(", content.index(b"internalField")) + 1
    values = np.frombuffer(content, "<f8", 3 * grid.cells, offset)
    return values[::3].reshape(grid.nz, grid.ny, grid.nx).swapaxes(0, 1)
