"""One of OpenFOAM's files, in any form that it writes them: text or binary, plain or compressed."""

import gzip
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cfdsah.base.errors import InputError
from cfdsah.foam.syntax import Entries, Parser

_BARE_LISTS = {
    "vectorField": "vector", "labelList": "label", "faceCompactList": "label", "faceList": "face",
    "polyBoundaryMesh": "",
}  # fmt: skip
_LEAST_ALLOWED_BYTES, _MOST_COMPRESSION = 1 << 24, 200
"""A field that is the same along a duct shrinks some tenfold; one made to fill memory, a thousandfold."""


@dataclass(frozen=True, eq=False)
class FoamFile:
    """What a file says, without its comments and its spelling."""

    kind: str
    """The `class` of its header."""
    entries: Entries
    lists: list[Any]
    """What a mesh's file holds in place of entries. Faces are two lists: their starts, and their points."""


def stored_as(path: Path) -> Path | None:
    """The file, or else its compressed form, as OpenFOAM looks for them."""
    return next((each for each in (path, path.with_name(f"{path.name}.gz")) if each.is_file()), None)


def damaged(path: Path, cause: object) -> InputError:
    """The error for a file that cannot be used."""
    return InputError(f"{path} cannot be read: {cause}. Restore it from a copy, or solve the case again.")


def read_file(path: Path) -> FoamFile:
    """Raises FileNotFoundError, or InputError if the file is damaged."""
    found = stored_as(path)
    if found is None:
        raise FileNotFoundError(2, "No such file", str(path))
    try:
        parser = Parser(_unpacked(found) if found.suffix == ".gz" else found.read_bytes())
        kind = parser.header().get("class", "")
        if kind in _BARE_LISTS:
            return FoamFile(kind, {}, parser.values(kind=_BARE_LISTS[kind]))
        return FoamFile(kind, parser.entries(), [])
    except ValueError as error:
        raise damaged(found, error) from None


def _unpacked(path: Path) -> bytes:
    left, pieces = max(_LEAST_ALLOWED_BYTES, _MOST_COMPRESSION * path.stat().st_size), []
    try:
        with gzip.open(path) as file:
            while piece := file.read(1 << 20):
                pieces.append(piece)
                if (left := left - len(piece)) < 0:
                    raise ValueError("it unpacks to too much; if it is sound, unpack it with gunzip")
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise ValueError("it is cut off, or is not compressed") from None
    return b"".join(pieces)
