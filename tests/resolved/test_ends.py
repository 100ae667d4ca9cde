"""The grid's lines along the flow lie where the elements end, so that it keeps their width."""

import math

import numpy as np
import pytest
from pytest import approx

from cfdsah.report.fields.plate import plate_of
from cfdsah.resolved.revision import revision_of
from cfdsah.resolved.run.fields import read_absorber, read_fields
from cfdsah.resolved.run.solve import solve_case
from cfdsah.resolved.setup.ends import fitted_grid, misfit
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for
from cfdsah.resolved.setup.surface import surface_of
from cfdsah.shapes import Dimple, Pattern, Pin, Square, V

RIB = {"P_e": 8, "e_D": 0.05}
CROSS = Pattern(**RIB, paths=(((0, 1), (4, 5)), ((4, 1), (0, 5))), span=8)


def shut(problem, grid):
    """By z, at half the elements' height: whether a face across the flow is shut anywhere along it."""
    row = np.searchsorted(grid.centres, problem.height / 2)
    return (surface_of(problem, grid).is_air(0)[row] == 0).any(axis=1)


def width(problem, grid):
    return shut(problem, grid).sum() * grid.dz / problem.height


@pytest.mark.parametrize("Re", [4000, 5000, 6000])
def test_a_cross_keeps_its_width_from_tip_to_tip(resolved, Re):
    problem, exact = Problem(resolved(CROSS, Re, width=0.3)), 4 + math.sqrt(0.5)
    assert width(problem, fitted_grid(problem)) == approx(exact, rel=0.015)
    assert width(problem, grid_for(problem)) != approx(exact, rel=0.03)


@pytest.mark.parametrize("seed", range(6))
def test_a_bar_of_any_length_keeps_it_within_half_a_cell_and_the_grid_keeps_its_size(resolved, seed):
    random = np.random.default_rng(seed)
    length, Re = random.uniform(2, 6), random.uniform(4000, 7000)
    bar = Pattern(**RIB, paths=(((0, 1), (0, 1 + length)),), span=9)
    problem = Problem(resolved(bar, Re, width=0.3, resolution="coarse"))
    grid, usual = fitted_grid(problem), grid_for(problem)
    assert abs(width(problem, grid) - length) * problem.height < grid.dz / 2
    assert grid.cells == approx(usual.cells, rel=0.17)
    assert (grid.length, grid.width, grid.modules) == (usual.length, usual.width, usual.modules)


def test_a_shifted_grid_keeps_the_mirror_plane_and_the_wetted_area(resolved):
    problem = Problem(resolved(CROSS, 4000, width=0.3))
    grid = fitted_grid(problem)
    assert grid.shift == 0.5
    rows = shut(problem, grid)[:-1]  # the last lies on the plane
    assert (rows == rows[::-1]).all()
    # Two bars of 4 √2 by 1 that share a square: their top and their sides.
    area = (8 * math.sqrt(2) - 1) + (16 * math.sqrt(2) - 4 + 4)
    assert surface_of(problem, grid).cuts.area.sum() / problem.height**2 == approx(area, rel=0.04)


def test_the_cells_of_a_shifted_grid_are_given_where_they_lie_in_the_drawing(resolved, tmp_path):
    case = resolved(CROSS, 4000, width=0.3, box=0.25, max_iterations=4)
    assert fitted_grid(Problem(case)).shift == 0.5
    unsolved = read_fields(case, tmp_path)
    solve_case(case, tmp_path)
    for fields in (unsolved, read_fields(case, tmp_path)):
        lattice, geometry = fields.lattice, case.shape.geometry(case.duct)
        y, z, x = np.meshgrid(
            *((e[1:] + e[:-1]) / 2 for e in (lattice.y, lattice.z, lattice.x)), indexing="ij"
        )
        distance = geometry.distance(x, y, z)
        assert (lattice.air == (distance > 0))[abs(distance) > 1e-6].all()
        assert lattice.width == approx(geometry.module[1])
    # The cross is its own mirror image, and so are the cells that it hides.
    plate, middle = plate_of(case, read_absorber(tmp_path)), lattice.width / 2
    for apart in (np.arange(12) + 0.3) * plate.dz:
        left, right = (np.isnan(plate.along(plate.friction, middle + z)) for z in (-apart, apart))
        assert (left == right).all()


def test_the_misfit_is_the_frontal_area_that_is_added_or_lost():
    bar = np.zeros(120)
    bar[[30, 90]] = 2  # the ends of a bar that is half as wide as the module
    assert misfit(bar, 4, 0) == misfit(bar, 6, 0.5) == 0
    assert misfit(bar, 6, 0) == approx((1 / 12 + 1 / 12) / (1 / 2))


@pytest.mark.parametrize(
    ("shape", "Re", "has_ends"),
    [
        (Pin(**RIB), 5000, True), (V(**RIB, W_w=12, gap=1), 5000, True), (Pin(**RIB), 200, False),
        (V(**RIB, W_w=12), 5000, False), (V(**RIB, gap=1), 5000, False), (Square(**RIB), 5000, False),
        (Dimple(**RIB), 5000, False),
    ],
)  # fmt: skip
def test_only_elements_that_end_in_a_turbulent_flow_have_a_revision_of_their_own(
    resolved, shape, Re, has_ends
):
    case = resolved(shape, Re, width=0.3)
    assert revision_of(case).endswith("+ends-1") == has_ends
    assert has_ends or fitted_grid(Problem(case)) is grid_for(Problem(case), 1.0)
