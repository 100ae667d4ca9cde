"""Expected values are the papers' own claims, other libraries, or were worked out apart from this code."""

import doctest
import warnings
from pathlib import Path

import fluids
import ht
import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from cfdsah.collector import optimum
from cfdsah.correlations import LIBRARY, PowerLaw, RangeWarning, formula, lookup, manual, record, roughness
from cfdsah.errors import InputError
from cfdsah.fitting import one_target as fitting

HANS = {"Re": 1e4, "e_D": 0.043, "W_w": 6, "alpha": 60, "P_e": 8}
SINGH = {"Re": 1e4, "e_D": 0.043, "P_e": 8, "alpha": 60, "d_w": 0.65, "g_e": 1}
KARWA = {"Re": 1e4, "e_D": 0.0328, "P_e": 7, "W_H": 7.75}


def quietly(name, **values):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RangeWarning)
        return lookup(name).evaluate(allow_unusable=True, **values)


def best_of(name, result, point, variable, levels):
    return levels[quietly(name, **point | {variable: levels})[result].argmax()]


@pytest.mark.parametrize("Re", [1e4, 3e4, 2e5])
@pytest.mark.parametrize("Pr", [0.71, 5])
def test_the_smooth_laws_agree_with_ht_and_fluids(Re, Pr):
    def ours(name, result):
        return lookup(name).evaluate(Re=Re, Pr=Pr)[result]

    darcy = (1.82 * np.log10(Re) - 1.64) ** -2
    assert ours("dittus-boelter", "Nu") == pytest.approx(ht.turbulent_Dittus_Boelter(Re, Pr))
    original = ht.turbulent_Dittus_Boelter(Re, Pr, revised=False)
    assert ours("dittus-boelter-0.024", "Nu") == pytest.approx(original * 0.024 / 0.0243)
    assert ours("gnielinski", "Nu") == pytest.approx(ht.turbulent_Gnielinski(Re, Pr, darcy), rel=2e-3)
    assert ours("blasius", "f") == pytest.approx(fluids.Blasius(Re) / 4)
    assert ours("modified-blasius", "f") == pytest.approx(fluids.Blasius(Re) / 4 * 0.085 / 0.0791)
    assert ours("petukhov", "f") == pytest.approx(darcy / 4, rel=2e-3)
    assert ours("petukhov", "f") == pytest.approx(fluids.Colebrook(Re, 0) / 4, rel=0.02)


@pytest.mark.parametrize(
    ("variable", "levels", "Nu", "f"),
    [
        ("W_w", [1, 2, 3, 4, 5, 6, 7, 8, 10], 6, 10),
        ("alpha", [30, 45, 55, 60, 65, 75], 60, 60),
        ("P_e", [6, 7, 8, 9, 10, 12], 8, 8),
        ("e_D", [0.019, 0.03, 0.043], 0.043, 0.043),
    ],
)
def test_hans_has_the_optima_that_his_thesis_reports(variable, levels, Nu, f):
    assert [best_of("hans-2009", result, HANS, variable, levels) for result in ("Nu", "f")] == [Nu, f]


@pytest.mark.parametrize("result", ["Nu", "f"])
def test_singh_2011_has_the_optima_that_the_review_reports(result):
    levels = {
        "P_e": [4, 6, 8, 10, 12],
        "alpha": [30, 45, 60, 75],
        "d_w": [0.2, 0.35, 0.5, 0.65, 0.8],
        "g_e": [0.5, 1, 1.5, 2],
        "e_D": [0.015, 0.03, 0.043],
    }
    best = {name: best_of("singh-2011", result, SINGH, name, values) for name, values in levels.items()}
    assert best == {"P_e": 8, "alpha": 60, "d_w": 0.65, "g_e": 1, "e_D": 0.043}


def test_momin_peaks_at_60_degrees_with_the_reported_friction_ratio():
    point = {"Re": 2500, "e_D": 0.034, "alpha": 60}
    assert best_of("momin-2002", "Nu", point, "alpha", [30, 45, 60, 75]) == 60
    ratio = quietly("momin-2002", **point)["f"] / quietly("modified-blasius", Re=2500)["f"]
    assert ratio == pytest.approx(2.83, rel=0.03)


@pytest.mark.parametrize(
    ("name", "point", "Nu", "f"),
    [
        ("hans-2009", HANS, 176.3, 0.04125),
        ("singh-2017", {"Re": 9000, "P_e": 16, "e_D": 0.043, "theta": 45}, 45.65, 0.01966),
        ("singh-2011", SINGH, 82.8, 0.02237),
        ("momin-2002", {"Re": 1e4, "e_D": 0.034, "alpha": 60}, 56.9, 0.0185),
        ("saini-verma-2008", {"Re": 1e4, "e_D": 0.0322, "P_e": 10}, 524, 0.0330),
        ("prasad-saini-1988", {"Re": 1e4, "e_D": 0.02, "P_e": 10}, 47.3, 0.0206),
        ("prasad-2015", {"Re": 1e4, "e_D": 0.02, "P_e": 10}, 50.8, 0.0227),
        ("gupta-1993", {"Re": 6000, "e_D": 0.043}, 30.1, 0.0218),
        ("gupta-1993", {"Re": 15000, "e_D": 0.043}, 60.7, 0.0184),
        ("karwa-1999", KARWA | {"phi": 0}, 47.2, 0.0234),
        ("karwa-1999", KARWA | {"phi": 15}, 54.5, 0.0273),
        ("bhagoria-2002", {"Re": 1e4, "e_D": 0.033, "P_e": 7.57, "phi": 10}, 64.0, 0.0283),
    ],
)
def test_a_record_gives_the_values_worked_out_from_its_source(name, point, Nu, f):
    results = quietly(name, **point)
    assert (results["Nu"], results["f"]) == pytest.approx((Nu, f), rel=3e-3)


@pytest.mark.parametrize("P_e", [10, 40])
def test_maximising_prasads_efficiency_parameter_gives_an_e_plus_of_23(P_e):
    found = minimize_scalar(lambda e: -roughness.efficiency_parameter(e, P_e, 0.71), bounds=(1, 200)).x
    assert found == pytest.approx(23, abs=0.5)
    assert roughness.optimal_e_plus(0.71) == pytest.approx(found, rel=1e-4)


@pytest.mark.parametrize(("name", "extra"), [("webb-1971", {}), ("karwa-1999", {"phi": -10, "W_H": 6})])
def test_the_definitions_of_R_and_G_undo_the_models_built_on_them(name, extra):
    point = {"Re": np.array([3e3, 2e4]), "e_D": 0.02}
    model = quietly(name, P_e=8, **point, **extra)
    defined = quietly("roughness-functions", Nu=model["Nu"], f=model["f"], **point)
    for result in ("e_plus", "R", "G"):
        assert defined[result] == pytest.approx(model[result], rel=1e-7)


def test_a_smooth_duct_needs_its_own_Re_for_equal_pumping_power():
    f = quietly("tanda-2004", Re=2e4)["f"]
    assert quietly("tanda-2004-equal-power", Re=2e4, f=f)["Re_0"] == pytest.approx(2e4, rel=0.005)


@pytest.mark.parametrize("name", LIBRARY)
def test_every_record_is_silent_inside_its_ranges_and_warns_outside(name):
    entry = LIBRARY[name]
    middle = {n: (low + min(high, 4 * abs(low))) / 2 for n, (low, high) in entry.ranges.items()}
    point = {
        n: v for n, v in {"Re": 3e4, "Nu": 60, "f": 0.02, "e_D": 0.03}.items() if n in entry.variables
    } | middle
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        results = entry.evaluate(allow_unusable=True, **point | {"Re": [point["Re"]] * 3})
    assert all(value.shape == (3,) and np.isfinite(value).all() for value in results.values())
    for variable, (low, _) in entry.ranges.items():
        with pytest.warns(RangeWarning) as caught:
            entry.evaluate(allow_unusable=True, **point | {variable: [point[variable], low - 0.1 * abs(low)]})
        assert any(str(warning.message).startswith(f"{variable} = ") for warning in caught)
    assert entry.evidence or entry.standing == "as printed"


def test_an_unusable_record_is_evaluated_only_on_request():
    unusable = {name for name, entry in LIBRARY.items() if entry.standing == "unusable"}
    assert unusable == {"saini-verma-2008", "muluwork-1998", "alkhamis-2011"}
    with pytest.raises(InputError, match=r"unusable.*over 100 times"):
        lookup("muluwork-1998").evaluate(Re=1e4, B_S=6)


def test_a_formula_that_breaks_down_gives_nan_and_says_so():
    with pytest.warns(RangeWarning) as caught:
        assert np.isnan(lookup("gnielinski").evaluate(Re=500)["Nu"])
    assert "no meaningful Nu" in str(caught[-1].message)


def test_a_correlation_for_air_warns_of_another_fluid():
    with pytest.warns(RangeWarning, match="Pr = 7"):
        lookup("hans-2009").evaluate(Pr=7, **HANS)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"e_D": -1}, "above zero"),
        ({"Re": np.nan}, "finite"),
        ({"alpa": 3}, "Did you mean alpha"),
        ({"e/Dh": 0.02}, "twice"),
        ({"Re": "many"}, "must be a number"),
        ({"Re": [3e3, 4e3], "P_e": [6, 7, 8]}, "differ in length"),
    ],
)
def test_a_bad_value_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        lookup("hans-2009").evaluate(**HANS | change)


def test_removing_the_scales_keeps_a_formulas_values():
    law = lookup("hans-2009").nusselt.unscaled()
    assert law({name: np.array(value) for name, value in HANS.items()}) == pytest.approx(176.3, rel=1e-3)
    assert {factor.scale for factor in law.factors.values()} == {1}


def test_latex_can_be_typeset_whatever_the_names():
    from matplotlib.mathtext import MathTextParser

    laws = [lookup("singh-2011").nusselt, PowerLaw(1e-7, **{"a$b_{c} %\\": 2.0, "e_plus": 1e-9})]
    assert all(MathTextParser("path").parse(f"${law.latex()}$").width > 0 for law in laws)


@pytest.mark.parametrize("module", [formula, record, roughness, fitting, optimum])
def test_the_examples_in_docstrings_run(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed


def test_the_manuals_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "correlations.md"
    assert page.read_text(encoding="utf-8") == manual.page(), "python -m cfdsah.correlations.manual " + str(
        page
    )
