"""The box and the cells over slanted ribs, and which stored runs had others."""

import pytest

from cfdsah.resolved.revision import revision_of
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for
from cfdsah.shapes import Arc, Baffle, Dimple, Inclined, Protrusion, Square, V
from cfdsah.sweep.solvers import sizes_of

RIB = {"P_e": 8, "e_D": 0.043}
WIDE = [V(**RIB, W_w=6), V(**RIB, W_w=4), Arc(**RIB, W_w=8), V(**RIB), Inclined(**RIB)]
OTHERS = [V(**RIB, W_w=12), Square(**RIB), Dimple(P_e=20, e_D=0.05), Protrusion(P_e=20, e_D=0.05)]


@pytest.mark.parametrize("shape", [*WIDE, *OTHERS], ids=repr)
def test_only_wide_slanted_ribs_get_a_box_five_heights_long_and_their_older_runs_count_as_cramped(
    resolved, shape
):
    case, is_wide = resolved(shape, 9000, width=0.3), shape in WIDE
    assert (grid_for(Problem(case)).length > 4.9) == is_wide
    assert ("+long-1" in revision_of(case)) == is_wide
    assert not sizes_of(case).cramping
    assert sizes_of(case, "resolved-1").cramping == pytest.approx(float(is_wide))


def test_a_module_between_the_narrow_and_the_wide_gets_the_long_box_and_a_part_of_the_short_one_s_bias(
    resolved,
):
    case = resolved(V(**RIB, W_w=11), 9000, width=0.3)
    assert grid_for(Problem(case)).length > 4.9
    assert sizes_of(case, "resolved-3").cramping == pytest.approx((12 / 11 - 1.05) / 0.45)
    assert not sizes_of(case, "resolved-3+long-1").cramping


@pytest.mark.parametrize(
    ("settings", "was_cramped", "is_cramped"),
    [({"box": 2}, False, False), ({"pitches": 8}, False, False), ({"box": 0.5}, True, True)],
)
def test_a_box_that_the_study_sets_is_judged_by_its_length(resolved, settings, was_cramped, is_cramped):
    case = resolved(WIDE[0], 9000, width=0.3, **settings)
    assert (sizes_of(case, "resolved-1").cramping, sizes_of(case).cramping) == (was_cramped, is_cramped)
    assert ("+long-1" in revision_of(case)) == was_cramped


def test_a_laminar_flow_keeps_its_one_pitch(resolved):
    assert grid_for(Problem(resolved(WIDE[0], 500, width=0.3))).modules == (1, 1)


@pytest.mark.parametrize(
    ("shape", "Re", "is_steep"),
    [
        (V(**RIB, W_w=6), 6000, True), (V(**RIB, W_w=12, alpha=75, pointing="up"), 6000, True),
        (Inclined(**RIB), 6000, True), (V(**RIB, W_w=6, alpha=59), 6000, False),
        (V(**RIB, W_w=6), 500, False), (V(**RIB, W_w=6, gap=1), 6000, False),
        (Arc(**RIB, W_w=6), 6000, False),
        (Baffle(P_e=6, e_D=0.08, thickness=0.2, alpha=60, W_w=6), 6000, False),
    ],
    ids=repr,
)  # fmt: skip
def test_only_unbroken_steep_ribs_get_longer_cells_and_the_plate_keeps_its_thin_row(
    resolved, shape, Re, is_steep
):
    problem = Problem(resolved(shape, Re, width=0.3))
    grid = grid_for(problem)
    assert revision_of(problem.case).endswith("+steep-1") == is_steep
    assert grid.dx * 0.025 / sizes_of(problem.case).cell == pytest.approx(1.5 if is_steep else 1, rel=0.15)
    for revision, length in (("", grid.dx * 0.025), ("resolved-3", sizes_of(problem.case).cell)):
        sizes = sizes_of(problem.case, revision)
        assert sizes.cell * sizes.stretch == pytest.approx(length)
    if is_steep:
        above_crest = grid.dy[grid.centres > problem.height][0]
        assert (grid.dy[0], above_crest) == pytest.approx(
            (1.5 * problem.wall_unit, 2 * problem.wall_unit), rel=0.12
        )
