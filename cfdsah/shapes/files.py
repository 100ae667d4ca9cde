"""Users' CAD files, known by their contents. A study folder keeps copies, for later processes."""

import re
from collections.abc import Iterable
from pathlib import Path

from cfdsah.base import digests
from cfdsah.base.errors import InputError
from cfdsah.base.files import replace_file

MOST_BYTES = 50_000_000
_DIGEST = re.compile(r"sha256-[0-9a-f]{24}")
_READ: dict[str, tuple[str, bytes]] = {}
"""A name and the contents, by digest."""
_FOLDERS: dict[Path, None] = {}


def digest_of(file: str | Path) -> str:
    """Reads the file, and gives the name of its contents. Given such a name, it gives that back."""
    if isinstance(file, str) and _DIGEST.fullmatch(file):
        return file
    path = Path(file)
    try:
        if not path.is_file():
            raise InputError(f"there is no file {path}. Give its path from the folder of the study file.")
        if (size := path.stat().st_size) > MOST_BYTES:
            raise InputError(
                f"{path} has {size / 1e6:.0f} MB, and the limit is {MOST_BYTES / 1e6:.0f}. "
                "Export one module, with a coarser tolerance, as a binary STL."
            )
        contents = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}. Check its path and permissions.") from None
    _READ[digest := _digest(contents)] = path.name, contents
    return digest


def look_in(folder: Path) -> None:
    """Search this folder of copies too, from now on."""
    _FOLDERS[folder.absolute()] = None


def name_of(digest: str) -> str:
    """What the file was called, if that is known."""
    found = _find(digest)
    return found[0] if found else digest


def contents_of(digest: str) -> bytes:
    if not (found := _find(digest)):
        raise InputError(
            f"the study folder's copy of the file {digest} is missing or changed. Run the study file again."
        )
    return found[1]


def keep_copies(values: Iterable[object], folder: Path) -> None:
    """Copy the files that any of a shape's parameters stand for."""
    for digest in (value for value in values if isinstance(value, str) and _DIGEST.fullmatch(value)):
        copy, contents = folder / digest / name_of(digest), contents_of(digest)
        if not copy.is_file() or copy.read_bytes() != contents:
            copy.parent.mkdir(parents=True, exist_ok=True)
            replace_file(copy, contents)


def _digest(contents: bytes) -> str:
    return f"sha256-{digests.digest(contents)[:24]}"


def _find(digest: str) -> tuple[str, bytes] | None:
    for folder in () if digest in _READ else _FOLDERS:
        for path in sorted((folder / digest).glob("*")):
            if (
                path.is_file()
                and path.stat().st_size <= MOST_BYTES
                and _digest(contents := path.read_bytes()) == digest
            ):
                _READ[digest] = path.name, contents
    return _READ.get(digest)
