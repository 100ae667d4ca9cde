"""The domain around a shape: its ends, its sides and its resolutions."""

import math

import numpy as np
import pytest

from cfdsah.mesh import build_mesh, estimate_cells, heated_length
from cfdsah.shapes import (
    Circular,
    Dimple,
    Inclined,
    Polygon,
    Protrusion,
    Sawtooth,
    Smooth,
    Square,
    Trapezoid,
    V,
    Wedge,
)
from cfdsah.study import Case, Duct, Lengths, MeshSettings

H, W = 0.025, 0.05
NARROW = Duct(width=W)
E = 0.002
RIB = {"P_e": 8, "e_D": E / NARROW.hydraulic_diameter}
P = 8 * E


def mesh_of(shape, Re=6000, resolution="coarse", refinement=0.8, pitches=1, rib_position=0.5, **duct):
    settings = MeshSettings(resolution, refinement, pitches, rib_position)
    case = Case(shape, Re, Duct(**{"width": W} | duct), mesh=settings)
    mesh = build_mesh(case)
    assert len(mesh.cells) == estimate_cells(case)
    return mesh


@pytest.mark.parametrize(
    "shape",
    [Smooth(), Wedge(**RIB), Sawtooth(**RIB), V(W_w=4, **RIB), Dimple(arrangement="staggered", **RIB)],
    ids=lambda shape: shape.name,
)
def test_the_ends_pair_face_by_face_and_symmetry_patches_are_planes(shape, measure):
    mesh = mesh_of(shape, pitches=2)
    measured = measure(mesh)
    step = measured.corners("downstream")[:, [0, 3, 2, 1]] - measured.corners("upstream")
    np.testing.assert_allclose(step, np.broadcast_to([mesh.length, 0, 0], step.shape), atol=1e-12)
    for name, kind in measured.kinds.items():
        if kind == "symmetry":
            assert np.ptp(measured.corners(name)[..., 2]) < 1e-12
    order = mesh.owner[: len(mesh.neighbour)].astype(int) * len(mesh.cells) + mesh.neighbour
    assert (np.diff(order) > 0).all()


def test_a_square_given_as_a_polygon_has_the_squares_mesh():
    square = mesh_of(Square(**RIB))
    for points in ([(0, 0), (0, 1), (1, 1), (1, 0)], [(5, 2), (3, 2), (3, 1), (3, 0), (5, 0), (5, 2)]):
        mesh = mesh_of(Polygon(points=points, **RIB))
        np.testing.assert_array_equal(mesh.cells, square.cells)
        np.testing.assert_allclose(mesh.points, square.points, atol=1e-15)


@pytest.mark.parametrize(
    ("points", "area", "skin"),
    [
        ([(0, 0), (0, 0.7), (-0.5, 0.7), (-0.5, 1), (1, 1), (1, 0.7), (0.5, 0.7), (0.5, 0)], 0.8, 4.5),
        ([(0, 0), (-0.3, 1), (1.3, 1), (1, 0)], 1.3, 1.6 + 2 * math.hypot(0.3, 1)),
        ([(0, 0), (0, 1), (0.5, 0.5), (1, 1), (1, 0)], 0.75, 2 + math.sqrt(2)),
    ],
    ids=["T", "dovetail", "notched"],
)
def test_overhangs_and_hollows_are_meshed(points, area, skin, measure, check_mesh):
    mesh = mesh_of(Polygon(points=points, **RIB), refinement=1)
    depth = mesh.flow_area / H
    assert measure(mesh).displaced == pytest.approx(area * E**2 * depth)
    assert measure(mesh).area("absorber") == pytest.approx((P + (skin - points[-1][0]) * E) * depth)
    check_mesh(mesh)


@pytest.mark.parametrize(
    "shape", [Square(**RIB), Trapezoid(**RIB), Sawtooth(**RIB)], ids=lambda shape: shape.name
)
@pytest.mark.parametrize("position", [0.001, 0.2, 0.9])
def test_rib_position_is_the_share_of_bare_plate_upstream(shape, position, measure, check_mesh):
    mesh = mesh_of(shape, rib_position=position)
    wall = measure(mesh).corners("absorber")
    rib = wall[wall[..., 1].max(axis=1) > 0]
    assert (rib[..., 0].min() - wall[..., 0].min()) / (P - E) == pytest.approx(position, abs=0.06)
    check_mesh(mesh)


@pytest.mark.parametrize(
    ("shape", "width", "sides"),
    [
        (Smooth(), W / 2, 1),
        (Circular(**RIB), W / 2, 1),
        (Sawtooth(theta=12.2, **RIB), W / 2, 1),
        (V(W_w=2, **RIB), W / 2, 1),
        (Inclined(**RIB), W, 2),
        (Protrusion(arrangement="staggered", **RIB), W / 2, 1),
    ],
    ids=["smooth", "circular", "sawtooth", "v", "inclined", "protrusion"],
)
def test_side_walls_bound_half_the_duct_unless_nothing_is_symmetric(shape, width, sides, measure, check_mesh):
    mesh = mesh_of(shape, refinement=0.6, side_walls=True)
    assert mesh.flow_area == pytest.approx(width * H)
    assert measure(mesh).area("walls") == pytest.approx(mesh.length * (width + sides * H), rel=0.01)
    assert ("right" in measure(mesh).kinds) == (sides == 1)
    check_mesh(mesh)


@pytest.mark.parametrize(("pointing", "lead"), [("down", 1), ("up", -1)])
def test_a_v_points_as_asked_and_its_gap_counts_from_the_upstream_end(pointing, lead, measure):
    wall = measure(mesh_of(V(pointing=pointing, gap=1, gap_position=0.7, **RIB))).corners("absorber")
    crest = wall[wall[..., 1].min(axis=1) > 0.99 * E].reshape(-1, 3)
    at_wall, at_apex = crest[crest[:, 2] == 0, 0].min(), crest[crest[:, 2] > 0.99999 * W / 2, 0].min()
    assert at_apex - at_wall == pytest.approx(lead * W / 2 / math.tan(math.radians(60)))
    ends = wall[(np.ptp(wall[..., 2], axis=1) < 1e-12), 0, 2]
    assert np.ptp(ends) == pytest.approx(E * math.sin(math.radians(60)))
    assert (ends.min() + ends.max()) / W == pytest.approx(0.7 if pointing == "down" else 0.3)


@pytest.mark.parametrize(
    ("shape", "volume"),
    [
        (Smooth(), 0),
        (Square(**RIB), E**2 * (W / 2 + H - E)),
        # A mitred frame holds its section's area times the path of its centroid, 4/9 e from the wall.
        (Trapezoid(**RIB), 0.75 * E**2 * (W / 2 + H - 2 * 4 / 9 * E)),
    ],
    ids=["smooth", "square", "trapezoid"],
)
def test_three_rough_sides_make_the_side_wall_absorber(shape, volume, measure, check_mesh):
    mesh = mesh_of(shape, rough_sides=3)
    assert mesh.plate_area == pytest.approx(mesh.length * (W / 2 + H))
    assert measure(mesh).displaced == pytest.approx(volume, abs=1e-14)
    assert (measure(mesh).corners("walls")[..., 1] > H * (1 - 1e-9)).all()
    check_mesh(mesh)


@pytest.mark.parametrize(
    ("shape", "heated"), [(Smooth(), 0.1), (Square(**RIB), 6 * P), (Wedge(phi=20, **RIB), 6 * P)], ids=str
)
def test_a_developing_duct_heats_whole_pitches_of_its_test_section(shape, heated, measure, check_mesh):
    lengths = Lengths(0.2, 0.1, 0.05)
    mesh = mesh_of(shape, lengths=lengths)
    measured = measure(mesh)
    assert heated_length(Case(shape, 6000, Duct(W, lengths=lengths))) == pytest.approx(heated)
    for name, ends in {
        "upstream": (0, 0),
        "absorber": (0.2, 0.2 + heated),
        "downstream": (0.35, 0.35),
    }.items():
        x = measured.corners(name)[..., 0]
        assert (x.min(), x.max()) == pytest.approx(ends, abs=1e-12)
    assert (measured.kinds["upstream"], measured.kinds["downstream"]) == ("inlet", "outlet")
    assert mesh.plate_area == pytest.approx(heated * mesh.flow_area / H)
    x, plane = mesh.points[mesh.cells, 0], 0.2 + heated / 2 if shape.name != "smooth" else 0.2
    assert not ((x.min(axis=1) < plane - 1e-12) & (x.max(axis=1) > plane + 1e-12)).any()
    check_mesh(mesh)


@pytest.mark.parametrize(
    ("shape", "dimensions"),
    [
        (Smooth(), 1),
        (Square(**RIB), 2),
        (Circular(**RIB), 2),
        (Sawtooth(**RIB), 3),
        (V(W_w=2, **RIB), 3),
        (Dimple(**RIB), 3),
    ],
    ids=["smooth", "square", "circular", "sawtooth", "v", "dimple"],
)
def test_resolutions_are_a_factor_of_1_4_apart(shape, dimensions):
    cells = [
        estimate_cells(Case(shape, 9000, NARROW, mesh=MeshSettings(name)))
        for name in ("coarse", "medium", "fine")
    ]
    assert np.exp(np.diff(np.log(cells)) / dimensions) == pytest.approx([1.4, 1.4], rel=0.04)


@pytest.mark.parametrize("Re", [6000, 20000, 100_000])
def test_the_first_cell_lies_within_one_wall_unit_and_cells_grow_smoothly(Re):
    y = np.unique(mesh_of(Smooth(), Re, "medium", refinement=1).points[:, 1])
    blasius = 0.0791 * Re**-0.25
    assert 0.2 < y[1] / 2 * Re * math.sqrt(blasius / 2) / NARROW.hydraulic_diameter < 1
    assert np.exp(abs(np.diff(np.log(np.diff(y))))).max() < 1.31
