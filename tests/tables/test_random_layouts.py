"""Random layouts of one table give the clean table's result, or a message that names the cause."""

import itertools
import random
import statistics

import pytest

from cfdsah.errors import InputError
from cfdsah.fitting import fit
from cfdsah.rig import reduce_rig

FLOWS = (0.018, 0.026, 0.037, 0.049, 0.06)
RIG = {
    "T_in_C": [24.1, 24.6, 25.3, 25.2, 25.9],
    "T_out_C": [37.9, 34.2, 32.0, 30.3, 30.1],
    **{f"T_plate_{n}_C": [round(26 + (1 + n / 9) * 1.4 / m**0.8, 1) for m in FLOWS] for n in (1, 2, 3)},
    "mass_flow_kg_s": FLOWS,
    "dp_duct_Pa": [4.7, 8.9, 16.4, 27.2, 38.8],
    "width_mm": [280] * 5,
    "height_mm": [24] * 5,
    "length_mm": [1100] * 5,
}
POINTS = list(itertools.product((3500, 7000, 14500), (6, 11), (0.021, 0.044), (35, 65)))
FIT = dict(zip(("Re", "P_e", "e_D", "alpha"), zip(*POINTS, strict=True), strict=True))
FIT["Nu"] = [0.03 * Re**0.8 * P**-0.1 * e**0.2 * a**0.3 for Re, P, e, a in POINTS]
FIT["f"] = [0.3 * Re**-0.2 * P**-0.2 * e**0.3 * a**0.1 for Re, P, e, a in POINTS]

# Each unit with its factor and offset from that of the clean table.
DEGREES = [("°C", 1, 0), ("deg C", 1, 0), ("K", 1, 273.15), ("°F", 1.8, 32), ("Deg F", 1.8, 32), ("oC", 1, 0)]
LENGTHS = [("mm", 1, 0), ("m", 1e-3, 0), ("cm", 0.1, 0), ("inch", 1 / 25.4, 0)]
FLOW = [("kg/s", 1, 0), ("kg/hr", 3600, 0), ("g s^-1", 1000, 0), ("Kg/min", 60, 0), ("lb/h", 7936.6414, 0)]
HEADS = [("Pa", 1, 0), ("N/m²", 1, 0), ("mm of water", 1 / 9.80665, 0), ("in. W.C.", 1 / 249.08891, 0)]
NONE = [("", 1, 0), ("-", 1, 0)]
# A group's title, its units, and the columns under it with their spellings.
RIG_GROUPS = [
    (
        "Air",
        DEGREES,
        {"T_in_C": ["T_in", "Ti", "Inlet air temp."], "T_out_C": ["T_out", "To", "T_outlet_Avg"]},
    ),
    (
        "Plate temperature",
        DEGREES,
        {f"T_plate_{n}_C": [f"T_plate_{n}", f"Tp{n}", f"Absorber temp {n}"] for n in (1, 2, 3)},
    ),
    ("", FLOW, {"mass_flow_kg_s": ["mass_flow", "ṁ", "Mass flow rate", "Air flow"]}),
    ("", HEADS, {"dp_duct_Pa": ["dp_duct", "ΔP", "Pressure drop", "Duct pressure drop"]}),
    (
        "Duct",
        LENGTHS,
        {"width_mm": ["width", "W"], "height_mm": ["height", "H"], "length_mm": ["length", "L"]},
    ),
]
FIT_GROUPS = [
    ("Flow", NONE, {"Re": ["Re", "R_e", "Reynolds No.", "Reynolds number (Re)", "$Re_{D}$", "N_Re"]}),
    ("", NONE, {"P_e": ["P/e", "p / e", "Relative roughness pitch, P/e"]}),
    ("", [*NONE, ("%", 100, 0)], {"e_D": ["e/D", "e/Dh", "Relative rib height"]}),
    ("Angle", [("deg", 1, 0), ("°", 1, 0), ("rad", 0.01745329252, 0)], {"alpha": ["α", "Angle of attack"]}),
    ("Results", NONE, {"Nu": ["Nu", "Nusselt number", "Nu_avg"], "f": ["f", "Friction factor"]}),
]
SUMMARIES = {
    statistics.fmean: ["Average", "Mean value", "AVG.", "Mittelwert", "平均", "gennemsnit", ""],
    max: ["Maximum", "Max:", "highest", "suurin"],
    min: ["Minimum", "min."],
    statistics.stdev: ["Std. Dev.", "SD", "Standard deviation", "σ"],
    sum: ["Grand total", "Σ"],
}


def header_and_columns(pick, clean, groups):
    """Rows of groups, names and units; the data's columns; and merges, counted from the names."""
    place = pick.choice(["brackets", "comma", "below", "above", "cells", "group"])
    is_grouped = place == "group" or (place != "above" and pick.random() < 0.5)
    top, names, units, columns, merges = (
        [""],
        ["run"],
        [""],
        [range(1, len(clean["Re" if "Re" in clean else "T_in_C"]) + 1)],
        [],
    )
    for title, choices, members in pick.sample(groups, len(groups)):
        unit, factor, offset = pick.choice(choices)
        first, last, spelling = len(names), len(names) + len(members) - 1, pick.randrange(12)
        own = [each[spelling % len(each)] for each in members.values()]
        blanks, in_title = [""] * (last - first), place == "group" and title and unit
        values = [[float(f"{x * factor + offset:.10g}") for x in clean[name]] for name in members]
        if title == "Plate temperature" and pick.random() < 0.4:
            own = pick.choice([[1, 2, 3], ["T1", "T2", "T3"]]) if is_grouped else ["T_plate", *blanks]
            merges += [] if is_grouped else [(0, first, 0, last)]
        if unit and not in_title and place in ("brackets", "comma", "group"):
            form = "{}, {}" if place == "comma" else pick.choice(["{} ({})", "{} [{}]"])
            own = [name and form.format(name, unit) for name in own]
        if place == "cells" and unit not in ("", "-"):
            values = [[f"{x:.10g}{' ' * (len(unit) > 1)}{unit}" for x in column] for column in values]
        is_merged = bool(blanks and unit) and pick.random() < 0.5 and choices is DEGREES
        units += [unit, *blanks] if is_merged else [unit] * len(own)
        if is_merged and place in ("below", "above"):
            merges.append((1, first, 1, last) if place == "below" else (-1, first, -1, last))
        if is_grouped and not title and pick.random() < 0.5:
            title, own = own[0], [""]
            merges.append((-1, first, 0, first))
        elif is_grouped and blanks:
            merges.append((-1, first, -1, last))
        top += [f"{title} ({unit})" if in_title else title, *blanks]
        names += own
        columns += values
    above = [top] * is_grouped + [units] * (place == "above")
    return above, [names, *[units] * (place == "below")], columns, merges


def random_file(seed, write, clean, groups):
    pick = random.Random(seed)
    above, below, columns, merges = header_and_columns(pick, clean, groups)
    titles = pick.choice([[], [["Duct rig, March"], []], [["Operator", "A. B."], ["Plate", 3], []]])
    rows = [*titles, *above, *below, *map(list, zip(*columns, strict=True))]
    for statistic in pick.sample(list(SUMMARIES), pick.randrange(4)):
        cells = ["" if isinstance(each[0], str) else float(f"{statistic(each):.8g}") for each in columns[1:]]
        rows.append([pick.choice(SUMMARIES[statistic]), *cells])
    form = pick.choices(["text", "xlsx", "xls", "ods"], [7, 1, 1, 1])[0]
    indent, start = pick.randrange(2), len(titles) + len(above)
    merges = [(start + a, indent + b, start + c, indent + d) for a, b, c, d in merges]
    separator, mark = pick.choice([",.", ";,", "\t,", "\t.", "|."])
    options = {
        "separator": separator,
        "mark": mark,
        "encoding": pick.choice(["utf-8", "utf-8-sig", "utf-16"]),
    }
    return write([[""] * indent + row for row in rows], form, merges, **options if form == "text" else {})


def rig_numbers(table):
    columns = reduce_rig(table).columns
    return [*columns["Re"], *columns["Nu"], *columns["f"]]


def fit_numbers(table):
    made = fit(table)
    return {"rows": len(made.rows), "constant": made.constant, **made.power}


@pytest.mark.parametrize("count", [150, pytest.param(1200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", ["rig", "fit"])
def test_each_layout_gives_the_clean_result_or_names_the_cause(write, kind, count):
    clean, groups, numbers = (
        (RIG, RIG_GROUPS, rig_numbers) if kind == "rig" else (FIT, FIT_GROUPS, fit_numbers)
    )
    law = {"rows": 24, "constant": 0.03, "Re": 0.8, "P_e": -0.1, "e_D": 0.2, "alpha": 0.3}
    expected, refused = rig_numbers(RIG) if kind == "rig" else law, {}
    for seed in range(count):
        try:
            found = numbers(random_file(seed, write, clean, groups))
        except InputError as error:
            refused[seed] = str(error)
        else:
            assert found == pytest.approx(expected, rel=1e-5), seed
    assert {seed: text for seed, text in refused.items() if "is ambiguous" not in text} == {}
    assert len(refused) < 0.01 * count, refused
