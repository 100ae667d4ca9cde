"""The smooth channel that every time-resolved program is given, and what each of them hands back.

Lengths are in duct heights, and times in duct heights over the bulk velocity.
"""

import math
from dataclasses import dataclass
from pathlib import Path

import jinja2
import numpy as np

from cfdsah.resolved.setup.grid import Array, Field, Grid
from cfdsah.resolved.setup.problem import Problem
from cfdsah.shapes import Smooth
from cfdsah.study import Case, Duct, Model

PROBLEM = Problem(Case(Smooth(), 10_000, Duct(width=math.inf), model=Model("resolved")))
STRETCH = 3.3
"""Of the rows, by a tanh, since CaNS reads no grid. The first of 56 rows is about 1.5 wall units high."""
WARM, END = 0.25, 2.25
"""Each program is timed between these times. Its start-up and its first steps come before."""
REPEATS = 3
"""A timing of a few seconds is the median of so many."""
_CELL_LENGTH, _CELL_WIDTH = 0.05, 0.025
"""About 16 and 8 wall units."""
_TEMPLATES = Path(__file__).with_name("benchmark_templates")


@dataclass(frozen=True, eq=False)
class Start:
    """The field at time 0."""

    grid: Grid
    velocity: Field
    """By component, y, z and x, on the low face of each cell."""
    p: Field
    gradient: float


@dataclass(frozen=True, eq=False)
class Run:
    """The timed steps of one program. They begin and end where its own steps fall."""

    begin: float
    end: float
    steps: int
    cpu_seconds: float
    gradient: float
    """The mean of -dp/dx over them."""
    u: Array
    """At the cells' centres, by y, z and x, at `u_time`."""
    u_time: float

    @property
    def cost(self) -> float:
        """CPU seconds for a unit of simulated time."""
        return self.cpu_seconds / (self.end - self.begin)


def channel_grid(nx: int, ny: int, nz: int) -> Grid:
    """More cells in x and z make a larger box."""
    y = 0.5 + 0.5 * np.tanh(STRETCH * np.linspace(-0.5, 0.5, ny + 1)) / np.tanh(STRETCH / 2)
    return Grid(nx * _CELL_LENGTH, nz * _CELL_WIDTH, nx, nz, y, (nx, nz))


def centred(faces: Field, axis: int) -> Array:
    """From low faces to centres. Rolling serves in y too, because v is 0 on both walls."""
    return (faces.astype(np.float64) + np.roll(faces, -1, axis)) / 2


def write_input(program: str, folder: Path, grid: Grid, **values: object) -> None:
    """Fill in all of a program's templates."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    for name in templates.list_templates(filter_func=lambda name: name.startswith(f"{program}/")):
        path = folder / Path(name).relative_to(program).with_suffix("")
        path.parent.mkdir(parents=True, exist_ok=True)
        text = templates.get_template(name).render(values, grid=grid, viscosity=PROBLEM.viscosity)
        path.write_text(text, encoding="utf-8")


def check_rows(program: str, faces: Array, grid: Grid) -> None:
    """Stop unless the faces in y that the program made for itself are ours."""
    if faces.shape != grid.y.shape or not np.allclose(faces, grid.y, rtol=0, atol=1e-6):
        raise SystemExit(f"{program} made other rows of cells than ours: {faces}.")


def failure(program: str, log: str) -> SystemExit:
    """The log is quoted, as its folder is temporary."""
    return SystemExit(f"{program} failed. Its log ends:\n" + "\n".join(log.splitlines()[-25:]))
