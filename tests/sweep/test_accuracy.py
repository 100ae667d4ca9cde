"""`--accuracy`, with the real model. A made-up truth stands in for the resolved runs, which take hours."""

import contextlib
import io
import json
import math
import re
import shutil
import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from cfdsah import sweep
from cfdsah.cli.app import main
from cfdsah.estimate.grids import coarseness, terms
from cfdsah.estimate.prior import atlas_prior
from cfdsah.optimise import optimise_study
from cfdsah.resolved.solver import ResolvedSolver
from cfdsah.shapes import Smooth, Square
from cfdsah.solution import Sampling, Solution
from cfdsah.study import Air, Case, Duct, MeshSettings, Model
from cfdsah.sweep.accuracy import plan
from cfdsah.sweep.accuracy.reach import next_runs
from cfdsah.sweep.solvers import sizes_of

pytestmark = pytest.mark.openfoam

SETTINGS = '[duct]\nwidth_mm = 300\nheight_mm = 25\n[mesh]\nresolution = "coarse"\n'
STUDY = f'{SETTINGS}[[sweep]]\nrib = "square"\nRe = [5000, 6000]\nP_e = [8, 10, 12]\ne_D = 0.04\n'


def gains(case):
    """Of Nu and of the pressure gradient, over the smooth duct's."""
    off = math.log(case.shape.P_e / 9) ** 2
    return 2.1 * (case.Re / 5000) ** 0.1 * math.exp(-0.3 * off), 3.1 * math.exp(-0.3 * off)


def true_f(case):
    """The side walls have the smooth duct's shear, and not the rough one's."""
    smooth, duct = atlas_prior().smooth.measurements(case.baseline()).pressure_gradient, case.duct
    gradient = smooth * (gains(case)[1] + duct.height / duct.width)
    return gradient * duct.hydraulic_diameter / (2 * case.air.density * case.velocity**2)


@pytest.fixture(autouse=True)
def made_up_truth(monkeypatch):
    def solve(self, case, folder, cores):
        smooth, (heat, drag) = atlas_prior().smooth.measurements(case.baseline()), gains(case)
        error, grids = case.solver.sampling_error, atlas_prior().grids
        off = np.exp(terms(case, sizes_of(case).cell, 0.03) @ grids.biases * coarseness(case))
        heat, drag = heat * off[0], drag * off[2]
        measured = replace(
            smooth,
            pressure_gradient=drag * smooth.pressure_gradient,
            temperature_difference=smooth.temperature_difference / heat,
            isothermal_difference=smooth.isothermal_difference / heat / 1.2,
            sampling=Sampling(error, error, 10, 100, True, 5, 5),
        )
        return Solution("converged", measured, self.cost(case).cells, 100, 0.0)

    monkeypatch.setattr(ResolvedSolver, "solve", solve)
    monkeypatch.setattr("cfdsah.resolved.scheme.warm_up.compile_kernels", lambda notify: None)


@pytest.fixture(scope="module")
def solved(toolchain, tmp_path_factory):
    folder = tmp_path_factory.mktemp("accuracy")
    (folder / "study.toml").write_text(STUDY)
    sweep.run_study(folder / "study.toml", folder / "out", cores=1)
    return folder


@pytest.fixture
def out(solved, tmp_path, monkeypatch):
    shutil.copytree(solved, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "out"


def command(*words):
    """In this process, which knows the made-up truth."""
    printed = io.StringIO()
    with (
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
        pytest.raises(SystemExit) as end,
    ):
        main(list(words))
    return SimpleNamespace(exit_code=end.value.code, output=printed.getvalue())


def widest(results):
    return max(max(row["Nu_band"], row["f_band"]) for row in results.rows)


def test_a_few_runs_bring_every_row_within_the_accuracy_and_the_truth_lies_in_the_bands(out):
    before, told = sweep.open_study(out), []
    reached = sweep.reach_accuracy(out, 0.07, cores=1, on_notice=told.append)
    assert widest(reached.results) <= 0.07 < widest(before)
    assert (reached.ending, reached.missed) == ("reached", ())
    assert told[0].startswith("The plan:") and "6 of 6 rows are within" in told[-1]
    for row, earlier in zip(reached.results.cases, before.cases, strict=True):
        truth = gains(row.case)[0] * row.correction.Nu_smooth_corrected
        assert row.correction.Nu_corrected == approx(truth, rel=row.correction.Nu_band)
        assert row.correction.f_corrected == approx(true_f(row.case), rel=row.correction.f_band)
        assert row.performance == earlier.performance
    assert {"resolved"} <= {row["basis"] for row in reached.results.rows} <= {"resolved", "study"}
    assert not list(out.glob("verify/cases/smooth*")), "the table stands in for the smooth duct"
    runs = sweep.open_study(out / "verify")
    assert [row["resolution"] for row in runs.rows] == [each.case.mesh.resolution for each in runs.cases]

    stored = sorted(out.glob("verify/cfdsah-state/results/*"))
    assert sweep.reach_accuracy(out, 0.07).results.rows == reached.results.rows
    assert sorted(out.glob("verify/cfdsah-state/results/*")) == stored


def test_runs_that_turn_out_surer_than_planned_end_the_plan_early(out, monkeypatch):
    solve = ResolvedSolver.solve

    def surer(self, case, folder, cores):
        time.sleep(0.5)
        return solve(self, replace(case, solver=replace(case.solver, sampling_error=0.003)), folder, cores)

    monkeypatch.setattr(ResolvedSolver, "solve", surer)
    planned = next_runs(sweep.open_study(out), plan.Goal(0.08)).runs
    reached = sweep.reach_accuracy(out, 0.08, cores=1)
    runs = sweep.open_study(out / "verify")
    assert reached.ending == "reached" and widest(reached.results) <= 0.08
    assert runs.all_converged and len(runs.cases) < len(planned)


def test_a_run_counts_though_its_smooth_duct_does_not_settle(tmp_path, toolchain, monkeypatch):
    solve = ResolvedSolver.solve

    def but_for_the_smooth_duct(self, case, folder, cores):
        if isinstance(case.shape, Smooth):
            return Solution("failed", None, 0, 0, 0.0, "it diverged")
        return solve(self, case, folder, cores)

    monkeypatch.setattr(ResolvedSolver, "solve", but_for_the_smooth_duct)
    case = Case(Square(P_e=8, e_D=0.04), 6000, air=Air(prandtl=1), mesh=MeshSettings("coarse"))
    sweep.run_study([case], tmp_path, cores=1)
    reached = sweep.reach_accuracy(tmp_path, 0.1, cores=1)
    assert (reached.ending, reached.results.rows[0]["basis"]) == ("reached", "resolved")
    assert reached.results.rows[0]["f_corrected"] == approx(true_f(case), rel=0.02)


@pytest.mark.parametrize("width", [0.1, 0.3, math.inf])
def test_the_estimate_of_a_resolved_f_gives_the_side_walls_the_smooth_duct_s_shear(tmp_path, width):
    case = Case(Square(P_e=8, e_D=0.04), 6000, Duct(width), model=Model("resolved"))
    (row,) = sweep.run_study([case], tmp_path, cores=1).rows
    assert row["f_corrected"] == approx(true_f(case), rel=0.01)


def test_run_states_the_cost_before_it_solves_and_ends_with_the_estimates(out):
    shutil.rmtree(out)
    done = command("run", "study.toml", "-o", "out", "--accuracy", "0.08", "-j", "1")
    assert done.exit_code == 0
    order = [done.output.index(words) for words in ("Expected after", "Solved", "The plan", "Best estimates")]
    assert order == sorted(order) and "are within 8 %, from" in done.output


def test_verify_sets_the_best_estimate_beside_the_run_and_it_lies_nearer_the_truth(out):
    done = command("verify", "out", "--case", "square_Re5000_Pe8_eD0.04", "-j", "1")
    row = sweep.open_study(out).cases[0]
    truth = gains(row.case)[0] * row.correction.Nu_smooth_corrected
    *_, run, _, _, _, _, _, best, _, _ = re.search(r"^ *Nu .*", done.output, re.MULTILINE)[0].split()
    assert float(run) == approx(row.row["Nu_resolved"], abs=0.01)
    assert abs(float(best) - truth) < abs(float(run) - truth) / 2


def test_rows_that_the_hours_do_not_reach_are_named(out):
    done = command("verify", "out", "--accuracy", "0.05", "--hours", "0.00001")
    assert done.exit_code == 1
    assert "6 rows missed 5 %, as the hours are spent" in done.output
    assert "square_Re5000_Pe8_eD0.04: " in done.output


@pytest.mark.parametrize(
    ("sweep_table", "accuracy", "words"),
    [
        ("Re = 6000\nP_e = 8", "0.005", "own error is larger"),
        ("Re = 6000\nP_e = [4, 8, 20]", "0.09", r"would take about \S+ days"),
        (
            "Re = 6000\nP_e = 8\n[duct]\nentry_mm = 100\ntest_mm = 100\nexit_mm = 50",
            "0.08",
            "developed flow only",
        ),
    ],
)
def test_what_cannot_be_had_is_said_before_anything_is_written_with_the_nearest_that_can(
    tmp_path, monkeypatch, sweep_table, accuracy, words
):
    monkeypatch.chdir(tmp_path)
    if "days" in words:  # on a very slow machine
        monkeypatch.setattr(plan, "seconds_of", lambda case, own=plan.seconds_of: 1000 * own(case))
    (tmp_path / "study.toml").write_text(f'[[sweep]]\nrib = "square"\ne_D = 0.04\n{sweep_table}\n')
    error = command(
        "run", "study.toml", "-o", "out", "--accuracy", accuracy, *["--dry-run"] * ("days" in words)
    ).output
    assert re.search(words, error)
    assert not (tmp_path / "out").exists()
    nearest = error.split("--accuracy ")[1].split(",")[0]
    assert command("run", "study.toml", "-o", "out", "--accuracy", nearest, "--dry-run").exit_code == 0


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (("--accuracy", "8"), "0.08 for 8 %"),
        (("--accuracy", "nan"), "0.08 for 8 %"),
        (("--hours", "2"), "such as --accuracy 0.08"),
        (("--accuracy", "0.1", "--hours", "0"), "more than 0"),
        (("--accuracy", "0.1", "--cases", "2"), "Leave out --cases"),
    ],
)
def test_options_that_make_no_sense_are_refused(out, words, remedy):
    assert remedy in command("verify", "out", *words).output


def test_a_search_ends_on_a_design_that_was_resolved(tmp_path, toolchain):
    ranges = 'rib = "square"\nRe = 5000\ne_D = 0.04\nP_e = { min = 4, max = 20 }\nbudget = 5\n'
    (tmp_path / "search.toml").write_text(f"{SETTINGS}[optimise]\n{ranges}")
    findings = optimise_study(tmp_path / "search.toml", tmp_path / "out", cores=1, accuracy=0.1)
    assert findings.best.row["basis"] == "resolved"
    assert findings.best.value == findings.best.row["THPP_corrected"]
    assert all(each.row["Nu_band"] <= 0.1 for each in findings.ranked[:3])


def test_a_newer_estimator_says_what_it_moves_and_keeps_the_table_that_it_replaces(out):
    provenance = json.loads((out / "provenance.json").read_text())
    assert provenance["estimator"] == atlas_prior().name and not sweep.open_study(out).warnings
    (out / "provenance.json").write_text(json.dumps(provenance | {"estimator": "estimator-0"}))
    value = f"{sweep.open_study(out).rows[0]['Nu_corrected']:.6g}"
    older = (out / "results.csv").read_text().replace(value, f"{float(value) / 1.1:.6g}")
    (out / "results.csv").write_text(older)
    again, told = shutil.copytree(out, out.with_name("again")), []
    sweep.reach_accuracy(again, 0.5, on_notice=told.append)
    for (warning,) in (sweep.open_study(out).warnings, sweep.collect_study(out).warnings, told):
        assert "up to 10 % from those that estimator-0 stored" in warning
    assert (out / "earlier/study-001/results.csv").read_text() == older
    assert not sweep.open_study(out).warnings


@pytest.mark.parametrize(
    ("change", "is_solved"),
    [
        ({}, False),
        ({"duct": Duct(width=0.15)}, False),
        ({"duct": Duct(width=0.05, side_walls=True)}, True),
        ({"duct": Duct(rough_walls=2)}, True),
        ({"air": Air(prandtl=1)}, True),
        ({"mesh": MeshSettings(box=2)}, True),
        ({"Re": 2000}, True),
        ({"Re": 3000}, False),
        ({"Re": 25_000}, False),
    ],
)
def test_a_resolved_study_solves_its_smooth_duct_only_if_the_table_lacks_it(tmp_path, change, is_solved):
    case = replace(Case(Square(P_e=8, e_D=0.04), 6000, model=Model("resolved")), **change)
    assert len(sweep.generate_study([case], tmp_path / "alone").folders) == 1 + is_solved
    both = [case, replace(case, shape=Smooth())]
    assert len(sweep.generate_study(both, tmp_path / "asked").folders) == 2
