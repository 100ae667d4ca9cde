"""Which quantity a header names. A fit's symbols and a rig's readings are each a Vocabulary."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cfdsah.base.units import Dimension, unit_of
from cfdsah.tables.names import key

_MOST_WORDS = 12


class Term(NamedTuple):
    """One quantity."""

    spellings: Sequence[str]
    """One that ends in `?` is ambiguous, and counts only with a unit of the right dimension."""
    idle: str = ""
    """Words that say nothing new of this quantity, though they might of another."""
    dimension: Dimension | None = None
    """If it has one, its name may end in its unit."""


class Match(NamedTuple):
    """A quantity, the words that name it, and the unit that follows them."""

    name: str
    words: Sequence[str]
    unit: str


def words_of(header: str) -> list[str]:
    """`PlateTemp3` and `plate_temp_3` alike; the digits of m3 and H2O stay in their word."""
    spaced = key(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", header))
    return re.sub(r"(?<![a-z])(?!(?:m|ft|cm)[23]|(?:mm|cm|in)?h2)([a-z]+)(\d+)", r"\1_\2", spaced).split("_")


class Vocabulary:
    """Terms by their names.

    `same` gives, for a word, a pattern of others that mean it, and `idle` lists the words that mean nothing.
    Unless it is `ordered`, as ratios need, the order of the words does not matter.
    """

    def __init__(
        self, terms: Mapping[str, Term], same: Mapping[str, str], idle: str, *, ordered: bool
    ) -> None:
        self._terms, self._idle, self._ordered = terms, set(idle.split()), ordered
        self._same = [(re.compile(rf"\b(?:{others})\b"), word) for word, others in same.items()]
        self._names: dict[tuple[str, ...], list[tuple[str, bool]]] = {}
        for name, term in terms.items():
            for spelling in (name, *term.spellings):
                phrase = self._phrase(words_of(spelling))
                self._names.setdefault(phrase, []).append((name, spelling.endswith("?")))

    def matches(self, words: Sequence[str], unit: str = "", *, join: bool = False) -> Iterator[Match]:
        """Each start of the words that names a term, if the rest is nothing or its unit; the longest first.

        `unit` is one that stands apart from the words. With `join`, `R e` may be `Re`.
        """
        for end in range(min(len(words), _MOST_WORDS), 0, -1):
            start, rest = words[:end], "_".join(words[end:])
            for name, needs_unit in self._named(start, join):
                dimension = self._terms[name].dimension
                # A single letter starts too many other names to ask pint about each.
                usual = needs_unit or len("".join(start)) == 1
                if rest and not (dimension and unit_of(rest, dimension, usual_only=usual)):
                    continue
                if not needs_unit or (dimension and unit_of(unit or rest, dimension, usual_only=True)):
                    yield Match(name, start, rest)

    def _named(self, words: Sequence[str], join: bool) -> Iterator[tuple[str, bool]]:
        for idle in dict.fromkeys(["", *(term.idle for term in self._terms.values())]):
            phrase = self._phrase(words, idle.split())
            for form in (phrase, self._phrase(["".join(phrase)])) if join else (phrase,):
                found = self._names.get(form, ())
                yield from (each for each in found if idle in ("", self._terms[each[0]].idle))

    def _phrase(self, words: Iterable[str], idle: Sequence[str] = ()) -> tuple[str, ...]:
        text = " ".join(word for word in words if word not in self._idle)
        for others, word in self._same:
            text = others.sub(word, text)
        kept = [word for word in text.split() if word not in idle]
        return tuple(kept if self._ordered else sorted(set(kept)))
