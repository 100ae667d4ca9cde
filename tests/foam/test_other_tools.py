"""A solved case in the hands of OpenFOAM's own programs, and of the readers that its users have."""

import gzip
import math
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfdsah.foam.checkpoints import whole_times
from cfdsah.foam.fields import read_absorber, read_cell_fields
from cfdsah.foam.functions import BROKEN_BUILD
from cfdsah.foam.polymesh import read_hexahedra
from cfdsah.foam.solve import solve_case
from cfdsah.foam.write import write_case
from cfdsah.mesh import build_mesh
from cfdsah.shapes import Square
from cfdsah.study import Case, Duct, MeshSettings

pytestmark = pytest.mark.filterwarnings("ignore:invalid escape sequence", "ignore:Duplicate non-directive")

RIB = Case(Square(P_e=8, e_D=0.04), 9000, Duct(width=math.inf), mesh=MeshSettings("coarse", 0.7))
FORMS = {
    "binary": "",
    "text": "writeFormat ascii;",
    "compressed": "writeFormat ascii; writeCompression on;",
}


def solved_with(control, folder, toolchain, ranks=1):
    write_case(RIB, folder)
    with (folder / "system/controlDict").open("a") as file:
        file.write(control)
    solution = solve_case(RIB, folder, toolchain, ranks)
    assert solution.status == "converged", solution.note
    return solution


def foam(folder, *words):
    return subprocess.run([folder / "foam", *words], capture_output=True, text=True)


class Solved:
    def __init__(self, folder, solution):
        self.folder, self.solution, self.time = folder, solution, str(whole_times(folder)[-1])
        self.fields = read_cell_fields(folder, solution.cells)
        wall, rise = read_absorber(folder), RIB.duct.heat_flux * solution.measurements.wetted_area
        # The heat put in warms the air that passes, which fixes the slope of T without the solver.
        rise /= RIB.air.density * RIB.air.specific_heat * RIB.velocity * RIB.duct.height
        self.wall = 300 + wall["theta"] + rise / solution.measurements.plate_area * wall["x"]


@pytest.fixture(scope="module")
def forms(toolchain, tmp_path_factory):
    folders = {name: tmp_path_factory.mktemp(name) for name in FORMS}
    return {name: Solved(each, solved_with(FORMS[name], each, toolchain)) for name, each in folders.items()}


@pytest.fixture(params=FORMS)
def case(request, forms):
    return forms[request.param]


@pytest.fixture
def copy(forms, tmp_path):
    return shutil.copytree(forms["binary"].folder, tmp_path / "a case for 'Zoë'")


def test_every_form_gives_the_same_result_and_the_same_fields(case, forms):
    assert case.solution.measurements == forms["binary"].solution.measurements
    assert case.fields.keys() == {"U", "p", "T", "k", "epsilon", "nut"}
    for name, values in forms["binary"].fields.items():
        assert case.fields[name] == approx(values, rel=1e-9)


def test_fluidfoam_reads_the_mesh_the_fields_and_the_wall(case):
    import fluidfoam

    mesh, folder = build_mesh(RIB), str(case.folder)
    centres = np.column_stack(fluidfoam.readmesh(folder, verbose=False))
    assert centres == approx(mesh.points[mesh.cells].mean(axis=1), abs=1e-12)
    assert approx(case.fields["U"]) == fluidfoam.readvector(folder, case.time, "U", verbose=False).T
    assert fluidfoam.readscalar(folder, case.time, "T", verbose=False) == approx(case.fields["T"])
    assert fluidfoam.readscalar(folder, case.time, "T", boundary="absorber", verbose=False) == approx(
        case.wall
    )


def test_foamlib_reads_the_dictionaries_the_mesh_the_fields_and_the_wall(case):
    from foamlib import FoamCase

    theirs, mesh = FoamCase(case.folder), build_mesh(RIB)
    assert theirs.file("constant/ductProperties")["bulkVelocity"] == approx(RIB.velocity)
    assert theirs.control_dict["application"] == "periodicDuctFoam"
    assert theirs.fv_solution["periodicDuctFoam"]["tolerance"] == RIB.solver.tolerance
    assert np.array_equal(theirs.file("constant/polyMesh/points")[None], mesh.points)
    assert np.array_equal(theirs.file("constant/polyMesh/owner")[None], mesh.owner)
    assert theirs[-1]["U"].internal_field == approx(case.fields["U"])
    assert theirs[-1]["T"].boundary_field["absorber"].value == approx(case.wall)


def test_pyfoam_reads_the_dictionaries_the_patches_the_fields_and_the_wall(case, forms):
    from PyFoam.RunDictionary.BoundaryDict import BoundaryDict
    from PyFoam.RunDictionary.ParsedParameterFile import ParsedParameterFile

    for path in (*case.folder.glob("0/*"), *case.folder.glob("system/*"), *case.folder.glob("constant/*s")):
        assert ParsedParameterFile(str(path)).header["object"] == path.name
    patches = BoundaryDict(str(case.folder))
    assert patches["absorber"]["nFaces"] == len(case.wall)
    if case is not forms["binary"]:  # it does not decode binary lists
        T = ParsedParameterFile(str(case.folder / case.time / "T"))
        assert list(T["internalField"].value()) == approx(case.fields["T"])
        assert list(T["boundaryField"]["absorber"]["value"].value()) == approx(case.wall)


def test_paraviews_reader_shows_the_cells_and_the_walls_own_temperature(case):
    import pyvista

    reader = pyvista.OpenFOAMReader(case.folder / "case.foam")
    reader.set_active_time_value(float(case.time))
    blocks = reader.read()
    assert np.asarray(blocks["internalMesh"].cell_data["T"]) == approx(case.fields["T"], rel=1e-6)
    assert np.asarray(blocks["boundary"]["absorber"].cell_data["T"]) == approx(case.wall, rel=1e-6)


@pytest.mark.parametrize("form", ["text", "compressed"])
def test_a_case_that_openfoam_has_converted_reads_as_before(copy, forms, form):
    with (copy / "system/controlDict").open("a") as file:
        file.write(FORMS[form])
    assert foam(copy, "foamFormatConvert").returncode == 0
    (stored,) = copy.glob("constant/polyMesh/faces*")
    assert b"ascii" in (gzip.open if form == "compressed" else open)(stored, "rb").read()
    (points, cells), before = read_hexahedra(copy), read_hexahedra(forms["binary"].folder)
    assert np.array_equal(cells, before[1]) and points == approx(before[0], rel=1e-9)
    assert read_cell_fields(copy, len(cells))["U"] == approx(forms["binary"].fields["U"], rel=1e-9)


def test_collated_files_on_two_ranks_give_the_result_and_the_walls_values(
    toolchain, forms, tmp_path, monkeypatch
):
    monkeypatch.setenv("FOAM_FILEHANDLER", "collated")
    ours, serial = Solved(tmp_path, solved_with("", tmp_path, toolchain, ranks=2)), forms["binary"]
    assert "collated" in (tmp_path / "log.periodicDuctFoam").read_text().replace("uncollated", "")
    assert ours.fields["T"] - 300 == approx(serial.fields["T"] - 300, abs=0.2)
    assert re.search(
        rb"absorber\s*\{\s*type\s+calculated;\s*value\s+nonuniform", (tmp_path / ours.time / "T").read_bytes()
    )


def test_the_cases_script_runs_a_stock_solver_with_our_model(copy):
    ran = foam(copy, "simpleFoam", "-dry-run")
    assert ran.returncode == 0, ran.stderr
    assert "Selecting RAS turbulence model twoLayerRNGkEpsilon" in ran.stdout
    assert [foam(copy, *words).returncode for words in ((), ("noSuchFoam",))] == [2, 2]


def test_function_objects_run_on_the_final_fields_or_the_note_says_why_not(toolchain, forms, tmp_path):
    mean = "type surfaceFieldValue; regionType patch; name absorber; operation areaAverage; fields (T);"
    library = 'libs ("libfieldFunctionObjects.so");'
    shear = f"shear {{ type wallShearStress; {library} }}"
    control = f"functions {{ mean {{ {mean} writeFields no; {library} }} {shear} }}"
    solution = solved_with(control, tmp_path, toolchain)
    assert solution.measurements == forms["binary"].solution.measurements
    if BROKEN_BUILD in (tmp_path / "log.postProcess").read_text():
        assert "aborts on any" in solution.note
        return
    assert solution.note == ""
    assert (tmp_path / str(solution.iterations) / "wallShearStress").is_file()
    (table,) = tmp_path.glob("postProcessing/mean/*/*.dat")
    wall = read_absorber(tmp_path)
    expected = np.average(forms["binary"].wall, weights=np.hypot(wall["area_x"], wall["area_y"]))
    assert float(table.read_text().split()[-1]) == approx(expected)


def test_a_function_object_that_cannot_run_is_a_warning_on_a_sound_result(toolchain, tmp_path):
    note = solved_with("functions { odd { type nonsense; } }", tmp_path, toolchain).note
    assert "function type nonsense" in note or "aborts on any" in note


@pytest.mark.parametrize("Re", [100_000, 200_000])
def test_a_rib_at_a_high_reynolds_number_converges_to_fully_rough_flow(solved, Re):
    def friction(Re):
        case = replace(RIB, Re=Re)
        assert solved(case).status == "converged", solved(case).note
        return solved(case).measurements.pressure_gradient / case.velocity**2

    # Over ribs this far above the sublayer, f hardly depends on Re (Nikuradse 1933).
    assert friction(Re) == approx(friction(45_000), rel=0.12)
