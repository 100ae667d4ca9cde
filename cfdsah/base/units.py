"""Units as people type them. pint knows their sizes, and is loaded only for one that is not usual."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple


class Dimension(NamedTuple):
    """The powers of the base units. Angles count as one, so that a degree is no percentage."""

    length: int = 0
    mass: int = 0
    time: int = 0
    temperature: int = 0
    angle: int = 0


class Unit(NamedTuple):
    """value * factor + offset is in SI units, with angles in degrees."""

    dimension: Dimension
    factor: float
    offset: float = 0.0


NUMBER, LENGTH, ANGLE = Dimension(), Dimension(length=1), Dimension(angle=1)
TEMPERATURE, PRESSURE = Dimension(temperature=1), Dimension(-1, 1, -2)
DEGREE = Unit(ANGLE, 1)

_SIZES: dict[Dimension, dict[str, float]] = {
    LENGTH: {"m": 1, "cm": 0.01, "mm": 0.001, "in": 0.0254, "inch": 0.0254, "ft": 0.3048},
    Dimension(length=3): {"L": 0.001},
    Dimension(mass=1): {"kg": 1, "g": 0.001, "lb": 0.45359237},
    Dimension(time=1): {"s": 1, "sec": 1, "min": 60, "h": 3600, "hr": 3600},
    TEMPERATURE: {"K": 1, "degC": 1},
    PRESSURE: {"Pa": 1, "hPa": 100, "kPa": 1e3, "mbar": 100, "bar": 1e5, "psi": 6894.757293168},
    Dimension(1, 1, -2): {"N": 1},
    Dimension(2, 1, -3): {"W": 1, "kW": 1e3},
    ANGLE: {"deg": 1, "degree": 1, "degrees": 1, "rad": 180 / math.pi, "radian": 180 / math.pi},
    NUMBER: {"%": 0.01, "percent": 0.01},
}
USUAL = {name: Unit(dimension, size) for dimension, sizes in _SIZES.items() for name, size in sizes.items()}
"""pint's answers for the units of a clean file, which must not wait a second for pint to load."""
_USUAL = {name.casefold(): unit for name, unit in USUAL.items()}

# Words that pint lacks, or takes for something else: its cfm is a centifermi.
_TRADE_WORDS = {
    "cfm": "ft3/min", "cmh": "m3/h", "lpm": "L/min", "lps": "L/s", "lph": "L/h", "fpm": "ft/min",
    "mps": "m/s", "kgph": "kg/h", "gm": "g", "gms": "g", "lbm": "lb", "psia": "psi", "psid": "psi",
    "c": "degC", "°": "deg", "radians": "rad", "pct": "%",
}  # fmt: skip
_SCALES = {
    "c": Unit(TEMPERATURE, 1, 273.15),
    "f": Unit(TEMPERATURE, 5 / 9, 459.67 * 5 / 9),
    "k": Unit(TEMPERATURE, 1),
}
# A degree sign comes out of a wrong code page as one or two other signs.
_TEMPERATURE = re.compile(
    r"(?:deg(?:rees?)?\.?|grad|[o*?^']|[^\x00-\x7f]{1,3})? ?(c|celsius|centigrade|f|fahrenheit|k|kelvin)",
    re.IGNORECASE,
)
_HEAD = re.compile(
    r"([a-z]+?)\.?[ -]?(?:of )?(?:(hg|mercury)|water(?: column| gauge)?|h ?2 ?[o0]|w\.? ?[cgs]|aq|c\.?[ae])",
    re.IGNORECASE,
)
_WATER, _MERCURY = 9806.65, 13595.1 * 9.80665  # Pa for each metre of the column
_TERM = re.compile(r"([^\W\d_]+|[%°])(?:\^|\*\*)?([-+]?\d)?(?!\d)")
# As in the title "Temperatures in °F". After a number, a unit belongs to that number alone.
_IN_PROSE = re.compile(
    r"(?<![\d.])(?<![\d.] )(?:[°º] ?[CFK]|\b(?:deg\w*\.? ?[CFK]|celsius|fahrenheit|kelvin|k?g/(?:s|min|hr?)"
    r"|(?:mm|cm|in|inches) ?(?:of )?(?:H2O|water|WC|Hg)|[hk]?Pa|mbar|ft/min|ft/s|m/s))\b",
    re.IGNORECASE,
)
_LONGEST = 40


@lru_cache(maxsize=4096)
def parse_unit(text: str, *, usual_only: bool = False) -> Unit | None:
    """`kg/hr`, `N m^-2`, `Deg F` or `mm of water`; None for what is no unit."""
    if len(text) > _LONGEST:
        return None
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip(" .")
    if scale := _TEMPERATURE.fullmatch(text):
        return _SCALES[scale[1][0].lower()]
    if head := _HEAD.fullmatch(text):
        height = _word(head[1], usual_only)
        if height and height.dimension == LENGTH:
            return Unit(PRESSURE, height.factor * (_MERCURY if head[2] else _WATER))
    return _product(re.sub(r"(?i) per |(?<=/)°", lambda found: "/" * (found[0] != "°"), text), usual_only)


def unit_of(text: str, dimension: Dimension, *, usual_only: bool = False) -> Unit | None:
    """The unit, if it has that dimension. At the end of a name, an underscore may stand for a slash."""
    spaced = text.replace("_", " ")
    tries = [(each, True) for each in (spaced, "/".join(text.replace("_per_", "_").rsplit("_", 1)))]
    tries += [] if usual_only else [(spaced, False), (text.replace("_", "/"), False)]
    units = (parse_unit(spelling, usual_only=usual) for spelling, usual in tries)
    return next((unit for unit in units if unit and unit.dimension == dimension), None)


def units_in(prose: str, dimension: Dimension) -> dict[Unit, str]:
    """The units of that dimension that a title or a remark names, each with its words."""
    return {unit: words for words in _IN_PROSE.findall(prose) if (unit := unit_of(words, dimension))}


def _product(text: str, usual_only: bool) -> Unit | None:
    """All that follows the first slash divides, as in W/m2K."""
    if _TERM.sub("", text).strip(" */.·⋅()") or not _TERM.search(text):
        return None
    factor, dimension = 1.0, NUMBER
    for sign, part in zip((1, -1), text.split("/", 1), strict=False):
        for word, exponent in _TERM.findall(part):
            unit, power = _word(word, usual_only), sign * int(exponent or 1)
            if unit is None:
                return None
            try:
                factor *= unit.factor**power
            except OverflowError:
                return None
            dimension = Dimension(*(a + power * b for a, b in zip(dimension, unit.dimension, strict=True)))
    return Unit(dimension, factor) if 0 < factor < math.inf else None


def _word(word: str, usual_only: bool) -> Unit | None:
    if other := _TRADE_WORDS.get(word.casefold()):
        return _product(other, usual_only)
    if word.casefold() in _USUAL or usual_only:
        return _USUAL.get(word.casefold())
    return from_pint(word) or from_pint(word.lower())


def from_pint(word: str) -> Unit | None:
    """One word's size, if it is made of length, mass, time and temperature."""
    import pint

    registry = _registry()
    try:
        zero, one = (registry.Quantity(value, registry.Unit(word)).to_base_units() for value in (0.0, 1.0))
    except (pint.PintError, ValueError, TypeError):
        return None
    powers = {name.strip("[]"): power for name, power in one.dimensionality.items()}
    if not powers or not set(powers) <= set(Dimension._fields) or any(p != int(p) for p in powers.values()):
        return None
    return Unit(Dimension(**{name: int(p) for name, p in powers.items()}), one.magnitude - zero.magnitude)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def same_unit(first: Unit | None, second: Unit | None) -> bool:
    """Whether both are units, and mean the same."""
    if first is None or second is None or first.dimension != second.dimension:
        return False
    return math.isclose(first.factor, second.factor, rel_tol=1e-4) and first.offset == second.offset
