"""Cases keep their identity as names and through JSON."""

import json
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdsah.errors import InputError
from cfdsah.shapes import SHAPES, Polygon, Sawtooth, Smooth, Square, V
from cfdsah.study import Case, Duct, Lengths, Model, case_from_dict, case_name, case_to_dict

SQUARE = Case(Square(P_e=10, e_D=0.043), 9000)
NUMBERS = st.floats(1e-6, 1e20)
SIZE = {"P_e": NUMBERS, "e_D": NUMBERS}
CASES = st.builds(
    Case,
    shape=st.one_of(
        st.builds(Sawtooth, **SIZE, theta=NUMBERS),
        st.builds(V, **SIZE, alpha=NUMBERS, gap=NUMBERS, pointing=st.sampled_from(["up", "down"])),
        st.builds(Polygon, **SIZE, points=st.lists(st.tuples(NUMBERS, NUMBERS), max_size=4).map(tuple)),
    ),
    Re=NUMBERS,
)


def through_json(case):
    return case_from_dict(json.loads(json.dumps(case_to_dict(case), allow_nan=False)))


def test_a_name_holds_what_differs_from_the_defaults():
    assert case_name(SQUARE) == "square_Re9000_Pe10_eD0.043"
    assert case_name(Case(Smooth(), 3000.0)) == "smooth_Re3000"
    assert (
        case_name(Case(V(P_e=8, e_D=0.02, W_w=6, pointing="up"), 1e4))
        == "v_Re10000_Pe8_eD0.02_Ww6_pointing-up"
    )


@given(CASES, CASES)
def test_names_are_safe_and_differ_when_cases_do(first, second):
    assert re.fullmatch(r"[a-z][A-Za-z0-9_.-]{1,99}", case_name(first))
    assert (case_name(first).lower() == case_name(second).lower()) == (first == second)


@given(CASES)
def test_any_case_survives_json(case):
    assert through_json(case) == case


@pytest.mark.parametrize("name", [name for name in SHAPES if name != "stl"])
def test_every_shape_survives_json_in_any_duct(name):
    shape = Smooth() if name == "smooth" else SHAPES[name](P_e=10, e_D=0.02)
    case = Case(shape, 500, Duct(width=math.inf, lengths=Lengths(0.5, 1, 0.25)), model=Model("laminar"))
    assert through_json(case) == case
    assert hash(through_json(case)) == hash(case)


def test_equal_cases_have_the_same_json_and_name():
    same = Case(Square(P_e=10.0, e_D=np.float64(0.043)), np.int64(9000), Duct(heat_flux=1000))
    assert json.dumps(case_to_dict(same)) == json.dumps(case_to_dict(SQUARE))
    assert case_name(same) == case_name(SQUARE)


def test_a_record_from_a_later_release_is_refused_rather_than_misread():
    record = case_to_dict(SQUARE)
    record["duct"]["tilt"] = 30
    with pytest.raises(InputError, match="tilt"):
        case_from_dict(record)
