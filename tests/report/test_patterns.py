"""The new kinds of mesh, from a study file to every figure, a preview and an export."""

import json

import meshio
import numpy as np
import pytest

from cfdsah import export_case, open_study, run_study, write_report
from cfdsah.report.fields.cuts import Cutter
from cfdsah.report.preview import preview_figure
from cfdsah.shapes import Pattern, RibGroove, Square, Winglet
from cfdsah.study import Case, Duct, MeshSettings, Wall

MESH = MeshSettings("coarse", 0.6)
CASES = [
    Case(
        Pattern(P_e=6, e_D=0.043, span=5, paths=[[(0, 0), (3, 3)]]), 9000, mesh=MESH, wall=Wall("conducting")
    ),
    Case(Winglet(P_e=7, e_D=0.043), 9000, mesh=MESH),
    Case(RibGroove(P_e=8, e_D=0.043, section="square"), 9000, mesh=MESH),
    Case(Square(P_e=8, e_D=0.043), 9000, Duct(rough_walls=2, opposite="staggered"), mesh=MESH),
]


@pytest.fixture(scope="module")
def folder(toolchain, tmp_path_factory):
    results = run_study(CASES, tmp_path_factory.mktemp("patterns"), cores=1)
    assert results.all_converged
    return results.path


def test_the_report_draws_every_case(folder):
    write_report(folder)
    drawn = json.dumps(sorted(path.name for path in (folder / "report-figures").glob("*.png")))
    for result in open_study(folder).cases:
        for kind in ("geometry", "fields", "lines"):
            assert f"{result.name}-{kind}.png" in drawn


@pytest.mark.parametrize("index", range(len(CASES)))
def test_a_cut_has_values_wherever_the_geometry_has_air(folder, index):
    result = open_study(folder).cases[index]
    geometry = result.case.shape.geometry(result.case.duct)
    near_wall = [cut for cut in Cutter(result).cuts() if cut.axis == 2]
    assert len(near_wall) == bool(geometry.module[1])
    for cut in near_wall:
        x, z = np.meshgrid(*(np.linspace(0, size, 200, endpoint=False) for size in geometry.module))
        solid = np.mean(geometry.distance(x, 0 * x + geometry.height / 2, z) < 0)
        assert np.isnan(cut.fields["speed"]).mean() == pytest.approx(solid, abs=0.03)


@pytest.mark.parametrize("index", range(len(CASES)))
def test_an_export_and_a_preview_hold_the_solved_mesh(folder, index, tmp_path):
    result = open_study(folder).cases[index]
    export_case(folder, result.name, tmp_path / "case.vtu")
    speeds = meshio.read(tmp_path / "case.vtu").cell_data["U"][0]
    assert (np.linalg.norm(speeds, axis=1) > 0).sum() == result.solution.cells
    assert f"{result.solution.cells:,} cells" in preview_figure(result.case).get_suptitle()
