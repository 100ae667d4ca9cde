"""Column headers: the name, its unit, and a key that ignores how the name was typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from cfdsah.base.units import parse_unit

_GREEK = {"α": "alpha", "β": "beta", "θ": "theta", "φ": "phi", "δ": "d", "∆": "d", "ṁ": "m_dot", "+": "_plus"}
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x2212: ord("-")}  # full-width; minus
_INVISIBLE = re.compile(r"[\x00-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_BRACKETED = re.compile(r"(?P<name>.*\S)\s*(?:\((?P<round>[^()]*)\)|\[(?P<square>[^][]*)\])")
_NO_UNIT = re.compile(r"[-–—:_]*|1|none|dimensionless|unitless|n/?a", re.IGNORECASE)
_RATIO = re.compile(r"[A-Za-z]/[^sSh]")  # W/H is no power
_LONGEST = 300


def tidy(text: str) -> str:
    """Text with plain digits and letters, single spaces and no invisible characters.

    Unicode's compatibility forms would go too far: they turn 10³ into 103.
    """
    if text.isascii() and text.isprintable():
        return " ".join(text.split()) if " " in text else text
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_PLAIN)
    return _INVISIBLE.sub("", " ".join(text.split())).strip()


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """The same for `P/e`, `p_e` and `P E`, and for `θ` and `Theta`."""
    plain = unicodedata.normalize("NFKC", tidy(name)).casefold()
    letters = "".join(_GREEK.get(letter, letter) for letter in plain)
    return re.sub(r"[\W_]+", "_", letters).strip("_")


def split_unit(header: str) -> tuple[str, str]:
    """`T_in (°C)` or `T_in, °C` to ("T_in", "°C"). A bracket that holds no unit stays in the name."""
    if len(header) > _LONGEST:
        return header, ""
    if match := _BRACKETED.fullmatch(header):
        name, unit = match["name"], (match["round"] or match["square"] or "").strip()
        if not unit or is_unit(unit):
            return name, unit
    for separator in (",", " / ", " in "):
        name, _, unit = (part.strip() for part in header.partition(separator))
        # "P / e" and "W / L" are ratios, and "T in C" is a temperature at the inlet.
        doubtful = separator != "," and (len(unit) == 1 or key(name) in ("t", "temp", "temperature"))
        if name and unit and is_unit(unit) and not doubtful:
            return name, unit
    return header, ""


def is_unit(cell: str) -> bool:
    """Whether the cell could stand in a row of units."""
    if cell[:1] + cell[-1:] in ("()", "[]") or (cell and cell != "1" and _NO_UNIT.fullmatch(cell)):
        return True
    return not _RATIO.fullmatch(cell) and parse_unit(cell, usual_only=True) is not None


def plain_unit(text: str) -> str:
    """A unit without its brackets; empty for the ways to say that there is none."""
    inside = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text
    return "" if _NO_UNIT.fullmatch(inside) else inside


def suggest(word: str, choices: Iterable[str]) -> str:
    """A question that names the nearest choice, with a space before it, or nothing."""
    by_key = {key(choice): choice for choice in choices}
    nearest = difflib.get_close_matches(key(word)[:_LONGEST], by_key, n=1)
    return f" Did you mean {by_key[nearest[0]]}?" if nearest else ""
