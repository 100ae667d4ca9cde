"""Intervals and the stopping rule, on made-up series whose true mean is known."""

import numpy as np
import pytest
from scipy.signal import lfilter

from cfdsah.resolved.run.record import GRADIENT, UNREST, WALLS
from cfdsah.resolved.run.statistics import estimate
from cfdsah.resolved.run.stopping import judge
from cfdsah.resolved.setup.problem import Problem
from cfdsah.shapes import V


def correlated(rng, count, memory, passes=1):
    """Noise of unit variance that forgets in `memory` samples; two passes make it smooth."""
    series, kept = rng.normal(size=count + 3000), np.exp(-passes / memory)
    for _ in range(passes):
        series = lfilter([1], [1, -kept], series)
    variance = 1 / (1 - kept**2) if passes == 1 else (1 + kept**2) / (1 - kept**2) ** 3
    return series[-count:] / np.sqrt(variance)


@pytest.mark.parametrize(
    ("count", "memory", "passes"), [(100, 0.3, 1), (100, 4, 1), (100, 4, 2), (300, 15, 1), (1000, 20, 2)]
)
def test_the_interval_covers_the_true_mean_19_times_in_20(count, memory, passes):
    """It errs on the wide side for a series that is smoother than any spectrum that it knows."""
    rng = np.random.default_rng(count + passes)
    found = [estimate(correlated(rng, count, memory, passes), max(memory / 4, 0.3)) for _ in range(1000)]
    assert 0.925 < np.mean([abs(each.mean) < each.half_width for each in found]) < 0.99


def samples_of(gradient, unrest=0.1):
    samples = np.ones((len(gradient), WALLS + 2))
    samples[:, GRADIENT], samples[:, UNREST] = gradient, unrest
    return samples


def first_settled(problem, samples):
    counts = np.geomspace(20, len(samples), 45).astype(int)
    verdicts = (judge(problem, samples[:count]) for count in counts)
    return next((verdict for verdict in verdicts if verdict.state == "settled"), None)


@pytest.mark.parametrize(
    ("quick", "slow"), [(0.06, 0), (0.04, 0.025)], ids=["quick eddies", "and a slow swing"]
)
def test_stopping_as_soon_as_the_error_is_met_keeps_the_interval_honest(resolved, quick, slow):
    problem, rng = Problem(resolved(Re=10_000)), np.random.default_rng(3)
    noises = (quick * correlated(rng, 4000, 5, 2) + slow * correlated(rng, 4000, 50) for _ in range(200))
    verdicts = [first_settled(problem, samples_of(0.03 * (1 + noise))) for noise in noises]
    assert max(verdict.errors[0] for verdict in verdicts) <= 0.03
    assert np.mean([abs(each.means[0] / 0.03 - 1) < each.errors[0] for each in verdicts]) > 0.9


def test_a_transient_is_left_out(resolved):
    problem, rng = Problem(resolved(Re=10_000)), np.random.default_rng(4)
    transient = 0.4 * np.exp(-np.arange(1500) / 40)
    runs = [samples_of(0.03 * (1 + transient + 0.02 * correlated(rng, 1500, 5))) for _ in range(40)]
    verdicts = [first_settled(problem, samples) for samples in runs]
    assert min(verdict.start for verdict in verdicts) > 40
    assert np.mean([verdict.means[0] for verdict in verdicts]) == pytest.approx(0.03, rel=0.015)


def test_over_wide_vs_a_calm_start_with_too_strong_vortices_is_not_taken_for_the_mean(resolved):
    """As over a V of wire at Re 5000: 9 % too high for 12 turnovers, and right after 24."""
    problem, rng = Problem(resolved(V(P_e=10, e_D=0.043, W_w=6), 5000, width=0.3)), np.random.default_rng(6)
    turnover = problem.turnover(0.04) / problem.sample_time
    excess = np.interp(np.arange(1000) / turnover, [12, 24], [0.09, 0])
    runs = [samples_of(0.04 * (1 + excess + 0.01 * correlated(rng, 1000, turnover))) for _ in range(20)]
    assert max(abs(first_settled(problem, samples).means[0] / 0.04 - 1) for samples in runs) < 0.03


def test_a_series_that_keeps_drifting_never_settles(resolved):
    problem, steps = Problem(resolved(Re=10_000)), np.arange(600)
    samples = samples_of(0.03 * (1 + 0.0015 * steps + 0.005 * correlated(np.random.default_rng(5), 600, 3)))
    assert first_settled(problem, samples) is None
    assert judge(problem, samples).state == "drifting"


def test_a_laminar_flow_settles_only_within_its_stated_error(resolved):
    problem = Problem(resolved())
    time = problem.sample_time * np.arange(600)
    verdict = first_settled(
        problem, samples_of(0.048 * (1 + 0.2 * np.exp(-time / problem.diffusion_time)), 0)
    )
    assert not verdict.turbulent
    assert abs(verdict.means[0] / 0.048 - 1) <= 1.01 * verdict.errors[0] < 0.0016
