"""The atlas: what it covers, that its tables and its estimator come from its records, and its script."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from cfdsah.base.resources import resource
from cfdsah.estimate.learn import families
from cfdsah.estimate.prior import atlas_prior
from cfdsah.shapes import SHAPES, Sawtooth, V
from cfdsah.study import case_name
from cfdsah.sweep import run_study
from cfdsah.sweep.store.layout import Layout
from cfdsah.validation.atlas import Atlas
from cfdsah.validation.held_out import NAMES, misses, own_errors, unseen

ATLAS = Atlas(resource("cases") / "atlas")
AGAIN = "a solver or the atlas has changed: see `python scripts/atlas.py --help`"
SCRIPT = Path(__file__).parents[2] / "scripts" / "atlas.py"
TINY = """
duct = { width_mm = inf, height_mm = 25 }
model = { turbulence = "resolved" }
mesh = { resolution = "coarse" }
sweep = [{ rib = "square", Re = [100, 200], P_e = 3, e_D = 0.12 }, { rib = "smooth", Re = [100, 200] }]
"""


@pytest.fixture(scope="module")
def rows():
    return ATLAS.rough_rows()


def test_the_atlas_spans_the_families_and_a_fifth_of_it_is_set_aside(rows):
    rough = [case for case in ATLAS.resolved.cases if case.shape.name != "smooth"]
    assert len(rough) >= 100
    assert SHAPES.keys() - {case.shape.name for case in rough} == {"smooth", "stl"}
    aside = set((ATLAS.folder / "set-aside.txt").read_text().split())
    assert aside <= set(map(case_name, rough)) and 0.18 < len(aside) / len(rough) < 0.22
    assert not aside & {case_name(row.case) for row in rows}
    points = {(row.case.shape, row.case.Re) for row in rows}
    assert {(Sawtooth(P_e=16, e_D=0.043), 9000), (V(P_e=8, e_D=0.043, W_w=6), 10_000)} <= points


def test_every_record_is_a_row_s_and_only_a_resolved_one_may_be_of_an_older_revision():
    jobs = {key for study in (ATLAS.resolved, ATLAS.modelled) for key in ATLAS.records.plan(study).jobs}
    assert {record.stem for record in ATLAS.records.folder.glob("*.json")} <= jobs, AGAIN


@pytest.mark.parametrize(("study", "name"), [("resolved", "results.csv"), ("modelled", "modelled.csv")])
def test_the_tables_are_made_from_the_records(tmp_path, study, name):
    ATLAS.records.results(getattr(ATLAS, study), table=tmp_path / name)
    tables = (csv.DictReader((each / name).read_text().splitlines()) for each in (ATLAS.folder, tmp_path))
    assert all(stored.items() <= now.items() for stored, now in zip(*tables, strict=True))


def test_the_estimator_holds_the_rows_of_the_records(rows):
    stored = atlas_prior()
    again = ATLAS.learn(rows, like=stored)
    assert again.atlas.values.shape == stored.atlas.values.shape, AGAIN
    assert again.atlas.values == pytest.approx(stored.atlas.values, abs=1e-4), AGAIN
    assert again.atlas.places.traits == pytest.approx(stored.atlas.places.traits, abs=1e-3), AGAIN
    assert again.models == stored.models, AGAIN


def test_families_that_were_left_out_keep_within_their_bands_and_single_rows_are_far_nearer_than_the_model(
    rows,
):
    """With the stored kernel. The manual's table fits that anew for each family, which takes minutes."""
    errors, bands = unseen(ATLAS, rows, families(rows), like=atlas_prior())
    assert np.mean(np.abs(errors) <= bands, axis=1).min() >= 0.85
    alone, _ = unseen(ATLAS, rows, ([index] for index in range(len(rows))), like=atlas_prior())
    for name, own in zip(NAMES, alone, strict=True):
        before = [getattr(row.simulated, name) / getattr(row.runs[0].performance, name) for row in rows]
        # The model's f is not much further off than the resolved runs are.
        assert np.abs(own).mean() <= min(0.1, (0.8 if name == "f" else 2 / 3) * np.abs(np.log(before)).mean())


def test_the_rows_that_were_set_aside_keep_within_their_bands_and_their_runs_own_errors():
    rows = ATLAS.rough_rows(set_aside=True)
    errors, bands = misses(atlas_prior(), rows)
    assert len(rows) >= 20
    assert np.mean(np.abs(errors) <= np.hypot(bands, own_errors(atlas_prior(), rows)), axis=1).min() >= 0.85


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
    assert (tmp_path / "results.csv").read_text().count(",converged,") == 4

    assert script("again", "square_Re200_Pe3_eD0.12").returncode == 0
    stored = json.loads(record.read_text())
    stored["solution"]["measurements"]["pressure_gradient"] *= 1.05
    record.write_text(json.dumps(stored))
    assert script("again", "square_Re200_Pe3_eD0.12").returncode == 1

    record.unlink()
    (tmp_path / "study.toml").write_text(TINY.replace("P_e = 3", "P_e = 4"))
    atlas = Atlas(tmp_path)
    atlas.records.take_from(Layout.of_study(tmp_path / "here" / "resolved"), [atlas.resolved])
    assert not record.exists(), "a case that has left the study stays out of the records"


def test_an_older_revision_s_record_serves_until_the_present_one_replaces_it(tmp_path, monkeypatch):
    (tmp_path / "study.toml").write_text(TINY.split("sweep")[0] + 'sweep = [{ rib = "smooth", Re = 100 }]')
    atlas = Atlas(tmp_path)

    def solve(folder):
        run_study(atlas.resolved, tmp_path / folder, cores=1)
        atlas.records.take_from(Layout.of_study(tmp_path / folder), [atlas.resolved])

    with monkeypatch.context() as patch:
        patch.setattr("cfdsah.resolved.revision.REVISION", "resolved-1")
        solve("before")
    (older,) = atlas.records.results(atlas.resolved).rows
    assert older["f"] == pytest.approx(24 / 100, rel=0.01)
    assert "an older revision of the resolved solver, resolved-1," in older["note"]
    solve("now")
    assert len(list(atlas.records.folder.iterdir())) == 1
    assert atlas.records.results(atlas.resolved).rows[0]["note"] == "the flow is laminar"
