"""The definitions, on made-up measurements whose results follow by hand."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from cfdsah.foam.summary import objections
from cfdsah.post.performance import evaluate
from cfdsah.shapes import Smooth, Square
from cfdsah.solution import Measurements, Solution
from cfdsah.study.case import Case
from cfdsah.study.settings import Air, Duct, Wall

# D = 0.04 m and U = 5 m/s
AIR = Air(density=1, viscosity=2e-5, conductivity=0.025)
ROUGH = Case(Square(P_e=8, e_D=0.04), 10_000, Duct(width=0.1, height=0.025), AIR)


def solution(gradient, difference, wetted=1.0, status="converged", note=""):
    measured = Measurements(gradient, difference, wetted, 1.0, 1, 0.5, 0.3, 0, 0, 0, 0)
    return Solution(status, measured, 100, 50, 1.0, note)


def test_a_row_follows_the_definitions():
    row = evaluate(ROUGH, solution(30, 32, wetted=1.25), solution(8, 50))
    assert (row.Nu_wetted, row.Nu, row.Nu_smooth) == approx((50, 62.5, 32))
    # The smooth wall's shear is 8 * 0.025 / 2 = 0.1 Pa, and two side walls add 0.2 / 0.1 Pa/m.
    assert (row.f, row.f_smooth) == approx((32 * 0.04 / 50, 0.1 / 12.5))
    assert approx(62.5 / 32 / 3.2 ** (1 / 3)) == row.THPP
    assert row.e_plus == approx(400 * math.sqrt(0.0128))


def test_meshed_side_walls_are_not_counted_twice():
    case = replace(ROUGH, duct=replace(ROUGH.duct, side_walls=True))
    assert evaluate(case, solution(30, 32), solution(8, 50)).f == approx(30 * 0.04 / 50)


@given(width=st.floats(0.03, 10), gradient=st.floats(0.1, 100))
def test_smooth_friction_is_the_wall_shear_over_the_dynamic_pressure(width, gradient):
    case = Case(Smooth(), 10_000, Duct(width=width), AIR)
    row = evaluate(case, solution(gradient, 40), None)
    assert row.f == approx(gradient * 0.025 / 2 / (case.velocity**2 / 2))
    assert approx(1) == row.THPP


@pytest.mark.parametrize(
    ("baseline", "status"),
    [
        (None, "pending"),
        (solution(8, 50, status="unconverged"), "unconverged"),
        (Solution("failed", None, 0, 0, 0), "failed"),
    ],
)
def test_a_row_is_not_converged_without_its_baseline(baseline, status):
    row = evaluate(ROUGH, solution(30, 32), baseline)
    assert (row.status, row.f, row.THPP) == (status, None, None)
    assert "baseline" in row.note


@pytest.mark.parametrize("balance", ["mass", "force", "heat"])
def test_a_balance_that_is_off_by_more_than_a_thousandth_is_an_objection(balance):
    closed = solution(30, 32).measurements
    assert objections("settled", replace(closed, **{f"{balance}_imbalance": 0.0009})) == []
    assert balance in objections("settled", replace(closed, **{f"{balance}_imbalance": 0.0011}))[0]


def with_wall_data(difference, isothermal, heated_area=None):
    plain = solution(30, difference, wetted=1.25)
    measured = replace(plain.measurements, isothermal_difference=isothermal, heated_area=heated_area)
    return replace(plain, measurements=measured)


def test_nu_is_the_total_heat_over_the_plate_whatever_is_heated():
    case = replace(ROUGH, wall=Wall("isothermal", heated_ribs=False))
    row = evaluate(case, with_wall_data(32, 16, heated_area=0.8), solution(8, 50))
    assert (row.Nu, row.Nu_wetted, row.Nu_isothermal, row.note) == approx((40, 32, 80, ""))


@pytest.mark.parametrize(("isothermal", "warned"), [(30.1, False), (29.9, True), (None, False)])
def test_a_flux_row_warns_where_an_isothermal_wall_gives_over_a_third_more(isothermal, warned):
    row = evaluate(ROUGH, with_wall_data(40, isothermal), solution(8, 50))
    assert ('heating = "isothermal"' in row.note) is warned
    assert row.status == "converged"
