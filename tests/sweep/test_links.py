"""A link in a study folder leads no write out of it."""

import os
import re
import shutil

import pytest

from cfdsah import sweep
from cfdsah.errors import InputError
from cfdsah.shapes import Smooth
from cfdsah.study import Case, Duct, MeshSettings, Model

CASES = [
    Case(Smooth(), 500, Duct(width=float("inf")), model=Model(name), mesh=MeshSettings("coarse"))
    for name in ("laminar", "resolved")
]


@pytest.fixture(scope="module")
def solved(toolchain, tmp_path_factory):
    return sweep.run_study(CASES, tmp_path_factory.mktemp("solved"), cores=1).path


@pytest.fixture
def out(tmp_path):
    sweep.generate_study(CASES, tmp_path / "out")
    return tmp_path / "out"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_no_file_that_a_run_writes_is_written_through_a_link(solved, out, tmp_path, link):
    (notes := tmp_path / "notes.txt").write_text("mine")
    written = [path.relative_to(solved) for path in solved.rglob("*") if path.is_file()]
    links = [out / name for name in written if not (out / name).exists() and name.parts[0] != "cfdsah-state"]
    assert {"results.csv", "log.checkMesh", "log.resolved", "history.0.csv", "U"} <= {
        each.name for each in links
    }
    for path in links:
        path.parent.mkdir(exist_ok=True, parents=True)
        link(notes, path)
    assert sweep.run_study(CASES, out, cores=1).all_converged
    assert notes.read_text() == "mine"


@pytest.mark.parametrize("name", ["earlier", "slurm", "cfdsah-state", "cfdsah-state/results", "verify"])
def test_a_folder_that_is_a_link_is_refused_by_name(out, tmp_path, name):
    elsewhere = tmp_path / "elsewhere"
    shutil.move(out / name, elsewhere) if (out / name).exists() else elsewhere.mkdir()
    (out / name).symlink_to(elsewhere)
    before = sorted(elsewhere.rglob("*"))
    with pytest.raises(InputError, match=re.escape(f"{out / name} is a link")):
        sweep.run_study(CASES, out / "verify" if name == "verify" else out, cores=1)
    assert sorted(elsewhere.rglob("*")) == before


def test_the_cases_may_lie_on_another_disk(out, tmp_path):
    shutil.move(out / "cases", tmp_path / "scratch")
    (out / "cases").symlink_to(tmp_path / "scratch")
    assert sweep.run_study(CASES, out, cores=1).all_converged


@pytest.mark.parametrize(
    ("name", "status"), [("", "failed"), ("system", "failed"), ("postProcessing", "converged")]
)
def test_a_linked_folder_in_a_case_is_refused_or_replaced(toolchain, out, tmp_path, name, status):
    (path,) = (each.parent / name for each in out.glob("cases/*/Allrun"))
    elsewhere = tmp_path / "elsewhere"
    shutil.move(path, elsewhere) if path.exists() else elsewhere.mkdir()
    path.symlink_to(elsewhere)
    before = sorted(elsewhere.rglob("*"))
    row = sweep.run_study(CASES[:1], out, cores=1).rows[0]
    assert (row["status"], "is a link" in row["note"]) == (status, status == "failed")
    assert sorted(elsewhere.rglob("*")) == before


def test_the_output_folder_itself_may_be_a_link(toolchain, out, tmp_path):
    (tmp_path / "short").symlink_to(out)
    assert sweep.run_study(CASES[:1], tmp_path / "short", cores=1).all_converged
