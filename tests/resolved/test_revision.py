"""Results are identified by the method's declared revision, so they must not move while it stands.

If this fails, either the change is a mistake, or it needs a new `REVISION` and new values under that name.
Turbulence makes rounding grow, so a turbulent run is pinned by its grid and by its first samples.
"""

import pytest

from cfdsah.resolved.problem import Problem
from cfdsah.resolved.record import GRADIENT
from cfdsah.resolved.revision import REVISION, revision_of
from cfdsah.resolved.run import solve_case
from cfdsah.resolved.simulation import Simulation
from cfdsah.resolved.sizing import grid_for
from cfdsah.study.shapes import Circular, Dimple, Sawtooth, Smooth, Square, V

RIB = {"P_e": 8, "e_D": 0.04}
SHAPES = {
    "smooth": Smooth(), "square": Square(**RIB), "wire": Circular(**RIB), "saw-tooth": Sawtooth(**RIB),
    "v": V(**RIB, W_w=6), "dimple": Dimple(**RIB),
}  # fmt: skip
PINNED = {
    "resolved-1": {
        "smooth": (100, 58, 144, 0.0106507, 1, 232.215, 1.0986, 237.39),
        "v": (320, 69, 144, 0.0329527, 1, 185.568, 2.86578, 241.728),
        "dimple": (200, 71, 128, 0.0120204, 1, 228.798, 1.16067, 237.032),
        "laminar": (1240, 0.0364348, 553.251, 471.99),
    },
    "resolved-1+rolls-1": {
        "square": (320, 69, 180, 0.0320523, 1, 192.286, 2.57058, 241.873),
        "wire": (320, 69, 180, 0.0382775, 1, 194.747, 2.98567, 242.468),
        "saw-tooth": (320, 69, 240, 0.0196136, 1, 209.365, 1.8743, 238.099),
    },
}
"""For each shape: the cells at `medium`, and the means of a run's second sample. Then a laminar result."""


def turbulent(resolved, shape):
    grid = grid_for(Problem(resolved(shape, 10_000, width=0.3)))
    run = Simulation(Problem(resolved(shape, 5000, width=0.3, resolution="coarse", box=0.5)), 1)
    while len(run.samples) < 2:
        run.advance()
    return grid.nx, grid.ny, grid.nz, *run.samples[-1, GRADIENT:]


def laminar(resolved, folder):
    solution = solve_case(resolved(Circular(P_e=5, e_D=0.1), 200, resolution="coarse"), folder)
    found = solution.measurements
    return solution.cells, found.pressure_gradient, found.temperature_difference, found.isothermal_difference


@pytest.mark.parametrize("name", SHAPES)
def test_a_grid_and_the_start_of_a_run_stand_while_the_revision_does(resolved, name):
    pinned = PINNED[revision_of(resolved(SHAPES[name], 5000, width=0.3))][name]
    assert turbulent(resolved, SHAPES[name]) == pytest.approx(pinned, rel=1e-3)


def test_a_laminar_result_stands_while_the_revision_does(resolved, tmp_path):
    assert laminar(resolved, tmp_path) == pytest.approx(PINNED[REVISION]["laminar"], rel=3e-4)
