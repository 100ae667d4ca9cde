"""The `[wall]` table."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdsah.errors import InputError
from cfdsah.shapes import Smooth
from cfdsah.study import Case, Wall, case_from_dict, case_to_dict, load_study

SWEEP = '[[sweep]]\nrib = "smooth"\nRe = 9000\n'


def load(tmp_path, lines):
    (tmp_path / "study.toml").write_text(f"[wall]\n{lines}\n{SWEEP}")
    return load_study(tmp_path / "study.toml").cases[0]


def test_the_table_is_read_into_si_units_and_reaches_the_baseline(tmp_path):
    case = load(tmp_path, 'plate_thickness_mm = 3\nheating = "Conducting"\nrib_conductivity = 0.2')
    assert case.baseline().wall == Wall("conducting", plate_thickness=0.003, rib_conductivity=0.2)
    assert case.wall.label == "conducting, plate 3 mm of 205 W/(m K), ribs 0.2 W/(m K)"


def test_defaults_written_out_make_the_same_case(tmp_path):
    assert case_to_dict(load(tmp_path, 'heating = "flux"\nheated_ribs = true')) == case_to_dict(
        load(tmp_path, "")
    )
    spelled = load(tmp_path, 'heating = "conducting"\nrib_conductivity = 205\ncontact_resistance = 0')
    assert spelled == load(tmp_path, 'heating = "conducting"')


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('heating = "conducting"\nplate_conductivity = 0', "must be above 0"),
        ('heating = "conducting"\nrib_conductivity = -1', "must be above 0"),
        ('heating = "conducting"\nplate_thickness_mm = -1', "must be above 0"),
        ('heating = "conducting"\nplate_thickness_mm = nan', "must be a number"),
        ('heating = "conducting"\ncontact_resistance = -1e-4', "must be at least 0"),
        ('heating = "conducting"\nheated_ribs = false', "set rib_conductivity"),
        ('heating = "isothermal"\nplate_conductivity = 205', 'set heating = "conducting"'),
        ("heated_ribs = true\ncontact_resistance = 0", 'set heating = "conducting"'),
        ('heated_ribs = true\nheating = "isotermal"', "Did you mean isothermal"),
    ],
)
def test_a_bad_wall_is_refused_with_its_line_and_the_remedy(tmp_path, lines, words):
    with pytest.raises(InputError, match="line 3") as refusal:
        load(tmp_path, lines)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    "settings",
    [
        {"heating": "metal"},
        {"plate_conductivity": 50},
        {"heating": "conducting", "heated_ribs": False},
        {"heating": "conducting", "plate_thickness": 0},
    ],
)
def test_a_bad_wall_built_in_python_is_refused(settings):
    with pytest.raises(InputError, match=list(settings)[-1]):
        Wall(**settings)


@given(st.lists(st.floats(1e-6, 1e6), min_size=4, max_size=4))
def test_a_wall_survives_json(numbers):
    case = Case(Smooth(), 9000, wall=Wall("conducting", True, *numbers))
    assert case_from_dict(json.loads(json.dumps(case_to_dict(case)))) == case
