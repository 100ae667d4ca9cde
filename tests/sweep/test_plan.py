from dataclasses import dataclass, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfdsah.errors import InputError
from cfdsah.shapes import SHAPES, Rib, Smooth, Square
from cfdsah.study import Air, Case, Duct, MeshSettings, Model, SolverSettings, Wall
from cfdsah.sweep import generate_study, open_study
from cfdsah.sweep.run.request import prepare
from cfdsah.sweep.store.job import Job

CASE = Case(Square(P_e=8, e_D=0.04), 9000, mesh=MeshSettings("coarse"))


def key(case, source="code"):
    return Job.of(case, 1, source).key


def test_all_that_affects_a_result_changes_its_identity():
    changed = [
        replace(CASE, Re=9001),
        replace(CASE, shape=Square(P_e=8, e_D=0.0400001)),
        replace(CASE, duct=Duct(height=0.02)),
        replace(CASE, duct=Duct(side_walls=True)),
        replace(CASE, air=Air(prandtl=0.7)),
        replace(CASE, model=Model(turbulent_prandtl=0.9)),
        replace(CASE, mesh=MeshSettings("fine")),
        replace(CASE, solver=SolverSettings(tolerance=1e-5)),
    ]
    assert len({key(CASE), key(CASE, "other code"), *map(key, changed)}) == len(changed) + 2


def test_a_setting_enters_the_identity_only_for_the_solver_that_it_moves():
    resolved = replace(CASE, model=Model("resolved"))
    for change in (SolverSettings(sampling_error=0.01), SolverSettings(seed=1)):
        assert key(replace(CASE, solver=change)) == key(CASE)
        assert key(replace(resolved, solver=change)) != key(resolved)
    assert key(replace(resolved, solver=SolverSettings(threads=4, max_hours=100))) == key(resolved)
    assert key(replace(CASE, wall=Wall("isothermal"))) != key(CASE)


def test_checkpoints_and_the_spelling_of_a_number_do_not():
    assert key(replace(CASE, solver=SolverSettings(checkpoint_seconds=1))) == key(CASE)
    assert key(replace(CASE, Re=9000.0, shape=Square(P_e=8.0, e_D=0.04))) == key(CASE)


@settings(max_examples=15)
@given(
    st.lists(st.tuples(st.sampled_from([0, 6, 10]), st.sampled_from([3000, 9000])), min_size=1), st.booleans()
)
def test_each_case_has_one_row_and_each_re_one_baseline(tmp_path_factory, points, grid_study):
    cases = [replace(CASE, shape=Square(P_e=P_e, e_D=0.04) if P_e else Smooth(), Re=Re) for P_e, Re in points]
    plan = prepare(cases, tmp_path_factory.getbasetemp() / "unwritten", grid_study).plan
    assert len(plan.entries) == len(set(points))
    assert len(plan.jobs) == len({*points, *((0, Re) for _, Re in points)}) * (3 if grid_study else 1)


def test_baselines_come_first_and_then_the_longest_cases(tmp_path):
    cases = [replace(CASE, shape=Square(P_e=P_e, e_D=0.04)) for P_e in (6, 30, 12)]
    assert [getattr(job.case.shape, "P_e", None) for job in prepare(cases, tmp_path, False).jobs] == [
        None,
        30,
        12,
        6,
    ]


def test_cases_that_differ_only_in_their_model_get_different_names(tmp_path):
    plan = prepare([CASE, replace(CASE, model=Model("k-omega-sst"))], tmp_path, False).plan
    assert len({entry.name for entry in plan.entries}) == 2


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (replace(CASE, shape=Square(P_e=0.8, e_D=0.04)), "overlap"),
        (replace(CASE, Re=float("nan")), "above zero"),
        (replace(CASE, mesh=MeshSettings("fine", refinement=100, pitches=1000)), "cells"),
    ],
)
def test_one_bad_case_is_refused_before_anything_is_written(tmp_path, bad, words):
    with pytest.raises(InputError, match=words):
        generate_study([CASE, bad], tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_users_shape_is_known_by_its_geometry_and_read_without_its_class(tmp_path):
    def define(crest):
        @dataclass(frozen=True, kw_only=True)
        class Ramp(Rib):
            name = "ramp"

            def outline(self):
                return ((0.0, 0.0), (crest, 1.0), (2.0, 0.0))

        return replace(CASE, shape=SHAPES.pop("ramp")(P_e=8, e_D=0.04))

    case = define(1.0)
    assert key(case) == key(define(1.0)) != key(define(1.5))
    generate_study([case], tmp_path)
    (read,) = open_study(tmp_path).cases
    assert (read.row["rib"], read.row["P_e"]) == ("ramp", 8)
    assert read.case.shape.geometry(case.duct) == case.shape.geometry(case.duct)
    assert "ramp" not in SHAPES
