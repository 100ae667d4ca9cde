"""Files that are either whole or absent, and that say which format they are in."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cfdsah.base.errors import InputError
from cfdsah.base.files import replace_file

FORMAT = 2
"""The latest. A file is marked 2 only if a reader of format 1 would take it wrongly."""


class DamagedFileError(InputError):
    """A state file was cut off or edited."""


def write_atomically(path: Path, text: str) -> None:
    """`replace_file` for text. Undecodable bytes of a path in it are written back as they came."""
    replace_file(path, text.encode(errors="surrogateescape"))


def write_record(path: Path, record: Mapping[str, Any], indent: int | None = 1, version: int = 1) -> None:
    """Store JSON with the format's version."""
    write_atomically(path, json.dumps({"format": version, **record}, indent=indent) + "\n")


def read_record(path: Path) -> dict[str, Any]:
    """The JSON that `write_record` stored, in this release or an earlier one."""
    try:
        record: dict[str, Any] = json.loads(path.read_bytes())
        version = int(record.pop("format"))
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DamagedFileError(
            f"{path} is cut off or was edited. Restore it from a copy, or run the study again."
        ) from None
    if version > FORMAT:
        raise InputError(
            f"{path} is in format {version}, and this cfdsah reads formats up to {FORMAT}. Upgrade cfdsah."
        )
    return record


def names_in(folder: Path) -> list[str]:
    """What a folder holds, without drafts. Copying tools drop empty folders, so a missing one is empty."""
    try:
        return [entry.name for entry in os.scandir(folder) if not entry.name.startswith(".")]
    except FileNotFoundError:
        return []
