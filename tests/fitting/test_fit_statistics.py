import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfdsah.errors import InputError
from cfdsah.fitting import fit, parity_plot

TERMS = {"power": ["Re", "P_e", "e_D"], "quadratic": ["P_e"]}
TRUE = (0.02, 0.8, 0.9, 0.3, -0.2)


def data(seed=0, noise=0.02, true=TRUE, pitches=(4, 7, 10, 16, 30), heights=(0.015, 0.025, 0.043)):
    Re, P_e, e_D = np.array(list(itertools.product((3e3, 6e3, 1e4, 15e3), pitches, heights))).T
    constant, a, b, c, d = true
    scatter = np.exp(noise * np.random.default_rng(seed).normal(size=len(Re)))
    Nu = constant * Re**a * P_e**b * e_D**c * np.exp(d * np.log(P_e) ** 2) * scatter
    return {"Re": Re, "P_e": P_e, "e_D": e_D, "Nu": Nu}


def matrix(columns):
    logs = np.log([columns[name] for name in TERMS["power"]])
    return np.column_stack([np.ones(logs.shape[1]), *logs, logs[1] ** 2])


def said(result, words):
    return any(words in warning for warning in result.warnings)


@settings(max_examples=30)
@given(
    st.tuples(st.floats(1e-5, 10), *[st.floats(-2, 2)] * 4),
    st.integers(0, 1000),
    st.sampled_from([1e-9, 0.03]),
)
def test_known_coefficients_are_recovered_from_noisy_data(true, seed, noise):
    result = fit(data(seed, noise, true), **TERMS)
    found = [np.log(result.constant), *result.power.values(), result.quadratic["P_e"]]
    # Five times the exact standard errors for this noise.
    X = matrix(data())
    bounds = 5 * noise * np.sqrt(np.diag(np.linalg.inv(X.T @ X)))
    assert (np.abs(np.array(found) - [np.log(true[0]), *true[1:]]) < bounds).all()


def test_95_percent_intervals_cover_the_truth_95_percent_of_the_time():
    # Seven rows leave two degrees of freedom, where intervals from the normal law would cover 81 %.
    rows = [0, 4, 14, 20, 37, 48, 58]
    covered = [
        [c.low <= true <= c.high for c, true in zip(fit(few, **TERMS).coefficients, TRUE, strict=True)]
        for few in ({name: x[rows] for name, x in data(seed).items()} for seed in range(600))
    ]
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.025)


def test_the_statistics_equal_those_of_statsmodels():
    from statsmodels.regression.linear_model import OLS

    columns = data(noise=0.3)
    ours, theirs = fit(columns, **TERMS), OLS(np.log(columns["Nu"]), matrix(columns)).fit()
    table = np.array([(c.value, c.low, c.high) for c in ours.coefficients])
    table[0] = np.log(table[0])
    assert table == pytest.approx(np.column_stack([theirs.params, theirs.conf_int()]))
    assert [c.p_value for c in ours.coefficients] == pytest.approx(theirs.pvalues)
    assert ours.r2 == pytest.approx(theirs.rsquared)
    predicted = np.exp(theirs.fittedvalues)
    assert ours.r2_linear == pytest.approx(
        1 - np.mean((predicted - columns["Nu"]) ** 2) / np.var(columns["Nu"])
    )
    off = np.abs(predicted / columns["Nu"] - 1)
    assert (ours.deviations.mean, ours.deviations.largest) == pytest.approx((off.mean(), off.max()))


def test_cross_validation_equals_refitting_without_each_geometry():
    columns = data(noise=0.05)
    X, y, off = matrix(columns), np.log(columns["Nu"]), []
    for P_e, e_D in set(zip(columns["P_e"], columns["e_D"], strict=True)):
        out = (columns["P_e"] == P_e) & (columns["e_D"] == e_D)
        off += list(np.abs(np.expm1(X[out] @ np.linalg.lstsq(X[~out], y[~out])[0] - y[out])))
    result = fit(columns, **TERMS)
    assert result.geometries == 15
    assert (result.cross_validated.mean, result.cross_validated.largest) == pytest.approx(
        (np.mean(off), max(off))
    )


def test_without_flags_the_true_terms_are_found_and_few_others():
    fits = [fit(data(seed) | {"theta": np.tile([15, 30, 45, 60, 75], 12)}) for seed in range(20)]
    assert all({"Re", "P_e", "e_D"} <= each.power.keys() and "P_e" in each.quadratic for each in fits)
    assert sum(len(each.coefficients) == 5 for each in fits) >= 17


def test_exact_data_give_exactly_their_own_terms():
    result = fit(data(noise=0))
    assert result.power == pytest.approx({"Re": 0.8, "P_e": 0.9, "e_D": 0.3})
    assert result.quadratic == pytest.approx({"P_e": -0.2})
    assert result.optimum == pytest.approx({"Re": 15e3, "P_e": np.exp(0.9 / 0.4), "e_D": 0.043})
    assert result.minimum == pytest.approx({"Re": 3e3, "P_e": 30, "e_D": 0.015})
    assert result.warnings == ()


@pytest.mark.parametrize("pitches", [(4, 10), (4, 10, 30)])
def test_a_clear_effect_stays_though_too_few_geometries_can_test_it(pitches):
    result = fit(data(noise=0.002, pitches=pitches, heights=[0.03]))
    assert result.deviations.largest < 0.01
    assert result.cross_validated is None
    assert said(result, "Cross-validation cannot test")


def test_two_geometries_at_two_Re_keep_both_exponents():
    result = fit({"Re": [3e3, 6e3, 3e3, 6e3], "P_e": [4, 4, 8, 8], "F": [15, 26, 17, 30]}, "f")
    assert (result.target, list(result.power)) == ("f", ["Re", "P_e"])


def test_one_factor_at_a_time_is_said_to_show_no_interactions():
    columns = data()
    star = (columns["P_e"] == 10) | (columns["e_D"] == 0.043)
    assert said(fit({name: x[star] for name, x in columns.items()}), "no interaction of P_e with e_D.")
    assert not said(fit(columns), "interaction")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (data(heights=[0.03]), "exponent of e_D: e_D is 0.03 in every row"),
        (data(pitches=[4, 8]), "quadratic term of P_e: P_e has only two values"),
        (data() | {"e_D": np.round(0.3 / data()["P_e"], 4)}, "e_D changes in step with P_e"),
        (data(heights=[0.03, 0.0301]), "e_D varies by under 2 %"),
        ({name: x[[0, 4, 20, 37, 56]] for name, x in data().items()}, "5 rows are too few"),
    ],
)
def test_a_term_that_the_data_cannot_identify_is_refused_with_the_reason(columns, cause):
    with pytest.raises(InputError, match=cause):
        fit(columns, **TERMS)


def test_the_search_says_what_it_cannot_identify():
    columns = data() | {"e_D": 0.3 / data()["P_e"]}
    for order in (columns, dict(reversed(columns.items()))):
        assert said(fit(order), "e_D changes in step with P_e")


def test_errors_shared_within_a_geometry_and_a_mistyped_row_are_pointed_out():
    columns = data(noise=0.002)
    assert said(
        fit(columns | {"Nu": columns["Nu"] * np.where(columns["P_e"] == 10, 1.05, 1)}), "share their errors"
    )
    columns["Nu"][16] *= 10
    assert said(fit(columns), "kept in the fit: row 17.")


def test_any_columns_can_be_fitted():
    x, z = np.random.default_rng(1).uniform(1, 9, (2, 30))
    result = fit({"run": range(1, 31), "speed": x, "gap (a)": z, "yield": 3 * x**2 / z}, "yield")
    assert result.formula == "yield = 3 (gap (a))^-1 speed^2"


def test_the_parity_plot_shows_the_formula_against_the_data():
    result = fit(data(), compare="dittus-boelter")
    axes = parity_plot(result).axes[0]
    assert axes.lines[-1].get_xydata() == pytest.approx(np.column_stack([data()["Nu"], result.predicted]))
    assert axes.lines[-2].get_ydata() == pytest.approx(0.023 * data()["Re"] ** 0.8 * 0.71**0.4)
