"""The atlas: what it covers, that its tables and its correction come from its records, and its script."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from cfdsah.base.resources import resource
from cfdsah.estimate.learn import half_width, held_out
from cfdsah.estimate.learnt import Learnt
from cfdsah.shapes import Sawtooth, V
from cfdsah.sweep import run_study
from cfdsah.sweep.run.request import prepare
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.corrections import atlas_correction
from cfdsah.sweep.store.layout import Layout
from cfdsah.validation.atlas import Atlas

ATLAS = Atlas(resource("cases") / "atlas")
AGAIN = "a solver or the atlas has changed: see `python scripts/atlas.py --help`"
SCRIPT = Path(__file__).parents[2] / "scripts" / "atlas.py"
TINY = """
duct = { width_mm = inf, height_mm = 25 }
model = { turbulence = "resolved" }
mesh = { resolution = "coarse" }
sweep = [{ rib = "square", Re = [100, 200], P_e = 3, e_D = 0.12 }]
"""


@pytest.fixture(scope="module")
def pairs():
    return ATLAS.pairs()


def test_the_atlas_spans_five_families_and_holds_the_two_disputed_cases(pairs):
    assert len(pairs) == len(ATLAS.resolved.cases)
    cases = [pair.case for pair in pairs if pair.case.shape.name != "smooth"]
    assert len(cases) >= 24
    assert {case.shape.name for case in cases} == {"square", "circular", "sawtooth", "v", "dimple"}
    assert (min(case.Re for case in cases), max(case.Re for case in cases)) == (4000, 15_000)
    points = {(case.shape, case.Re) for case in cases}
    assert {(Sawtooth(P_e=16, e_D=0.043), 9000), (V(P_e=8, e_D=0.043, W_w=6), 10_000)} <= points


def test_every_record_is_a_row_s_and_only_a_resolved_one_may_be_of_an_older_revision(tmp_path):
    jobs = {*ATLAS.records.plan(ATLAS.resolved).jobs, *prepare(ATLAS.modelled, tmp_path, False).plan.jobs}
    assert {record.stem for record in ATLAS.records.folder.glob("*.json")} == jobs, AGAIN


@pytest.mark.parametrize(("study", "name"), [("resolved", "results.csv"), ("modelled", "modelled.csv")])
def test_the_tables_are_made_from_the_records(tmp_path, study, name):
    ATLAS.records.results(getattr(ATLAS, study), table=tmp_path / name)
    tables = (csv.DictReader((each / name).read_text().splitlines()) for each in (ATLAS.folder, tmp_path))
    assert all(stored.items() <= now.items() for stored, now in zip(*tables, strict=True))


def test_the_correction_is_the_one_that_the_records_teach_of_this_revision():
    revisions = {solver_for(case).revision(case) for case in ATLAS.modelled.cases}
    assert revisions == {atlas_correction().modelled_revision}, AGAIN
    assert atlas_correction() == Learnt.from_json(ATLAS.learn().to_json()), AGAIN


@pytest.mark.parametrize("quantity", ["Nu", "Nu_isothermal", "f", "THPP"])
def test_on_held_out_geometries_the_correction_cuts_the_error_and_keeps_within_its_band(pairs, quantity):
    errors = held_out(pairs)[0][quantity]
    before = [np.expm1(-pair.log_ratio(quantity)) for pair in pairs if pair.case.shape.name != "smooth"]
    assert np.abs(np.expm1(errors)).mean() <= min(0.1, 2 / 3 * np.abs(before).mean())
    # Each error is set against a band that was made without it.
    inside = [abs(error) <= half_width(np.delete(errors, row)) for row, error in enumerate(errors)]
    assert np.mean(inside) >= 0.85
    assert atlas_correction().rough.bands[quantity] == pytest.approx(half_width(errors), rel=1e-4)


def test_the_script_goes_on_from_the_records_alone_and_repeats_a_row(tmp_path):
    def script(work, *words):
        command = [sys.executable, SCRIPT, "--atlas", tmp_path, "--work", tmp_path / work, "-j", "1", *words]
        return subprocess.run(command, capture_output=True, text=True)

    (tmp_path / "study.toml").write_text(TINY)
    assert script("here").returncode == 0
    (record,) = tmp_path.glob("records/square_Re200*")
    record.unlink()
    assert script("there").returncode == 0
    assert [path.name for path in tmp_path.glob("there/*/cases/*")] == [record.stem]
    assert (tmp_path / "results.csv").read_text().count(",converged,") == 2

    assert script("again", "square_Re200_Pe3_eD0.12").returncode == 0
    stored = json.loads(record.read_text())
    stored["solution"]["measurements"]["pressure_gradient"] *= 1.05
    record.write_text(json.dumps(stored))
    assert script("again", "square_Re200_Pe3_eD0.12").returncode == 1

    record.unlink()
    (tmp_path / "study.toml").write_text(TINY.replace("P_e = 3", "P_e = 4"))
    atlas = Atlas(tmp_path)
    atlas.records.take_from(Layout.of_study(tmp_path / "here" / "Re200"), [atlas.resolved])
    assert not record.exists(), "a case that has left the study stays out of the records"


def test_an_older_revision_s_record_serves_until_the_present_one_replaces_it(tmp_path, monkeypatch):
    (tmp_path / "study.toml").write_text(TINY.split("sweep")[0] + 'sweep = [{ rib = "smooth", Re = 100 }]')
    atlas = Atlas(tmp_path)

    def solve(folder):
        run_study(atlas.resolved, tmp_path / folder, cores=1)
        atlas.records.take_from(Layout.of_study(tmp_path / folder), [atlas.resolved])

    with monkeypatch.context() as patch:
        patch.setattr("cfdsah.resolved.revision.REVISION", "resolved-0")
        solve("before")
    (older,) = atlas.records.results(atlas.resolved).rows
    assert older["f"] == pytest.approx(24 / 100, rel=0.01)
    assert "an older revision of the resolved solver, resolved-0," in older["note"]
    solve("now")
    assert len(list(atlas.records.folder.iterdir())) == 1
    assert atlas.records.results(atlas.resolved).rows[0]["note"] == "the flow is laminar"
