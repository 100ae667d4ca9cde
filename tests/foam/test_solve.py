"""One case on disk: its verdict, its files, and what happens when they are spoiled."""

import json
import math
import os
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfdsah.foam.fields import read_absorber, read_cell_fields, read_history
from cfdsah.foam.polymesh import read_hexahedra
from cfdsah.foam.solve import solve_case
from cfdsah.foam.write import write_case
from cfdsah.mesh import build_mesh
from cfdsah.shapes import Circular, Inclined, Sawtooth, Smooth, Square, Trapezoid
from cfdsah.study.case import Case
from cfdsah.study.settings import Duct, Lengths, MeshSettings, Model, SolverSettings

SQUARE = Case(Square(P_e=8, e_D=0.043), 9000, mesh=MeshSettings("coarse"))


def test_a_case_that_is_cut_short_is_unconverged_and_says_why(toolchain, tmp_path):
    solution = solve_case(replace(SQUARE, solver=SolverSettings(max_iterations=15)), tmp_path, toolchain)
    assert (solution.status, solution.iterations) == ("unconverged", 15)
    assert "max_iterations" in solution.note


def test_a_mesh_that_fails_its_check_stops_the_case(toolchain, tmp_path):
    write_case(SQUARE, tmp_path)
    path = tmp_path / "constant/polyMesh/points"
    points = read_hexahedra(tmp_path)[0]
    tangled = points.copy()
    tangled[len(points) // 2] += 0.004
    path.write_bytes(path.read_bytes().replace(points.tobytes(), tangled.tobytes()))
    solution = solve_case(SQUARE, tmp_path, toolchain)
    assert (solution.status, solution.log) == ("failed", "log.checkMesh")
    assert not (tmp_path / "log.periodicDuctFoam").exists()


def test_a_model_library_that_does_not_load_fails_the_case(toolchain, tmp_path):
    write_case(SQUARE, tmp_path)
    control = tmp_path / "system/controlDict"
    control.write_text(re.sub(r"libs .*", "", control.read_text()))
    solution = solve_case(SQUARE, tmp_path, toolchain)
    assert solution.status == "failed" and "twoLayerRNGkEpsilon" in solution.note


def test_allrun_needs_no_python_and_gives_the_same_result(toolchain, solved, tmp_path):
    folder = tmp_path / "Fall für 'Zoë' $HOME"
    write_case(SQUARE, folder)
    kept = {
        name: value for name, value in os.environ.items() if name.startswith(("HOME", "XDG_", "WM_", "LD_"))
    }
    kept["PATH"] = f"{toolchain.programs}:/usr/bin:/bin"
    run = subprocess.run([folder / "Allrun"], env=kept, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert (
        json.loads(run.stdout)["temperature_difference"] == solved(SQUARE).measurements.temperature_difference
    )


def test_laminar_fields_on_disk_are_the_exact_profiles(toolchain, tmp_path):
    case = Case(Smooth(), 500, Duct(width=math.inf), model=Model("laminar"))
    solve_case(case, tmp_path, toolchain)
    points, cells = read_hexahedra(tmp_path)
    fields = read_cell_fields(tmp_path, len(cells))
    x, y, _ = points[cells].mean(axis=1).T
    H, q, k = case.duct.height, case.duct.heat_flux, case.air.conductivity
    eta = y / H
    assert fields["U"][:, 0] == approx(6 * case.velocity * eta * (1 - eta), abs=0.005 * case.velocity)

    rise = q / (case.air.density * case.air.specific_heat * case.velocity * H)
    exact = 300 + rise * x + q * H / k * (13 / 35 - eta + eta**3 - eta**4 / 2)
    assert fields["T"] == approx(exact, abs=0.002 * q * H / k)


def test_wall_forces_on_disk_balance_the_pressure_gradient(toolchain, tmp_path):
    case = replace(SQUARE, duct=Duct(width=math.inf))
    measured = solve_case(case, tmp_path, toolchain).measurements
    points, cells = read_hexahedra(tmp_path)
    wall, U = read_absorber(tmp_path), read_cell_fields(tmp_path, len(cells))["U"]
    areas = np.sqrt(wall["area_x"] ** 2 + wall["area_y"] ** 2)
    on_absorber = (wall["p"] * wall["area_x"] + wall["shear_x"] * areas).sum()

    low, high = points[cells].min(axis=1), points[cells].max(axis=1)
    size, top = high - low, np.isclose(high[:, 1], case.duct.height, rtol=1e-9)
    on_top = (case.air.kinematic_viscosity * U[:, 0] / (size[:, 1] / 2) * size[:, 0] * size[:, 2])[top].sum()
    driving = measured.pressure_gradient / case.air.density * size.prod(axis=1).sum()
    # The table leaves out the viscous stress normal to the rib's faces, which shrinks with the cells.
    assert on_absorber + on_top == approx(driving, rel=0.01)
    assert np.average(wall["theta"], weights=areas) == approx(measured.temperature_difference)
    assert read_history(tmp_path)["remaining_error"][-1] < case.solver.tolerance


def test_stored_mesh_has_the_cells_that_were_built(tmp_path):
    write_case(SQUARE, tmp_path)
    mesh, (points, cells) = build_mesh(SQUARE), read_hexahedra(tmp_path)
    assert np.array_equal(np.sort(cells), np.sort(mesh.cells))
    edges = points[cells[:, [1, 3, 4]]] - points[cells[:, [0]]]
    assert (np.linalg.det(edges) > 0).all()


@pytest.mark.parametrize(
    "case",
    [
        replace(
            SQUARE, shape=Sawtooth(P_e=6, e_D=0.043), Re=3000, mesh=MeshSettings("coarse", refinement=0.6)
        ),
        replace(SQUARE, model=Model("k-epsilon")),
        replace(SQUARE, shape=Smooth(), duct=Duct(lengths=Lengths(0.2, 0.5, 0.1))),
    ],
    ids=["three-dimensional", "stock-model", "developing"],
)
@pytest.mark.slow
def test_two_ranks_give_the_serial_result(toolchain, solved, tmp_path, case):
    solution, serial = solve_case(case, tmp_path, toolchain, ranks=2), solved(case).measurements
    assert solution.status == "converged", solution.note
    assert solution.measurements.pressure_gradient == approx(serial.pressure_gradient, rel=0.003)
    assert solution.measurements.temperature_difference == approx(serial.temperature_difference, rel=0.003)


def test_a_case_that_stalls_is_retried_with_safer_settings_and_says_so(solved):
    # Wires that almost touch: the mesh between them is 75 degrees from orthogonal.
    solution = solved(replace(SQUARE, shape=Circular(P_e=1.51, e_D=0.0399), Re=7310))
    assert solution.status == "converged"
    assert "retried after it stalled with tuned settings" in solution.note


def test_the_pressure_shock_of_a_cold_start_is_not_taken_for_divergence(solved):
    solution = solved(
        replace(SQUARE, shape=Trapezoid(P_e=2.82, e_D=0.116), Re=87_100, duct=Duct(width=math.inf))
    )
    assert (solution.status, solution.note) == ("converged", "")


def test_the_heat_balance_closes_across_a_wide_duct_with_inclined_ribs(solved):
    mesh = MeshSettings("coarse", refinement=0.7)
    solution = solved(Case(Inclined(P_e=8, e_D=0.043), 9000, mesh=mesh))
    assert solution.status == "converged", solution.note
