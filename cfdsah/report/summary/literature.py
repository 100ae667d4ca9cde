"""The works that a report cites, and their entries in a list of references."""

import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from cfdsah.base.resources import resource


@dataclass(frozen=True)
class Work:
    key: str
    label: str
    """Such as `Chen and Patel 1988`."""
    kind: str
    fields: dict[str, str]

    @property
    def text(self) -> str:
        """The entry of a list of references."""
        given = self.fields
        where = next((given[n] for n in ("journal", "booktitle", "school", "institution") if n in given), "")
        volume = given.get("volume", "") + (f"({given['number']})" if "number" in given else "")
        source = (
            f"{where} {volume}".strip(),
            given.get("publisher"),
            given.get("pages", "").replace("--", "–"),
        )
        parts = (
            given["author"].strip("{}").replace(" and ", "; ")
            + (f" ({given['year']})" if "year" in given else ""),
            given.get("title"),
            ", ".join(filter(None, source)),
            "doi" in given and f"doi:{given['doi']}",
            given.get("note"),
        )
        return ". ".join(part for part in parts if part) + "."


@cache
def works() -> dict[str, Work]:
    """By their keys."""
    tables = tomllib.loads((resource("templates") / "report" / "references.toml").read_text(encoding="utf-8"))
    return {
        key: Work(
            key, table.pop("label"), table.pop("type", "article"), {n: str(v) for n, v in table.items()}
        )
        for key, table in tables.items()
    }


def label_of_work(correlation: str) -> str:
    """The source of one of the library's correlations, whose name starts with its key."""
    return next((work.label for key, work in works().items() if correlation.startswith(key)), correlation)


def cited(texts: Iterable[str], versions: Sequence[str]) -> list[Work]:
    """Those that the texts name, by author, and then cfdsah itself in these versions."""
    whole = " ".join(texts)
    own = {
        "author": "{The cfdsah developers}",
        "title": "cfdsah: CFD of roughened solar air heater ducts",
        "note": f"Software, version {' and '.join(versions)}",
    }
    found = sorted((work for work in works().values() if work.label in whole), key=lambda work: work.label)
    return [*found, Work("cfdsah", "The cfdsah developers", "misc", own)]
