"""The one model of a header: over each column stands a stack of labels, and at most one unit."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from cfdsah.base.units import parse_unit, same_unit
from cfdsah.tables.header import is_units_label, repeating_groups
from cfdsah.tables.names import is_unit, key, plain_unit, split_unit
from cfdsah.tables.row import Row, column_letters
from cfdsah.tables.tags import untagged

_SCALE = re.compile(r"[(\[]? ?(?:[x×*·/] ?1[0eE]|10[\^⁻¹²³⁴⁵⁶])[-^⁻¹²³⁴⁵⁶0-9]* ?[)\]]?")
_PROCESSING = ("smp", "avg")


@dataclass
class Heading:
    """What stands over one column."""

    labels: list[str] = field(default_factory=list)
    main: str = ""
    """The label in the row of names."""
    unit: str = ""
    merged: bool = False
    """Whether it shares its lowest label with a neighbour."""
    name: str = ""

    def add(self, label: str, unit: str) -> None:
        """A lower unit replaces a higher one, unless they clash: then the name keeps the higher."""
        if unit and self.unit and not self.merged and self.labels and _clash(self.unit, unit):
            self.main = self.labels[-1] = f"{self.labels[-1]} ({self.unit})"
        if label and label not in self.labels:
            self.labels.append(label)
        self.unit = unit or self.unit


def read_headings(
    block: Sequence[Row], names: Row, used: Collection[int], known: Collection[str], legend: dict[str, str]
) -> dict[int, Heading]:
    """By place, the heading of each column that has a name of its own or, being `used`, any data."""
    places = sorted({*used, *names.places})
    headings = {place: Heading() for place in places}
    grouped: set[int] = set()
    for row, below in zip(block, [*block[1:], None], strict=True):
        labelled = {place for place, heading in headings.items() if heading.labels}
        spans = row.spans or (_implied_spans(row, below, row is names, labelled) if below else {})
        origins = {place: start for start, end in spans.items() for place in range(start, end + 1)}
        is_units = row is not names and _mostly_units(row, known)
        for place, heading in headings.items():
            text = row.at(origins.get(place, place))
            if not text or is_units_label(text) or text.casefold() in _PROCESSING:
                continue
            is_name = key(text) in known and (place in grouped or not (is_units or heading.labels))
            if _SCALE.fullmatch(text):
                heading.labels = [f"{heading.main or ' '.join(heading.labels)} {text}".strip()]
                heading.main = heading.labels[0]
            elif row is not names and not is_name and (is_unit(text) or (is_units and place not in grouped)):
                heading.add("", plain_unit(text))
            else:
                *codes, words = untagged(text, legend)
                label, unit = split_unit(words)
                heading.labels += codes
                heading.add(label, plain_unit(unit))
                heading.main = label if row is names else heading.main
                heading.merged = place in origins
        grouped = set() if is_units else {p for p in origins if _differs_from_neighbours(below, p)}
    _name(headings, known)
    return headings


def _clash(first: str, second: str) -> bool:
    return key(first) != key(second) and not same_unit(parse_unit(first), parse_unit(second))


def _mostly_units(row: Row, known: Collection[str]) -> bool:
    """A cell such as `m` or `f` may be a name or a unit, so it has no vote."""
    words = [text for text in map(row.at, row.places) if key(text) not in known and not is_units_label(text)]
    return 0 < len(words) <= 2 * sum(map(is_unit, words))


def _differs_from_neighbours(row: Row | None, place: int) -> bool:
    return row is not None and row.at(place) not in (
        row.at(max(place - 1, 0)) * (place > 0),
        row.at(place + 1),
    )


def _implied_spans(row: Row, below: Row, is_names: bool, labelled: Collection[int]) -> dict[int, int]:
    """Text has no merged cells. A label is taken to go on over columns that are numbered like its own, or
    that have no other name.
    """
    if groups := repeating_groups(row, below):
        return groups
    spans, heads_any = {}, is_names and not below.is_units
    for start in row.places:
        end = start
        while below.at(start) and below.at(end + 1) and not row.at(end + 1) and end + 1 not in labelled:
            if not heads_any and re.sub(r"\d", "", below.at(start)) != re.sub(r"\d", "", below.at(end + 1)):
                break
            end += 1
        if end > start:
            spans[start] = end
    return spans


def _name(headings: dict[int, Heading], known: Collection[str]) -> None:
    """A label that tells the column from all others, and is known if any is; else all its labels."""
    counts = Counter(key(label) for heading in headings.values() for label in heading.labels)
    for place, heading in headings.items():
        whole = " ".join(heading.labels)
        own = [label for label in (heading.main, *heading.labels[::-1]) if label and counts[key(label)] == 1]
        likely = [label for label in (*own, whole) if key(label) in known]
        fallback = heading.main if heading.main in own else whole
        heading.name = (likely or [fallback or f"column {column_letters(place)}"])[0]
    shared = Counter(heading.name for heading in headings.values() if heading.merged)
    seen: Counter[str] = Counter()
    for heading in headings.values():
        if heading.merged and shared[heading.name] > 1:
            seen[heading.name] += 1
            heading.labels.append(str(seen[heading.name]))
            heading.name = f"{heading.name} {heading.labels[-1]}"
