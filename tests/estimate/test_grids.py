"""The resolved grid's error, in a made-up world where it is known."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfdsah.estimate.corrector import estimate
from cfdsah.estimate.grids import GridErrors, measure_grids, terms, terms_of
from cfdsah.estimate.rows import Row
from cfdsah.shapes import Baffle, Pattern, Smooth, Square, V, Wavy
from cfdsah.study import Case, Duct

SQUARES = {"coarse": 1.96, "medium": 1, "fine": 1 / 1.96}
BIASES = np.array([[-0.05, -0.06, -0.04], [0.03, 0.04, 0.02]])
GRIDS = GridErrors(BIASES, np.array([0.02, 0.008]), 0.005, np.array([2.0, 3.0]), np.zeros(4), np.zeros(2))


def spoilt(run, logarithms):
    names = ("Nu", "Nu_isothermal", "f")
    values = {
        name: getattr(run.performance, name) * math.exp(x) for name, x in zip(names, logarithms, strict=True)
    }
    return replace(run, performance=replace(run.performance, **values))


def test_the_terms_count_a_cell_s_length_in_rib_heights_and_in_wall_units():
    case = Case(Square(P_e=10, e_D=0.04), 5000)
    cell = 0.04 * case.duct.hydraulic_diameter / 8
    wall_unit = case.air.viscosity / case.air.density / (case.velocity * math.sqrt(0.03 / 2))
    assert terms(case, cell, 0.03) == approx([(4 / 8) ** 2, (cell / wall_unit / 10) ** 2], rel=1e-6)
    assert not terms(Case(Smooth(), 5000), cell, 0.01).any()
    assert terms(Case(Wavy(P_e=2, e_D=0.02, along=True), 5000), cell, 0.01)[0] == approx(0, abs=1e-6)


@pytest.mark.parametrize("resolution", SQUARES)
def test_a_row_that_is_only_resolved_loses_the_measured_bias_of_its_grid(world, resolution):
    case = Case(Square(P_e=10, e_D=0.04), 5000)
    run = world.run(case, resolution=resolution)
    row = Row(run.case, run.performance, (run,), world.row(case.baseline()))
    ((found, _),) = estimate(replace(world.prior, grids=GRIDS), [row])
    Nu, _, f = terms_of(run) @ GRIDS.biases * SQUARES[resolution]
    assert Nu < -0.01
    assert found.Nu_corrected == approx(run.performance.Nu / math.exp(Nu), rel=1e-3)
    assert found.f_corrected == approx(run.performance.f / math.exp(f), rel=1e-3)


def test_beyond_what_was_measured_the_bias_stays_and_the_deviation_grows(world):
    run = world.run(Case(Baffle(P_e=3, e_D=0.3), 10_000))
    near, far = (replace(run, performance=replace(run.performance, f=f)) for f in (0.4, 1.6))
    assert GRIDS.bias(far) == approx(GRIDS.bias(near)) and abs(GRIDS.bias(far)).max() < 0.13
    less, more = (GRIDS.deviations(run.case, run.sizes, f)[0] for f in (0.4, 1.6))
    assert more == approx(2 * less, rel=0.02)


def test_a_run_in_a_cramped_box_gives_a_lower_estimate_whose_band_holds_a_long_box_s_value(world):
    case = Case(V(P_e=8, e_D=0.043, W_w=6), 6000)
    run = world.run(case)
    roomy, cramped = (
        estimate(world.prior, [Row(run.case, run.performance, (each,), world.row(case.baseline()))])[0][0]
        for each in (run, replace(run, sizes=replace(run.sizes, cramping=1)))
    )
    assert cramped.Nu_corrected < 0.95 * roomy.Nu_corrected
    for share in (1, 50.65 / 59.27):  # the least and the most that a box has been seen to matter
        assert cramped.Nu_corrected == approx(share * run.performance.Nu, rel=cramped.Nu_band)


def test_a_run_of_a_plan_view_is_trusted_less_than_that_of_a_plain_rib_and_least_on_an_unfitted_grid(world):
    def band(shape, **walls):
        case = Case(shape, 5000, Duct(**walls))
        run = world.run(case, error=0.001)
        row = Row(run.case, run.performance, (run,), world.row(case.baseline()))
        return estimate(world.prior, [row])[0][0].Nu_band

    cross = Pattern(P_e=10, e_D=0.05, paths=(((0, 1), (4, 5)), ((4, 1), (0, 5))), span=8)
    # On unfitted grids, runs of that cross lay 11 % apart, so each about 5.5 % from their mean.
    assert band(Square(P_e=10, e_D=0.05)) < band(cross) < 0.055 < band(cross, side_walls=True)


def test_runs_on_three_grids_give_back_the_biases_and_the_spreads(world):
    random, ladders = np.random.default_rng(0), []
    for case in world.draw(random, 60):
        own = terms_of(world.run(case))
        first, third = random.normal(0, GRIDS.spreads[:, None] * math.hypot(0.5, *own), (2, 3))
        errors = {
            name: own @ GRIDS.biases * square
            + third * square**1.5
            + first * math.sqrt(square)
            + random.normal(0, 0.005, 3)
            for name, square in SQUARES.items()
        }
        ladders.append(
            [spoilt(world.run(case, error=0.01, resolution=name), x) for name, x in errors.items()]
        )
    found = measure_grids(ladders, GRIDS)
    assert found.biases == approx(GRIDS.biases, abs=0.015)
    assert found.spreads == approx(GRIDS.spreads, rel=0.3)  # 14 % from seed to seed
