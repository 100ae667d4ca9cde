"""Which of a rig's readings a column's header names, however it is spelled."""

import re
from dataclasses import dataclass
from functools import lru_cache

from cfdsah.rig.quantities import QUANTITIES
from cfdsah.tables.names import key, plain_unit, split_unit
from cfdsah.tables.table import Column
from cfdsah.tables.units import Dimension, Unit, parse_unit

_SAME_WORDS = {
    "t": "temp temperature temperatures tc thermocouple thermocouples", "in": "inlet entry entrance",
    "out": "outlet exit", "plate": "absorber", "velocity": "vel", "volume": "volumetric vol",
    "flow": "flowrate", "air flow": "airflow", "mass flow": "massflow mfr", "dp": "deltap",
}  # fmt: skip
_WORDS = {other: word.split() for word, others in _SAME_WORDS.items() for other in others.split()}
_MEANS = frozenset(("avg", "ave", "average", "mean"))
_IDLE = _MEANS | {"smp", "rate", "of", "the", "at", "across", "over", "along", "sensor"}
_POSITIONS = frozenset(("left", "right", "centre", "center", "middle", "mid", "front", "rear"))
_STATISTICS = frozenset(
    ("min", "max", "std", "sd", "stdev", "tot", "tmx", "tmn", "alarm", "error", "uncertainty")
)
_DIFFERENCE = re.compile(
    r"(?<![a-z])(?:pressure_(?:drop|loss|difference)|differential_pressure|(?:delta|d)_p(?!ipe|late))"
)


def _phrase(words: list[str]) -> tuple[str, ...]:
    return tuple(sorted({each for word in words if word not in _IDLE for each in _WORDS.get(word, [word])}))


def _words(text: str) -> list[str]:
    """`PlateTemp3` and `plate_temp_3` alike; the digits of m3 and H2O stay in their word."""
    spaced = _DIFFERENCE.sub("dp", key(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)))
    return re.sub(r"(?<![a-z])(?!(?:m|ft|cm)[23]|(?:mm|cm|in)?h2)([a-z]+)(\d+)", r"\1_\2", spaced).split("_")


_NAMES: dict[tuple[str, ...], list[tuple[str, bool]]] = {}
for _name, _each in QUANTITIES.items():
    for _spelling in (_name, *_each.spellings):
        _NAMES.setdefault(_phrase(_words(_spelling)), []).append((_name, _spelling.endswith("?")))


@dataclass(frozen=True)
class Meaning:
    """What a header says."""

    quantity: str
    unit: str
    station: str
    is_uncertainty: bool
    unit_in_name: str = ""
    """If the name ends in one, beside that of its brackets or of the row of units."""
    is_mean: bool = False


def meaning(column: Column) -> Meaning | None:
    """`T_plate_3 (°C)` is station 3 of T_plate in °C; `u_Cd` is an uncertainty. None for other columns."""
    if column.name == "h" or not column.named or any(key(label) in _STATISTICS for label in column.labels):
        return None
    headers = dict.fromkeys([column.written, column.name, *column.labels[-1:]])
    found = next(filter(None, (_meaning(header, column.unit) for header in headers)), None)
    # Under a group such as "Plate temperature", any lower label names a station.
    for place, label in enumerate(column.labels[:-1] if found is None else ()):
        group = _meaning(label, column.unit)
        if group and group.quantity.startswith("T_") and not group.station:
            station = key(" ".join(column.labels[place + 1 :]))
            return Meaning(group.quantity, group.unit, station, group.is_uncertainty, group.unit_in_name)
    return found


def unit_of(text: str, dimension: Dimension, *, usual_only: bool = False) -> Unit | None:
    """The unit, if it has that dimension. At the end of a name, an underscore may stand for a slash."""
    for spelling in dict.fromkeys(
        [text, text.replace("_", " "), "/".join(text.replace("_per_", "_").rsplit("_", 1))]
    ):
        unit = parse_unit(spelling, usual_only=True)
        if unit and unit.dimension == dimension:
            return unit
    spellings = () if usual_only or not text else (text.replace("_", " "), text.replace("_", "/"))
    return next(
        (unit for each in spellings if (unit := parse_unit(each)) and unit.dimension == dimension), None
    )


@lru_cache(maxsize=2048)
def _meaning(header: str, stated: str) -> Meaning | None:
    name, bracketed = split_unit(header[:200])
    if not bracketed and (odd := re.fullmatch(r"(.*\S) ?[(\[]([^\d()\[\]][^()\[\]]*)[)\]]", name)):
        # Only pint can tell "(torr)" from "(left)" or "(calculated)".
        bare = _meaning(odd[1], odd[2])
        if bare and unit_of(odd[2], QUANTITIES[bare.quantity].dimension):
            return Meaning(
                bare.quantity,
                stated or odd[2],
                bare.station,
                bare.is_uncertainty,
                bare.unit_in_name or odd[2],
            )
    bracketed, words = plain_unit(bracketed), _words(name)
    return _from_words(words, stated or bracketed, bracketed, False) or (
        _from_words(words[1:], stated or bracketed, bracketed, True) if words[0] == "u" else None
    )


def _from_words(words: list[str], stated: str, bracketed: str, is_uncertainty: bool) -> Meaning | None:
    """The longest start that names a reading, if the rest is nothing or its unit."""
    station = "_".join(word for word in words if word.isdigit() or word in _POSITIONS)
    is_mean = bool(_MEANS & set(words)) and not station
    words = [
        word
        for word in words
        if not (word.isdigit() or word in _POSITIONS or word in _MEANS or word == "smp")
    ]
    for end in range(min(len(words), 8), 0, -1):
        suffix = "_".join(words[end:])
        for name, needs_unit in _NAMES.get(_phrase(words[:end]), ()):
            dimension = QUANTITIES[name].dimension
            # A single letter starts too many other names to ask pint about each.
            quick = needs_unit or len("".join(words[:end])) == 1 or suffix in _STATISTICS
            fits = (
                not suffix
                or unit_of(suffix, dimension, usual_only=quick)
                or (is_uncertainty and suffix == "percent")
            )
            is_sure = not needs_unit or unit_of(stated or suffix, dimension, usual_only=True)
            is_clear = is_sure and not _is_vague(name, words[:end])
            if fits and is_clear and (not station or name.startswith("T_")):
                return Meaning(name, stated or suffix, station, is_uncertainty, suffix or bracketed, is_mean)
    return None


def _is_vague(name: str, words: list[str]) -> bool:
    """An "entry" may count the rows, and an "air temperature" is most often the room's."""
    if name == "T_air":
        return words[0] not in ("t", "tair") and "bulk" not in words
    return words in (["in"], ["out"], ["entry"], ["entrance"], ["exit"])
