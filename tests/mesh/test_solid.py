"""The mesh of a conducting wall holds the exact plate and roughness, and meets the air face to face."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from cfdsah.foam.polymesh import SOLID, read_hexahedra, write_polymesh
from cfdsah.mesh import build_mesh
from cfdsah.mesh.triangles import fill_section
from cfdsah.shapes import (
    Arc,
    Circular,
    Cone,
    Dimple,
    Groove,
    Inclined,
    Pattern,
    Polygon,
    Protrusion,
    RibGroove,
    Sawtooth,
    Smooth,
    Square,
    Triangle,
    V,
    Wedge,
    Winglet,
)
from cfdsah.study import Case, Duct, Lengths, MeshSettings, Wall

THICKNESS = 0.0015
WALL = Wall("conducting", plate_thickness=THICKNESS)
RIB = {"P_e": 9, "e_D": 0.04}
RIG = Duct(lengths=Lengths(0.02, 0.06, 0.02))
THREE_SIDES = Duct(width=0.1, rough_sides=3)
TEE = [(0.4, 0), (0.4, 0.7), (0, 0.7), (0, 1), (1.2, 1), (1.2, 0.7), (0.8, 0.7), (0.8, 0)]
HOOK = [(0, 0), (0.3, 1), (0.9, 0.75), (1.6, 1), (1.2, 0)]


def case(shape, duct=None, **mesh):
    return Case(shape, 6000, duct or Duct(), mesh=MeshSettings("coarse", 0.8, **mesh), wall=WALL)


CASES = {
    "smooth": case(Smooth()),
    "smooth, developing": case(Smooth(), RIG),
    "smooth, three sides": case(Smooth(), THREE_SIDES),
    "square, side walls": case(Square(**RIB), Duct(side_walls=True)),
    "square, three sides": case(Square(**RIB), THREE_SIDES),
    "tee": case(Polygon(**RIB, points=TEE)),
    "hook": case(Polygon(**RIB, points=HOOK)),
    "wire, two moved pitches": case(Circular(**RIB), pitches=2, rib_position=0),
    "wire, three sides": case(Circular(**RIB), THREE_SIDES),
    "wedge, developing": case(Wedge(**RIB), RIG),
    "triangle": case(Triangle(**RIB, apex=0)),
    "saw-tooth": case(Sawtooth(**RIB)),
    "steep saw-tooth": case(Sawtooth(**RIB, theta=70)),
    "v with gaps": case(V(**RIB, W_w=6, gap=1)),
    "inclined wire": case(Inclined(**RIB, section="circular", alpha=40), Duct(width=0.05)),
    "arc of wire, side walls": case(Arc(**RIB, section="circular", gap=1.5), Duct(width=0.05)),
    "cone": case(Cone(**RIB)),
    "winglet": case(Winglet(**RIB)),
    "slanted bars": case(Pattern(**RIB, paths=[[(0, 0), (7, 6)]], span=6)),
    "groove": case(Groove(**RIB)),
    "rib and square groove": case(RibGroove(**RIB, section="square")),
    "rib and v groove": case(RibGroove(**RIB)),
    "two walls, wire": case(Circular(**RIB), Duct(rough_walls=2)),
    "two walls, staggered wire": case(Circular(**RIB), Duct(rough_walls=2, opposite="staggered")),
    "two walls, staggered cones": case(Cone(**RIB), Duct(rough_walls=2, opposite="staggered")),
    "dimple": case(Dimple(**RIB, arrangement="staggered")),
    "protrusion, side walls": case(Protrusion(**RIB, diameter=2), Duct(width=0.06, side_walls=True)),
}


def sorted_centres(corners):
    centres = corners.mean(axis=1)
    return centres[np.lexsort(centres.round(9).T)]


@pytest.mark.parametrize("name", CASES)
def test_the_solid_is_the_plate_and_what_the_roughness_takes_from_the_air(name, measure):
    mesh = build_mesh(CASES[name])
    air, solid = measure(mesh), measure(mesh.solid)
    corner = THICKNESS**2 * mesh.length * (CASES[name].duct.rough_sides == 3)
    # A dimple or a V groove is pressed into the plate, and takes nothing from it. A square groove is cut.
    geometry = CASES[name].shape.geometry(CASES[name].duct)
    sunk = {"rib and square groove": -geometry.floor, "rib and v groove": 0.5774 * geometry.height / 9}.get(
        name, 0
    )
    ribs = max(air.displaced + sunk * mesh.plate_area, 0)
    # In a plan, the lower half of a wire's fillet is pressed from the plate too.
    close = 1e-3 if name.startswith("arc of wire") else 1e-4
    assert solid.volume == approx(THICKNESS * mesh.plate_area + corner + ribs, rel=close)
    assert sorted_centres(solid.corners("absorber")) == approx(sorted_centres(air.corners("absorber")))
    assert solid.kinds.get("upstream") == ("cyclic" if air.kinds["upstream"] == "cyclic" else None)


@pytest.mark.parametrize("name", CASES)
def test_each_solid_cell_is_closed_and_lies_behind_its_faces(name):
    solid = build_mesh(CASES[name]).solid
    corners, inner = solid.points[solid.faces], len(solid.neighbour)
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    cells, outward = np.concatenate([solid.owner, solid.neighbour]), np.concatenate([areas, -areas[:inner]])
    open_area = np.stack([np.bincount(cells, component) for component in outward.T])
    assert abs(open_area).max() < 1e-9 * np.linalg.norm(areas, axis=1).max()
    centres = np.concatenate([corners, corners[:inner]]).mean(axis=1)
    assert (((centres - solid.points[solid.cells].mean(axis=1)[cells]) * outward).sum(axis=1) > 0).all()


@pytest.mark.parametrize("name", ["hook", "protrusion, side walls"])
def test_prisms_are_read_back_as_they_were_built(name, tmp_path):
    solid = build_mesh(CASES[name]).solid
    write_polymesh(solid, tmp_path, SOLID)
    _, cells = read_hexahedra(tmp_path, SOLID)
    assert [set(cell) for cell in cells.tolist()] == [set(cell) for cell in solid.cells.tolist()]
    assert 6 in {len(set(cell)) for cell in cells.tolist()}


def test_the_wall_does_not_change_the_air_s_mesh():
    with_solid, without = build_mesh(CASES["hook"]), build_mesh(replace(CASES["hook"], wall=Wall()))
    assert np.array_equal(with_solid.points, without.points) and without.solid is None


@given(st.lists(st.sampled_from([0.3, 0.5, 0.8, 1.0]), min_size=3, max_size=12), st.integers(1, 9))
def test_triangles_tile_any_star_with_any_points_along_its_sides(radii, cuts):
    star = np.array(radii) * np.exp(1j * np.linspace(math.pi, 0, len(radii)))
    star.imag[[0, -1]] = 0
    steps = np.linspace(0, len(star) - 1, cuts * (len(star) - 1) + 1)
    surface = np.interp(steps, np.arange(len(star)), star)
    weights, triangles = fill_section(surface, 1)
    a, b, c = np.concatenate([surface, weights @ surface])[triangles].T
    areas = (np.conj(b - a) * (c - a)).imag / 2
    assert areas.min() > 0
    assert areas.sum() == approx((np.conj(star[1:]) * star[:-1]).imag.sum() / 2)
    assert set(triangles.ravel()) == set(range(len(surface) + len(weights)))
