"""A made-up world whose truth is known, and an atlas of it."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from cfdsah.estimate.learn import learn, smooth_table
from cfdsah.estimate.prior import atlas_prior
from cfdsah.estimate.rows import Row, Run, Sizes
from cfdsah.post.performance import Performance, thpp
from cfdsah.shapes import Circular, Dimple, Sawtooth, Smooth, Square, V, Wedge
from cfdsah.solution import Sampling
from cfdsah.study import Case, MeshSettings, Model

KINDS = (Square, Circular, Sawtooth, Dimple, lambda **k: V(**k, W_w=6), lambda **k: Wedge(**k, phi=25))


def modelled(case):
    Nu_smooth, f_smooth = 0.02 * case.Re**0.8, 0.09 * case.Re**-0.25
    gain = case.shape.geometry(case.duct).wetted_ratio - 1
    Nu, f = Nu_smooth * (1 + 2 * gain), f_smooth * (1 + 8 * gain)
    return Performance(
        "converged",
        Nu,
        None,
        f,
        Nu_smooth,
        f_smooth,
        thpp(Nu, f, Nu_smooth, f_smooth),
        None,
        "",
        Nu * (1 + gain),
    )


def ratio(case):
    """True over modelled Nu. That of f is its square root."""
    rough = 1.0
    if not isinstance(case.shape, Smooth):
        rough = 1.2 * (case.Re / 8000) ** 0.15 * math.exp(-0.3 * math.log(case.shape.P_e / 10) ** 2)
    return 0.8 * math.exp(-1000 / case.Re) * rough


def run_of(case, factor=1.0, error=0.02, resolution="medium"):
    row, times = modelled(case), ratio(case) * factor
    found = replace(
        row, Nu=row.Nu * times, Nu_isothermal=row.Nu_isothermal * times, f=row.f * math.sqrt(times)
    )
    twin = replace(case, model=Model("resolved"), mesh=MeshSettings(resolution))
    return Run(twin, found, Sampling(error, error, 10, 100, True, 5, 5), Sizes(0.0005))


def row_of(case, *runs):
    smooth = None if isinstance(case.shape, Smooth) else row_of(case.baseline())
    return Row(case, modelled(case), runs, smooth)


def draw(random, count):
    for index in range(count):
        shape = KINDS[index % len(KINDS)](P_e=random.uniform(6, 20), e_D=random.uniform(0.025, 0.055))
        yield Case(shape, random.uniform(4000, 15_000))


@pytest.fixture(scope="session")
def world():
    random = np.random.default_rng(0)
    smooth = [Case(Smooth(), Re) for Re in (4000, 5000, 7000, 10_000, 15_000)]
    table = smooth_table([row_of(case, run_of(case)) for case in smooth])
    rows = [row_of(case, run_of(case, math.exp(random.normal(0, 0.01)))) for case in draw(random, 30)]
    grids = replace(
        atlas_prior().grids,
        biases=np.zeros((2, 3)),
        spreads=np.full(2, 0.007),
        box=0.005,
        reach=np.full(2, 3.0),
    )
    prior = learn(rows, table, grids, {"k-omega-sst": 0.3, "k-epsilon": 0.5})
    return SimpleNamespace(prior=prior, modelled=modelled, ratio=ratio, run=run_of, row=row_of, draw=draw)
