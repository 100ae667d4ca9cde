"""Results are identified by the method's declared revision, so they must not move while it stands.

If this fails, either the change is a mistake, or it needs a new `REVISION` and new values under that name.
Turbulence makes rounding grow, so a turbulent run is pinned by its grid and by its first samples.
"""

import pytest

from cfdsah.resolved.revision import REVISION, REVISIONS, revision_of
from cfdsah.resolved.run.record import GRADIENT
from cfdsah.resolved.run.simulation import Simulation
from cfdsah.resolved.run.solve import solve_case
from cfdsah.resolved.setup.ends import fitted_grid
from cfdsah.resolved.setup.problem import Problem
from cfdsah.shapes import Circular, Dimple, Pin, Sawtooth, Smooth, Square, V

RIB = {"P_e": 8, "e_D": 0.04}
SHAPES = {
    "smooth": Smooth(), "square": Square(**RIB), "wire": Circular(**RIB), "saw-tooth": Sawtooth(**RIB),
    "v": V(**RIB, W_w=6), "shallow v": V(**RIB, W_w=6, alpha=45), "dimple": Dimple(**RIB), "pin": Pin(**RIB),
}  # fmt: skip
PINNED = {
    "resolved-3": {
        "smooth": (100, 58, 144, 0.010627, 1, 232.291, 1.09873, 237.401),
        "square": (200, 56, 216, 0.0319402, 1, 177.53, 2.58125, 240.701),
        "wire": (200, 56, 216, 0.033482, 1, 191.862, 2.73054, 241.59),
        "saw-tooth": (200, 56, 240, 0.0156352, 1, 202.214, 1.62057, 236.48),
        "dimple": (200, 75, 128, 0.0120296, 1, 228.43, 1.16788, 237.026),
        "laminar": (1240, 0.0364348, 553.251, 471.99),
    },
    "resolved-3+long-1": {"shallow v": (576, 64, 150, 0.0286803, 1, 186.113, 2.92427, 241.671)},
    "resolved-3+long-1+steep-1": {"v": (378, 57, 150, 0.0302701, 1, 187.221, 2.81742, 242.65)},
    "resolved-3+ends-1": {"pin": (320, 64, 200, 0.0155719, 1.0, 212.377, 1.85506, 237.169)},
}
"""For each shape: the cells at `medium`, and the means of a run's second sample. Then a laminar result."""


def turbulent(resolved, shape):
    grid = fitted_grid(Problem(resolved(shape, 10_000, width=0.3)))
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
    pinned = PINNED[revision_of(resolved(SHAPES[name], 10_000, width=0.3))][name]
    assert turbulent(resolved, SHAPES[name]) == pytest.approx(pinned, rel=1e-3)


def test_stored_results_are_looked_for_under_every_revision():
    assert set(PINNED) <= set(REVISIONS)


def test_a_laminar_result_stands_while_the_revision_does(resolved, tmp_path):
    assert laminar(resolved, tmp_path) == pytest.approx(PINNED[REVISION]["laminar"], rel=3e-4)
