"""The card's kernels against the processor's. Without a card, g++ builds the same text for the host.

With `CFDSAH_TEST_GPU=1` the same tests run on a real card.
"""

import os
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

from cfdsah.errors import InputError, MissingToolError
from cfdsah.estimate.prior import atlas_prior
from cfdsah.resolved.gpu import agreement, cuda, source
from cfdsah.resolved.revision import revision_of
from cfdsah.resolved.run.simulation import DivergedError, Simulation
from cfdsah.resolved.run.solve import solve_case
from cfdsah.resolved.setup import card
from cfdsah.resolved.setup.cost import check_case, cost_of
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for
from cfdsah.shapes import Baffle, Circular, Dimple, Smooth, Square, V
from cfdsah.solution import Solution
from cfdsah.study.slurm import SlurmSettings
from cfdsah.sweep import collect_study, generate_study, preview_submission, run_study
from cfdsah.sweep.accuracy.reach import history_of
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import record_outcome

HostCard = runpy.run_path(str(Path(__file__).with_name("host_card.py")))["HostCard"]
IS_REAL = bool(os.environ.get("CFDSAH_TEST_GPU"))
RIB = {"P_e": 8, "e_D": 0.06}
WALLS = {
    "smooth": (Smooth(), {}),
    "wire": (Circular(**RIB), {}),
    "isothermal": (Square(**RIB), {"heating": "isothermal"}),
    "unheated ribs": (Square(**RIB), {"heated_ribs": False}),
    "multiple V": (V(**RIB, W_w=6), {"width": 0.3}),
    "dimples": (Dimple(P_e=10, e_D=0.04), {}),
    "two rough walls": (Square(**RIB), {"rough_walls": 2, "opposite": "staggered"}),
    "three rough sides": (Square(**RIB), {"width": 0.025, "side_walls": True, "rough_sides": 3}),
    "baffle with holes": (Baffle(P_e=4, e_D=0.2, thickness=0.2, open_area=0.2), {}),
}
SMALL_CARD = card.Card("a small card", 1e9, 2e11)


@pytest.fixture
def a_card(monkeypatch):
    if not IS_REAL:
        monkeypatch.setattr(cuda, "Cuda", HostCard)
        monkeypatch.setattr(agreement, "find_card", lambda: SMALL_CARD)


@pytest.fixture
def no_cupy(monkeypatch):
    monkeypatch.setitem(sys.modules, "cupy", None)
    card.find_card.cache_clear()


def samples(run, count):
    while len(run.samples) < count:
        run.advance()
    return run


@pytest.mark.parametrize("name", WALLS)
def test_twenty_steps_on_the_card_match_the_processor_s(a_card, resolved, name):
    shape, settings = WALLS[name]
    problem = Problem(resolved(shape, 5000, box=0.5, **settings))
    found = agreement.differences(problem, grid_for(problem, 1 if IS_REAL else 0.3))
    print(name, found)
    assert all(difference < 1e-5 for difference in found.values())


def test_a_whole_laminar_run_on_the_card_gives_the_exact_friction(a_card, resolved, tmp_path):
    case = resolved(Re=200, resolution="coarse").on("gpu")
    gradient = solve_case(case, tmp_path).measurements.pressure_gradient
    f = gradient * case.duct.hydraulic_diameter / (2 * case.air.density * case.velocity**2)
    assert f * case.Re == pytest.approx(24, rel=0.005)


def test_a_restart_on_the_card_changes_no_digit_and_either_device_goes_on_from_the_other(a_card, tiny):
    problems = {device: Problem(tiny().on(device)) for device in ("cpu", "gpu")}
    whole = {device: samples(Simulation(problem, 1), 3).samples for device, problem in problems.items()}
    for first, second in (("gpu", "gpu"), ("gpu", "cpu"), ("cpu", "gpu")):
        begun = samples(Simulation(problems[first], 1), 1)
        begun.advance()
        resumed = samples(Simulation(problems[second], 1, begun.saved()), 3).samples
        if first == second:
            assert np.array_equal(resumed, whole["gpu"])
        assert resumed == pytest.approx(whole["cpu"], rel=1e-4)


def test_a_flow_that_blows_up_on_the_card_says_so(a_card, tiny):
    problem = Problem(tiny().on("gpu"))
    saved = samples(Simulation(problem, 1), 1).saved()
    saved["drives"][0] = np.nan
    with pytest.raises(DivergedError):
        samples(Simulation(problem, 1, saved), 3)


def test_a_card_that_steps_otherwise_is_refused(a_card, monkeypatch):
    right = source.formulas
    monkeypatch.setattr(agreement, "kernel_folder", lambda: None)
    agreement.check_card.__wrapped__()
    monkeypatch.setattr(
        source, "formulas", lambda *sizes: (own := right(*sizes)) | {"OUTFLOW": f"1.01f * {own['OUTFLOW']}"}
    )
    with pytest.raises(MissingToolError, match="is refused: after 20 steps its velocity differs"):
        agreement.check_card.__wrapped__()


def test_without_cupy_a_run_is_refused_before_anything_is_written(no_cupy, tiny, tmp_path):
    with pytest.raises(MissingToolError, match=r"needs CuPy.*\[gpu\].*--device cpu"):
        run_study([tiny().on("gpu")], tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_device_is_no_part_of_a_case_s_identity(no_cupy, tiny, tmp_path):
    for device in ("cpu", "gpu"):
        generate_study([tiny().on(device)], tmp_path / device)
    cpu, gpu = ({each.name for each in (tmp_path / device / "cases").iterdir()} for device in ("cpu", "gpu"))
    assert cpu == gpu and cpu


def test_a_card_s_result_keeps_its_device_and_sets_no_pace_for_the_processor(no_cupy, tiny, tmp_path):
    generate_study([tiny()], tmp_path)
    layout, case = Layout(tmp_path), tiny().on("gpu")
    solution = Solution("converged", atlas_prior().smooth.measurements(case.baseline()), 1000, 100, 3.0)
    record_outcome(layout, Job.of(case, 0, revision_of(case)), solution, None, 1)
    results = collect_study(tmp_path)
    assert [each.get("device") for each in results.provenance["cases"].values()] == ["gpu"]
    assert history_of(results).pace == {"gpu": pytest.approx(3 / cost_of(case).seconds)}


def test_a_case_that_does_not_fit_the_card_is_refused_with_one_that_does(monkeypatch, resolved):
    monkeypatch.setattr(card, "find_card", lambda: SMALL_CARD)
    case = resolved(Square(P_e=8, e_D=0.04), 10_000, resolution="fine").on("gpu")
    with pytest.raises(InputError, match=r'on a small card; that card would need .* and has 1\. .*"medium"'):
        check_case(case)
    assert cost_of(case.on("cpu")).card_share == 0


@pytest.mark.parametrize(("options", "line"), [((), "--gres=gpu:1"), (("--gpus=a100:1",), '--gpus="a100:1"')])
def test_slurm_s_solving_job_alone_asks_for_one_card_and_the_login_node_needs_none(
    no_cupy, tiny, tmp_path, options, line
):
    scripts = preview_submission([tiny().on("gpu")], tmp_path, slurm=SlurmSettings(options=options)).scripts
    asked = [
        [each for each in script.splitlines() if each.startswith("#SBATCH") and "gpu" in each]
        for script in (scripts.solve, scripts.collect)
    ]
    assert asked == [[f"#SBATCH {line}"], []]
