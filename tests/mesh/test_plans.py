"""Patterns in plan: their modules, their exact areas by hand, and their meshes."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from cfdsah.errors import InputError
from cfdsah.mesh import build_mesh, check_meshable, estimate_cells
from cfdsah.shapes import (
    Arc,
    Circular,
    Cone,
    Dimple,
    Groove,
    Pattern,
    Pin,
    Plan,
    RibGroove,
    Sawtooth,
    Smooth,
    Square,
    V,
    Winglet,
)
from cfdsah.study import Case, Duct, MeshSettings

RIB = {"P_e": 10, "e_D": 0.04}
DUCT, COARSE = Duct(), MeshSettings("coarse", 0.7)
E = 0.04 * DUCT.hydraulic_diameter
FACING, STAGGERED = Duct(rough_walls=2), Duct(rough_walls=2, opposite="staggered")


def pattern(*paths, span=12):
    return Pattern(**RIB, paths=paths, span=span)


def arc_length(alpha, chord):
    bend = math.radians(90 - alpha)
    return chord * bend / math.sin(bend)


WIDTH = 0.05 / E
SINE = math.sin(math.radians(60))
BY_HAND = {
    # The module's area, what the elements add to it, and their volume, in rib heights.
    "bar": (pattern([(1, 1), (4, 5)]), 120, 2 * 5 + 2, 5),
    "cross": (pattern([(2, 6), (8, 6)], [(5, 2), (5, 10)]), 120, 2 * (6 + 8), 6 + 8 - 1),
    "bars end to end": (pattern([(1, 1), (4, 5)], [(4, 5), (7, 9)]), 120, 2 * 10 + 2, 10),
    "bars side by side": (pattern([(2, 1), (2, 6)], [(3, 3), (3, 9)]), 120, 2 * (2 + 8), 11),
    "frame": (pattern([(2, 2), (7, 2), (7, 8), (2, 8), (2, 2)]), 120, 2 * 22, 22),
    "zigzag": (pattern([(0, 0), (8, 6), (0, 12)]), 120, 2 * 20, 20),
    "slanted, without end": (pattern([(0, 0), (10, 12)]), 120, 2 * math.hypot(10, 12), math.hypot(10, 12)),
    "along the flow": (pattern([(0, 3), (10, 3)]), 120, 20, 10),
    "pin": (Pin(**RIB, diameter=3), 100, 3 * math.pi, 2.25 * math.pi),
    "cone": (Cone(**RIB, arrangement="staggered"), 100, math.pi * (2**0.5 - 1), math.pi / 3),
    "rectangular winglets": (Winglet(**RIB, form="rectangular"), 100, 4 * 3.2, 2 * 0.6),
    "deltas": (Winglet(**RIB), 100, 4 * 3.2 * 0.525 + 0.4 * (math.hypot(3, 0.95) - 3), 2 * 0.6 * 0.525),
    "arcs": (Arc(**RIB, W_w=6), 10 * WIDTH, 2 * arc_length(60, WIDTH), arc_length(60, WIDTH)),
    "gaps and pieces": (
        V(**RIB, W_w=6, gaps=2, staggered=True),
        10 * WIDTH,
        2 * (WIDTH / SINE - 4) + 8 / SINE + 4 * 7,
        WIDTH / SINE - 4 + 4 * 2.5,
    ),
    "groove": (Groove(**RIB, angle=90), 10, 2 * 2**0.5 - 2, -1),
    "rib and groove": (RibGroove(**RIB, section="square", depth=0.5), 10, 3, 0.75),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_geometry_and_mesh_have_the_areas_and_volumes_worked_out_by_hand(name, measure):
    shape, plate, added, volume = BY_HAND[name]
    geometry, mesh = shape.geometry(DUCT), build_mesh(Case(shape, 9000, mesh=COARSE))
    assert (geometry.wetted_ratio - 1, geometry.displacement / E) == approx(
        (added / plate, volume / plate), 0.002
    )
    assert measure(mesh).area("absorber") / mesh.plate_area == approx(1 + added / plate, rel=0.002)
    assert measure(mesh).displaced / mesh.plate_area / E == approx(volume / plate, rel=0.03)
    assert len(mesh.cells) == estimate_cells(Case(shape, 9000, mesh=COARSE))


@pytest.mark.parametrize(
    ("paths", "width", "sides"),
    [
        ([[(0, 0), (3, 6), (0, 12)]], 6, "symmetry"),
        ([[(0, 0), (2, 3), (0, 6), (2, 9), (0, 12)]], 3, "symmetry"),
        ([[(1, 1.7), (3, 4.7), (1, 7.7)]], 6, "symmetry"),
        ([[(1, 1), (4, 5)]], 12, "cyclic"),
        ([[(1, 1), (4, 5)], [(1, 7), (4, 11)]], 6, "cyclic"),
        ([[(0, 0), (3, 6), (0, 12)], [(6, 1), (6, 3)]], 12, "cyclic"),
    ],
    ids=["v", "w", "a plane between the edges", "slanted", "slanted twice", "v with a piece on one side"],
)
def test_the_smallest_module_and_its_mirror_planes_are_found(paths, width, sides, measure):
    mesh = build_mesh(Case(pattern(*paths), 9000, mesh=COARSE))
    assert (mesh.flow_area / DUCT.height / E, measure(mesh).kinds["left"]) == (approx(width), sides)


def test_straight_paths_are_transverse_ribs_in_two_dimensions():
    square = Square(**RIB).geometry(DUCT)
    for paths in ([[(3, 0), (3, 12)]], [[(3, -5), (3, 4)], [(3, 9), (3, 2)]]):
        assert np.array(pattern(*paths).geometry(DUCT).outline) == approx(np.array(square.outline))
    two = pattern([(0, 0), (0, 12)], [(7, 0), (7, 12)]).geometry(DUCT)
    assert (two.module[1], two.wetted_ratio, two.extent / E) == approx((0, 1.4, 4))


def test_a_drawn_v_with_one_gap_is_the_released_one():
    shape = V(**RIB, W_w=6, gap=1.5, alpha=45, pointing="up")
    drawn, straight = shape._plan(DUCT), shape.geometry(DUCT)
    assert isinstance(drawn, Plan) and not isinstance(straight, Plan)
    assert (drawn.wetted_ratio, drawn.displacement) == approx(
        (straight.wetted_ratio, straight.displacement), 1e-4
    )


def test_no_gaps_means_none_whatever_their_width():
    whole = V(**RIB, W_w=6).geometry(DUCT)
    assert V(**RIB, W_w=6, gaps=0, gap=2, staggered=True).geometry(DUCT) == whole
    assert V(**RIB, W_w=6, gaps=1).geometry(DUCT) == V(**RIB, W_w=6, gap=1).geometry(DUCT)


@pytest.mark.parametrize(
    ("shape", "duct"),
    [
        (pattern([(2, 2), (5, 2)], [(5, 3), (8, 3)]), DUCT),
        (pattern([(2, 2), (5, 2)], [(5.5, 2.5), (5.5, 7)]), DUCT),
        (pattern([(1, 1), (9, 3)], [(1, 3), (9, 1)]), DUCT),
        (pattern([(1, 1), (6, 2), (1, 2.5)]), DUCT),
        (pattern([(1, 1), (4, 5)]), Duct(width=0.04, side_walls=True)),
        (Pin(P_e=5, e_D=0.04), Duct(width=0.05, side_walls=True)),
        (Arc(**RIB, section="trapezoid", gaps=2, staggered=True), Duct(width=0.05)),
        (Smooth(), FACING),
        (Square(**RIB), Duct(width=0.025, rough_walls=2, rough_sides=3)),
        (Circular(**RIB), STAGGERED),
        (Sawtooth(**RIB, theta=70), STAGGERED),
        (V(**RIB, W_w=10, gap=1), STAGGERED),
        (Groove(**RIB, section="square"), STAGGERED),
        (Dimple(**RIB, arrangement="staggered"), STAGGERED),
        (Winglet(**RIB), STAGGERED),
        (Arc(**RIB, W_w=10, section="circular"), STAGGERED),
    ],
    ids=lambda each: getattr(each, "name", None) or f"{each.rough_walls} {each.opposite}",
)
def test_touching_paths_side_walls_and_two_walls_give_sound_meshes(shape, duct, measure, check_mesh):
    case = Case(shape, 9000, duct, mesh=COARSE)
    mesh, exact = build_mesh(case), shape.geometry(duct)
    check_mesh(mesh)
    assert len(mesh.cells) == estimate_cells(case)
    if not duct.side_walls and duct.rough_sides == 1:
        assert measure(mesh).area("absorber") == approx(exact.wetted_ratio * mesh.plate_area, rel=0.005)
        assert measure(mesh).displaced == approx(exact.displacement * mesh.plate_area, rel=0.05, abs=1e-15)


@pytest.mark.parametrize(
    "shape", [Square(**RIB), Circular(**RIB), Pin(**RIB), Dimple(**RIB)], ids=lambda s: s.name
)
@pytest.mark.parametrize(("duct", "behind"), [(FACING, 0), (STAGGERED, 0.5)], ids=["in line", "staggered"])
def test_the_opposite_roughness_stands_where_it_is_asked_to(shape, duct, behind, measure):
    centres = measure(build_mesh(Case(shape, 9000, duct, mesh=COARSE))).corners("absorber").mean(axis=1)
    places = []
    for y in (centres[:, 1], duct.height - centres[:, 1]):
        on_element = (abs(y) > 0.3 * E) & (y < duct.height / 2)
        places.append(np.exp(2j * np.pi * centres[on_element, 0] / (10 * E)).mean())
    assert abs(np.angle(places[1] / places[0])) / (2 * np.pi) == approx(behind, abs=0.01)


@pytest.mark.parametrize(
    ("shape", "duct", "words"),
    [
        (pattern(*([(x, 0), (x, 12)] for x in range(10))), DUCT, "no way for the air"),
        (pattern([(2, 1), (2, 9)], [(3.05, 1), (3.05, 9)]), DUCT, r"near x = 2\.5\d?, z = \d.*slit"),
        (pattern([(1, 1), (4, 5)], [(7, 8), (7, 8.01)]), DUCT, r"path 2, at \[7, 8\].*too thin"),
        (pattern([(1, 1)]), DUCT, "path 1.*two points"),
        (pattern(), DUCT, "0 points"),
        (pattern([(0, 0), (math.nan, 1)]), DUCT, "path 1.*not a number"),
        (pattern([(0, 0), (300, 300)]), DUCT, "Draw one module"),
        (pattern([(0, 0), (3, 5)], span=500), DUCT, "wider than the duct"),
        (V(**RIB, W_w=20, gaps=4), DUCT, "too short to mesh"),
        (V(**RIB, W_w=6, gaps=2, gap_position=0.3), DUCT, "evenly spaced"),
        (V(P_e=2.5, e_D=0.04, W_w=6, staggered=True), DUCT, "touch the ribs"),
        (Arc(**RIB, W_w=30, alpha=25), DUCT, "run into each other"),
        (Winglet(P_e=4, e_D=0.04), DUCT, "need P_e of 5.73"),
        (RibGroove(P_e=2, e_D=0.04), DUCT, "no room"),
        (Square(P_e=2, e_D=0.04), STAGGERED, "must not stand over"),
        (pattern([(0, 0), (8, 0), (8, 5)]), STAGGERED, "must not stand over"),
        (Square(P_e=10, e_D=0.2), FACING, "blocks the duct"),
    ],
)
def test_what_cannot_be_meshed_is_refused_with_its_place(shape, duct, words):
    with pytest.raises(InputError, match=words):
        check_meshable(Case(shape, 9000, duct))


POINTS = st.tuples(st.integers(0, 40), st.integers(0, 48)).map(lambda point: (point[0] / 4, point[1] / 4))


@settings(max_examples=12)
@given(st.lists(st.lists(POINTS, min_size=2, max_size=3, unique=True), min_size=1, max_size=2))
def test_paths_on_squared_paper_are_meshed_exactly_or_refused_with_a_place(measure, paths):
    case = Case(pattern(*paths), 9000, mesh=COARSE)
    try:
        mesh = build_mesh(case)
    except InputError as error:
        assert "near x = " in str(error)
        return
    exact = case.shape.geometry(DUCT)
    assert measure(mesh).area("absorber") == approx(exact.wetted_ratio * mesh.plate_area, rel=0.005)
    assert measure(mesh).displaced == approx(exact.displacement * mesh.plate_area, rel=0.005)
