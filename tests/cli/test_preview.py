"""`cfdsah preview` draws each geometry once and solves nothing."""

import numpy as np
import pytest
from matplotlib.image import imread

from cfdsah.errors import InputError
from cfdsah.mesh import estimate_cells
from cfdsah.report.preview import preview_figure, preview_study
from cfdsah.shapes import Circular, Dimple, Smooth, Square, V
from cfdsah.study import Case, Duct, Lengths, MeshSettings, Model
from cfdsah.sweep.solvers import solver_for

RIB = {"P_e": 8, "e_D": 0.04}


def study(folder, sweep='rib = "square"\nP_e = [8, 10]'):
    path = folder / "study.toml"
    path.write_text(f'[mesh]\nresolution = "coarse"\n[[sweep]]\nRe = [6000, 9000]\ne_D = 0.04\n{sweep}\n')
    return path


def test_each_geometry_gets_one_picture_without_openfoam(cli, tmp_path):
    done = cli("preview", study(tmp_path), "-o", tmp_path / "été 1", env={"PATH": ""})
    assert done.returncode == 0, done.stderr
    pictures = sorted((tmp_path / "été 1").iterdir())
    assert [path.name for path in pictures] == [
        "square_Re6000_Pe10_eD0.04.png",
        "square_Re6000_Pe8_eD0.04.png",
    ]
    assert np.mean(imread(pictures[0])[..., :3].min(axis=2) < 0.9) > 0.05
    assert f"{estimate_cells(Case(Square(**RIB), 6000, mesh=MeshSettings('coarse'))):,} cells" in done.stdout


@pytest.mark.parametrize(
    ("sweep", "output", "case", "cause"),
    [
        ('rib = "square"\nP_e = [8, 10]', "one.png", None, "2 geometries"),
        (
            'rib = "square"\nP_e = [8, 10]',
            "out",
            "square_Re9000_Pe10",
            "nearest is square_Re9000_Pe10_eD0.04",
        ),
        (f'rib = "square"\nP_e = {list(range(4, 60))}', "out", None, "at most 50"),
        ('rib = "polygon"\nP_e = 8\npoints = [[0, 0], [3, 1], [0.2, 0]]', "out", None, "cannot be meshed"),
        ('rib = "square"\nP_e = 8', "rib.pdf", None, "written as PNG"),
    ],
)
def test_nothing_is_written_after_a_refusal(tmp_path, sweep, output, case, cause):
    with pytest.raises(InputError, match=cause):
        preview_study(study(tmp_path, sweep), tmp_path / output, case)
    assert not (tmp_path / output).exists()


def test_a_resolved_preview_has_the_solver_s_own_grid_and_the_true_outline():
    case = Case(Dimple(**RIB), 6000, model=Model("resolved"), mesh=MeshSettings("coarse"))
    figure = preview_figure(case)
    assert f"{solver_for(case).cost(case).cells:,} cells" in figure.get_suptitle()
    views = {axes.get_title().split(",")[0].split(":")[0]: axes for axes in figure.axes}
    assert {"Absorber", "Periodic box", "Grid along the flow", "Grid across the flow"} < views.keys()
    # A print 4 e across, in a square of 8 e.
    assert views["Periodic box"].images[0].get_array().mean() == pytest.approx(np.pi / 16, rel=0.03)
    outline = views["Grid at the absorber"].collections[-1].get_paths()[0].vertices
    assert outline[:, 1].min() == pytest.approx(-0.04 * 1e3 * case.duct.hydraulic_diameter, rel=0.03)


def test_a_resolved_preview_is_refused_in_the_solver_s_words(tmp_path):
    path = study(
        tmp_path, 'rib = "square"\nP_e = 8\n[model]\nturbulence = "resolved"\n[wall]\nheating = "conducting"'
    )
    with pytest.raises(InputError, match="the resolved solver has no solid"):
        preview_study(path, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("shape", "duct", "views"),
    [
        (Smooth(), Duct(width=float("inf")), 3),
        (Square(**RIB), Duct(lengths=Lengths(0.1, 0.1, 0.1)), 3),
        (Circular(**RIB), Duct(width=0.05, rough_sides=3), 4),
        (V(W_w=6, **RIB), Duct(), 4),
        (Dimple(**RIB), Duct(), 4),
    ],
    ids=["smooth", "developing", "three sides", "v", "dimple"],
)
def test_every_kind_of_domain_has_cells_in_every_view(shape, duct, views):
    figure = preview_figure(Case(shape, 6000, duct, mesh=MeshSettings("coarse", 0.6)))
    assert [len(axes.collections[0].get_paths()) > 3 for axes in figure.axes] == [True] * views
