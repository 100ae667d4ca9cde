"""The correction, on made-up atlases whose law is known."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from cfdsah.errors import InputError
from cfdsah.estimate.corrector import Corrector
from cfdsah.estimate.learn import held_out, learn
from cfdsah.estimate.learnt import Learnt
from cfdsah.estimate.pairs import Pair
from cfdsah.post.performance import Performance, thpp
from cfdsah.shapes import Arc, Circular, Sawtooth, Smooth, Square, V
from cfdsah.solution import Sampling
from cfdsah.study import Air, Case, Duct, Lengths, MeshSettings, Model, Wall

REYNOLDS = (4000, 6000, 9000, 15_000)
LEVELS = {"smooth": 0.8, "square": 1.2, "sawtooth": 0.9, "v": 1.0, "arc": 0.7}
SAMPLING = Sampling(0.02, 0.02, 10, 100, True, 5, 5)
CENTRE = Case(Square(P_e=10, e_D=0.04), 9000)


def modelled(case):
    Nu_smooth, f_smooth = 0.02 * case.Re**0.8, 0.09 * case.Re**-0.25
    if isinstance(case.shape, Smooth):
        return Performance(
            "converged", Nu_smooth, None, f_smooth, Nu_smooth, f_smooth, 1, None, "", Nu_smooth
        )
    Nu, f = 1.7 * Nu_smooth, f_smooth * (1 + 150 * case.shape.e_D / math.sqrt(case.shape.P_e))
    e_plus, ratio = case.shape.e_D * case.Re * math.sqrt(f / 2), thpp(Nu, f, Nu_smooth, f_smooth)
    return Performance("converged", Nu, None, f, Nu_smooth, f_smooth, ratio, e_plus, "", 1.2 * Nu)


def law(case):
    """Resolved over modelled Nu. The isothermal wall's ratio is a tenth more, and f's is 0.95 throughout."""
    return LEVELS[case.shape.name] * math.exp(-0.1 * (9000 / case.Re - 1))


def pair(case, factor=1.0, **more):
    row = modelled(case)
    Nu, f = row.Nu * law(case) * factor, 0.95 * row.f
    Nu_smooth, f_smooth = row.Nu_smooth * law(case.baseline()), 0.95 * row.f_smooth
    truth = replace(row, Nu=Nu, f=f, THPP=thpp(Nu, f, Nu_smooth, f_smooth))
    return Pair(
        case, row, replace(truth, Nu_isothermal=1.1 * row.Nu_isothermal * Nu / row.Nu), SAMPLING, **more
    )


def rough_cases(random, count):
    kinds = (Square, Sawtooth, lambda **sizes: V(**sizes, W_w=6))
    for index in range(count):
        shape = kinds[index % 3](P_e=random.uniform(6, 16), e_D=random.uniform(0.03, 0.05))
        yield Case(shape, REYNOLDS[index // 3 % 4])


def atlas(seed=0, scatter=0.03):
    random = np.random.default_rng(seed)
    rough = [pair(case, math.exp(random.normal(0, scatter))) for case in rough_cases(random, 24)]
    return rough + [pair(Case(Smooth(), Re)) for Re in REYNOLDS]


@pytest.fixture(scope="module")
def learnt():
    return Learnt.from_json(learn(atlas(), "model-1", "resolved-1").to_json())


def correct(learnt, case, verified=(), revision="model-1", row=None):
    baselines = [pair(each) for each in {each.case.baseline() for each in verified}]
    return Corrector(learnt, [revision], [*verified, *baselines]).correct(case, row or modelled(case))


def test_the_law_is_found_and_nothing_more(learnt):
    assert learnt.rough.trends["Nu"].slopes == {"inverse_Re": approx(-0.1)}
    assert learnt.rough.trends["f"].slopes == {"inverse_Re": approx(0)}
    found, row = correct(learnt, CENTRE), modelled(CENTRE)
    assert (found.Nu_corrected / row.Nu, found.f_corrected / row.f) == approx((1.2, 0.95), rel=0.03)
    assert found.Nu_smooth_corrected == approx(0.8 * row.Nu_smooth, rel=1e-4)
    assert found.THPP_corrected == approx(row.THPP * 1.2 / 0.8, rel=0.03)


def test_a_smooth_row_is_corrected_and_its_THPP_stays_one(learnt):
    found = correct(learnt, CENTRE.baseline())
    assert found.Nu_corrected == approx(0.8 * modelled(CENTRE).Nu_smooth, rel=1e-4)
    assert (found.THPP_corrected, found.THPP_band) == (1, 0)


def test_a_metal_wall_takes_the_isothermal_ratio(learnt):
    row = replace(modelled(CENTRE), Nu_isothermal=1.01 * modelled(CENTRE).Nu)
    for heating in ("isothermal", "conducting"):
        found = correct(learnt, replace(CENTRE, wall=Wall(heating)), row=row)
        assert found.Nu_corrected == approx(1.1 * correct(learnt, CENTRE).Nu_corrected, rel=1e-4)


def test_the_bands_hold_new_geometries_19_times_in_20():
    inside = []
    for seed in range(1, 5):
        corrector, random = Corrector(learn(atlas(seed), "m", "r"), ["m"]), np.random.default_rng(100 + seed)
        for case in rough_cases(random, 200):
            if not isinstance(found := corrector.correct(case, modelled(case)), str):
                truth = pair(case, math.exp(random.normal(0, 0.03))).resolved.Nu
                inside.append(abs(truth / found.Nu_corrected - 1) <= found.Nu_band)
    assert len(inside) > 700
    assert 0.9 < np.mean(inside) < 0.99


def test_a_family_with_too_few_geometries_to_hold_one_out_is_refused():
    arcs = [pair(Case(Arc(P_e=P_e, e_D=0.04, W_w=6), Re)) for P_e in (8, 12) for Re in REYNOLDS]
    with pytest.raises(InputError, match="too few solved cases of arc"):
        learn(atlas() + arcs, "m", "r")


def test_a_geometry_is_held_out_at_every_Re():
    odd = [pair(replace(CENTRE, Re=Re), 1.3) for Re in REYNOLDS]
    errors, _ = held_out(odd + atlas(scatter=0))
    assert errors["Nu"][:4] == approx(-math.log(1.3))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"Re": 3900}, "this Re"),
        ({"Re": 16_000}, "this Re"),
        ({"shape": Square(P_e=30, e_D=0.04)}, "this P_e"),
        ({"shape": Square(P_e=10, e_D=0.015)}, "this e_D"),
        ({"shape": Circular(P_e=10, e_D=0.04)}, "this shape"),
        ({"shape": Sawtooth(P_e=10, e_D=0.04, tooth_depth=0.7)}, "this tooth_depth"),
        ({"shape": V(P_e=10, e_D=0.04, W_w=6, gap=1)}, "this gap"),
        ({"shape": V(P_e=10, e_D=0.04, W_w=6, section="circular")}, "this section"),
        ({"shape": V(P_e=10, e_D=0.04, W_w=6), "duct": Duct(width=1.2)}, "so wide or narrow an element"),
        ({"duct": Duct(width=0.05)}, "so narrow a duct"),
        ({"duct": Duct(width=0.15, side_walls=True)}, "so narrow a duct"),
        ({"duct": Duct(rough_walls=2)}, "several sides"),
        ({"duct": Duct(lengths=Lengths(0.1, 0.5, 0.1))}, "developing"),
        ({"air": Air(prandtl=7)}, "Prandtl"),
        ({"model": Model("k-omega-sst")}, "[model]"),
        ({"model": Model(turbulent_prandtl=0.72)}, "[model]"),
        ({"model": Model(coefficients={"Cmu": 0.1})}, "[model]"),
        ({"wall": Wall(heated_ribs=False)}, "absorber"),
        ({"wall": Wall("conducting", rib_conductivity=0.2)}, "absorber"),
        ({"mesh": MeshSettings("coarse", 0.5)}, "mesh"),
    ],
)
def test_beyond_the_atlas_the_note_names_the_cause_and_verify(learnt, change, words):
    note = correct(learnt, replace(CENTRE, **change))
    assert words in note and "cfdsah verify" in note


def test_a_row_of_the_first_release_lacks_an_input_and_says_so(learnt):
    assert "without Nu_isothermal" in correct(
        learnt, CENTRE, row=replace(modelled(CENTRE), Nu_isothermal=None)
    )


def test_results_of_another_revision_are_not_corrected(learnt):
    assert "revision" in correct(learnt, CENTRE, revision="model-0")


def test_a_verified_row_moves_its_neighbours_most(learnt):
    own = pair(CENTRE, 1.1)
    cases = [replace(CENTRE, shape=Square(P_e=P_e, e_D=0.04)) for P_e in (10, 11, 16)]
    before, after = ([correct(learnt, case, known) for case in cases] for known in ([], [own]))
    assert after[0].Nu_corrected == approx(own.resolved.Nu, rel=0.02) and after[0].Nu_band < 0.02
    gains = [new.Nu_corrected / old.Nu_corrected for old, new in zip(before, after, strict=True)]
    assert gains[0] > gains[1] > gains[2] > 1
    assert after[0].Nu_band < after[1].Nu_band < after[2].Nu_band < before[2].Nu_band
    other = replace(CENTRE, shape=Sawtooth(P_e=10, e_D=0.04))
    assert correct(learnt, other, [own]).Nu_corrected == correct(learnt, other).Nu_corrected


def test_a_verified_row_reaches_shapes_that_the_atlas_lacks_but_not_far(learnt):
    arc = Case(Arc(P_e=10, e_D=0.04, W_w=6), 9000)
    own = pair(arc)
    found = correct(learnt, arc, [own])
    assert (found.Nu_corrected, found.THPP_corrected) == approx(
        (own.resolved.Nu, own.resolved.THPP), rel=1e-3
    )
    assert found.Nu_band == approx(SAMPLING.temperature_difference, rel=0.02)
    near = replace(arc, Re=6000)
    found = correct(learnt, near, [own])
    assert found.Nu_corrected == approx(law(arc) * modelled(near).Nu, rel=1e-3)
    assert abs(pair(near).resolved.Nu / found.Nu_corrected - 1) < found.Nu_band
    for far in (
        {"Re": 4000},
        {"shape": replace(arc.shape, section="circular")},
        {"wall": Wall("isothermal")},
    ):
        assert "not corrected" in correct(learnt, replace(arc, **far), [own])


def test_a_coarse_verification_carries_its_grids_error(learnt):
    arc = Case(Arc(P_e=10, e_D=0.04, W_w=6), 9000)
    coarse = [pair(replace(arc, Re=Re), is_coarse=True) for Re in (8000, 9000, 10_000)]
    assert correct(learnt, arc, coarse).Nu_band > 0.1


def test_near_the_end_of_turbulence_a_verified_row_speaks_only_for_itself(learnt):
    slow = replace(CENTRE, Re=3000)
    assert correct(learnt, slow, [pair(slow)]).Nu_corrected == approx(pair(slow).resolved.Nu, rel=1e-3)
    assert "not corrected" in correct(learnt, replace(slow, Re=2800), [pair(slow)])


@settings(max_examples=25)
@given(st.lists(st.tuples(st.floats(7, 15), st.floats(0.8, 1.25)), min_size=1, max_size=4), st.floats(7, 15))
def test_verified_rows_never_widen_a_band_and_their_order_does_not_matter(learnt, verified, P_e):
    pairs = [pair(replace(CENTRE, shape=Square(P_e=pitch, e_D=0.04)), factor) for pitch, factor in verified]
    case = replace(CENTRE, shape=Square(P_e=P_e, e_D=0.04))
    found = correct(learnt, case, pairs)
    assert 0 < found.Nu_band <= correct(learnt, case).Nu_band
    assert found.Nu_corrected == approx(correct(learnt, case, pairs[::-1]).Nu_corrected)
