"""The solver alone, as Allrun starts it: what a case asks of it is done, or refused by name."""

import math
import re
from dataclasses import replace

import pytest
from pytest import approx

from cfdsah.foam.solve import solve_case
from cfdsah.foam.write import write_case
from cfdsah.shapes import Smooth
from cfdsah.study import Case, Duct, Lengths, MeshSettings, Model

CHANNEL = Case(Smooth(), 9000, Duct(width=math.inf), mesh=MeshSettings("coarse"))
DEVELOPING = replace(CHANNEL, duct=Duct(width=math.inf, lengths=Lengths(0.02, 0.05, 0.02)))
RAS = "constant/turbulenceProperties"


def solve_edited(case, folder, toolchain, file, pattern, text):
    write_case(case, folder)
    edited, count = re.subn(pattern, text, (folder / file).read_text(), count=1)
    assert count
    (folder / file).write_text(edited)
    return solve_case(case, folder, toolchain)


@pytest.mark.parametrize(
    ("file", "patch", "condition"),
    [
        ("T", "walls", "type fixedValue; value uniform 300;"),
        ("T", "absorber", "type fixedValue; value uniform 350;"),
        ("T", "absorber", "type calculated; value uniform 350;"),
        ("T", "upstream", "type fixedValue; value uniform 310;"),
        ("U", "walls", "type slip;"),
        ("U", "absorber", "type fixedValue; value uniform (1 0 0);"),
        ("U", "upstream", "type fixedValue; value uniform (1 0 0);"),
        ("U", "downstream", "type fixedValue; value uniform (1 0 0);"),
        ("p", "downstream", "type fixedValue; value uniform 5;"),
        ("k", "absorber", "type fixedValue; value uniform 0;"),
        ("epsilon", "walls", "type epsilonWallFunction; value uniform 1;"),
        ("nut", "absorber", "type nutkRoughWallFunction; Ks uniform 1e-4; Cs uniform 0.5; value uniform 0;"),
    ],
)
def test_a_boundary_condition_that_would_be_ignored_is_refused(toolchain, tmp_path, file, patch, condition):
    pattern = rf"(?m)^    {patch}\s*\{{[^}}]*\}}"
    solution = solve_edited(
        DEVELOPING, tmp_path, toolchain, f"0/{file}", pattern, f"{patch} {{ {condition} }}"
    )
    assert solution.status == "failed"
    assert f"of {file} on {patch} would not be used" in solution.note


@pytest.mark.parametrize(
    ("file", "pattern", "text", "words"),
    [
        (RAS, " on;", " on; twoLayerRNGkEpsilonCoeffs { C3 1; }", "would not use C3"),
        (RAS, " on;", " on; RNGkEpsilonCoeffs { Cmu 0.1; }", "would not use RNGkEpsilonCoeffs"),
        (RAS, " on;", " on; Cmu -1;", "Cmu must be above zero"),
        (RAS, " on;", " off;", "simulationType laminar"),
        (RAS, "twoLayerRNGkEpsilon", "RNGkEpsilon", "does not confirm the model"),
        ("constant/fvOptions", r"\Z", "heater { type scalarSemiImplicitSource; }", "source heater"),
        ("0/T", r"gradient uniform \S+", "gradient uniform 100;", "wall gradient of 100,"),
        ("constant/ductProperties", r"bulkVelocity .*", "bulkVelocity 5;", "bulk velocity of 5,"),
        ("constant/transportProperties", r"Prt .*", "Prt 0.9;", "turbulent prandtl of 0.9,"),
    ],
)
def test_a_setting_that_is_not_the_cases_gives_no_numbers(toolchain, tmp_path, file, pattern, text, words):
    solution = solve_edited(CHANNEL, tmp_path, toolchain, file, pattern, text)
    assert (solution.status, solution.measurements) == ("failed", None)
    assert words in solution.note


def test_a_file_that_cannot_be_written_is_not_taken_for_a_full_disk(toolchain, tmp_path):
    write_case(CHANNEL, tmp_path)
    (tmp_path / "postProcessing/summary.json.part").mkdir(parents=True)
    solution = solve_case(CHANNEL, tmp_path, toolchain)
    assert solution.status == "failed" and "Cannot write" in solution.note


def test_a_coefficient_in_the_dictionary_acts_as_one_in_the_study_does(toolchain, solved, tmp_path):
    text = " on; twoLayerRNGkEpsilonCoeffs { Amu 50; }"
    edited = solve_edited(CHANNEL, tmp_path, toolchain, RAS, " on;", text).measurements
    assert edited == solved(replace(CHANNEL, model=Model(coefficients={"Amu": 50}))).measurements
    assert edited.pressure_gradient != approx(solved(CHANNEL).measurements.pressure_gradient, rel=0.02)
