"""Files that are written whole, or not at all."""

import contextlib
import os
import re
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO, TypeVar

from cfdsah.base.errors import InputError

_WINDOWS_TRIES = 50
_Result = TypeVar("_Result")
_STREAMS = re.compile(r"/dev/std(out|err)|/(dev|proc/\w+)/fd/\d+")


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """As `write_bytes`, in UTF-8."""
    write_bytes(path, text.encode())


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    """As `replace_file`, for a path that a user named: folders are made, and a fault is an InputError.

    A link is replaced, and what it points to is left alone.
    """
    target = Path(path)
    try:
        # A pipe or a device must not be replaced, and /dev/stdout is a link to one.
        is_special = target.exists() and not target.is_file() and not target.is_symlink()
        if is_special or (target.is_symlink() and _STREAMS.fullmatch(target.as_posix())):
            target.write_bytes(content)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        replace_file(target, content)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Check the path, its permissions and the free disk "
            "space."
        ) from None


def replace_file(path: Path, content: bytes) -> None:
    """Replace the file in one step. A crash or a full disk leaves what was there before."""
    with replacing(path) as file:
        file.write(content)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is whole."""
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        when_free(lambda: draft.replace(path))
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def when_free(action: Callable[[], _Result]) -> _Result:
    """Windows refuses a file that another process is reading or replacing, so try for a second there."""
    for _ in range(_WINDOWS_TRIES if sys.platform == "win32" else 0):
        with contextlib.suppress(PermissionError):
            return action()
        time.sleep(1 / _WINDOWS_TRIES)
    return action()
