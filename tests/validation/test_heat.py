"""The solver's temperature against a direct solve in scipy, and that this check has teeth."""

import math
from dataclasses import replace

import pytest

from cfdsah.foam.solve import solve_case
from cfdsah.post.performance import Performance, evaluate
from cfdsah.shapes import Circular, Smooth, V
from cfdsah.study import Case, Duct, MeshSettings, Model, Wall
from cfdsah.validation import heat

WIRE = Case(Circular(P_e=8, e_D=0.043), 9000, mesh=MeshSettings("coarse"))


def verdicts(case, folder, toolchain, solved_as=None):
    solution = solve_case(solved_as or case, folder, toolchain)
    return [each.verdict for each in heat.compare(case, folder, evaluate(case, solution, solution))]


@pytest.mark.parametrize(
    "case",
    [
        WIRE,
        replace(WIRE, wall=Wall(heated_ribs=False)),
        replace(WIRE, wall=Wall("isothermal")),
        replace(WIRE, wall=Wall("isothermal", heated_ribs=False), model=Model(turbulent_prandtl=0.7)),
        Case(V(P_e=8, e_D=0.043, W_w=8), 6000, mesh=MeshSettings("coarse", 0.5)),
    ],
    ids=lambda case: f"{case.shape.name}, {case.wall.label}",
)
def test_temperature_and_nu_are_those_of_the_direct_solve(toolchain, tmp_path, case):
    assert verdicts(case, tmp_path, toolchain) == ["pass"] * 3


@pytest.mark.parametrize("wrong", [0.8, 0.9])
def test_a_solver_with_another_turbulent_prandtl_number_fails(toolchain, tmp_path, wrong):
    other = replace(WIRE, model=Model(turbulent_prandtl=wrong))
    assert verdicts(WIRE, tmp_path, toolchain, solved_as=other) == ["FAIL"] * 3


@pytest.mark.parametrize("wall", [Wall(), Wall("isothermal")], ids=lambda wall: wall.label)
def test_the_direct_solve_itself_gives_the_exact_laminar_nu(toolchain, tmp_path, wall):
    case = Case(Smooth(), 500, Duct(width=math.inf), model=Model("laminar"))
    solve_case(case, tmp_path, toolchain)
    assert heat.solve_again(case, tmp_path, wall).Nu == pytest.approx(5.385, rel=0.001)


def test_an_unconverged_case_is_not_compared(tmp_path):
    assert {each.verdict for each in heat.compare(WIRE, tmp_path, Performance("unconverged"))} == {"UNSOLVED"}
