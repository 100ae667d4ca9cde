"""`history.csv`: each sample of a run as f and Nu, for progress and for the report."""

from pathlib import Path

import numpy as np

from cfdsah.base.files import replace_file
from cfdsah.resolved.run.record import GRADIENT, RUNG, WALLS
from cfdsah.resolved.run.stopping import Verdict
from cfdsah.resolved.setup.grid import Array
from cfdsah.resolved.setup.problem import Problem
from cfdsah.solution.fields import Columns

_HISTORY, _PROGRESS = "history.csv", "progress.txt"
_COLUMNS = ("time", "grid", "f", "Nu", "Nu_isothermal")
"""Time is in H/U, at the end of the sample. f is that of the box, with no side walls but its own."""
_STATES = {"short": "averaging", "noisy": "averaging", "drifting": "still drifting", "settled": "settled"}


def write_history(folder: Path, problem: Problem, samples: Array) -> None:
    walls = samples[:, WALLS::2] / samples[:, WALLS + 1 :: 2]
    time = problem.sample_time * np.arange(1, len(samples) + 1)
    columns = (
        time,
        samples[:, RUNG],
        problem.friction(samples[:, GRADIENT]),
        *problem.nusselt(walls[:, [0, -1]].T),
    )
    rows = (",".join(f"{value:.7g}" for value in row) for row in zip(*columns, strict=True))
    replace_file(folder / _HISTORY, "\n".join([",".join(_COLUMNS), *rows, ""]).encode())


def read_history(folder: Path) -> Columns:
    rows = (folder / _HISTORY).read_text(encoding="ascii").splitlines()[1:]
    return dict(zip(_COLUMNS, np.loadtxt(rows, delimiter=",", ndmin=2).T, strict=True)) if rows else {}


def write_progress(folder: Path, problem: Problem, verdict: Verdict, time: float, starting: bool) -> str:
    """The running means in a line, which is returned too."""
    f, Nu = float(problem.friction(verdict.means[:1])[0]), float(problem.nusselt(1 / verdict.means[1:2])[0])
    spread = [
        f" +- {100 * error:.1f} %" * (not starting and verdict.state != "short") for error in verdict.errors
    ]
    state = "starting on a coarser grid" if starting else _STATES[verdict.state]
    line = f"{time:.0f} H/U, {state}: Nu {Nu:.1f}{spread[1]}, f {f:.5f}{spread[0]}"
    replace_file(folder / _PROGRESS, line.encode())
    return line


def read_progress(folder: Path) -> str:
    try:
        return (folder / _PROGRESS).read_text(encoding="ascii", errors="replace")[:200]
    except OSError:
        return ""
