"""The page, the pictures and the export of real resolved cases, on grids too coarse for their numbers."""

import json
import math
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest
import pyvista

from cfdsah.errors import InputError
from cfdsah.report import export_case, write_report
from cfdsah.report.fields.grid_cuts import LatticeCutter
from cfdsah.report.fields.profiles import profiles_of
from cfdsah.report.fields.wall import wall_lines
from cfdsah.report.fields.worker import answer
from cfdsah.report.paper.methods import methods_of
from cfdsah.report.summary.curves import points_of
from cfdsah.shapes import Sawtooth, Smooth, Square
from cfdsah.study import Case, Duct, MeshSettings, Model, SolverSettings, Wall
from cfdsah.sweep import generate_study, open_study, run_study

CHANNEL = Case(
    Smooth(),
    200,
    Duct(width=math.inf),
    model=Model("resolved"),
    mesh=MeshSettings("coarse", refinement=0.6, box=0.5),
    solver=SolverSettings(sampling_error=0.3),
)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    cases = {
        "sawtooth": replace(CHANNEL, shape=Sawtooth(P_e=8, e_D=0.08), Re=5000),
        "two walls": replace(CHANNEL, duct=Duct(width=math.inf, rough_walls=2), solver=SolverSettings()),
        "bare": replace(CHANNEL, shape=Square(P_e=12, e_D=0.15), wall=Wall("isothermal", heated_ribs=False)),
        "stopped": replace(CHANNEL, Re=5000, solver=SolverSettings(max_iterations=30)),
    }
    results = run_study(cases.values(), tmp_path_factory.mktemp("resolved") / "out", cores=1)
    return dict(zip(cases, results.cases, strict=True))


def root(solved):
    return solved["bare"].folder.parents[1]


def test_local_values_and_pictures_of_laminar_flow_between_two_heated_walls_are_the_exact_ones(solved):
    result = solved["two walls"]
    case, (line,), (cut,) = result.case, wall_lines(result.case, result.folder), LatticeCutter(result).cuts()
    assert line.Nu == pytest.approx(8.235, rel=0.01)
    assert line.friction == pytest.approx(24 / 200, rel=0.01)
    assert cut.fields["speed"].max() == pytest.approx(1.5 * case.velocity, rel=0.01)
    pixel = (cut.extent[1] - cut.extent[0]) / cut.fields["p"].shape[1]
    rise, fall = (np.diff(cut.fields[name]).mean() / pixel for name in ("T", "p"))
    assert -fall == pytest.approx(12 * case.air.viscosity * case.velocity / 0.025**2, rel=0.01)
    assert rise * case.air.density * case.velocity * 0.025 * case.air.specific_heat == pytest.approx(2000)
    assert "k" not in cut.fields
    (profile,) = profiles_of(result, LatticeCutter(result))
    assert profile["u_U"] == pytest.approx(6 * profile["y_H"] * (1 - profile["y_H"]), abs=0.02)


def test_local_nu_of_an_isothermal_plate_adds_up_to_the_row_s_and_the_flow_reattaches_once(solved):
    result = solved["bare"]
    (line,) = wall_lines(result.case, result.folder)
    assert (line.x[0], line.x[-1]) == pytest.approx((0, 11), abs=0.15)
    assert np.nanmean(line.Nu) * 11 / 12 == pytest.approx(result.performance.Nu, rel=0.03)
    (point,) = line.reattachment
    assert np.interp([point - 0.5, point + 0.5], line.x, np.sign(line.friction)).tolist() == [-1, 1]


def test_the_heat_of_a_rib_s_face_is_not_shown_as_the_plate_s(solved):
    for line in wall_lines(solved["sawtooth"].case, solved["sawtooth"].folder):
        assert np.isnan(line.Nu).tolist() == [True, *[False] * (len(line.x) - 2), True]
        assert np.nanmax(line.Nu) < 1.5 * np.nanmedian(line.Nu)


def test_the_export_holds_second_moments_that_a_real_flow_could_have(solved, tmp_path):
    mesh = pyvista.read(export_case(root(solved), solved["sawtooth"].name, tmp_path).path)
    stresses, fluxes, variance = (mesh[name] for name in ("UPrime2Mean", "UPrimeTPrimeMean", "TPrime2Mean"))
    assert stresses[:, :3].sum(axis=1) == pytest.approx(2 * mesh["k"], rel=1e-5, abs=1e-9)
    assert (fluxes**2 <= 1.01 * stresses[:, :3] * variance[:, None] + 1e-6).all()
    # Above the ribs, eddies carry momentum towards the absorber and heat away from it.
    above = abs(mesh.cell_centers().points[:, 1] - 0.008) < 0.003
    assert stresses[above, 3].mean() < 0 < fluxes[above, 1].mean()


def test_an_immersed_saw_tooth_is_pictured_with_its_true_outline(solved):
    e = 0.08 * 0.05
    crest, trough, near = LatticeCutter(solved["sawtooth"]).cuts()
    for cut, name, height in ((crest, "crest", e), (trough, "trough", 0.1 * e)):
        left, right, bottom, top = cut.extent
        solid = np.isnan(cut.fields["T"])
        assert cut.name == name
        assert solid.mean() * (right - left) * (top - bottom) == pytest.approx(e * height, abs=0.04 * e * e)
        assert np.linspace(left, right, solid.shape[1])[solid[0]].max() == pytest.approx(0, abs=0.04 * e)
    assert np.isnan(near.fields["T"]).mean() == pytest.approx(0.5 / 0.9 / 8, rel=0.15)


@pytest.mark.browser
def test_the_page_needs_no_pyvista_and_says_nothing_of_the_other_solver(
    solved, browser, tmp_path, monkeypatch
):
    (tmp_path / "pyvista.py").write_text("raise ImportError\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "pyvista", None)
    report = write_report(root(solved), tmp_path / "page.html", cores=1)
    assert report.lacks == ()
    captions = json.loads((tmp_path / "page-figures" / "captions.json").read_text())["figures"]
    kinds, flat = (
        ["geometry", "lines", "wall", "fields", "across", "moments", "instant"],
        ["geometry", "lines", "fields"],
    )
    drawn = [[kind for kind in kinds if f"{each.name}-{kind}" in captions] for each in solved.values()]
    assert drawn == [kinds, flat, flat, ["lines"]]
    assert "mean" not in captions[f"{solved['stopped'].name}-lines"]
    assert "variance is likely to be too high" in captions[f"{solved['sawtooth'].name}-moments"]
    browser.open(report.path)
    text = browser.run("document.querySelector('main').textContent")
    for untrue in ("OpenFOAM", "Steady incompressible", "body-fitted", "Prandtl number of", "model’s own"):
        assert untrue not in text
    grid = json.loads((solved["sawtooth"].folder / "grid.json").read_text())
    assert f"box was {grid['length']:.3g} H long and {grid['width']:.3g} H wide" in text
    for fact in ("No turbulence model", "immersed boundary", "opposite wall was heated", "became steady"):
        assert fact in text
    assert f"{solved['sawtooth'].performance.Nu_isothermal:.2f}" in text
    assert browser.complaints == []


def test_the_methods_of_a_mixed_study_keep_the_solvers_apart(tmp_path):
    generate_study([CHANNEL, replace(CHANNEL, model=Model("laminar"), mesh=MeshSettings())], tmp_path / "out")
    results = open_study(tmp_path / "out")
    first, resolved, second, modelled, _ = methods_of(results, points_of(results.cases))
    assert "Time-dependent" in first and "Steady" in second
    assert "OpenFOAM" not in resolved and "OpenFOAM" in modelled


@pytest.mark.parametrize("damage", ["missing", "cut off"])
def test_a_case_without_its_files_says_what_it_lacks(solved, tmp_path, damage):
    folder = shutil.copytree(root(solved), tmp_path / "copy")
    result = open_study(folder).cases[0]
    for path in (result.folder / "fields.npz", result.folder / "history.csv"):
        lines = path.read_bytes().splitlines(keepends=True)
        path.write_bytes(b"".join(lines[: len(lines) // 2]))
        if damage == "missing":
            path.unlink()
    answers = [answer(kind, result, tmp_path) for kind in ("lines", "wall", "fields", "instant")]
    assert [(each["picture"], len(each["lacks"])) for each in answers] == [(None, 2), *[(None, 1)] * 3]
    assert "its size is not known" in methods_of(open_study(folder), points_of([result]))[1]
    if damage == "missing":
        assert "the mesh alone" in export_case(folder, result.name).warnings[0]
    else:
        with pytest.raises(InputError, match="its files are damaged"):
            export_case(folder, result.name)


def test_an_export_fills_the_air_and_carries_the_flow_rate(solved, tmp_path):
    case = solved["sawtooth"].case
    geometry, export = (
        case.shape.geometry(case.duct),
        export_case(root(solved), solved["sawtooth"].name, tmp_path),
    )
    grid, footprint = pyvista.read(export.path).compute_cell_sizes(), math.prod(geometry.module)
    assert (export.warnings, set(export.fields)) == (
        (),
        {"U", "p", "T", "k", "UPrime2Mean", "UPrimeTPrimeMean", "TPrime2Mean"},
    )
    assert grid["Volume"].min() > 0
    assert grid["Volume"].sum() == pytest.approx(footprint * (0.025 - geometry.displacement), rel=0.003)
    assert grid["Volume"] @ grid["U"][:, 0] == pytest.approx(case.velocity * 0.025 * footprint, rel=0.003)
    assert "an unfinished run" in export_case(root(solved), solved["stopped"].name, tmp_path).warnings[0]
