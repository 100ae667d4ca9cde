"""Each file of a resolved case is edited in turn, in a case and in its baseline."""

import json
import shutil
import signal

import numpy as np
import pytest

from cfdsah import sweep
from cfdsah.resolved.run import checkpoints
from cfdsah.resolved.run.solve import solve_case
from cfdsah.shapes import Square

pytestmark = pytest.mark.parametrize("whose", ["square", "smooth"])


@pytest.fixture(scope="module")
def case(resolved):
    return resolved(Square(P_e=4, e_D=0.1), 200, resolution="coarse", refinement=0.7)


@pytest.fixture(scope="module")
def solved(case, tmp_path_factory):
    results = sweep.run_study([case], tmp_path_factory.mktemp("solved"), cores=1)
    assert results.all_converged
    return results


@pytest.fixture
def folder(solved, tmp_path, whose):
    shutil.copytree(solved.path, tmp_path / "out")
    (found,) = tmp_path.glob(f"out/cases/{whose}*")
    return found


def forget(folder):
    (folder.parents[1] / "cfdsah-state/results" / f"{folder.name}.json").unlink()


def stop_early(folder, solved, monkeypatch):
    """Leaves the case with one checkpoint, and no result."""
    from cfdsah.resolved.run.simulation import Simulation

    forget(folder)
    for name in ("summary.json", "fields.npz"):
        (folder / name).unlink()
    advance = Simulation.advance

    def last(run):
        signal.raise_signal(signal.SIGTERM)
        return advance(run)

    before = signal.signal(signal.SIGTERM, lambda *_: None)
    with monkeypatch.context() as patch, pytest.raises(InterruptedError):
        patch.setattr(Simulation, "advance", last)
        solve_case(solved.simulations[folder.name].case, folder)
    signal.signal(signal.SIGTERM, before)


def edit(path):
    if path.suffix == ".npz":
        arrays = dict(np.load(path))
        name = "state" if "state" in arrays else "U"
        np.savez(path, **arrays | {name: 2 * arrays[name]})
        return
    record = json.loads(path.read_text())
    if path.name == "grid.json":
        record["nx"] *= 2
    else:
        record["measurements"]["temperature_difference"] /= 2
    path.write_text(json.dumps(record))


def numbers(results):
    return [results.rows[0][name] for name in ("status", "Nu", "f", "THPP")]


@pytest.mark.parametrize("name", ["grid.json", "summary.json", "fields.npz"])
def test_an_edit_after_solving_shows_and_a_missing_file_does_not(folder, solved, name):
    edit(folder / name)
    (row,) = sweep.open_study(folder.parents[1]).rows
    assert row["status"] == "unconverged" and f"{name} changed" in row["note"]
    (folder / name).unlink()
    assert sweep.open_study(folder.parents[1]).rows == solved.rows


def test_an_edited_grid_is_refused_since_the_solver_would_not_follow_it(folder, case, solved, monkeypatch):
    stop_early(folder, solved, monkeypatch)
    edit(folder / "grid.json")
    (row,) = sweep.run_study([case], folder.parents[1], cores=1).rows
    assert (row["status"], row["THPP"]) == ("failed", None)
    assert "grid.json changed (nx)" in row["note"] and "[mesh] resolution" in row["note"]


@pytest.mark.parametrize("name", ["checkpoint.1.npz", "summary.json"])
def test_an_edited_checkpoint_or_summary_is_set_aside(folder, case, solved, monkeypatch, name):
    forget(folder) if name == "summary.json" else stop_early(folder, solved, monkeypatch)
    edit(folder / name)
    assert numbers(sweep.run_study([case], folder.parents[1], cores=1)) == numbers(solved)
    assert (folder / f"damaged.{name}").exists()


def test_files_from_before_there_were_checksums_and_seals_are_still_used(folder, case, solved, monkeypatch):
    summary = json.loads((folder / "summary.json").read_text())
    del summary["checksum"]
    stop_early(folder, solved, monkeypatch)
    (folder / "seal.json").unlink()
    path = folder / "checkpoint.1.npz"
    np.savez(path, **{name: each for name, each in np.load(path).items() if name != "checksum"})
    assert checkpoints.newest_checkpoint(folder, summary["identity"], [])
    (folder / "summary.json").write_text(json.dumps(summary))
    assert numbers(sweep.run_study([case], folder.parents[1], cores=1)) == numbers(solved)
    assert path.exists()  # a solve would have removed it
