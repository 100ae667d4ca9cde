"""Each kind of file in a case is edited in turn, and no row stays converged with a wrong or stale number."""

import json
import math
import os
import re
import shutil
import subprocess
import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfdsah import sweep
from cfdsah.foam.checkpoints import mark_whole
from cfdsah.foam.process import run_foam
from cfdsah.foam.revision import REVISION
from cfdsah.foam.solver import FoamSolver
from cfdsah.foam.write import write_decomposition
from cfdsah.shapes import Square
from cfdsah.study import Case, Duct, MeshSettings, SolverSettings, Wall
from cfdsah.sweep.store.case_folder import ensure_case
from cfdsah.sweep.store.edits import solve_unedited

CASE = Case(Square(P_e=8, e_D=0.04), 9000, Duct(width=math.inf), mesh=MeshSettings("coarse", 0.4))
NUMBERS = ("Nu", "f", "Nu_smooth", "f_smooth", "THPP")
WHOSE = ("square", "smooth")
PLAIN = "the bands are wide, as the atlas lacks so coarse a mesh"


def text(pattern, new):
    def edit(path):
        content, count = re.subn(pattern.encode(), new.encode(), path.read_bytes(), count=1)
        assert count, path
        path.write_bytes(content)

    return edit


def numbers(dtype, change):
    """Edits the first binary list, and leaves the file's size and time as they were."""

    def edit(path):
        content, before = path.read_bytes(), path.stat()
        time.sleep(0.02)  # a tick of the file system's clock
        found = re.search(rb"\n(\d+)\n\(", content)
        values = np.frombuffer(content, dtype, int(found[1]), found.end())
        edited = change(values).astype(dtype).tobytes()
        path.write_bytes(content[: found.end()] + edited + content[found.end() + len(edited) :])
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    return edit


def added(content):
    return lambda path: path.write_text(
        f"FoamFile {{ version 2.0; format ascii; class dictionary; object a; }} {content}"
    )


# The file, the edit, and the setting that the note offers instead.
INPUTS = [
    ("0/T", text(r"gradient uniform [\d.]+", "gradient uniform 18953.75"), "heat_flux"),
    ("0/U", text("noSlip", "slip"), ""),
    ("0/p", text("uniform 0", "uniform 1"), ""),
    ("0/k", text(r"uniform [\d.]+", "uniform 1e-14"), ""),
    ("0/epsilon", text(r"uniform [\d.]+", "uniform 1e6"), ""),
    ("0/nut", text("nutLowRe", "nutk"), ""),
    ("constant/ductProperties", text("bulkVelocity .*", "bulkVelocity 5;"), "set Re "),
    ("constant/transportProperties", text("Prt .*", "Prt 0.86;"), "turbulent_prandtl"),
    (
        "constant/turbulenceProperties",
        text(" on;", " on; twoLayerRNGkEpsilonCoeffs { C2 1.9; }"),
        "coefficients",
    ),
    ("constant/turbulenceProperties", text("twoLayerRNG", "RNG"), "[model] turbulence"),
    ("constant/fvOptions", text(r"Ubar +\(", "Ubar (1"), "set Re "),
    ("constant/MRFProperties", added("spin { omega 10; }"), ""),
    (
        "constant/polyMesh/points",
        numbers("<f8", lambda x: x * (1 + 1e-4 * (np.arange(len(x)) % 3 == 1))),
        "[mesh]",
    ),
    ("constant/polyMesh/faces", numbers("<i4", lambda x: x + (np.arange(len(x)) == 1)), "[mesh]"),
    ("constant/polyMesh/owner", numbers("<i4", lambda x: x + (np.arange(len(x)) == 0)), "[mesh]"),
    ("constant/polyMesh/neighbour", numbers("<i4", lambda x: x + (np.arange(len(x)) == 0)), "[mesh]"),
    ("constant/polyMesh/boundary", text(r"(walls\s*\{\s*type) wall", r"\1 symmetry"), "[mesh]"),
    ("system/controlDict", text("latestTime", "startTime"), ""),
    ("system/fvSchemes", text("linearUpwind grad.U.", "upwind"), ""),
    ("system/fvSolution", text("tolerance .*;", "tolerance 0.3;"), "[solver] tolerance"),
]
FIELDS = [
    *((name, numbers("<f8", lambda x: 1e-6 * x)) for name in ("U", "p", "T", "k", "epsilon", "nut", "phi")),
    ("U", text("noSlip", "slip")),
]
HARMLESS = [
    ("0/U", text(r"\A", "// mine\n/* too */\n")),
    ("0/T", lambda path: path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))),
    ("0/T.orig", added("")),
    ("constant/transportProperties", text("Prt .*", "Prt\t8.5e-1 ;")),
    ("system/controlDict", text("writeFormat .*", "writeFormat ascii; writeCompression on;")),
    ("system/fvSolution", text("maxIterations .*", "maxIterations 9000;")),
    ("system/decomposeParDict", text("hierarchical", "simple")),
    ("system/sampleDict", added("type sets;")),
]


def each(edits):
    return pytest.mark.parametrize("edit", edits, ids=lambda edit: edit[0])


class Folder:
    def __init__(self, path):
        self.path = path

    def case(self, whose):
        (found,) = self.path.glob(f"cases/{whose}*")
        return found

    def newest(self, whose):
        return max(self.case(whose).glob("[1-9]*"), key=lambda path: int(path.name))

    def run(self, **options):
        return sweep.run_study([CASE], self.path, cores=1, **options).rows[0]

    def row(self):
        return sweep.open_study(self.path).rows[0]


@pytest.fixture(scope="module")
def solved(toolchain, tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("solved"))
    assert folder.run()["note"] == PLAIN
    return folder


@pytest.fixture
def after(solved, tmp_path):
    return Folder(shutil.copytree(solved.path, tmp_path / "copy"))


@pytest.fixture
def unsolved(after, toolchain):
    """`unsolved(whose)`: that simulation as it was written, or as it was stopped after 25 iterations."""

    def undo(whose, stopped=False):
        folder = after.case(whose)
        case = sweep.open_study(after.path).simulations[folder.name].case
        shutil.rmtree(folder)
        (after.path / "cfdsah-state/results" / f"{folder.name}.json").unlink()
        ensure_case(case, folder)
        if stopped:
            limits = (folder / "system/fvSolution").read_bytes()
            text("maxIterations .*", "maxIterations 25;")(folder / "system/fvSolution")
            assert FoamSolver(toolchain).solve(case, folder, 1).iterations == 25
            (folder / "system/fvSolution").write_bytes(limits)
        return after

    return undo


def assert_right(row, solved):
    assert row["status"] == "converged", row["note"]
    assert [row[name] for name in NUMBERS] == approx([solved.row()[name] for name in NUMBERS], rel=0.002)


def test_no_file_of_a_case_is_left_out_of_these_tests(solved):
    case = solved.case("square")
    written = {
        path.relative_to(case).as_posix()
        for name in ("0", "constant", "system")
        for path in (case / name).rglob("*")
        if path.is_file()
    }
    assert written <= {edit[0] for edit in INPUTS + HARMLESS}
    assert {path.name for path in solved.newest("square").iterdir()} == {*dict(FIELDS), "uniform", "whole"}


@each(INPUTS)
@pytest.mark.parametrize(
    ("whose", "stopped"),
    [
        pytest.param("square", False, id="case, before solving"),
        pytest.param("smooth", True, id="baseline, between checkpoints"),
        pytest.param("smooth", False, id="baseline, before solving", marks=pytest.mark.slow),
        pytest.param("square", True, id="case, between checkpoints", marks=pytest.mark.slow),
    ],
)
def test_an_edited_input_gives_no_number_and_is_named(unsolved, whose, stopped, edit):
    folder, (name, change, setting) = unsolved(whose, stopped), edit
    change(folder.case(whose) / name)
    row = folder.run()
    assert (row["status"], row["THPP"], row["Nu" if whose == "square" else "Nu_smooth"]) == (
        "failed",
        None,
        None,
    )
    assert name in row["note"] and setting in row["note"]


@each(FIELDS)
@pytest.mark.parametrize("whose", WHOSE)
def test_an_edited_checkpoint_is_not_used(unsolved, solved, whose, edit):
    folder = unsolved(whose, stopped=True)
    edit[1](folder.newest(whose) / edit[0])
    assert_right(folder.run(), solved)
    note = sweep.open_study(folder.path).simulations[folder.case(whose).name].solution.note
    assert f"25/{edit[0]} has changed" in note


@pytest.mark.parametrize("name", ["30", "30.5", "1e3", "25/polyMesh"])
def test_fields_or_a_mesh_that_the_solver_did_not_write_are_not_started_from(unsolved, solved, name):
    folder = unsolved("square", stopped=True)
    case = folder.case("square")
    if "polyMesh" in name:
        shutil.copytree(case / "constant/polyMesh", case / name)
        numbers("<f8", lambda x: 1.01 * x)(case / name / "points")
    else:
        shutil.copytree(case / "25", case / name)
        numbers("<f8", lambda x: 0 * x)(case / name / "k")
    assert_right(folder.run(), solved)
    assert (case / f"damaged.{name.partition('/')[0]}").is_dir()


def test_a_checkpoint_of_an_edit_that_was_undone_is_not_used(unsolved, solved):
    case = (folder := unsolved("square")).case("square")
    written = (case / "0/k").read_bytes()
    text(r"uniform [\d.]+", "uniform 1e-14")(case / "0/k")
    subprocess.run([case / "Allrun"], capture_output=True)
    (case / "0/k").write_bytes(written)
    assert_right(row := folder.run(), solved)
    assert "0/k has changed" in row["note"]


@each(
    [
        *INPUTS,
        *((f"FINAL/{name}", change) for name, change in FIELDS),
        ("postProcessing/summary.json", text('(gradient": )', r"\g<1>1")),
    ]
)
@pytest.mark.parametrize("whose", WHOSE)
def test_an_edit_after_solving_shows_until_it_is_undone(after, solved, whose, edit):
    name = edit[0].replace("FINAL", after.newest(whose).name)
    edit[1](after.case(whose) / name)
    row = after.row()
    assert row["status"] == "unconverged"
    assert re.search(rf"{name} .*no longer matches", row["note"])
    (after.case(whose) / name).unlink()
    assert after.row() == solved.row()
    shutil.copytree(solved.case(whose), after.case(whose), dirs_exist_ok=True)
    assert after.row() == solved.row()


def test_an_edit_in_place_shows_though_size_and_time_are_kept(toolchain, tmp_path):
    folder = Folder(tmp_path)
    folder.run()
    numbers("<f8", lambda x: 1.001 * x)(folder.case("smooth") / "constant/polyMesh/points")
    assert folder.row()["status"] == "unconverged"


def test_harmless_edits_leave_a_plain_row_before_and_after_solving(unsolved, solved):
    folder = unsolved("square")
    for whose in WHOSE:
        for name, change in HARMLESS:
            change(folder.case(whose) / name)
    assert folder.run() | {"seconds": 0} == solved.row() | {"seconds": 0}


def test_openfoams_own_tools_and_a_second_allrun_are_no_edit(after, solved):
    case = after.case("square")
    foam = [case / "foam"]
    for words in (
        [case / "Allrun"],
        [*foam, "foamDictionary", "-entry", "writeFormat", "-set", "ascii", "system/controlDict"],
        [*foam, "foamDictionary", "-entry", "writeCompression", "-set", "on", "system/controlDict"],
        [*foam, "foamFormatConvert"],
        [*foam, "decomposePar", "-latestTime"],
    ):
        subprocess.run(words, capture_output=True, check=True)
        assert after.row() == solved.row(), words


def test_another_solution_in_the_folder_shows_in_every_command_and_a_retry_mends_it(after, solved, cli):
    path = after.case("square") / "constant/ductProperties"
    written = path.read_bytes()
    text("bulkVelocity .*", "bulkVelocity 5;")(path)
    subprocess.run([after.case("square") / "Allrun"], capture_output=True, check=True)
    path.write_bytes(written)
    assert "summary.json changed" in after.run()["note"]
    assert ",unconverged," in (after.path / "results.csv").read_text()
    assert (
        "no longer matches" in json.loads(cli("status", after.path, "--json").stdout)["failures"][0]["cause"]
    )
    assert_right(after.run(retry=True), solved)
    assert len(list(after.path.glob("earlier/square*/case/Allrun"))) == 1


@pytest.mark.parametrize("is_solved", [False, True])
def test_another_cases_folder_in_its_place_is_found_out(after, unsolved, is_solved):
    folder = after if is_solved else unsolved("square")
    place = folder.case("square")
    shutil.rmtree(place)
    ensure_case(replace(CASE, shape=Square(P_e=9, e_D=0.04)), place.with_name("other"))
    place.with_name("other").rename(place)
    assert folder.run()["status"] != "converged"


@pytest.mark.parametrize("lost", ["seal.json", "seal.json inputs.sha256"])
def test_without_its_seal_a_case_is_compared_with_a_fresh_one(unsolved, solved, lost):
    folder = unsolved("square")
    for whose in WHOSE:
        for name in lost.split():
            (folder.case(whose) / name).unlink()
    text("Prt .*", "Prt 0.850;")(folder.case("smooth") / "constant/transportProperties")
    numbers("<f8", lambda x: x * (1 + 1e-4 * (np.arange(len(x)) % 3 == 1)))(
        folder.case("square") / "constant/polyMesh/points"
    )
    assert "constant/polyMesh/points changed" in folder.run()["note"]
    assert_right(folder.run(retry=True), solved)


def test_the_solids_mesh_and_a_removed_file_count_too(toolchain, tmp_path):
    case = replace(CASE, wall=Wall("conducting"), solver=SolverSettings(max_iterations=5))
    ensure_case(case, tmp_path / "case")
    numbers("<f8", lambda x: x * (1 + 1e-6))(tmp_path / "case/constant/solid/polyMesh/points")
    (tmp_path / "case/constant/fvOptions").unlink()
    note = solve_unedited(case, tmp_path / "case", FoamSolver(toolchain), 1).note
    assert "constant/solid/polyMesh/points changed, constant/fvOptions was removed" in note


def test_a_solved_case_may_lose_its_mesh_its_fields_or_all(after, solved):
    for gone in (after.case("square") / "constant/polyMesh", after.newest("square"), after.path / "cases"):
        shutil.rmtree(gone)
        assert after.row() == solved.row()


@pytest.mark.parametrize("tick", [1, 100, 10**9])
def test_a_copy_that_keeps_its_times_is_known_unedited_without_being_read(after, solved, monkeypatch, tick):
    for path in sorted(after.path.glob("cases/**/*"), reverse=True):
        os.utime(path, ns=(0, path.stat().st_mtime_ns // tick * tick))
    monkeypatch.setattr("cfdsah.sweep.store.outcomes.as_folder_stands", None)
    assert after.row() == solved.row()


def as_first_release(folder, note=""):
    """It kept no seal and no stamps."""
    for path in folder.path.glob("cfdsah-state/results/*.json"):
        record = json.loads(path.read_text())
        del record["stamps"], record["revision"]
        record["versions"]["source"] = REVISION
        record["solution"]["note"] = note * ("smooth" in path.name)
        path.write_text(json.dumps(record))
        (folder.path / "cases" / path.stem / "seal.json").unlink()


def test_the_first_releases_results_stand_until_their_cases_are_edited(after, solved):
    as_first_release(after)
    text(r"\A", "// mine\n")(after.case("square") / "0/U")
    assert after.row() == solved.row()
    text("noSlip", "slip")(after.case("square") / "0/U")
    assert "0/U changed (boundaryField/" in after.row()["note"]


@pytest.mark.parametrize(
    ("pattern", "status"), [(r"\A", "converged"), (r"gradient uniform \d", "unconverged")]
)
def test_a_number_that_the_first_release_took_from_an_edited_case_is_withdrawn(after, pattern, status):
    as_first_release(after, "warning: 0/T changed after the case was written")
    text(pattern, "gradient uniform 1" if status == "unconverged" else "// mine\n")(
        after.case("smooth") / "0/T"
    )
    assert after.row()["status"] == status
    for gone in (after.case("smooth") / "0", after.path / "cases"):
        shutil.rmtree(gone)
        assert (after.row()["status"], after.row()["THPP"]) == ("unconverged", None)


def test_a_converged_baselines_warning_reaches_its_rows(unsolved):
    folder = unsolved("smooth")
    text(r"\Z", "functions { odd { type nonsense; } }")(folder.case("smooth") / "system/controlDict")
    row = folder.run()
    assert row["status"] == "converged"
    assert re.match("warning: in its smooth baseline, .*function object", row["note"])


@pytest.mark.parametrize("is_rewritten", [False, True], ids=["by the solver", "by us"])
def test_openfoam_reads_a_time_folder_whose_first_checksum_looks_like_a_huge_number(
    solved, toolchain, tmp_path, is_rewritten
):
    case, time = shutil.copytree(solved.case("square"), tmp_path / "case"), solved.newest("square").name
    if is_rewritten:
        mark_whole(case, int(time))
    whole = case / time / "whole"
    whole.write_text(re.sub(r"[0-9a-f]{40}", "12e4567" + "a" * 33, whole.read_text(), count=1))
    write_decomposition(case, 2)
    assert run_foam(toolchain, ["decomposePar", "-latestTime"], case, "log.decomposePar") == 0
