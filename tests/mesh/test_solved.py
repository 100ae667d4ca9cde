"""Geometries that are the same, or nearly, give the same result on their different meshes."""

import pytest

from cfdsah.foam.solve import solve_case
from cfdsah.shapes import SHAPES, Dimple, Protrusion, Sawtooth, Square, Trapezoid, V
from cfdsah.study import Case, MeshSettings

RIB = {"P_e": 10, "e_D": 0.043}
SECTIONS = [
    "rectangular",
    "trapezoid",
    "triangle",
    "circular",
    "semicircular",
    "chamfered",
    "wedge",
    "polygon",
]


@pytest.fixture(scope="module")
def solve(toolchain, tmp_path_factory):
    """The pressure gradient and the heat-transfer coefficient of a converged case."""

    def run(shape, refinement=1.0):
        case = Case(shape, 9000, mesh=MeshSettings("coarse", refinement))
        solution = solve_case(case, tmp_path_factory.mktemp("solved") / "case", toolchain)
        assert solution.status == "converged", solution.note
        found = solution.measurements
        return found.pressure_gradient, found.wetted_area / found.plate_area / found.temperature_difference

    return run


@pytest.fixture(scope="module")
def square(solve):
    return solve(Square(**RIB))


def test_a_v_at_90_degrees_is_the_transverse_rib(solve, square):
    assert solve(V(alpha=90, W_w=30, **RIB)) == pytest.approx(square, rel=0.01)


def test_wall_layers_agree_with_blocks_on_an_almost_square_rib(solve, square):
    assert solve(Trapezoid(crest_ratio=0.99, **RIB)) == pytest.approx(square, rel=0.015)


def test_results_do_not_jump_where_steep_teeth_change_their_mesh(solve):
    shallow, steep = (solve(Sawtooth(theta=theta, **RIB), 0.6) for theta in (50, 50.01))
    assert steep == pytest.approx(shallow, rel=0.015)


@pytest.mark.parametrize("name", SECTIONS)
def test_every_section_converges_near_the_square_rib(name, solve, square):
    assert solve(SHAPES[name](**RIB)) == pytest.approx(square, rel=0.4)


def test_a_protrusion_has_more_drag_than_a_dimple(solve):
    assert solve(Protrusion(**RIB), 0.6)[0] > solve(Dimple(**RIB), 0.6)[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sawtooth", "inclined", "v", "dimple", "protrusion"])
def test_every_layout_converges_at_its_defaults(name, solve):
    assert min(solve(SHAPES[name](**RIB))) > 0
