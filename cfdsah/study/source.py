"""A study file as text: its TOML, and the line on which each key stands."""

import re
import tomllib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cfdsah.base.errors import InputError

_HEADER = re.compile(r"\s*\[\[?\s*([A-Za-z][\w-]*)\s*\]\]?\s*$")
_KEY = re.compile(r"""\s*["']?([^\s="']+)["']?\s*=(.*)""")
_STRING_OR_COMMENT = re.compile(r""""(?>(?:[^"\\]++|\\.)*)"?|'[^']*'|(#.*)""")

# Python's reader of TOML takes memory by the square of a key's parts. No key of a study has more than two.
_MOST_PARTS, _MOST_DEEP_KEYS = 16, 10_000
_PART = r"""\.[ \t]*+(?:[\w-]++|"(?>(?:[^"\\\n]++|\\.)*)"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"{_PART}(?>(?:{_PART}){{1,{_MOST_PARTS - 2}}})(?P<more>{_PART})?")

# What people type, and the remedy. Each pattern is tried on the faulty line, with strings emptied.
_SLIPS = (
    (r"^```", "Remove this line: it only framed the text where it was copied from"),
    (r"[“”„‘’«»]", 'Replace the typographic quotes with plain ones: "text"'),
    (r"[−–—]", "Replace the typographic dash with a plain minus sign"),
    (r"^[^=]*/[^=]*=", "A key has an underscore in place of the slash: P_e, e_D, W_w"),
    (r"^[^=]*[^\x00-\x7f][^=]*=", "Keys are spelled in plain letters, such as theta and alpha"),
    (r"^\s*\w+\s*:", "Write key = value, with an equals sign"),
    (r"=\s*$", "Give the key a value, or remove the line"),
    (r"\d\s*;", "Separate the values of a list with commas, and write decimals with a point: [7.5, 10]"),
    (
        r"(?<![\d.])[1-9]\d{0,2}[, '’]0\d\d(?![\d.])",
        "Write thousands without a separator (3000) and decimals with a point, not a decimal comma (0.043)",
    ),
    (
        r"\d,0\d|=\s*[-+]?\d+,\d",
        "This looks like a decimal comma. Write decimals with a point (0.043), thousands without a "
        "separator (12500), and several values in square brackets ([8, 10])",
    ),
    (r"=\s*[-+]?[\d.]+\s*,", "Put several values in square brackets: [8, 10]"),
    (r"(?<![\d.])\.\d|\d\.(?![\d.])", "A number needs a digit on each side of its point: 0.043, 10.0"),
    (r"\d\s*(?:°|%|(?![eE][-+]?\d)[A-Za-z])", "Write the number without its unit"),
    (r"=.*\d\s*(?:[*/^:]|\.\.|-\s*\d)", "Write out each number: sums and ranges are not worked out"),
    (r"\d\s+\d", "Put a comma between the values of a list, and no space inside a number"),
    (r"(?i)=\s*\[?\s*(?:true|false|yes|no|on|off)\b", "Write true or false, in small letters"),
    (r"(?i)=\s*(?:inf|infinity|∞)\s*$", "Write inf, in small letters"),
    (r"=\s*\[?\s*[A-Za-z]", 'Put text in quotes: rib = "square"'),
)


@dataclass(frozen=True)
class Source:
    """The text of a study file, and the name by which messages call it."""

    label: str
    text: str

    def parse(self) -> dict[str, Any]:
        """The file's tables, or an InputError that shows the faulty line."""
        self._check_depth()
        try:
            return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(self._explain(str(error))) from None
        except (RecursionError, ValueError):
            raise InputError(
                f"{self.label}: a number is too long, or lists are nested too deeply. "
                "Check that this is a study file."
            ) from None

    def place(self, table: str = "", key: str = "", number: int = 1) -> str:
        """Such as `study.toml, line 12, sweep 2`. `number` counts the tables of that name."""
        line, _ = self._entries.get((table, number, key)) or self._entries.get((table, number, ""), (0, ""))
        name = f"sweep {number}" if table == "sweep" else table and f"[{table}]"
        return ", ".join(part for part in (self.label, line and f"line {line}", name) if part)

    def spelling(self, table: str, key: str, number: int = 1) -> str:
        """A value as it was typed, without comments or the contents of strings."""
        return self._entries.get((table, number, key), (0, ""))[1]

    def _check_depth(self) -> None:
        for count, key in enumerate(_DEEP_KEY.finditer(self.text)):
            if key["more"] or count == _MOST_DEEP_KEYS:
                start = self.text.rfind("\n", 0, key.start()) + 1
                line, shown = (
                    self.text.count("\n", 0, start) + 1,
                    _printable(self.text[start : key.end()][:40]),
                )
                cause = (
                    f"is too long: it has over {_MOST_PARTS} parts"
                    if key["more"]
                    else "is one of thousands with dots"
                )
                raise InputError(
                    f"{self.label}, line {line}: the key `{shown}...` {cause}. A study's keys are single "
                    "words, "
                    "such as Re. Check that this is a study file."
                )

    @cached_property
    def _entries(self) -> dict[tuple[str, int, str], tuple[int, str]]:
        found: dict[tuple[str, int, str], tuple[int, list[str]]] = {}
        counts = {"": 1}
        table = ""
        value: list[str] = []
        for number, line in enumerate(self.text.split("\n"), 1):
            if header := _HEADER.match(_bare(line)):
                table, value = header[1], []
                counts[table] = counts.get(table, 0) + 1
                found[table, counts[table], ""] = (number, [])
            elif "=" in _bare(line) and (entry := _KEY.match(line)):
                value = [_bare(entry[2])]
                found[table, counts[table], entry[1]] = (number, value)
            else:
                value.append(_bare(line))
        return {place: (number, "\n".join(lines).strip()) for place, (number, lines) in found.items()}

    def _explain(self, complaint: str) -> str:
        cause, _, position = complaint.rpartition(" (at ")
        lines = self.text.rstrip().split("\n")
        match = re.match(r"line (\d+)", position)
        number = min(int(match[1]), len(lines)) if match else len(lines)
        line = lines[number - 1].strip()[:200]
        return f"{self.label}, line {number}: cannot read `{_printable(line)}`. {_remedy(cause, line)}."


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _remedy(cause: str, line: str) -> str:
    if "twice" in cause or "overwrite" in cause.lower():
        if line.startswith("["):
            return "This table stands twice. Merge the two; each sweep starts with [[sweep]], in two brackets"
        return "This key stands twice in its table. Remove one, or start a new sweep with [[sweep]]"
    bare = _bare(line)
    if hidden := [character for character in bare if not character.isprintable() and character != "\t"]:
        return f"The line holds the invisible character U+{ord(hidden[0]):04X}. Type it again"
    if "Unescaped" in cause or "hex value" in cause:
        return "Put text that holds a backslash in single quotes"
    for pattern, remedy in _SLIPS:
        if re.search(pattern, bare):
            return remedy
    return f"{cause}. Check the brackets, quotes and commas here and on the line before"


def _bare(line: str) -> str:
    return _STRING_OR_COMMENT.sub(lambda match: "" if match[1] else '""', line)
