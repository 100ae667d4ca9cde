"""The resolved solver on this machine's card and on one of its cores: a step with heat, and a whole rib."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from benchmark_planning import process_cost

from cfdsah.resolved.gpu.agreement import check_card
from cfdsah.resolved.gpu.cuda import Cuda
from cfdsah.resolved.gpu.march import CardMarch
from cfdsah.resolved.scheme import start
from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.scheme.march import March
from cfdsah.resolved.scheme.means import Means
from cfdsah.resolved.setup.card import find_card
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for
from cfdsah.resolved.setup.surface import surface_of
from cfdsah.shapes import Square
from cfdsah.study import Case, Model
from cfdsah.sweep import open_study

RIB = Case(Square(P_e=8, e_D=0.043), 6000, model=Model("resolved"))
_STUDY = '[model]\nturbulence = "resolved"\n[[sweep]]\nrib = "square"\nP_e = 8\ne_D = 0.043\nRe = 6000\n'
_SECONDS = 0.5
_MOVED = 4 * (59 + 2 * 26 + 3)
"""Bytes for a cell and step, if nothing stays in the cache: four stages, two projections, and the sums."""


def measure_gpu() -> dict[str, object]:
    card = find_card()
    check_card()
    bandwidth = _bandwidth()
    report: dict[str, object] = {"card": card._asdict(), "copy_gigabytes_per_second": round(bandwidth)}
    for Re in (6000, 15_000):
        problem = Problem(replace(RIB, Re=Re))
        on_card, on_core = (_step_nanoseconds(problem, kind) for kind in (CardMarch, March))
        report[f"Re_{Re}"] = {
            "cells": grid_for(problem).cells,
            "ns_per_cell_step": {"gpu": round(on_card, 3), "cpu": round(on_core, 1)},
            "bandwidth_share": round(_MOVED / on_card / bandwidth, 2),
        }
        print(report[f"Re_{Re}"], flush=True)
    return report | {"rib": _whole_run()}


def _step_nanoseconds(problem: Problem, kind: type[March]) -> float:
    """For a cell, over whole samples on a card, and so with the visits to the host between them."""
    surface = surface_of(problem, grid_for(problem))
    flow = Flow(surface, problem.viscosity, problem.diffusivity, problem.heatings)
    start.guess(flow, problem)
    start.disturb(flow, 0)
    flow.start()
    march, tally = kind(flow, Means(flow), problem.sample_time), np.zeros(1 + 2 * len(flow.walls))
    march.load()
    march.advance(tally)
    began, steps = time.perf_counter(), 0
    while steps < 3 or time.perf_counter() - began < _SECONDS:
        steps += march.advance(tally)[0]
    seconds = time.perf_counter() - began
    march.release()
    return 1e9 * seconds / (steps * flow.grid.cells)


def _whole_run() -> dict[str, object]:
    """`cfdsah run` from start to end, with the smooth duct. The card is checked already."""
    with tempfile.TemporaryDirectory() as scratch:
        study, began = Path(scratch) / "study.toml", time.perf_counter()
        study.write_text(_STUDY, encoding="utf-8")
        process_cost("-m", "cfdsah", "run", study, "-o", Path(scratch) / "out", "--device", "gpu")
        seconds, results = time.perf_counter() - began, open_study(Path(scratch) / "out")
        (rib,) = results.cases
    assert rib.solution
    own = {name: rib.row[name] for name in ("Nu", "Nu_sampling", "f", "f_sampling")}
    return own | {"seconds": round(rib.solution.seconds, 1), "command_seconds": round(seconds, 1)}


def _bandwidth() -> float:
    """What the card reads and writes as it copies a gigabyte, in bytes a ns."""
    card = Cuda()
    with card.in_use():
        source, target = (card.zeros((2**28,), np.float32) for _ in range(2))
        card.get(target[:1])
        began = time.perf_counter_ns()
        for _ in range(50):
            target.data.copy_from_device_async(source.data, source.nbytes)
        card.get(target[:1])
        return float(100 * source.nbytes / (time.perf_counter_ns() - began))
