import csv
import math
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from cfdsah.collector import Collector, Year, annual_yield, read_weather
from cfdsah.collector.sun import sunshine
from cfdsah.errors import InputError

V_RIB = {"e_D": 0.03, "alpha": 60}
TWO_DAYS = {"hours": 48, "period": " 1/ 1, 1/ 2"}


@pytest.fixture(scope="module")
def tmy3(shipped):
    return (shipped / "723170TYA.CSV").read_text()


def as_epw(epw, tmy3, late=0):
    """Greensboro's weather, stamped `late` hours after it happened."""
    rows = list(csv.DictReader(tmy3.splitlines()[1:]))
    names = {
        "air": "Dry-bulb (C)",
        "wind": "Wspd (m/s)",
        **{n: f"{n.upper()} (W/m^2)" for n in ("ghi", "dni", "dhi")},
    }

    def hour(index):
        row = rows[(index - late) % 8760]
        return {name: row[column] for name, column in names.items()} | {
            "pressure": row["Pressure (mbar)"] + "00"
        }

    return epw(hour, site='"Greensboro, NC",-,-,test,0,36.1,-79.95,-5,273')


@pytest.mark.parametrize(("late", "words"), [(0, None), (1, "60 minutes earlier"), (-5, "300 minutes later")])
def test_both_formats_give_one_year_even_with_a_wrong_clock(epw, tmy3, shipped, late, words):
    east = Collector(tilt=60, azimuth=90)
    ours, theirs = read_weather(as_epw(epw, tmy3, late)), read_weather(shipped / "723170TYA.CSV")
    sun = sunshine(ours, east)
    assert sun.incident.sum() == approx(sunshine(theirs, east).incident.sum(), rel=1e-3)
    assert ours.hours.sum().to_dict() == approx(theirs.hours.sum().to_dict())
    assert [words in text for text in (*ours.warnings, *sun.warnings)] == [True] * bool(words)


def test_irradiances_that_agree_at_no_time_are_named(epw):
    warnings = sunshine(read_weather(epw(lambda _: {"ghi": 400}, **TWO_DAYS)), Collector()).warnings
    assert "differs from direct plus diffuse by 100.0 %" in warnings[0]
    assert "falls at night" in warnings[1]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"dni": 9999, "ghi": 9999}, "line 109: the direct irradiance is 9999"),
        ({"ghi": "", "dhi": ""}, "global irradiance is empty"),
        ({"dhi": "n.a.", "dni": 9999}, "diffuse irradiance is n.a."),
        ({"dhi": -999, "dni": -999}, "diffuse irradiance is -999"),
        ({"air": 99.9}, "air temperature is 99.9"),
        ({"wind": 999}, "wind speed is 999"),
        (None, "no row for 24 hours. The first one missing is hour 5 of 5 January"),
    ],
)
def test_missing_hours_are_refused_or_else_left_out_with_a_word(epw, values, cause):
    path = epw(lambda index: values if 100 <= index < 124 else {})
    with pytest.raises(InputError, match=f"(?s){cause}.*--allow-gaps"):
        read_weather(path)
    weather = read_weather(path, allow_gaps=True)
    assert (len(weather.hours), weather.missing) == (8736, 24)
    assert cause in " ".join(weather.warnings) and "8736 of the year's 8760 hours" in weather.warnings[-1]


def test_a_month_without_weather_has_no_number(epw):
    result = annual_yield("momin-2002", Year(epw(**TWO_DAYS)), fixed=V_RIB).to_dict()
    assert (result["hours"], result["missing_hours"]) == (48, 8712)
    assert "48 of the year's 8760 hours" in result["warnings"][0]
    assert result["months"][0]["heat_kWh"] == result["heat_kWh"] > 0
    assert result["months"][1]["heat_kWh"] == approx(float("nan"), nan_ok=True)


def test_a_leap_year_is_whole_with_its_leap_day_and_without(epw):
    for change, hours in ((lambda _: {}, 8784), (lambda index: None if index // 24 == 59 else {}, 8760)):
        weather = read_weather(epw(change, hours=8784, year=2004))
        assert (len(weather.hours), weather.warnings) == (hours, ())


def test_a_missing_pressure_is_the_standard_atmospheres_with_a_word(epw):
    weather = read_weather(epw(lambda _: {"pressure": 999999}, site="Leh,-,-,test,0,34,77,5.5,3000"))
    assert weather.hours["pressure"].to_numpy() == approx(70_110, rel=1e-3)
    assert "pressure is missing or impossible in 8760 hours" in weather.warnings[0]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda text: "", "is empty"),
        (lambda text: "time,ghi\n1,2\n", "not in EPW or TMY3 format"),
        (lambda text: text.replace(",", ";"), "semicolons"),
        (lambda text: text[:-60], "line 8762: this row has"),
        (lambda text: text[: text.index("12/01/")], "no row for 744 hours. .* hour 1 of 1 December"),
        (lambda text: text[: text.index("01/01/")], "no hours"),
        (lambda text: text + text[text.index("01/01/") :], "line 8763: hour 1 of 1 January stands a second"),
        (lambda text: text.replace("01/02/", "13/02/"), "line 27: 13/02/1988,01:00 is no date"),
        (lambda text: text.replace("36.100", "136.1"), "line 1: the latitude is 136.1"),
        (lambda text: text.replace("DNI (W/m^2)", "beam"), "DNI"),
        (
            lambda text: re.sub(r"(01/01/\d+,12:00,\d+,\d+,)\d+,(\w+,\w+,)\d+", r"\1-9900,\2-9900", text),
            "line 14: the global .* -9900",
        ),
    ],
)
def test_a_damaged_tmy3_file_is_refused_with_the_cause(tmp_path, tmy3, edit, cause):
    (tmp_path / "site.csv").write_text(edit(tmy3))
    with pytest.raises(InputError, match=f"site.csv.*{cause}"):
        read_weather(tmp_path / "site.csv")


def test_an_added_column_is_not_read_as_its_neighbour(epw):
    path = epw(lambda _: {"ghi": "0,800"}, **TWO_DAYS)
    with pytest.raises(InputError, match="line 9: this row has more than the format's 35 values"):
        read_weather(path)


def test_another_format_is_named(shipped):
    with pytest.raises(InputError, match="looks like a TMY2 file"):
        read_weather(shipped / "12839.tm2")


def test_a_file_reads_the_same_however_windows_saved_it(epw):
    path = epw(site="Köln,-,-,test,0,51,7,1,50", **TWO_DAYS)
    plain, text = read_weather(path), path.read_text().replace("\n", ",\n").replace(",", ", ")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        path.write_text(f"\n{text},,,\n\n", encoding=encoding, newline="\r\n")
        again = read_weather(path)
        assert (again.site, again.hours.equals(plain.hours)) == (plain.site, True)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(
    st.sampled_from([0, 7, 8, 30, 55]),
    st.sampled_from([0, 1, 2, 3, 5, 6, 7, 8, 9, 13, 14, 21]),
    st.sampled_from(["", "x", "-1", "0", "25", "1e400", "nan", "2.5", '"', "1,5", "99999999999999999999"]),
)
def test_any_one_cell_gives_sound_weather_or_a_refusal(epw, line, column, cell):
    path = epw(**TWO_DAYS)
    rows = [row.split(",") for row in path.read_text().splitlines()]
    rows[line][column % len(rows[line])] = cell
    path.write_text("\n".join(map(",".join, rows)))
    try:
        weather = read_weather(path)
    except InputError as error:
        assert "site.epw" in str(error)
    else:
        assert len(weather.hours) == 48 and (weather.hours.abs() < 120_000).all(axis=None)


SITE = "Here,-,-,test,0,34,15,1,10"
JANUARY = {"hours": 744, "period": "1/1,1/31", "site": SITE}
EAST = Collector(tilt=90, azimuth=90)


def clear_sky(index, minutes=30):
    """Irradiances at SITE, and what an east wall gets of them, by Spencer's series. No pvlib."""
    day = 2 * math.pi * (index // 24) / 365
    sin, cos = ([f(n * day) for n in range(4)] for f in (math.sin, math.cos))
    declination = 0.006918 - 0.399912 * cos[1] + 0.070257 * sin[1] - 0.006758 * cos[2] + 0.000907 * sin[2]
    declination += 0.00148 * sin[3] - 0.002697 * cos[3]
    ahead = 229.18 * (0.001868 * cos[1] - 0.032077 * sin[1] - 0.014615 * cos[2] - 0.040849 * sin[2])
    angle, latitude = math.radians(15 * (index % 24 - 12) + (minutes + ahead) / 4), math.radians(34)
    up = math.sin(latitude) * math.sin(declination)
    up += math.cos(latitude) * math.cos(declination) * math.cos(angle)
    dni, dhi = (900 * math.exp(-0.15 / up), 110 * up**0.5) if up > 0.02 else (0, 0)
    ghi = dni * up + dhi
    east = dni * max(-math.cos(declination) * math.sin(angle), 0) + dhi / 2 + 0.2 * ghi / 2
    return {"ghi": round(ghi), "dni": round(dni), "dhi": round(dhi)}, east


def on_the_wall(path):
    weather = read_weather(path)
    sun = sunshine(weather, EAST)
    return sun.incident.sum(), " ".join([*weather.warnings, *sun.warnings])


def truth(minutes=30):
    return sum(clear_sky(index, minutes)[1] for index in range(744))


@pytest.mark.parametrize("noise", [0, 0.04, 0.08])
def test_a_clock_half_an_hour_out_is_mended_though_the_instruments_disagree(epw, noise):
    def hour(index):
        values = clear_sky(index, 0)[0]
        return values | {"ghi": values["ghi"] * (1 + noise * math.sin(index**2))}

    incident, warnings = on_the_wall(epw(hour, **JANUARY))
    assert incident == approx(truth(0), rel=0.01) and "minutes earlier" in warnings


def test_a_global_irradiance_that_lacks_the_beam_does_not_move_the_sun_into_the_night(epw):
    incident, warnings = on_the_wall(epw(lambda i: (x := clear_sky(i)[0]) | {"ghi": x["dhi"]}, **JANUARY))
    assert "Direct and diffuse are used" in warnings and incident > 0.8 * truth()


@pytest.mark.parametrize("name", ["ghi", "dni", "dhi"])
@pytest.mark.parametrize(("mark", "days"), [(9999, 31), (0, 31), ("", 10), (0, 10)])
def test_any_two_irradiances_give_the_third(epw, name, mark, days):
    path = epw(lambda index: clear_sky(index)[0] | ({name: mark} if index < 24 * days else {}), **JANUARY)
    incident, warnings = on_the_wall(path)
    assert incident == approx(truth(), rel=0.015) and "derived from those two" in warnings
    assert ("clock cannot" in warnings) == (days == 31)


def test_the_whole_hours_set_the_clock_for_those_that_are_derived(epw):
    path = epw(lambda index: clear_sky(index, 90)[0] | ({"dni": 9999} if index < 360 else {}), **JANUARY)
    incident, warnings = on_the_wall(path)
    assert incident == approx(truth(90), rel=0.015) and "60 minutes later" in warnings


@pytest.mark.parametrize("lost", [{"dni": 9999, "dhi": 9999}, {"dni": 0, "dhi": 0}, {"wind": 999}])
@pytest.mark.parametrize("allow_gaps", [False, True])
def test_leaving_out_gaps_is_not_advised_where_no_sun_would_be_left(epw, lost, allow_gaps):
    with pytest.raises(InputError, match="No sunny hour is left") as error:
        read_weather(epw(lambda index: clear_sky(index)[0] | lost, **JANUARY), allow_gaps=allow_gaps)
    assert "--allow-gaps" not in str(error.value)


def edited(path, pattern, replacement):
    path.write_text(re.sub(pattern, replacement, path.read_text(), flags=re.MULTILINE))
    return path


def test_hours_from_0_to_23_are_named(epw):
    path = edited(epw(**TWO_DAYS), r"^(2001,1,\d,)(\d+)", lambda found: f"{found[1]}{int(found[2]) - 1}")
    with pytest.raises(InputError, match=r"line 9: the hour is 0, .* from 1 to 24.* add 1 to every hour"):
        read_weather(path)


@pytest.mark.parametrize(("written", "year"), [("1", 2001), ("01", 2001), ("0", 2000), ("95", 1995)])
def test_a_short_year_is_read(epw, written, year):
    path = edited(epw(lambda index: clear_sky(index)[0], **JANUARY), "^2001", written)
    assert read_weather(path).hours.index[0].year == year
    assert on_the_wall(path)[0] == approx(truth(), rel=0.01)


def test_a_tmy3_file_with_a_spreadsheets_dates_and_times_is_the_same(tmp_path, tmy3, shipped):
    (tmp_path / "a.csv").write_text(tmy3)
    edited(tmp_path / "a.csv", r"^0?(\d+)/0?(\d+)/\d\d(\d\d),0?(\d+:00)", r"\1/\2/\3,\4:00")
    assert "\n1/1/88,1:00:00," in (tmp_path / "a.csv").read_text()
    assert read_weather(tmp_path / "a.csv").hours.equals(read_weather(shipped / "723170TYA.CSV").hours)


def test_the_rows_of_an_hour_that_the_header_declares_are_averaged(epw):
    path = edited(epw(**TWO_DAYS), r"^2001.*", lambda row: f"{row[0]}\n{row[0].replace(',800', ',600')}")
    with pytest.raises(InputError, match="third field of DATA PERIODS"):
        read_weather(path)
    hours = read_weather(edited(path, "PERIODS,1,1", "PERIODS,1,2")).hours
    assert hours["ghi"].tolist() == [700] * 48


def test_the_days_between_two_declared_periods_are_no_gap(epw):
    path = epw(lambda index: None if index // 24 == 1 else {}, 72, period="1/1,1/1,Later,Monday,1/3,1/3")
    assert len(read_weather(edited(path, "PERIODS,1,", "PERIODS,2,")).hours) == 48


def test_the_time_of_the_irradiances_that_pvgis_declares_is_used(epw):
    path = epw(lambda index: clear_sky(index, 9)[0], **JANUARY)
    incident, warnings = on_the_wall(
        edited(path, "COMMENTS 2,", "COMMENTS 2,Irradiance Time Offset (h):-0.85")
    )
    assert incident == approx(truth(9), rel=0.01) and "minutes" not in warnings


def test_full_width_digits_are_digits(epw):
    assert read_weather(epw(lambda _: {"air": "２５"}, **TWO_DAYS)).hours["temp_air"].tolist() == [25] * 48
