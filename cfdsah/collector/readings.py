"""A test rig's table: which column is which reading, in what unit, and how uncertain."""

import re
from dataclasses import dataclass, field

import numpy as np

from cfdsah.collector.air import ATMOSPHERE, TEMPERATURES, ZERO_CELSIUS
from cfdsah.correlations.formula import Array
from cfdsah.errors import InputError
from cfdsah.tables.names import key, suggest
from cfdsah.tables.table import Column, Table, report_rows

# Factors to SI, by the unit's key. A bare name has the unit "", which a length may not have.
_LENGTH = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}
_TEMPERATURE = {"c": 1.0, "k": 1.0, "f": 5 / 9, "": 1.0}
_ZEROS = {"c": ZERO_CELSIUS, "k": 0.0, "f": ZERO_CELSIUS - 32 * 5 / 9, "": ZERO_CELSIUS}
_PRESSURE = {"pa": 1.0, "hpa": 100.0, "kpa": 1e3, "mbar": 100.0, "bar": 1e5, "": 1.0}
_PRESSURE |= {"mmh2o": 9.80665, "inh2o": 249.089, "mmhg": 133.322}
_FLOW = {"kg_s": 1.0, "g_s": 1e-3, "kg_min": 1 / 60, "kg_h": 1 / 3600, "": 1.0}


@dataclass(frozen=True)
class Quantity:
    """One kind of reading. `limits` are in SI units, and catch a wrong unit."""

    column: str
    """The usual header."""
    spellings: tuple[str, ...]
    units: dict[str, float]
    limits: tuple[float, float]
    uncertainty: str
    """Assumed unless given: in the unit of the usual header, or in per cent."""
    default: float | None = None


QUANTITIES = {
    "width": Quantity("width_mm", ("W", "duct_width"), _LENGTH, (0.005, 20), "0.5"),
    "height": Quantity("height_mm", ("H", "duct_height"), _LENGTH, (0.001, 2), "0.1"),
    "length": Quantity("length_mm", ("L", "test_length"), _LENGTH, (0.02, 100), "1"),
    "tap_distance": Quantity("tap_distance_mm", (), _LENGTH, (0.02, 100), "1"),
    "T_in": Quantity("T_in_C", ("Tin", "Ti", "T_i", "T_inlet", "inlet"), _TEMPERATURE, TEMPERATURES, "0.1"),
    "T_out": Quantity(
        "T_out_C", ("Tout", "To", "T_o", "T_outlet", "outlet"), _TEMPERATURE, TEMPERATURES, "0.1"
    ),
    "T_plate": Quantity("T_plate_C", ("Tplate", "Tp", "T_p", "T_pm"), _TEMPERATURE, (230, 600), "0.1"),
    "T_air": Quantity("T_air_C", ("Tair",), _TEMPERATURE, TEMPERATURES, "0.1"),
    "dp_duct": Quantity("dp_duct_Pa", ("dp", "dp_test", "pressure_drop"), _PRESSURE, (0, 2e4), "0.1"),
    "mass_flow": Quantity("mass_flow_kg_s", ("m", "m_dot", "mdot", "mass_flow_rate"), _FLOW, (0, 20), "2%"),
    "dp_orifice": Quantity("dp_orifice_Pa", ("dp_o",), _PRESSURE, (0, 1e5), "1%"),
    "orifice": Quantity("orifice_mm", ("orifice_diameter", "d_orifice"), _LENGTH, (0.002, 2), "0.1"),
    "pipe": Quantity("pipe_mm", ("pipe_diameter", "d_pipe"), _LENGTH, (0.005, 3), "0.1"),
    "Cd": Quantity("Cd", ("C_d", "discharge_coefficient"), {"": 1.0}, (0.2, 1.1), "1.5%"),
    "manometer_angle": Quantity(
        "manometer_angle", ("manometer_tilt",), {"": 1.0, "deg": 1.0}, (2, 90), "0.2", default=90.0
    ),
    "pressure": Quantity(
        "pressure_Pa", ("p_atm", "barometer"), _PRESSURE, (4e4, 1.5e5), "200", default=ATMOSPHERE
    ),
}
_NAMES = {key(spelling): name for name, each in QUANTITIES.items() for spelling in (name, *each.spellings)}
HEADERS = (*_NAMES, *(each.column for each in QUANTITIES.values()))
_ALL_UNITS = sorted(
    {unit for each in QUANTITIES.values() for unit in each.units if unit}, key=len, reverse=True
)
_HEADER = re.compile(
    rf"(?P<u>u_)?(?P<name>{'|'.join(sorted(_NAMES, key=len, reverse=True))})_?(?P<station>\d*)"
    rf"(?:(?:_|(?<=_))(?:deg_?)?(?P<unit>{'|'.join(_ALL_UNITS)}|percent))?"
)


@dataclass(frozen=True)
class Meaning:
    """What a header says."""

    quantity: str
    unit: str
    station: str
    is_uncertainty: bool


def meaning(column: Column) -> Meaning | None:
    """`T_plate_3 (°C)` is station 3 of T_plate in °C; `u_Cd` is an uncertainty. None for other columns."""
    match = _HEADER.fullmatch(key(column.name))
    if not match or column.name == "h":
        return None
    name = _NAMES[match["name"]]
    if match["station"] and QUANTITIES[name].units is not _TEMPERATURE:
        return None
    stated = "percent" if "%" in column.unit else re.sub(r"^(deg(rees?)?_?|o(?=[cf]$))", "", key(column.unit))
    stated = stated if stated in _ALL_UNITS else stated.replace("_", "").replace("wc", "h2o")
    return Meaning(name, stated or match["unit"] or "", match["station"], bool(match["u"]))


@dataclass
class Readings:
    """One array for each quantity, in SI units."""

    table: Table
    values: dict[str, Array] = field(default_factory=dict)
    uncertainties: dict[str, Array] = field(default_factory=dict)
    others: list[Column] = field(default_factory=list)
    """Columns that are not readings."""


def take_readings(table: Table) -> Readings:
    """Convert and check every reading. Several stations of one temperature are averaged."""
    readings = Readings(table)
    found: dict[tuple[str, bool], list[tuple[Column, Meaning]]] = {}
    for column in table.columns:
        if what := meaning(column):
            found.setdefault((what.quantity, what.is_uncertainty), []).append((column, what))
        else:
            readings.others.append(column)
    faults: list[tuple[int, str]] = []
    for (name, is_uncertainty), columns in sorted(found.items(), key=lambda item: item[0][1]):
        stations = [what.station for _, what in columns]
        if len(columns) > 1 and (is_uncertainty or "" in stations or len(set(stations)) < len(stations)):
            headers = " and ".join(column.name for column, _ in columns[:3])
            raise InputError(
                f"{table.source}: {headers} give the same reading. Keep one, or number each station."
            )
        if not is_uncertainty:
            readings.values[name] = np.mean([_values(table, *each, faults) for each in columns], axis=0)
        elif name not in readings.values:
            raise InputError(
                f"{table.source}: {columns[0][0].name} is given, but {name} is not. Add or remove one."
            )
        else:
            own_unit = found[name, False][0][1].unit
            readings.uncertainties[name] = _uncertainty(
                table, *columns[0], own_unit, readings.values[name], faults
            )
    if faults:
        raise report_rows(table.source, faults, "Mend or remove these rows.")
    return readings


def assumed_uncertainty(name: str, values: Array) -> tuple[Array, str]:
    """The uncertainty of a reading for which none was given, and the setting that it stands for."""
    quantity = QUANTITIES[name]
    if quantity.uncertainty.endswith("%"):
        return values * float(quantity.uncertainty[:-1]) / 100, f"u_{name}={quantity.uncertainty}"
    scale = quantity.units[key(quantity.column.removeprefix(name))]
    return np.full_like(
        values, float(quantity.uncertainty) * scale
    ), f"u_{quantity.column}={quantity.uncertainty}"


def missing(table: Table, names: list[str], others: list[Column]) -> InputError:
    """The error for readings that the table lacks."""
    wanted = [QUANTITIES[name].column for name in names]
    unknown = [column.name for column in others]
    guesses = "".join(f" {name}:{guess}" for name in wanted if (guess := suggest(name, unknown)))
    flow = " The flow is mass_flow_kg_s, or dp_orifice_Pa with orifice_mm, pipe_mm and Cd." * (
        "mass_flow" in names
    )
    return InputError(
        f"{table.source} lacks {', '.join(wanted)}.{guesses}{flow} Add or rename each column, or give a "
        "constant with --set NAME=VALUE. `cfdsah init rig-example` gives a sample."
    )


def _scale(table: Table, column: Column, name: str, unit: str) -> float:
    quantity = QUANTITIES[name]
    if unit not in quantity.units:
        cause = f"the unit {column.unit or unit}, which is not known for it" if unit else "no unit"
        raise InputError(
            f"{table.source}: {column.name} has {cause}. Name it like {quantity.column}, with one of: "
            f"{', '.join(filter(None, quantity.units)) or 'no unit'}."
        )
    return quantity.units[unit]


def _values(table: Table, column: Column, what: Meaning, faults: list[tuple[int, str]]) -> Array:
    quantity = QUANTITIES[what.quantity]
    is_temperature = quantity.units is _TEMPERATURE
    scale = _scale(table, column, what.quantity, what.unit)
    given = table.numbers(column)
    bad = table.faults(column, given, positive=not is_temperature)
    values = np.array(given) * scale + (_ZEROS[what.unit] if is_temperature else 0)
    low, high = quantity.limits
    beyond = ((values < low) | (values > high)) & ~np.isin(table.rows, [row for row, _ in bad])
    faults += bad + [
        (table.rows[place], f"{column.name} is {given[place]:g}, which is not credible: check its unit")
        for place in np.flatnonzero(beyond)
    ]
    return np.asarray(values)


def _uncertainty(
    table: Table, column: Column, what: Meaning, own_unit: str, values: Array, faults: list[tuple[int, str]]
) -> Array:
    given = table.numbers(column)
    faults += table.faults(column, given, positive=False)
    faults += [(row, f"{column.name} is negative") for row, u in zip(table.rows, given, strict=True) if u < 0]
    if what.unit == "percent" and QUANTITIES[what.quantity].units is not _TEMPERATURE:
        return np.asarray(np.array(given) * values / 100)
    return np.asarray(np.array(given) * _scale(table, column, what.quantity, what.unit or own_unit))
