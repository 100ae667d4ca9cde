"""Real OpenFOAM against exact solutions, invariances and published laws."""

import math
from dataclasses import replace
from statistics import fmean

import pytest
from pytest import approx

from cfdsah.foam.stock import run_simple_foam
from cfdsah.foam.write import write_case
from cfdsah.post.performance import along_duct
from cfdsah.shapes import Sawtooth, Smooth, Square, Trapezoid
from cfdsah.study.case import Case
from cfdsah.study.settings import Duct, Lengths, MeshSettings, Model, SolverSettings

COARSE = MeshSettings("coarse")
CHANNEL = Duct(width=math.inf)
LAMINAR = Model("laminar")
SQUARE = Case(Square(P_e=8, e_D=0.043), 9000, mesh=COARSE)


@pytest.mark.parametrize("Re", [100, 1500])
def test_laminar_channel_has_the_exact_friction_and_heat_transfer(performance, Re):
    row = performance(Case(Smooth(), Re, CHANNEL, model=LAMINAR, mesh=COARSE))
    assert row.f * Re == approx(24, rel=0.005)
    assert row.Nu == approx(5.385, rel=0.005)


def test_laminar_square_duct_has_the_exact_friction(performance):
    duct = Duct(width=0.025, height=0.025, side_walls=True)
    assert performance(Case(Smooth(), 500, duct, model=LAMINAR, mesh=COARSE)).f * 500 == approx(
        14.227, rel=0.01
    )


def test_smooth_duct_is_nearer_to_dittus_boelter_than_the_report(performance):
    deviations = [
        abs(performance(Case(Smooth(), Re)).Nu / (0.024 * Re**0.8 * 0.71**0.4) - 1)
        for Re in (3000, 6000, 9000, 12000, 15000)
    ]
    assert fmean(deviations) < 0.0985  # Singh and Singh (2017), Table 1


def test_heat_transfer_does_not_depend_on_the_flux(performance):
    assert performance(replace(SQUARE, duct=Duct(heat_flux=37))).Nu == approx(
        performance(SQUARE).Nu, rel=1e-6
    )


@pytest.mark.parametrize("change", [{"pitches": 2}, {"rib_position": 0.15}, {"rib_position": 0.85}], ids=str)
def test_results_do_not_depend_on_how_the_period_is_cut(performance, change):
    row, reference = performance(replace(SQUARE, mesh=replace(COARSE, **change))), performance(SQUARE)
    assert (row.Nu, row.f) == approx((reference.Nu, reference.f), rel=0.005)


def test_results_do_not_depend_on_the_size_of_the_duct(performance):
    row, reference = performance(replace(SQUARE, duct=Duct(width=3, height=0.25))), performance(SQUARE)
    assert (row.Nu, row.f) == approx((reference.Nu, reference.f), rel=0.001)


def test_saw_tooth_of_vanishing_depth_is_the_square_rib(performance):
    row = performance(replace(SQUARE, shape=Sawtooth(P_e=8, e_D=0.043, tooth_depth=0.005, theta=5)))
    square = performance(SQUARE)
    assert (row.Nu, row.Nu_wetted, row.f) == approx((square.Nu, square.Nu_wetted, square.f), rel=0.01)


def test_vanishing_steep_teeth_differ_from_the_square_rib_by_their_heated_area_alone(performance):
    # However shallow, flanks at 45 degrees have sqrt(2) times the heated area of a flat crest.
    # At medium, because the one cell that spans such a flank puts f 1 % high on the coarse mesh.
    row = performance(Case(Sawtooth(P_e=8, e_D=0.043, tooth_depth=0.01, theta=45), SQUARE.Re))
    square = performance(Case(SQUARE.shape, SQUARE.Re))
    assert (row.Nu_wetted, row.f) == approx((square.Nu_wetted, square.f), rel=0.01)
    assert row.Nu / row.Nu_wetted == approx(1.25 + (math.sqrt(2) - 1) / 8, rel=0.002)


def test_square_rib_adds_a_quarter_to_the_area_at_a_pitch_of_eight(performance):
    assert performance(SQUARE).Nu / performance(SQUARE).Nu_wetted == approx(1.25)


def test_converged_results_are_those_of_a_run_three_times_as_long(performance, solved):
    longer = replace(SQUARE, solver=SolverSettings(min_iterations=3 * solved(SQUARE).iterations))
    assert solved(longer).iterations >= 3 * solved(SQUARE).iterations
    row, reference = performance(SQUARE), performance(longer)
    assert (row.Nu, row.f) == approx((reference.Nu, reference.f), rel=0.001)


@pytest.mark.parametrize(
    "case",
    [
        SQUARE,
        replace(SQUARE, shape=Trapezoid(P_e=8, e_D=0.043)),
        Case(Sawtooth(P_e=8, e_D=0.043), 9000, mesh=replace(COARSE, refinement=0.6)),
    ],
    ids=lambda case: case.shape.name,
)
def test_flow_equals_that_of_stock_simple_foam(toolchain, solved, tmp_path, case):
    write_case(case, tmp_path)
    stock = run_simple_foam(tmp_path, toolchain, 2000).gradients
    assert stock[-1] == approx(stock[-300], rel=0.0005)
    assert solved(case).measurements.pressure_gradient / case.air.density == approx(stock[-1], rel=0.003)


@pytest.mark.parametrize("shape", [Smooth(), Square(P_e=12, e_D=0.043)], ids=lambda shape: shape.name)
def test_developing_duct_reaches_the_periodic_result(performance, solved, shape):
    periodic = Case(shape, 6000, mesh=COARSE)
    case = replace(periodic, duct=Duct(lengths=Lengths(entry=0.3, test=1.5, exit=0.2)))
    stations = along_duct(case, solved(case), solved(case.baseline()))
    assert (stations[-4].Nu, stations[-4].f) == approx(
        (performance(periodic).Nu, performance(periodic).f), rel=0.03
    )
    if isinstance(shape, Smooth):
        assert stations[0].Nu > 1.2 * stations[-4].Nu  # the thermal entrance


@pytest.mark.parametrize(
    "model",
    ["k-epsilon", "rng-k-epsilon", "realizable-k-epsilon", "k-omega", "k-omega-sst", "launder-sharma"],
)
def test_stock_models_converge_to_turbulent_flow_and_warn_where_wrong(performance, model):
    smooth = performance(Case(Smooth(), 15000, CHANNEL, model=Model(model), mesh=COARSE))
    ratio = smooth.f / (0.085 * 15000**-0.25)
    if model.endswith("k-epsilon"):
        assert ratio > 1.15 and "wall damping" in smooth.note
    else:
        assert ratio == approx(1, abs=0.15) and "warning" not in smooth.note
    assert "for comparison only" in performance(replace(SQUARE, model=Model(model))).note
