"""A warning or a note as a record. Programs go by its code, since its wording may change."""

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, Self

Severity = Literal["note", "warning"]


class Notice(str):
    """One thing that a user should know. As a string it is `prefix` and `text`."""

    code: str
    """Its kind, such as `range`, `model` or `killed`."""
    text: str
    severity: Severity
    prefix: str
    """A place in a file, or `warning: `."""
    about: Hashable
    """What it concerns, such as a key or some rows. Notices that share it differ only in their figures."""

    def __new__(
        cls, code: str, text: str, severity: Severity = "warning", prefix: str = "", about: Hashable = None
    ) -> Self:
        self = super().__new__(cls, prefix + text)
        self.code, self.text, self.severity, self.prefix, self.about = code, text, severity, prefix, about
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.code, self.text, self.severity, self.prefix

    def after(self, prefix: str) -> "Notice":
        """The same, with this prefix in place of its own."""
        return Notice(self.code, self.text, self.severity, prefix, self.about)

    @property
    def labelled(self) -> "Notice":
        """A warning as it stands among other messages."""
        return self.after(f"warning: {self.prefix}")

    def is_among(self, others: Iterable[str]) -> bool:
        """Whether one of them says the same, at whatever place."""
        return any(each.endswith(self.text) for each in others)


def coded(code: str, texts: Iterable[str], severity: Severity = "warning") -> tuple[Notice, ...]:
    """The texts as notices. Those that are notices already keep their own code."""
    return tuple(each if isinstance(each, Notice) else Notice(code, each, severity) for each in texts)


def row_warning(code: str, text: str) -> Notice:
    """A warning for a row's note."""
    return Notice(code, text).labelled


class Note(str):
    """A row's notices, joined by semicolons. One with the code `remark` continues the one before it."""

    notices: tuple[Notice, ...]

    def __new__(cls, *parts: str) -> Self:
        found: list[Notice] = []
        for each in (each for part in parts for each in notices_in(part)):
            if found and each.code == "remark":
                last = found.pop()
                found.append(
                    Notice(last.code, f"{last.text}; {each}", last.severity, last.prefix, last.about)
                )
            else:
                found.append(each)
        self = super().__new__(cls, "; ".join(found))
        self.notices = tuple(found)
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.notices


def notices_in(note: str) -> tuple[Notice, ...]:
    """The separate notices of a note, whether it is a `Note`, one `Notice` or plain text."""
    if isinstance(note, Note):
        return note.notices
    return (note,) if isinstance(note, Notice) else tuple(map(_read_plain, filter(None, _BREAK.split(note))))


def to_records(notices: Iterable[Notice]) -> list[dict[str, str]]:
    """As JSON can hold them."""
    return [{key: getattr(each, key) for key in ("code", "text", "severity", "prefix")} for each in notices]


def from_records(records: Iterable[Mapping[str, Any]]) -> tuple[Notice, ...]:
    """The inverse of `to_records`."""
    return tuple(Notice(each["code"], each["text"], each["severity"], each["prefix"]) for each in records)


# The wording of the releases' stored notes and of results.csv, which have no codes.
_BREAK = re.compile(r"; (?=warning:|verify:|\w+_gci:|no GCI:|not corrected:)")
_CODES = {
    "verify": "verify:",
    "gci": r"\w+_gci:",
    "no-gci": "no GCI:",
    "not-corrected": "not corrected:",
    "killed": r"(the solver|its worker process|\w+ failed: it) was killed",
}


def _read_plain(remark: str) -> Notice:
    if not (label := re.match(r"warning:\s*", remark)):
        code = next((code for code, start in _CODES.items() if re.match(start, remark)), "remark")
        return Notice(code, remark, "note")
    text = remark[label.end() :]
    if edited := re.match(r"([^;]+) changed after the case was written", text):
        return Notice("edited", text, "warning", label[0], tuple(edited[1].split(", ")))
    gist = re.sub(r"\d[\d.e+-]*", "", text.strip().rstrip("."))
    return Notice("wall" if "[wall] heating" in text else "stored", text, "warning", label[0], gist)
