"""OpenFOAM's dictionary syntax. Nothing is included or run, and faults raise ValueError."""

import re
from typing import Any, TypeAlias

import numpy as np

from cfdsah.foam.lists import WIDTHS, Encoding, read_face_list, read_list

Entries: TypeAlias = dict[str, Any]
"""For each keyword, more entries or a list of words, numbers, arrays, lists and entries."""

# Atomic groups, since before Python 3.11.5 a possessive repeat of a group keeps what a failed round matched.
_TOKEN = re.compile(
    rb"""(?>(?: \s++ | //[^\n]*+ | /\*.*?\*/ )*)
    ( "(?>(?:[^"\\]++|\\.)*)" | \#\{.*?\#\} | \$\{[^{}]*+\} | [(){};\[\]] | /(?!\*)
    | (?!\#\{)[^\s"(){};\[\]/]++ | \Z )""",
    re.DOTALL | re.VERBOSE,
)
_NUMBER = re.compile(r"[-+]?(?:(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?|nan|inf)")
_ARGUMENTS = re.compile(rb"\([^\s\"{};/]*+")
_REST_OF_LINE = re.compile(rb"[^\n{}]*+")
_CLOSING = {"(": ")", "[": "]"}
_DEEPEST = 50
_MOST_TOKENS = 1_000_000
_LONGEST_REPEAT = 200_000_000


class Parser:
    """Reads one file's content from its start."""

    def __init__(self, content: bytes) -> None:
        self.encoding = Encoding()
        self._content, self._tokens, self._repeated = content, 0, 0
        self._position = 3 if content.startswith(b"\xef\xbb\xbf") else 0

    def header(self) -> dict[str, str]:
        """The FoamFile entry, if the file starts with one."""
        if self._peek() != "FoamFile":
            return {}
        self._next()
        if self._next() != "{":
            raise ValueError("its header is damaged")
        entries = self.entries("}").items()
        header = {
            key: str(value[0]).strip('"') for key, value in entries if isinstance(value, list) and value
        }
        self.encoding = Encoding.of(header.get("format", "ascii"), header.get("arch", ""))
        return header

    def entries(self, closing: str = "", outer: tuple[Entries, ...] = ()) -> Entries:
        """As in OpenFOAM, a keyword that comes again replaces a value, and adds to a dictionary."""
        found: Entries = {}
        scopes = self._deeper(outer, found)
        while (key := self._next()) != closing:
            if key in ("", "{", "}", "(", ")", "[", "]"):
                raise ValueError("its brackets do not match, or it is cut off")
            if key.startswith("#"):
                found[f"{key} {self._take(_REST_OF_LINE).strip()}".strip()] = []
            elif key != ";" and self._peek() == "{":
                self._next()
                inner = self.entries("}", scopes)
                found[key] = _merged(found.get(key), inner)
            elif key != ";":
                found[key] = _expanded(self.values(";", scopes), scopes)
        return found

    def values(self, closing: str = "", outer: tuple[Entries, ...] = (), kind: str = "") -> list[Any]:
        """`kind` is that of the lists that do not name their own: one of WIDTHS, or `face`."""
        found: list[Any] = []
        scopes = self._deeper(outer, {})
        while (token := self._next()) != closing:
            if token in ("", ";", ")", "]", "}"):
                raise ValueError("a bracket or a semicolon is missing, or it is cut off")
            if token in _CLOSING:
                found.append(self.values(_CLOSING[token], scopes))
            elif token == "{":
                found.append(self.entries("}", scopes))
            elif token.startswith("List<") and token[5:-1] in WIDTHS:
                kind = token[5:-1]
            elif kind and token.isdecimal() and len(token) < 19:
                found += self._lists(int(token), kind, scopes)
            else:
                found.append(float(token) if _NUMBER.fullmatch(token) else token)
        return found

    def _lists(self, count: int, kind: str, scopes: tuple[Entries, ...]) -> list[Any]:
        shape = (count, WIDTHS[kind]) if WIDTHS.get(kind, 1) > 1 else (count,)
        if count == 0 and self._peek() != "(":
            return [np.empty(shape, np.int64 if kind == "label" else np.float64)]
        opening = self._next()
        if opening == "(" and kind == "face":
            lists, self._position = read_face_list(self._content, self._position, count)
            return lists
        if opening == "(":
            values, self._position = read_list(self._content, self._position, count, kind, self.encoding)
            return [values]
        self._repeated += count
        if opening != "{" or kind == "face" or self._repeated > _LONGEST_REPEAT:
            raise ValueError("a list is damaged")
        return [repeated(self.values("}", scopes), shape)]

    def _deeper(self, outer: tuple[Entries, ...], inner: Entries) -> tuple[Entries, ...]:
        if len(outer) > _DEEPEST:
            raise ValueError("its brackets are nested too deeply")
        return (inner, *outer)

    def _take(self, pattern: re.Pattern[bytes]) -> str:
        found = pattern.match(self._content, self._position)
        self._position = found.end() if found else self._position
        return found[0].decode("latin-1") if found else ""

    def _peek(self) -> str:
        found = _TOKEN.match(self._content, self._position)
        return found[1].decode("latin-1") if found else ""

    def _next(self) -> str:
        """Empty at the end of the file."""
        found = _TOKEN.match(self._content, self._position)
        self._tokens += 1
        if not found or self._tokens > _MOST_TOKENS:
            raise ValueError("it has too many words" if found else "a quote or a comment is not closed")
        self._position, token = found.end(), found[1].decode("latin-1")
        if token[:1].isalpha():
            # A word takes in its own brackets, as div(phi,U) does, but not one that closes a list.
            rest, depth = self._take(_ARGUMENTS), 0
            for place, character in enumerate(rest):
                depth += (character == "(") - (character == ")")
                if depth < 0:
                    self._position -= len(rest) - place
                    return token + rest[:place]
            return token + rest
        return token


def repeated(value: list[Any], shape: tuple[int, ...]) -> Any:
    """An array that holds one number or one vector throughout, and takes no memory."""
    numbers = value[0] if len(shape) > 1 and len(value) == 1 and isinstance(value[0], list) else value
    if len(numbers) != (*shape, 1)[1] or not all(isinstance(number, float) for number in numbers):
        raise ValueError("a uniform value is not of the field's kind")
    return np.broadcast_to(np.array(numbers), shape)


def _merged(before: object, now: Entries) -> Entries:
    if not isinstance(before, dict):
        return now
    for key, value in now.items():
        before[key] = _merged(before.get(key), value) if isinstance(value, dict) else value
    return before


def _expanded(value: list[Any], scopes: tuple[Entries, ...]) -> list[Any]:
    """Only a whole value such as `$internalField`, so that no file can grow by being read."""
    if len(value) == 1 and isinstance(value[0], str) and value[0].startswith("$"):
        name = value[0].strip("${}")
        return next((scope[name] for scope in scopes if isinstance(scope.get(name), list)), value)
    return value
