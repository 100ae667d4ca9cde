"""Text files, however an editor or a spreadsheet saved them."""

import json
import math
from os import PathLike
from pathlib import Path

from cfdsah.base.errors import InputError

MAX_BYTES = 50_000_000
WESTERN = "cp1252"
"""The code page in which Excel saves CSV in Western Europe and the Americas."""


def read_text(path: str | PathLike[str]) -> str:
    """The text of a file in Unicode or Windows-1252, with "\\n" line ends and no byte-order mark."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: str | PathLike[str]) -> bytes:
    """The file's content, or an InputError if it is missing, unreadable or larger than MAX_BYTES."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the current folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Give the name of a file in it.") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and its permissions.") from None
    if len(content) > MAX_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {MAX_BYTES // 1_000_000} MB. "
            "Check that it is the right file, or keep only the part that is needed."
        )
    return content


def decode(content: bytes, source: str, page: str = WESTERN) -> str:
    """Bytes in Unicode or in the code page to text, as `read_text` gives it. `source` names the file."""
    from charset_normalizer import from_bytes

    unicode = json.detect_encoding(content)
    allowed = [unicode, page] if unicode == "utf-8" else [unicode.removesuffix("-sig")]
    # The library's own ranking is by language: it takes numbers with a few degree signs for Japanese.
    valid = from_bytes(content, cp_isolation=allowed, threshold=math.inf, preemptive_behaviour=False)
    found = min(valid, key=lambda each: each.encoding == page, default=None)
    if found is None or "\0" in (text := str(found)):
        raise _undecodable(content, source)
    # Ctrl-Z is the end-of-file mark that DOS programs and some data loggers still write.
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def is_unicode(content: bytes) -> bool:
    """Whether `decode` needs no code page."""
    try:
        content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        return False
    return True


def _undecodable(content: bytes, source: str) -> InputError:
    text = content.decode(json.detect_encoding(content), "replace")
    if (place := text.find("\0")) >= 0:
        cause = "a zero byte stands here, so this is not a text file, or it is damaged"
    else:
        place = text.find("\ufffd")
        cause = "this is neither Unicode nor Windows-1252. It is in another code page, or damaged or cut off"
    line = text.count("\n", 0, place) + 1
    return InputError(f"{source}, line {line}: {cause}. Save the file as UTF-8 text.")
