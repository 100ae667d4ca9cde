"""Where a run's transient ends, and when it has averaged enough."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cfdsah.resolved.run.record import GRADIENT, UNREST, answers_of
from cfdsah.resolved.run.statistics import FEWEST_SAMPLES, estimate, starts_apart
from cfdsah.resolved.setup.grid import Array
from cfdsah.resolved.setup.ladder import SETTLING, shortest_mean
from cfdsah.resolved.setup.problem import Problem

_CALM = 2e-3
"""A flow that changes by less than this share of its speed during a sample holds no turbulence."""
_STEADY_SHARE = 0.05
"""A laminar flow has no noise, so it is solved to this share of the sampling error."""
_LATER_STARTS = (0.0, 0.15, 0.3)
"""Shares of the run. What is left after a later start would be short enough to look flat by chance."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """On the samples from `start` on."""

    state: Literal["settled", "short", "noisy", "drifting"]
    start: int
    means: Array
    errors: Array
    """For each answer, as a fraction: the half-width, or for a laminar flow what it may still move."""
    turbulent: bool


def is_calm(samples: Array) -> bool:
    return bool(samples[-1, UNREST] < _CALM)


def settling_samples(problem: Problem, samples: Array) -> int:
    return math.ceil(SETTLING * _turnover(problem, samples))


def judge(problem: Problem, samples: Array) -> Verdict:
    """Of the samples on one grid. The transient ends at the earliest start from which nothing drifts."""
    if is_calm(samples):
        return _judge_laminar(problem, samples)
    limit, count = problem.case.solver.sampling_error, len(samples)
    first = min(settling_samples(problem, samples), count // 2)
    turnover = _turnover(problem, samples)
    shortest = max(shortest_mean(problem.wide_vortices) * turnover, FEWEST_SAMPLES)
    for share in _LATER_STARTS:
        start = first + round(share * (count - first))
        if share and count - start < shortest:
            break
        answers = answers_of(samples[start:])
        found = [estimate(series, turnover) for series in answers.series]
        errors = np.array([each.half_width for each in found])
        # By chance alone the halves differ by up to twice the half-width. Once a transient has been seen,
        # a far smaller difference is likely to be the rest of it.
        drifts = any(abs(each.drift) > limit * (0.5 if each.has_trend or share else 2) for each in found)
        drifts = drifts or any(starts_apart(series, turnover) for series in answers.series)
        state: Literal["settled", "short", "noisy", "drifting"] = (
            "short"
            if count - start < shortest
            else "drifting"
            if drifts
            else "noisy"
            if errors[:2].max() > limit
            else "settled"
        )
        verdict = Verdict(state, start, answers.means, errors, True)
        if state != "drifting":
            break
    return verdict


def _turnover(problem: Problem, samples: Array) -> float:
    """In samples."""
    return problem.turnover(float(samples[len(samples) // 2 :, GRADIENT].mean())) / problem.sample_time


def _judge_laminar(problem: Problem, samples: Array) -> Verdict:
    """No disturbance dies more slowly than by diffusion, which bounds what a movement leaves to come."""
    window = max(3, math.ceil(problem.diffusion_time / 3 / problem.sample_time))
    recent = samples[-window - 1 :]
    moved = np.ptp(answers_of(recent).series, axis=1)
    errors = moved / math.expm1(max(len(recent) - 1, 1) * problem.sample_time / problem.diffusion_time)
    settled = errors.max() < _STEADY_SHARE * problem.case.solver.sampling_error
    state: Literal["settled", "short", "drifting"] = (
        "short" if len(samples) <= window else "settled" if settled else "drifting"
    )
    return Verdict(state, len(samples) - 1, answers_of(samples[-1:]).means, errors, False)
