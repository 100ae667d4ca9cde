import math

import numpy as np
import pytest

from cfdsah.base.resources import resource
from cfdsah.errors import InputError
from cfdsah.fitting import fit
from cfdsah.rig import reduce_rig

DUCT = {"width_mm": 300, "height_mm": 25, "length_mm": 1000}
RUN = DUCT | {"T_in_C": 21.85, "T_out_C": 31.85, "T_plate_C": 56.85, "dp_duct_Pa": 10, "mass_flow_kg_s": 0.03}
ORIFICE = {"mass_flow_kg_s": None, "dp_orifice_Pa": 1000, "orifice_mm": 40, "pipe_mm": 80, "Cd": 0.62}
# Air at 300 K, from CoolProp.
DENSITY, VISCOSITY, CONDUCTIVITY, SPECIFIC_HEAT = 1.1770, 1.8537e-5, 0.026384, 1006.4
D = 0.6 * 0.025 / 0.325


def reduced(changes=None, **constants):
    run = {name: [value] for name, value in (RUN | (changes or {})).items() if value is not None}
    return reduce_rig(run, constants).rows[0]


def test_a_run_worked_out_step_by_step():
    velocity = 0.03 / (DENSITY * 0.3 * 0.025)
    h = 0.03 * SPECIFIC_HEAT * 10 / (0.3 * 30)
    Re, Nu = DENSITY * velocity * D / VISCOSITY, h * D / CONDUCTIVITY
    f = 2 * 10 * D / (4 * DENSITY * velocity**2)
    THPP = Nu / (0.023 * Re**0.8 * 0.7071**0.4) / (f / (0.085 * Re**-0.25)) ** (1 / 3)
    row = reduced()
    assert [row[name] for name in ("Re", "h", "Nu", "f", "THPP")] == pytest.approx(
        [Re, h, Nu, f, THPP], rel=5e-4
    )


def test_the_orifice_flow_agrees_with_fluids():
    from fluids import flow_meter_discharge

    density = 101325 / (287.05 * 305)
    expected = flow_meter_discharge(
        D=0.08, Do=0.04, P1=101325, P2=100325, rho=density, C=0.62, expansibility=1
    )
    assert reduced(ORIFICE)["mass_flow_kg_s"] == pytest.approx(expected)
    tilted = reduced(ORIFICE | {"dp_orifice_Pa": 2000}, manometer_angle=30)
    assert tilted["mass_flow_kg_s"] == pytest.approx(expected)


def test_uncertainties_equal_kline_and_mcclintocks_sums():
    zero = {"u_width": 0, "u_length": 0, "u_T_in": 0, "u_T_out": 0}
    row = reduced(u_mass_flow="2%", u_height_mm=0.25, u_T_plate=0.6, u_dp_duct_Pa=0.5, **zero)
    share = 25 / 325  # of the height in W + H; the height enters D and the velocity together
    expected = {
        "Re": math.hypot(0.02, 0.01 * share),
        "h": math.hypot(0.02, 0.6 / 30),
        "Nu": math.hypot(0.02, 0.6 / 30, 0.01 * (1 - share)),
        "f": math.hypot(2 * 0.02, 0.05, 0.01 * (3 - share)),
    }
    assert {name: row[f"{name}_uncertainty"] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_uncertainties_equal_the_scatter_of_repeated_noisy_runs():
    run = {name: value for name, value in (RUN | ORIFICE).items() if value}
    spread = {name: 0.1 if name.startswith("T_") else 0.005 * value for name, value in run.items()}
    random = np.random.default_rng(0)
    noisy = reduce_rig(
        {name: random.normal(value, spread[name], 3000) for name, value in run.items()}
    ).columns
    row = reduced(ORIFICE, **{f"u_{name}": value for name, value in spread.items()})
    for name in ("Re", "h", "Nu", "f", "THPP"):
        assert row[f"{name}_uncertainty"] == pytest.approx(np.std(noisy[name]) / row[name], rel=0.05)


@pytest.mark.parametrize(
    "changes",
    [
        {"T_in_C": None, "Ti (K)": 295},
        {"T_out_C": None, "T out [°F]": 89.33},
        {"T_plate_C": None, "Tp1": 50, "Tp2 (deg C)": 56.85, "T_plate_3_K": 336.85},
        {"dp_duct_Pa": None, "ΔP duct (mm H2O)": 10 / 9.80665},
        {"mass_flow_kg_s": None, "ṁ (kg/h)": 108},
        {"width_mm": None, "W (m)": 0.3},
        {"dp_duct_Pa": 8, "tap_distance_cm": 80},
        {"T_air_1": 24.85, "T_air_2": 28.85},
    ],
)
def test_other_units_and_spellings_give_the_same_result(tmp_path, changes):
    run = {name: str(value) for name, value in (RUN | changes).items() if value is not None}
    (tmp_path / "rig.csv").write_text(f"{','.join(run)}\n{','.join(run.values())}\n", encoding="utf-8")
    row, clean = reduce_rig(tmp_path / "rig.csv").rows[0], reduced()
    assert [row[name] for name in ("Re", "Nu", "f")] == pytest.approx(
        [clean[name] for name in ("Re", "Nu", "f")]
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"T_out_C": 20}, "row 1: the outlet is not warmer"),
        ({"T_plate_C": 25}, "row 1: the plate is not warmer"),
        ({"T_air_C": 15}, "not between the inlet and the outlet"),
        ({"dp_duct_Pa": 0}, "row 1: dp_duct_Pa is 0, but must be above zero"),
        ({"T_in_C": ""}, "row 1: T_in_C is missing"),
        ({"T_in_C": 295}, "not credible"),
        ({"width_mm": 0.3}, "not credible"),
        ({"width_mm": None, "width": 300}, "width has no unit"),
        ({"height_mm": None}, "lacks height_mm"),
        ({"T_plate_1_C": 50}, "give the same reading"),
        ({"u_T_in": -1}, "negative"),
        ({"u_Cd": 0.01}, "Cd is not"),
        (ORIFICE | {"pipe_mm": 40}, "not smaller than the pipe"),
        (ORIFICE | {"Cd": None}, "lacks Cd"),
    ],
)
def test_bad_readings_are_refused_with_the_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        reduced(changes)


@pytest.mark.parametrize(
    ("constant", "cause"),
    [
        ({"width_mm": 200}, "Keep one"),
        ({"presure_Pa": 9e4}, "Did you mean"),
        ({"u_T_in": "1%"}, "unit"),
        ({"Cd": "0,6"}, "not a number"),
    ],
)
def test_bad_constants_are_refused(constant, cause):
    with pytest.raises(InputError, match=cause):
        reduced(**constant)


def test_other_columns_are_carried_over_and_stay_text():
    run = RUN | {"p/e": "7,5", "note": "=1+1", "Re": 10000, "T_in_C": -5, "T_out_C": 0}
    text = reduce_rig({name: [value] for name, value in run.items()}).to_csv()
    assert text.startswith("P_e,note,Re_given,Re,")
    assert "\n7.5,'=1+1,10000," in text


def test_labels_in_an_unknown_code_page_come_with_a_warning(tmp_path):
    text = f"{','.join(RUN)},run\n{','.join(map(str, RUN.values()))},опыт\n"
    (tmp_path / "rig.csv").write_text(text, encoding="cp1251")
    reduction = reduce_rig(tmp_path / "rig.csv")
    assert reduction.rows[0]["Nu"] == reduced()["Nu"]
    assert "code page cp1252" in reduction.warnings[0]


def test_the_synthetic_example_gives_back_the_correlation_that_made_it():
    path = resource("cases") / "rig-example" / "rig.csv"
    assert "SYNTHETIC" in path.read_text().splitlines()[0]
    columns = reduce_rig(path).columns
    for target, (Re, e_D, alpha) in {"Nu": (0.888, 0.424, -0.82), "f": (-0.425, 0.565, -0.719)}.items():
        result = fit(columns, target, compare="momin-2002")
        assert (result.power["Re"], result.power["e_D"]) == pytest.approx((Re, e_D), abs=0.015)
        assert result.quadratic == pytest.approx({"alpha": alpha}, abs=0.04)
        assert result.comparison.deviations.mean < 0.01
        assert result.warnings == ()


@pytest.mark.parametrize("header", ["W_w", "W/w"])
def test_the_number_of_Vs_is_carried_over_and_is_not_the_ducts_width(header):
    (row,) = reduce_rig({name: [value] for name, value in (RUN | {header: 6}).items()}).rows
    assert (row["W_w"], row["Nu"]) == (6, reduced()["Nu"])
