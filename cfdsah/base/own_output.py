"""Tells a command's earlier output from a file of the user's, by a mark near the file's start."""

import re
from pathlib import Path

from cfdsah.base.errors import InputError

_HEAD_BYTES = 65_536


def is_replaceable(path: Path, mark: bytes) -> bool:
    """Whether nothing is lost if it is written anew. A link is replaced, and not what it points to."""
    if path.is_symlink() or not path.is_file():
        return True
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    return not head or re.search(mark, head, re.DOTALL) is not None


def refuse_foreign(path: Path, command: str, mark: bytes) -> None:
    """Raise InputError unless the file is absent, or matches the pattern `mark`."""
    if not is_replaceable(path, mark):
        raise InputError(
            f"{path} exists and is not the output of `cfdsah {command}`. Move it, or choose another name."
        )
