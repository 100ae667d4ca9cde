"""The folders beside this file are real studies. Never make them anew: later releases must open them."""

import json
import os
import shutil
from pathlib import Path

import pytest

from cfdsah import sweep
from cfdsah.errors import InputError
from cfdsah.report import export_case


@pytest.fixture
def moved(bench):
    shutil.copytree(Path(__file__).with_name("format-1"), bench.out)
    return bench


def result_file(bench):
    (path,) = bench.out.glob("cfdsah-state/results/square_Re9000_Pe8_*.json")
    return path


def test_format_1_collects_to_the_table_that_it_was_stored_with_and_needs_no_openfoam(moved):
    stored = moved.rows()
    (moved.out / "results.csv").unlink()
    moved.ask("collect", env={**os.environ, "PATH": "/nowhere"})
    assert [row["status"] for row in stored] == ["converged", "failed", "pending"]
    for before, now in zip(stored, moved.rows(), strict=True):
        assert before.items() <= now.items()


def test_format_2_collects_to_its_table_and_its_resolved_case_exports(bench, tmp_path):
    shutil.copytree(Path(__file__).with_name("format-2"), bench.out)
    stored = bench.rows()
    results = sweep.collect_study(bench.out)
    assert [(row["wall"], row["turbulence"]) for row in stored] == [
        ("conducting, plate 1 mm of 205 W/(m K), ribs 0.2 W/(m K)", "laminar"),
        ("isothermal, ribs unheated", "resolved"),
    ]
    stored[1]["note"] += "; warning: an older revision of the resolved solver, resolved-1, solved this row"
    for before, now in zip(stored, bench.rows(), strict=True):
        assert before.items() <= now.items()
    assert set(export_case(bench.out, results.cases[1].name, tmp_path).fields) == {"U", "p", "T", "k"}


def test_a_user_s_own_table_in_the_folder_is_not_taken_for_an_earlier_study_s(moved):
    (moved.out / "grid.csv").write_text("cells,Nu\n1000,31.5\n")
    (moved.out / "stations.csv").write_text("case,Re,x,Nu,Nu_wetted,f\n")
    sweep.collect_study(moved.out)
    assert (moved.out / "grid.csv").read_text() == "cells,Nu\n1000,31.5\n"
    assert not (moved.out / "stations.csv").exists()


def test_a_seal_of_format_1_still_tells_a_comment_from_an_edit(bench):
    shutil.copytree(Path(__file__).with_name("seal-1"), bench.out)
    (case,) = bench.out.glob("cases/*")
    for path in (*case.glob("[0-9]*/[UpT]"), *case.glob("constant/*Properties"), *case.glob("*/polyMesh/*")):
        path.write_bytes(b"// mine\n" + path.read_bytes())
    (result,) = sweep.open_study(bench.out).cases
    assert (result.performance.status, result.note) == ("converged", "")
    (case / "0/U").write_text((case / "0/U").read_text().replace("noSlip", "slip"))
    assert "0/U changed (boundaryField/absorber/type" in sweep.open_study(bench.out).rows[0]["note"]


def test_status_gives_counts_and_each_failures_cause_and_log(moved):
    status = json.loads(moved.ask("status", "--json")[0])
    assert {state: n for state, n in status["counts"].items() if n} == {
        "converged": 1,
        "failed": 1,
        "pending": 1,
    }
    (failure,) = status["failures"]
    assert "diverged" in failure["cause"]
    assert Path(failure["log"]) == moved.out / "cases" / failure["case"] / "log.periodicDuctFoam"


def test_opening_a_folder_writes_nothing(moved):
    before = sorted(moved.out.rglob("*"))
    results = sweep.open_study(moved.out)
    sweep.study_status(moved.out)
    assert [result.case.shape.P_e for result in results.cases] == [8, 10, 12]
    assert results.cases[0].baseline.solution.status == "converged"
    assert sorted(moved.out.rglob("*")) == before


@pytest.mark.parametrize("share", [0, 0.3, 0.99])
def test_a_cut_off_result_is_a_failure_and_never_converged(moved, share):
    path = result_file(moved)
    os.truncate(path, int(share * path.stat().st_size))
    row = sweep.collect_study(moved.out).rows[0]
    assert (row["status"], row["Nu"]) == ("failed", None)
    assert "cut off" in row["note"]


def test_a_later_format_is_refused_and_left_alone(moved):
    path = result_file(moved)
    path.write_text(path.read_text().replace('"format": 1', '"format": 99'))
    table = moved.rows()
    with pytest.raises(InputError, match="Upgrade cfdsah"):
        sweep.collect_study(moved.out)
    assert moved.rows() == table


def test_results_of_two_openfoam_versions_carry_a_warning(moved):
    path = result_file(moved)
    path.write_text(path.read_text().replace("v1912", "v2412"))
    (warning,) = sweep.open_study(moved.out).warnings
    assert "v1912" in warning
    assert "v2412" in warning
