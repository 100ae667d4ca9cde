"""Laminar flow from a case to its row, against exact solutions and OpenFOAM's body-fitted meshes."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfdsah import sweep
from cfdsah.shapes import (
    Aerofoil,
    Arc,
    Baffle,
    Circular,
    Cone,
    Dimple,
    Pattern,
    RibGroove,
    Ribs,
    Square,
    V,
    Wavy,
)
from cfdsah.study import MeshSettings, Model, Wall
from cfdsah.sweep.solvers import solver_for

RIB = {"P_e": 5, "e_D": 0.1}


def test_a_smooth_channel_meets_the_exact_solutions(resolved, tmp_path):
    cases = [resolved(), resolved(heating="isothermal"), resolved(rough_walls=2), resolved(width=0.3)]
    results = sweep.run_study(cases, tmp_path, cores=1)
    assert results.all_converged
    # Shah and London 1978. The last duct's D is 12/13 of the channel's, and so are its Nu and f Re.
    for row, Nu, share in zip(results.rows, (5.385, 5.385, 8.235, 5.385), (1, 1, 1, 12 / 13), strict=True):
        assert (row["Nu"], row["Nu_isothermal"], row["f"] * 500) == approx(
            np.array([Nu, Nu, 24]) * share, rel=0.005
        )
        assert row["note"] == "the flow is laminar"


@pytest.mark.parametrize(
    ("shape", "width", "walls"),
    [
        (Square(**RIB), np.inf, [Wall(), Wall("flux", False), Wall("isothermal", False)]),
        (Circular(**RIB), np.inf, [Wall()]),
        (V(P_e=4, e_D=0.16, W_w=2), 0.05, [Wall()]),
        pytest.param(Dimple(P_e=4, e_D=0.12, diameter=3), np.inf, [Wall()], marks=pytest.mark.slow),
        (
            RibGroove(**RIB, section="square"),
            np.inf,
            [Wall(), Wall("flux", False), Wall("isothermal", False)],
        ),
        pytest.param(Cone(P_e=3, e_D=0.12), np.inf, [Wall()], marks=pytest.mark.slow),
        pytest.param(
            Pattern(P_e=4, e_D=0.12, span=4, paths=[[(0, 0), (4, 4)]]),
            np.inf,
            [Wall()],
            marks=pytest.mark.slow,
        ),
    ],
    ids=["square", "wire", "v", "dimple", "rib and groove", "cone", "slanted"],
)
def test_immersed_ribs_agree_with_a_body_fitted_mesh(toolchain, resolved, tmp_path, shape, width, walls):
    ours = [replace(resolved(shape, 200, width=width), wall=wall) for wall in walls]
    fitted = [replace(case, model=Model("laminar"), mesh=MeshSettings()) for case in ours]
    results = sweep.run_study(ours + fitted, tmp_path, cores=1)
    assert results.all_converged
    # The manual states the first. Caps and plan views have a looser bound, and no figure there.
    tolerance = 0.004 if isinstance(shape.geometry(ours[0].duct), Ribs) else 0.02
    for mine, other in zip(results.cases, results.cases[len(ours) :], strict=False):
        for name in ("f", "Nu", "Nu_isothermal"):
            assert mine.row[name] == approx(other.row[name], rel=tolerance), (name, mine.case.wall)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("shape", "keys"),
    [
        (Wavy(P_e=4, e_D=0.1, along=True), {}),
        slow(Wavy(P_e=4, e_D=0.1, form="zigzag"), {}),
        slow(Wavy(**RIB), {"rough_walls": 2, "opposite": "staggered"}),
        slow(Aerofoil(P_e=8, e_D=0.1), {}),
        slow(Baffle(P_e=2, e_D=0.4), {}),
        slow(Baffle(P_e=3, e_D=0.25, lean=30), {}),
        slow(Baffle(P_e=2, e_D=0.3, alpha=60, W_w=2, thickness=0.2), {"width": 0.05, "resolution": "coarse"}),
    ],
    ids=repr,
)
def test_waves_baffles_and_sections_agree_with_a_body_fitted_mesh(toolchain, resolved, tmp_path, shape, keys):
    case = resolved(shape, 50, **keys)
    mine, other = sweep.run_study([case, replace(case, model=Model("laminar"))], tmp_path, cores=1).rows
    for name in ("f", "Nu", "Nu_isothermal"):
        assert mine[name] == approx(other[name], rel=0.01), name


@pytest.mark.slow
def test_over_a_sharp_curved_edge_f_comes_to_the_body_fitted_value_at_first_order(
    toolchain, resolved, tmp_path
):
    arc = Arc(P_e=4, e_D=0.16, W_w=2, section="chamfered")
    cases = [resolved(arc, 50, width=0.08, resolution=each) for each in ("coarse", "medium")]
    coarse, medium, other = sweep.run_study(
        [*cases, replace(cases[1], model=Model("laminar"))], tmp_path
    ).rows
    assert medium["f"] + (medium["f"] - coarse["f"]) / 0.4 == approx(other["f"], rel=0.003)
    for name in ("Nu", "Nu_isothermal"):
        assert coarse[name] == approx(other[name], rel=0.01), name


@pytest.mark.parametrize("opposite", ["inline", "staggered"])
def test_two_rough_walls_agree_with_a_body_fitted_mesh(toolchain, resolved, tmp_path, opposite):
    case = resolved(Square(P_e=6, e_D=0.08), 150, rough_walls=2, opposite=opposite)
    ours = [case, replace(case, wall=Wall("isothermal", False))]
    fitted = [replace(each, model=Model("laminar")) for each in ours]
    results = sweep.run_study(ours + fitted, tmp_path, cores=1)
    assert results.all_converged
    for mine, other in zip(results.rows, results.rows[2:], strict=False):
        for name in ("f", "Nu", "Nu_isothermal"):
            assert mine[name] == approx(other[name], rel=0.02), (name, mine["wall"])


@pytest.mark.parametrize(
    "wall", [Wall("isothermal"), Wall("isothermal", False), Wall()], ids=lambda wall: wall.label
)
def test_the_map_of_local_nu_adds_up_to_the_rows(resolved, tmp_path, wall):
    case = replace(resolved(Square(**RIB), 200, resolution="coarse"), wall=wall)
    (result,) = sweep.run_study([case], tmp_path, cores=1).cases
    local = solver_for(case).read_absorber(case, result.folder).values["Nu"]
    if wall.heating == "isothermal":
        assert local.mean() == approx(result.row["Nu"], rel=0.005)
    else:
        # The mean of the local coefficients is above the coefficient of the mean temperature.
        assert result.row["Nu"] < local.mean() < 1.15 * result.row["Nu"]


def test_long_waves_that_run_with_the_flow_meet_lubrication_theory(resolved, tmp_path):
    """Each strip carries the flow of a plane channel of its own height h, which grows as h cubed."""
    case = resolved(Wavy(P_e=60, e_D=0.1, along=True), 50, resolution="coarse", heating="isothermal")
    (row,) = sweep.run_study([case], tmp_path, cores=1, baselines=False).rows
    assert row["f"] * 50 == approx(24 / (0.9**3 + 1.5 * 0.9 * 0.1**2), rel=0.01)


def test_a_grid_study_bounds_the_true_error(resolved, tmp_path):
    (row,) = sweep.run_study([resolved(sampling_error=0.002)], tmp_path, grid_study=True, cores=1).rows
    assert abs(row["f"] * 500 / 24 - 1) < row["f_gci"] < 0.01


def test_a_plane_channel_has_nu_and_f_without_its_baseline(resolved, tmp_path):
    case = resolved(Square(**RIB), 200, resolution="coarse")
    (alone,) = sweep.run_study([case], tmp_path, baselines=False).rows
    (whole,) = sweep.run_study([case], tmp_path).rows
    assert (alone["status"], alone["THPP"], whole["status"]) == ("pending", None, "converged")
    assert (alone["Nu"], alone["f"]) == (whole["Nu"], whole["f"])
