"""The validation on real OpenFOAM, and its judgement of made-up results."""

import json
import math
from dataclasses import replace

import pytest

from cfdsah import sweep
from cfdsah.post.performance import Performance
from cfdsah.validation import (
    Comparison,
    Validation,
    bands,
    compare_models,
    models,
    suite,
    validate,
    validate_resolved,
)
from cfdsah.validation.gaps import with_limits


def ideal(case):
    """The exact solutions, Singh's trapezoid, and otherwise Singh's smooth laws."""
    Nu, f = 0.024 * case.Re**0.8 * 0.71**0.4, 0.085 * case.Re**-0.25
    if case.model.turbulence == "laminar":
        Nu, f = 5.385, (24 if math.isinf(case.duct.width) else 14.227) / case.Re
    if case.shape.name == "trapezoid" and case.Re == 15_000:
        Nu = 53.76
    return Performance("converged", Nu, Nu, f)


def judge(change=lambda case, performance: performance):
    solved = {case: change(case, ideal(case)) for case in suite.cases(quick=False)}
    return Validation(suite.compare(solved, quick=False), (), {})


def verdicts(validation, verdict):
    return [each.quantity for each in validation.comparisons if each.verdict == verdict]


def test_a_gap_is_published_and_does_not_fail_the_validation():
    validation = judge()
    assert validation.passed
    assert "sawtooth, highest" in verdicts(validation, "gap")


def test_no_check_demands_the_law_of_a_duct_that_is_heated_all_round():
    validation = judge(
        lambda case, each: (
            replace(each, Nu=0.7 * each.Nu, Nu_wetted=0.7 * each.Nu)
            if case.Re > 500 and case.shape.name == "smooth"
            else each
        )
    )
    assert verdicts(validation, "FAIL") == []
    assert "Nu, mean absolute deviation" in verdicts(validation, "gap")


@pytest.mark.parametrize(
    ("quantity", "deviation", "verdict"),
    [
        ("f, Re 11171", 0.11, "gap"),
        ("f, Re 11171", 0.115, "GREW"),
        ("f, Re 11171", 0.01, "within"),
        ("f, Re 11171", -0.05, "GREW"),
        ("with no known gap", 0.04, "GREW"),
    ],
)
def test_a_gap_fails_the_validation_when_it_grows_or_is_new(quantity, deviation, verdict):
    comparison = with_limits(Comparison(bands.DNS, quantity, 1 + deviation, 1))
    assert comparison.verdict == verdict
    assert Validation((comparison,), (), {}).passed == (verdict != "GREW")


@pytest.mark.parametrize(("factor", "failed"), [(1.004, []), (1.006, ["f Re"]), (0.988, ["f Re", "f Re"])])
def test_laminar_friction_fails_beyond_its_band_on_either_side(factor, failed):
    validation = judge(lambda case, each: replace(each, f=each.f * factor) if case.Re == 500 else each)
    assert verdicts(validation, "FAIL") == failed
    assert validation.passed == (not failed)


def test_an_unconverged_case_fails_the_validation_however_good_its_numbers():
    validation = judge(
        lambda case, each: replace(each, status="unconverged") if case.shape.name == "square" else each
    )
    assert verdicts(validation, "UNSOLVED") == ["square, lowest", "square, highest"] * 2
    assert not validation.passed


def test_the_table_of_models_is_the_mean_absolute_deviation_of_five_converged_cases():
    solved = {case: ideal(case) for case in models.cases(quick=False)}
    for case, each in solved.items():
        if case.duct.lengths:
            solved[case] = replace(each, Nu_wetted=each.Nu * {3000: 1.2, 6000: 0.7}.get(case.Re, 1))
        elif case.model.turbulence == "k-omega" and case.Re == 9000:
            solved[case] = Performance("failed", note="the solution diverged")
    rows = {row.model: row for row in models.tabulate(solved, quick=False)}
    default = rows["rng-two-layer"]
    assert (default.periodic, default.developing, default.report_periodic) == pytest.approx((0, 0.1, 0.0985))
    assert rows["k-omega"].periodic is None
    assert rows["k-omega"].unsolved == ("k-omega, periodic, Re 9000 is failed: the solution diverged",)


def test_the_real_solver_passes_every_check_and_a_wrong_result_exits_with_1(toolchain, cli, tmp_path):
    done = cli("validate", "--quick", "--json", "-j", 1, "-o", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    comparisons = json.loads(done.stdout)["comparisons"]
    assert {each["verdict"] for each in comparisons if each["decides"]} == {"pass"}
    assert {24, 5.385, 14.227, 53.76, 0.00814, 0.0065} <= {each["reference"] for each in comparisons}

    (trapezoid,) = (each for each in sweep.open_study(tmp_path).cases if each.case.shape.name == "trapezoid")
    path = tmp_path / "cfdsah-state" / "results" / f"{trapezoid.folder.name}.json"
    stored = json.loads(path.read_text())
    stored["solution"]["measurements"]["temperature_difference"] *= 2
    path.write_text(json.dumps(stored))
    done = cli("validate", "--quick", "-o", tmp_path)
    assert done.returncode == 1
    assert [line.split()[0] for line in done.stdout.splitlines() if line.endswith("FAIL")] == ["Nu_wetted,"]


@pytest.mark.slow
def test_the_whole_validation_passes(toolchain):
    assert validate().passed


@pytest.mark.slow
def test_the_default_model_is_the_nearest_to_the_report_s_law_as_in_its_table_1(toolchain):
    assert min(compare_models(quick=True), key=lambda row: row.periodic).model == "rng-two-layer"


@pytest.mark.slow
def test_the_resolved_solver_passes_its_validation():
    assert validate_resolved().passed
