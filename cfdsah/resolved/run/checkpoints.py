"""A run's arrays on disk. Each file is whole or absent, and its checksums tell damage and edits."""

import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdsah.base.digests import digest
from cfdsah.base.errors import InputError
from cfdsah.base.files import replacing

Arrays = Mapping[str, NDArray[Any]]

FORMAT = 1
_KEPT = 2


def checksum_of(arrays: Arrays) -> str:
    """A zip file's own checksums are made anew by whoever saves it again; this one is not."""
    return digest(_parts(arrays))


def _parts(arrays: Arrays) -> Iterator[bytes | memoryview]:
    for name in sorted(arrays):
        values = np.asarray(arrays[name])
        yield f"{name} {values.dtype.str} {values.shape}".encode()
        yield np.ascontiguousarray(values).data  # a copy would set the run's peak memory


def write_arrays(path: Path, arrays: Arrays, identity: str) -> None:
    """`identity` names the case, so that a file from another cannot pass for its own."""
    named: dict[str, Any] = {"format": FORMAT, "identity": identity, **arrays}
    named["checksum"] = checksum_of(arrays)
    with replacing(path) as file:
        np.savez(file, **named)


def read_arrays(path: Path, identity: str | None = None) -> dict[str, NDArray[Any]]:
    """Raises ValueError if the file is damaged or edited, or is another case's."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            arrays = dict(stored)
        version, owner = int(arrays.pop("format")), str(arrays.pop("identity"))
        checksum = arrays.pop("checksum", None)  # the first files had none
    except (FileNotFoundError, PermissionError):
        raise
    # Damage in a zip file's directory shows as almost any error, even as a failed seek.
    except (zipfile.BadZipFile, ValueError, EOFError, KeyError, OSError, RuntimeError, TypeError):
        raise ValueError(f"{path.name} is damaged") from None
    if version > FORMAT:
        raise InputError(f"{path} is in format {version}, and this cfdsah reads {FORMAT}. Upgrade cfdsah.")
    if identity not in (None, owner):
        raise ValueError(f"{path.name} belongs to another case")
    if checksum is not None and str(checksum) != checksum_of(arrays):
        raise ValueError(f"{path.name} was edited")
    return arrays


def save_checkpoint(folder: Path, arrays: Arrays, identity: str) -> None:
    """Keeps the one before too."""
    earlier = _checkpoints(folder)
    number = int(earlier[0].name.split(".")[1]) + 1 if earlier else 1
    write_arrays(folder / f"checkpoint.{number}.npz", arrays, identity)
    for path in earlier[_KEPT - 1 :]:
        path.unlink()


def newest_checkpoint(folder: Path, identity: str, notes: list[str]) -> Arrays | None:
    """Any that cannot be used is set aside, and named in `notes`."""
    for draft in folder.glob(".*.tmp"):
        draft.unlink()
    for path in _checkpoints(folder):
        try:
            return read_arrays(path, identity)
        except InputError:
            raise
        except ValueError as error:
            path.replace(folder / f"damaged.{path.name}")
            notes.append(f"{error}, and was set aside")
    return None


def drop_checkpoints(folder: Path) -> None:
    for path in _checkpoints(folder):
        path.unlink()


def _checkpoints(folder: Path) -> list[Path]:
    """Newest first."""
    numbered = {path.name.split(".")[1]: path for path in folder.glob("checkpoint.*.npz")}
    return [numbered[number] for number in sorted(filter(str.isdecimal, numbered), key=int, reverse=True)]
