"""Ribs as people describe them: in millimetres, by a label, and as a family of drawings."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from cfdsah import fit, open_study
from cfdsah.errors import InputError
from cfdsah.report.summary.curves import charts_of, describe, points_of
from cfdsah.report.summary.table import table_of
from cfdsah.shapes import Polygon, Square
from cfdsah.study import Case, case_from_dict, case_to_dict, load_study
from cfdsah.study.labels import checked_family, millimetres_of, ratios_of, row_names
from cfdsah.sweep.run.request import prepare

CHANNEL = 'duct = {width_mm = inf, height_mm = 25}\nmesh = {resolution = "coarse"}\n'
SQUARE = 'rib = "square"\nRe = 9000\n'
WIDTHS = (1.25, 1.75, 2.25)
POINTS = [[[0, 0], [0, 1], [w / 3, 1], [2 * w / 3, 1], [w, 1], [w, 0]] for w in WIDTHS]
POLYGONS = f'rib = "polygon"\nRe = [6000, 9000, 14000]\nP_mm = 16\ne_mm = [2, 2.5]\npoints = {POINTS}\n'
LABELS, FAMILY = 'label = ["slim", "A-", "A 2 mm"]\n', f"family = {{ chord = {list(WIDTHS)} }}\n"


def load(folder, *sweeps):
    (folder / "s.toml").write_text(CHANNEL + "".join(f"[[sweep]]\n{each}\n" for each in sweeps))
    return load_study(folder / "s.toml")


def planned(folder, *sweeps):
    prepare(load(folder, *sweeps), folder / "out", grid_study=False).write()
    return open_study(folder / "out")


def with_a_law(results):
    """Nu = Re^0.8 e_D^0.2 / sqrt(width), in place of a solver's."""
    rows = [row | {"status": "converged"} for row in results.rows]
    return [r | {"Nu": r["Re"] ** 0.8 * r["e_D"] ** 0.2 / r["points"][-1][0] ** 0.5} for r in rows]


def test_millimetres_give_the_very_cases_of_their_ratios(tmp_path):
    ratios = load(tmp_path, SQUARE + "P_e = [8, 12]\ne_D = 0.04").cases
    for keys in ("P_mm = [16, 24]\ne_mm = 2", "P_e = [8, 12]\ne_mm = 2", "P_mm = [16, 24]\ne_D = 0.04"):
        assert load(tmp_path, SQUARE + keys).cases == ratios


@given(st.floats(0.1, 10), st.floats(1, 500))
def test_millimetres_come_back_from_their_ratios(e_mm, P_mm):
    sizes = {"e_mm": e_mm, "P_mm": P_mm}
    assert millimetres_of(Case(Square(**ratios_of(sizes, 0.6 / 13)), 9000)) == approx(sizes, rel=1e-9)


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        (SQUARE + "P_e = 8\ne_D = 0.04\ne_mm = 2", "line 8.*e_mm stands in place of e_D"),
        (SQUARE + "P_mm = 8", "e_D is missing.*or e_mm"),
        (SQUARE + "P_mm = 8\ne_mm = 0", "e_mm = 0 must be above 0"),
        (SQUARE + "P_mm = 8\ne_D = 0", "with P_mm = 8"),
        (SQUARE + "P_mm = 1\ne_mm = 2", "with e_mm = 2, P_mm = 1: P_e = 0.5 makes the ribs overlap"),
        (SQUARE + 'P_e = [8, 9]\ne_mm = 2\nlabel = ["a", "b"]', "line 8.*label has 2 values, and needs 1"),
        (SQUARE + "P_e = 8\ne_mm = 2\nfamily = { a = 1 }", "this one has none"),
        (POLYGONS + "label = true", "label must be text"),
        (POLYGONS + 'label = "a\\u0000"', "printable"),
        (POLYGONS + "family = [1, 2, 3]", "line 9.*family needs a name"),
        (POLYGONS + "family = { a = [1, 2] }", "family has 2 values, and needs 3"),
        (POLYGONS + "family = { a = [1, 2, nan] }", "finite"),
        (POLYGONS + 'family = { "=a" = [1, 2, 3] }', "plain letters"),
    ],
)
def test_a_bad_name_or_size_is_refused(tmp_path, sweep, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, sweep)


def test_a_family_cannot_take_the_name_of_a_column(tmp_path):
    for name in planned(tmp_path, POLYGONS + LABELS).columns:
        with pytest.raises(InputError, match="already"):
            checked_family({name: 1}, Polygon)


def test_a_name_changes_no_identity_and_is_stored(tmp_path):
    plain, named = planned(tmp_path, POLYGONS), planned(tmp_path, POLYGONS + LABELS + FAMILY)
    assert plain.simulations.keys() == named.simulations.keys()
    assert not list((tmp_path / "out").glob("earlier/*"))
    row, case = named.rows[-1], named.cases[-1].case
    assert row["case"] == "polygon_A-2-mm_Re14000_P16mm_e2.5mm_chord2.25"
    assert [row[name] for name in ("label", "chord", "e_mm", "P_mm", "P_e")] == ["A 2 mm", 2.25, 2.5, 16, 6.4]
    assert vars(case_from_dict(json.loads(json.dumps(case_to_dict(case))))) == vars(case)
    assert not named.cases[-1].baseline.case.label


def test_a_case_with_two_labels_keeps_the_first_and_names_stay_distinct(tmp_path):
    rib = SQUARE + "P_e = 8\ne_D = 0.04\n"
    study = load(tmp_path, rib, rib + 'label = "one"', rib + 'label = "two"')
    assert [case.label for case in study.cases] == ["one"]
    assert ['"two" repeats a case of "one"' in each for each in study.warnings] == [True]
    alike = [replace(case, label="同") for case in load(tmp_path, POLYGONS).cases]
    assert len(set(row_names(alike))) == len(alike)


def test_a_row_that_is_solved_on_two_grids_keeps_its_label():
    case = Case(Square(P_e=8, e_D=0.04), 9000, label="blunt")
    keys = [f"square_Re9000_Pe8_eD0.04-{each}" for each in ("1a", "2b")]
    assert row_names([case, case], keys) == [key.replace("square", "square_blunt") for key in keys]


@pytest.mark.parametrize(
    ("names", "words"), [(LABELS, "polygon, slim, Re"), (FAMILY, "chord\xa01.25"), ("", "points\xa0no.\xa01")]
)
def test_no_legend_or_table_holds_coordinates(tmp_path, names, words):
    points = points_of(planned(tmp_path, POLYGONS + names).cases)
    assert words in describe(points[0].values)
    texts = [cell.text for row in table_of(points, False).rows for cell in row.cells]
    for chart in charts_of(points):
        legend = [chart.label(curve) for curve in chart.curves]
        assert len(set(legend)) == len(legend)
        texts += [*legend, describe(chart.fixed)]
    assert "(" not in "".join(texts)


def test_a_family_is_a_parameter_of_curves_and_fits(tmp_path):
    results = planned(tmp_path, POLYGONS + LABELS + FAMILY)
    assert "chord" in {chart.x for chart in charts_of(points_of(results.cases))}
    made = fit(with_a_law(results), where={"e_mm": 2})
    assert (made.power, made.variant) == (approx({"Re": 0.8, "chord": -0.5}), {"points": "a family in chord"})
    assert not fit(with_a_law(results)).power.keys() & {"e_mm", "P_mm"}


def test_a_label_chooses_a_polygon_and_the_ribs_own_numbers_make_no_family(tmp_path):
    rows = with_a_law(planned(tmp_path, POLYGONS + LABELS.replace("slim", "A")))
    for column in ("label", "points"):
        made = fit(rows, where={column: "A-"}, power=["Re", "e_D"])
        assert made.law.constant == approx(1.75**-0.5)
    with pytest.raises(InputError, match=r"A \(as in row 1\), A- .*--where label=A,"):
        fit([row | {"P_e": 4 * row["points"][-1][0]} for row in rows])
