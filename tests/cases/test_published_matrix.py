"""The committed saw-tooth results must be what the code gives today."""

import csv
import hashlib
import json

from pytest import approx

from cfdsah.base.resources import resource
from cfdsah.correlations import lookup
from cfdsah.fitting import fit
from cfdsah.study import case_name, load_study
from cfdsah.sweep import run_study

FOLDER = resource("cases") / "sawtooth-matrix"
RESULTS = FOLDER / "results.csv"


def stored_rows():
    return {row["case"]: row for row in csv.DictReader(RESULTS.read_text(encoding="utf-8").splitlines())}


def test_the_table_is_that_of_the_study_and_its_provenance():
    rows, provenance = stored_rows(), json.loads((FOLDER / "provenance.json").read_text())
    assert list(rows) == [case_name(case) for case in load_study(FOLDER / "study.toml").cases]
    assert [row["status"] for row in rows.values()] == ["converged"] * 75
    assert provenance["results_sha256"] == hashlib.sha256(RESULTS.read_bytes()).hexdigest()


def test_a_row_solved_again_is_the_same(toolchain, tmp_path):
    name = "sawtooth_Re9000_Pe4_eD0.043"
    cases = [case for case in load_study(FOLDER / "study.toml").cases if case_name(case) == name]
    (row,), stored = run_study(cases, tmp_path / "out", cores=1).rows, stored_rows()[name]
    assert (row["Nu"], row["f"]) == approx((float(stored["Nu"]), float(stored["f"])), rel=0.002)


def test_the_saved_correlation_is_the_fit_of_the_table():
    saved = {each["target"]: each for each in json.loads((FOLDER / "correlation.json").read_text())["fits"]}
    for target in ("Nu", "f"):
        found = fit(RESULTS, target, power=["Re", "P_e", "e_D", "theta"], quadratic=["P_e"]).to_dict()
        assert saved[target]["power"] == approx(found["power"])
    assert set(lookup(str(FOLDER / "correlation.json")).variables) >= {"Re", "P_e", "e_D", "theta"}
