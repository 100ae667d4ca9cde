"""The atlas: what it covers, that its table is that of its records, and the script that fills it."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

from cfdsah import sweep
from cfdsah.resources import resource
from cfdsah.study import load_study
from cfdsah.study.shapes import Sawtooth, V
from cfdsah.sweep.run.request import prepare

ATLAS = resource("cases") / "atlas"
SCRIPT = Path(__file__).parents[2] / "scripts" / "atlas.py"
TINY = """
duct = { width_mm = inf, height_mm = 25 }
model = { turbulence = "resolved" }
mesh = { resolution = "coarse" }
sweep = [{ rib = "square", Re = [100, 200], P_e = 3, e_D = 0.12 }]
"""


def test_the_atlas_spans_five_families_and_holds_the_two_disputed_cases():
    cases = load_study(ATLAS).cases
    assert len(cases) >= 24
    assert {case.shape.name for case in cases} == {"square", "circular", "sawtooth", "v", "dimple"}
    assert (min(case.Re for case in cases), max(case.Re for case in cases)) == (4000, 15_000)
    points = {(case.shape, case.Re) for case in cases}
    assert {(Sawtooth(P_e=16, e_D=0.043), 9000), (V(P_e=8, e_D=0.043, W_w=6), 10_000)} <= points


def test_every_record_is_current_and_the_table_is_made_from_them(tmp_path):
    request = prepare(ATLAS / "study.toml", tmp_path, grid_study=False)
    request.write()
    for record in ATLAS.glob("records/*.json"):
        assert record.stem in request.plan.jobs, "the method or the study has changed; solve the atlas again"
        shutil.copy(record, request.layout.outcomes)
    sweep.collect_study(tmp_path)
    tables = (csv.DictReader((each / "results.csv").read_text().splitlines()) for each in (ATLAS, tmp_path))
    assert all(stored.items() <= now.items() for stored, now in zip(*tables, strict=True))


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
