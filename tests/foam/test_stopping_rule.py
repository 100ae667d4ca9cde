"""The solver's stopping rule, fed made-up histories whose true error is known."""

import math
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfdsah.base.resources import resource

TOLERANCE = 5e-4
DRIVER = """
#include "StoppingRule.H"
#include <iostream>
int main()
{
    duct::StoppingRule rule;
    for (double answer, residual; std::cin >> answer >> residual;)
    {
        rule.record({answer}, residual);
        std::cout << rule.remainingError() << ' ' << rule.oscillates() << ' ' << rule.stalled() << '\\n';
    }
}
"""


@pytest.fixture(scope="module")
def judge(tmp_path_factory):
    """`judge(errors, residuals)` gives (estimate, oscillates, stalled) after each iteration."""
    program, control = (
        tmp_path_factory.mktemp("rule") / "rule",
        resource("solver") / "periodicDuctFoam/control",
    )
    command = ["g++", "-O1", "-I", control, "-x", "c++", "-", control / "StoppingRule.C", "-o", program]
    subprocess.run(command, input=DRIVER, text=True, check=True)

    def run(errors, residuals):
        history = "".join(
            f"{1 + error!r} {residual!r}\n" for error, residual in zip(errors, residuals, strict=True)
        )
        lines = subprocess.run([program], input=history, text=True, capture_output=True, check=True).stdout
        return [tuple(map(float, line.split())) for line in lines.splitlines()]

    return run


def first_stop(verdicts):
    return next((i for i, (estimate, *_) in enumerate(verdicts) if estimate < TOLERANCE), None)


@settings(max_examples=30)
@given(size=st.floats(0.002, 0.3), iterations=st.floats(3, 300))
def test_a_decay_of_any_speed_is_stopped_within_the_tolerance(judge, size, iterations):
    errors = [size * math.exp(-i / iterations) for i in range(4000)]
    stop = first_stop(judge(errors, [3 * error for error in errors]))
    assert stop is not None and errors[stop] < 1.05 * TOLERANCE


def test_a_slow_drift_is_not_convergence(judge):
    # 1.5 % in 800 iterations: twenty iterations move the answer by less than the tolerance.
    errors = [0.03 - 0.015 * i / 800 for i in range(800)]
    assert first_stop(judge(errors, [3 * error for error in errors])) is None


def test_the_flat_stretch_at_the_bottom_of_an_undershoot_is_not_convergence(judge):
    fast, slow = (
        [size * math.exp(-i / length) for i in range(4000)] for size, length in ((0.02, 100), (0.004, 600))
    )
    errors = [a - b for a, b in zip(fast, slow, strict=True)]
    stop = first_stop(judge(errors, [3 * (a + b) for a, b in zip(fast, slow, strict=True)]))
    assert stop is not None and abs(errors[stop]) < 1.05 * TOLERANCE


def test_an_oscillation_is_named_and_never_passes(judge):
    verdicts = judge([2e-4 * math.sin(i / 5) for i in range(500)], [0.01] * 500)
    assert first_stop(verdicts) is None
    assert verdicts[-1][1:] == (1, 1)
