"""Faulty sensors are named, sound ones are not, and the flow may be given in several ways."""

import numpy as np
import pytest

from cfdsah.errors import InputError
from cfdsah.rig import reduce_rig

SET = {"width_mm": 300, "height_mm": 25, "length_mm": 1200, "pressure_Pa": 101325}


def rig(stations=5, runs=6, seed=0, heat=260):
    """A uniform flux with a thermal entrance, read with noise to a tenth of a kelvin."""
    random, flow = np.random.default_rng(seed), np.linspace(0.015, 0.06, runs)
    inlet, rise = 24 + random.uniform(0, 3, runs), heat / (1006 * flow)
    table = {"T_in_C": inlet, "T_out_C": inlet + rise}
    for number, x in enumerate((np.arange(stations) + 0.5) / stations, start=1):
        table[f"Tp{number}"] = inlet + rise * x + heat / 260 * 1.3 * flow**-0.8 * x**0.15
    table = {name: list(np.round(T + random.normal(0, 0.15, runs), 1)) for name, T in table.items()}
    return table | {"mass_flow_kg_s": flow, "dp_duct_Pa": np.round(6000 * flow**1.8, 2)}


def doubts(reduction):
    return [text for text in reduction.warnings if not text.startswith("Assumed")]


def without(table, *names):
    return reduce_rig({name: table[name] for name in table if name not in names}, SET).columns["Nu"]


@pytest.mark.parametrize("stations", [1, 2, 3, 4, 6, 12])
def test_sound_rigs_get_no_warning(stations):
    for seed, (runs, heat) in enumerate([(1, 260), (2, 260), (4, 90), (6, 260), (12, 500), (200, 150)] * 3):
        assert doubts(reduce_rig(rig(stations, runs, seed, heat), SET)) == []


def test_a_steady_log_gets_no_warning():
    random, run = np.random.default_rng(0), rig(runs=1)
    log = {
        name: np.round(x[0] + random.normal(0, 0.06 * (name[0] == "T"), 2000), 3 - 2 * (name[0] == "T"))
        for name, x in run.items()
    }
    assert doubts(reduce_rig(log, SET)) == []


FAULTS = {
    **{
        f"code {code}": lambda t, code=code: [code] * 6
        for code in (0, 85, -127, 127.94, 255, 1023.75, -7999, 9.9e37)
    },
    **{f"word {word}": lambda t, word=word: [word] * 6 for word in ("NAN", "OPEN", "+++++", "#N/A", "")},
    "frozen at a credible value": lambda t: [t["Tp3"][2]] * 6,
    "frozen with noise": lambda t: [55.1, 54.9, 55.0, 55.2, 54.8, 55.1],
    "in the room": lambda t: [22.1, 22.4, 23.0, 23.8, 24.1, 24.0],
    "in the inlet air": lambda t: np.add(t["T_in_C"], 0.3),
    "in the outlet air": lambda t: t["T_out_C"],
    "wired backwards": lambda t: 2 * np.array(t["T_in_C"]) - t["Tp3"],
    "in Fahrenheit": lambda t: np.multiply(t["Tp3"], 1.8) + 32,
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("stations", [3, 8])
def test_a_dead_plate_sensor_is_named_and_left_out(fault, stations):
    table = rig(stations)
    reduction = reduce_rig(table | {"Tp3": FAULTS[fault](table)}, SET)
    assert reduction.columns["Nu"] == pytest.approx(without(table, "Tp3"))
    assert {text.split()[0] for text in doubts(reduction)} == {"Tp3"}


def test_two_dead_sensors_do_not_cover_for_each_other():
    table = rig(4)
    for dead in ([85] * 6, table["T_in_C"]):
        reduction = reduce_rig(table | {"Tp2": dead, "Tp3": dead}, SET)
        assert reduction.columns["Nu"] == pytest.approx(without(table, "Tp2", "Tp3"))


def test_a_plate_whose_sensors_mostly_fail_is_refused():
    with pytest.raises(InputError, match=r"row 1: most of Tp1, Tp2, Tp3 fail: Tp\d is stuck"):
        reduce_rig(rig(3) | {"Tp1": [85] * 6, "Tp2": [85] * 6}, SET)


@pytest.mark.parametrize(("first", "value"), [(5, 85), (5, 0), (5, -9999), (2, None)])
def test_a_sensor_that_fails_on_the_way_is_left_out_from_there(first, value):
    table = rig()
    broken = table["Tp2"][:first] + [table["Tp2"][first] if value is None else value] * (6 - first)
    reduction = reduce_rig(table | {"Tp2": broken}, SET)
    assert reduction.columns["Nu"] == pytest.approx(without(table)[:first] + without(table, "Tp2")[first:])
    assert ("in row 6" if first == 5 else "in rows 3-6") in doubts(reduction)[0]


@pytest.mark.parametrize("offset", [-9, 9])
def test_a_sensor_that_is_merely_off_is_named_and_can_be_ignored_or_trusted(offset):
    table = rig() | {"Tp3": np.add(rig()["Tp3"], offset)}
    assert "Tp3 is far from its neighbours" in " ".join(doubts(reduce_rig(table, SET)))
    assert reduce_rig(table, SET, ignore=["Tp3"]).columns["Nu"] == without(table, "Tp3")
    trusted = reduce_rig(table, SET, trust=["Tp3"])
    mean = {name: x for name, x in table.items() if name[:2] != "Tp"} | {
        "Tp": np.mean([table[f"Tp{n}"] for n in range(1, 6)], axis=0)
    }
    assert (trusted.columns["Nu"], doubts(trusted)) == (pytest.approx(without(mean)), [])


@pytest.mark.parametrize(
    ("name", "dead"), [("T_in", 0), ("T_in", 85), ("T_out", 0), ("T_out", 85), ("T_out", 25.4)]
)
def test_a_dead_air_sensor_among_others_is_left_out(name, dead):
    table = rig()
    sound = table.pop(f"{name}_C")
    table |= {f"{name}_1": np.add(sound, 0.1), f"{name}_2": [dead] * 6, f"{name}_3": np.add(sound, -0.1)}
    reduction = reduce_rig(table, SET)
    assert reduction.columns["Nu"] == pytest.approx(without(rig()))
    assert doubts(reduction)[0].startswith(f"{name}_2 ")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("T_in_C", [0] * 6),
        ("T_in_C", [25, 25, 0, 25, 25, 25]),
        ("T_out_C", [33.3] * 6),
        ("T_out_C", np.add(rig(1)["T_in_C"], 0.2)),
        ("Tp1", [85] * 6),
        ("Tp1", [*rig(1)["Tp1"][:5], 85]),
        ("T_air_C", np.add(rig(1)["T_in_C"], 0.4)),
        ("dp_duct_Pa", [12.5] * 6),
        ("mass_flow_kg_s", [0.03] * 6),
    ],
)
def test_a_doubtful_sensor_without_neighbours_is_named(name, values):
    assert doubts(reduce_rig(rig(1) | {name: values}, SET))[0].startswith(f"{name} ")


def test_a_refused_run_names_its_sensors():
    with pytest.raises(InputError, match=r"not warmer than the inlet \(T_out_C; T_in_C\)"):
        reduce_rig(rig() | {"T_in_C": [85] * 6}, SET)


# The density of air at 295, 300 and 305 K, from CoolProp.
@pytest.mark.parametrize(
    ("flow", "mass_flow", "place"),
    [
        ({"velocity_m_s": 4}, 1.1770 * 4 * 0.0075, "half way"),
        ({"V (ft/min)": 800}, 1.1770 * 4.064 * 0.0075, "half way"),
        ({"Air speed (km/h)": 18}, 1.1770 * 5 * 0.0075, "half way"),
        ({"Inlet velocity": 4}, 1.1970 * 4 * 0.0075, "inlet temperature"),
        ({"pipe velocity": 6, "pipe_mm": 80}, 1.1577 * 6 * np.pi * 0.04**2, "pipe's section"),
        ({"Q (m3/h)": 108}, 1.1770 * 0.03, "standard conditions"),
        ({"flow rate (CFM)": 60}, 1.1770 * 0.3048**3, "standard conditions"),
    ],
    ids=str,
)
def test_a_velocity_or_a_volume_gives_the_mass_flow_and_says_where_it_is_taken(flow, mass_flow, place):
    run = {"T_in_K": 295, "T_out_K": 305, "T_plate_K": 330, "dp_duct_Pa": 12} | flow
    reduction = reduce_rig([run], SET)
    assert reduction.columns["mass_flow_kg_s"] == [pytest.approx(mass_flow, rel=5e-4)]
    assert place in doubts(reduction)[0]


def test_columns_that_only_look_like_readings_are_carried_over():
    others = {"V": [220] * 6, "Q (W)": [260] * 6, "wind velocity": [1] * 6, "velocity": ["n/a"] * 6}
    others |= {"Entry": range(6), "Air temperature": [27.5] * 6}
    reduction = reduce_rig(rig() | others, SET)
    assert (reduction.columns["Nu"], list(reduction.carried)) == (without(rig()), list(others))
