import subprocess
import sys

import pint
import pytest

from cfdsah.base.resources import resource
from cfdsah.base.units import ANGLE, USUAL, parse_unit
from cfdsah.tables.names import split_unit


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


def test_the_usual_units_are_pints_own(registry):
    for name, unit in USUAL.items():
        one = registry.Quantity(1.0, name.replace("degC", "delta_degC"))
        theirs = one.to("degree") if unit.dimension == ANGLE else one.to_base_units()
        powers = {f"[{base}]": n for base, n in unit.dimension._asdict().items() if n and base != "angle"}
        assert (unit.factor, powers) == (pytest.approx(theirs.magnitude, rel=1e-9), dict(one.dimensionality))


SPELLINGS = {
    "kg/hour": ["kg/hr", "KG/H", "kg h^-1", "kg·h⁻¹", "kg per hour", "kilograms/hour", "kgph"],
    "pascal": ["N/m2", "N/m²", "N m-2", "N/m^2", "PA", "Pascals", "kg/(m s2)"],
    "cm_H2O": ["cm of water", "cmH2O", "cm H₂O", "cm W.C.", "cmWS", "cm water column", "cm w.g."],
    "mmHg": ["mmHg", "mm of mercury", "MM HG"],
    "torr": ["Torr"],
    "kgf/m**2": ["kgf/m2"],
    "ft**3/min": ["CFM", "ft3/min"],
    "liter/second": ["L/s", "lps", "litres/sec"],
    "km/hour": ["km/h", "kph"],
    "W/m**2/K": ["W/m2K", "W/(m²·K)", "W/m2 °C", "W m-2 K-1"],
    "degF": ["°F", "deg F", "DegF", "℉", "ºF", "oF", "Fahrenheit", "Â°F", "degrees F"],
    "degC": ["°C", "C", "Deg. C", "℃", "¡ãC", "celsius", "*C"],
    "degR": ["rankine"],
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_has_the_size_that_pint_gives_its_own_name(registry, name):
    expected = registry.Quantity(7.0, name).to_base_units().magnitude
    units = [parse_unit(text) for text in SPELLINGS[name]]
    assert [7 * each.factor + each.offset for each in units] == pytest.approx([expected] * len(units))


@pytest.mark.parametrize("text", ["", "exp", "9**9**9", "10^-3 kg/s", "m" * 99, "V", "nan", "Ym9 Ym9 Ym9"])
def test_other_text_is_no_unit(text):
    assert parse_unit(text) is None


@pytest.mark.parametrize("header", ["Nu (exp)", "P / e", "ratio (W/w)", "T in C", "T(1)", "f (x1000)"])
def test_what_is_no_unit_stays_in_the_name(header):
    assert split_unit(header) == (header, "")


def test_clean_files_do_not_wait_for_pint():
    probe = (
        "import sys; from cfdsah.rig import reduce_rig; from cfdsah.fitting import fit; "
        "fit(reduce_rig(sys.argv[1]).columns); fit(sys.argv[2]); print('pint' in sys.modules)"
    )
    files = (resource("cases") / name for name in ("rig-example/rig.csv", "sawtooth-matrix"))
    assert subprocess.run([sys.executable, "-c", probe, *files], capture_output=True).stdout == b"False\n"
