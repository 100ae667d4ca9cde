"""Estimates in a made-up world, whose truth is known."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from cfdsah.estimate.choose import Option, Planner
from cfdsah.estimate.corrector import estimate
from cfdsah.estimate.leaders import leaders
from cfdsah.estimate.prior import Prior, atlas_prior
from cfdsah.estimate.rows import Row, Sizes
from cfdsah.shapes import Arc, Pattern, Polygon, Rectangular, Smooth, Square, Trapezoid, V, Wedge
from cfdsah.study import Air, Case, Duct, Lengths, MeshSettings, Model, SolverSettings, Wall

RIB = {"P_e": 10, "e_D": 0.04}
CENTRE = Case(Square(**RIB), 9000)
CELL = 0.0005
STUDY = [
    Case(Trapezoid(P_e=P_e, e_D=0.04, base=3), Re) for P_e in (6, 9, 14, 25) for Re in (4000, 7000, 12_000)
]


def one(world, case, *runs):
    return estimate(world.prior, [world.row(case, *runs)])[0]


def test_new_geometries_lie_inside_their_bands_and_far_nearer_than_the_model(world):
    cases = list(world.draw(np.random.default_rng(1), 120))
    found = [each for each, _ in estimate(world.prior, [world.row(case) for case in cases])]
    truth = np.array([world.run(case).performance.Nu for case in cases])
    errors = np.abs(np.log([each.Nu_corrected for each in found] / truth))
    assert np.mean(errors <= np.log1p([each.Nu_band for each in found])) > 0.9
    assert errors.mean() < 0.03 < np.abs(np.log([world.ratio(case) for case in cases])).mean() / 4
    assert {each.basis for each in found} == {"atlas"}


def test_a_smooth_row_takes_the_table_whatever_its_model_and_its_THPP_is_one(world):
    for model in (Model(), Model("k-epsilon")):
        case = Case(Smooth(), 8000, model=model)
        found, _ = one(world, case)
        truth = world.run(case).performance
        assert (found.Nu_corrected, found.f_corrected) == approx((truth.Nu, truth.f), rel=1e-3)
        assert (found.THPP_corrected, found.THPP_band) == (1, 0)
    assert one(world, Case(Smooth(), 2500))[0].Nu_band > 5 * found.Nu_band


def test_a_metal_wall_takes_the_isothermal_estimate_and_one_that_conducts_its_share_of_that(world):
    flux, row = one(world, CENTRE)[0], world.row(CENTRE)
    for heating, share in (("isothermal", 1), ("conducting", 0.9)):
        simulated = replace(row.simulated, Nu=share * row.simulated.Nu_isothermal)
        own = Row(replace(CENTRE, wall=Wall(heating)), simulated, (), row.baseline)
        ((found, _),) = estimate(world.prior, [own])
        assert found.Nu_corrected == approx(share * flux.Nu_isothermal_corrected)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"duct": Duct(width=0.025, side_walls=True, rough_walls=2)},
            "narrow a duct and roughness on several",
        ),
        ({"air": Air(prandtl=7)}, "Prandtl"),
        ({"model": Model("k-omega-sst")}, "[model]"),
        ({"model": Model(turbulent_prandtl=0.6)}, "turbulent_prandtl"),
        ({"model": Model(coefficients={"Cmu": 0.1})}, "[model]"),
        ({"mesh": MeshSettings("coarse", 0.3)}, "mesh"),
    ],
)
def test_far_from_the_atlas_the_band_is_wide_and_the_note_says_why(world, change, words):
    found, note = one(world, replace(CENTRE, **change))
    assert found.Nu_band > 0.3 and words in note
    assert (found.basis == "none") == (words == "[model]")


def test_a_rib_with_a_square_s_faces_is_not_taken_for_one_if_it_overhangs_or_is_far_wider(world):
    tee = ((0.4, 0), (0.4, 0.6), (0, 0.6), (0, 1), (1.4, 1), (1.4, 0.6), (1, 0.6), (1, 0))
    square = world.row(CENTRE)
    rows = [
        replace(square, case=replace(CENTRE, shape=shape))
        for shape in (CENTRE.shape, Polygon(**RIB, points=tee), Rectangular(**RIB, width=5))
    ]
    known, *others = (found.Nu_band for found, _ in estimate(world.prior, rows))
    assert min(others) > 1.3 * known


def test_a_developing_duct_has_a_wider_band_than_a_periodic_one(world):
    developing = replace(CENTRE, duct=Duct(lengths=Lengths(0.1, 0.5, 0.1)))
    assert one(world, developing)[0].Nu_band > 1.5 * one(world, CENTRE)[0].Nu_band


def test_a_resolved_row_moves_its_neighbours_most_and_keeps_the_grid_s_error_in_its_band(world):
    cases = [
        replace(CENTRE, model=Model("k-omega-sst"), shape=Square(P_e=P_e, e_D=0.04)) for P_e in (10, 11, 30)
    ]
    run = world.run(cases[0], 1.1, error=0.001)
    rows = [world.row(cases[0], run), *map(world.row, cases[1:])]
    own, near, far = (each for each, _ in estimate(world.prior, rows))
    assert own.Nu_corrected == approx(run.performance.Nu, rel=2e-3)
    solver = world.prior.grids.deviations(run.case, run.sizes, run.performance.f)
    assert own.Nu_band == approx(1.96 * math.hypot(*solver), rel=0.1)
    assert own.Nu_band < near.Nu_band < far.Nu_band
    assert (own.basis, near.basis) == ("resolved", "study")


def test_a_run_of_one_layout_says_little_of_another_with_the_same_faces(world):
    def bars(*paths, P_e=10):
        return Case(Pattern(P_e=P_e, e_D=0.04, paths=paths, span=12), 6000)

    first, second = ((0, 1), (3, 4)), ((3, 7), (0, 10))
    resolved, wider = bars(first, second), bars(first, second, P_e=11)
    staggered = bars(first, tuple((x + 5, z) for x, z in second), P_e=11)
    rows = [world.row(resolved, world.run(resolved)), world.row(wider), world.row(staggered)]
    _, near, other = (each for each, _ in estimate(atlas_prior(), rows))
    alone = [estimate(atlas_prior(), [row])[0][0] for row in rows[1:]]
    assert alone[0].Nu_corrected == approx(alone[1].Nu_corrected, rel=0.01)
    assert near.Nu_band < alone[0].Nu_band / 2 and other.Nu_band > 1.5 * near.Nu_band


def test_a_transverse_rib_has_no_layout_and_so_learns_from_itself_under_another_name(world):
    drawn = Case(Pattern(**RIB, paths=(((0, 0), (0, 10)),), span=10), 9000)
    rows = [world.row(CENTRE, world.run(CENTRE)), world.row(drawn)]
    own, other = (each for each, _ in estimate(atlas_prior(), rows))
    assert (other.Nu_corrected, other.Nu_band) == approx((own.Nu_corrected, own.Nu_band), rel=1e-3)


def test_runs_that_contradict_the_atlas_widen_the_other_rows_bands(world):
    def last_band(factor):
        rows = [world.row(STUDY[0], world.run(STUDY[0], factor)), world.row(STUDY[-1])]
        return estimate(world.prior, rows)[1][0].Nu_band

    assert last_band(2) > 1.5 * last_band(1)


def test_a_surprise_is_put_down_to_the_model_unless_the_runs_contradict_each_other(world):
    def found(*factors):
        return one(world, STUDY[0], *(world.run(STUDY[0], each) for each in factors))[0]

    assert found(2).Nu_corrected == approx(world.run(STUDY[0], 2).performance.Nu, rel=0.01)
    assert found(2).Nu_band < 1.2 * found(1).Nu_band
    assert found(0.9, 1.1).Nu_band > 3 * found(1, 1).Nu_band


@settings(max_examples=15)
@given(st.lists(st.tuples(st.sampled_from(STUDY), st.floats(0.9, 1.1)), min_size=1, max_size=4))
def test_the_order_of_the_rows_does_not_matter(world, resolved):
    rows = [world.row(CENTRE), *(world.row(case, world.run(case, factor)) for case, factor in resolved)]
    first, last = estimate(world.prior, rows)[0][0], estimate(world.prior, rows[::-1])[-1][0]
    assert (first.Nu_corrected, first.Nu_band) == approx((last.Nu_corrected, last.Nu_band))


def test_the_prior_survives_its_file(world):
    again = Prior.from_json(world.prior.to_json())
    found = [estimate(each, [world.row(CENTRE)])[0][0].Nu_corrected for each in (world.prior, again)]
    assert found[0] == approx(found[1], rel=1e-3) and again.name == world.prior.name


def test_one_rib_has_one_estimate_however_it_is_described(world):
    shapes = [
        Square(**RIB), Rectangular(**RIB, width=1), Polygon(**RIB, points=((0, 0), (0, 3), (3, 3), (3, 0))),
        Pattern(**RIB, paths=(((0, 0), (0, 10)),), span=10), V(**RIB, W_w=6, alpha=90),
    ]  # fmt: skip
    found = [estimate(atlas_prior(), [world.row(Case(shape, 9000))])[0][0] for shape in shapes]
    for each in found[1:]:
        assert (each.Nu_corrected, each.f_corrected) == approx(
            (found[0].Nu_corrected, found[0].f_corrected), rel=1e-4
        )


FAMILIES = {
    "Re": lambda x: Case(Square(**RIB), 2000 * 20**x),
    "pitch": lambda x: Case(Square(P_e=2 * 20**x, e_D=0.04), 9000),
    "height": lambda x: Case(Square(P_e=10, e_D=0.005 * 30**x), 9000),
    "ramp": lambda x: Case(Wedge(P_e=15, e_D=0.04, phi=5 + 45 * x), 9000),
    "crest": lambda x: Case(Trapezoid(**RIB, crest_ratio=0.1 + 0.9 * x), 9000),
    "sweep": lambda x: Case(V(**RIB, W_w=6, alpha=30 + 60 * x), 9000),
    "arc": lambda x: Case(Arc(**RIB, W_w=6, alpha=30 + 50 * x), 9000),
}


@pytest.mark.parametrize("name", FAMILIES)
@settings(max_examples=12)
@given(place=st.floats(0.001, 1))
def test_no_estimate_jumps_as_a_parameter_moves(world, name, place):
    (first, _), (second, _) = estimate(
        atlas_prior(), [world.row(FAMILIES[name](x)) for x in (place - 1e-3, place)]
    )
    for column in ("Nu_corrected", "f_corrected", "THPP_corrected"):
        assert getattr(first, column) == approx(getattr(second, column), rel=0.01)
    assert first.Nu_band == approx(second.Nu_band, abs=0.01)


def offer(row):
    """A run costs as Re squared."""
    twin = replace(row.case, model=Model("resolved"), solver=SolverSettings(sampling_error=0.02))
    return [Option(twin, Sizes(CELL), (row.case.Re / 1000) ** 2)]


def test_the_planned_runs_give_the_bands_that_were_foretold_and_none_is_spare(world):
    rows = [world.row(replace(case, model=Model("k-omega-sst"))) for case in STUDY]
    planner = Planner(world.prior, rows, set(rows), offer)
    choice = planner.choose(0.25)

    def widest(runs):
        chosen = {(each.case.shape, each.case.Re) for each in runs}
        solved = [
            world.row(
                row.case,
                *[world.run(row.case, 1 / world.ratio(row.case))] * ((row.case.shape, row.case.Re) in chosen),
            )
            for row in rows
        ]
        return max(max(each.Nu_band, each.f_band) for each, _ in estimate(world.prior, solved))

    assert 0 < len(choice.runs) < len(rows)
    assert widest(choice.runs) == approx(choice.widest, rel=0.01) and choice.widest <= 0.25
    assert all(widest(set(choice.runs) - {each}) > 0.25 for each in choice.runs)
    capped = planner.choose(0.25, choice.seconds / 2)
    assert capped.seconds <= choice.seconds / 2 and capped.widest > 0.25


def test_neighbours_share_their_errors_and_so_can_be_ranked_within_their_bands(world):
    cases = [
        Case(Trapezoid(P_e=10, e_D=0.04, base=3), 9000),
        Case(Trapezoid(P_e=10.1, e_D=0.04, base=3), 9000),
    ]
    best = world.row(cases[0])
    for worse, is_tie in ((0.9999, True), (0.95, False)):
        other = world.row(cases[1])
        other = replace(other, simulated=replace(best.simulated, Nu=worse * best.simulated.Nu))
        found = dict(
            zip((best, other), (each for each, _ in estimate(world.prior, [best, other])), strict=True)
        )
        assert found[best].THPP_band + found[other].THPP_band > 0.05
        assert len(leaders(world.prior, found)) == 1 + is_tie


def test_a_weaker_model_s_row_cannot_lead_where_the_default_has_solved_the_same_flow(world):
    own, other = world.row(CENTRE), world.row(replace(CENTRE, model=Model("k-epsilon")))
    other = replace(other, simulated=replace(other.simulated, Nu=3 * other.simulated.Nu))
    found = dict(zip((own, other), (each for each, _ in estimate(world.prior, [own, other])), strict=True))
    assert found[other].THPP_corrected > found[own].THPP_corrected
    assert leaders(world.prior, found) == [own]
