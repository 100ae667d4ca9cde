"""The box's length over wide Vs, and which stored runs had too short a one."""

import pytest

from cfdsah.resolved.revision import revision_of
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for
from cfdsah.shapes import Arc, Dimple, Inclined, Protrusion, Square, V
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
    assert ("+" in revision_of(case)) == was_cramped


def test_a_laminar_flow_keeps_its_one_pitch(resolved):
    assert grid_for(Problem(resolved(WIDE[0], 500, width=0.3))).modules == (1, 1)
