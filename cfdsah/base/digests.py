"""All hashing. Folders store these digests, so none may change."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path


def digest(content: str | bytes | Iterable[bytes | memoryview]) -> str:
    """SHA-256 in hexadecimal. Text counts as UTF-8, and parts as if they were joined."""
    if isinstance(content, str):
        content = content.encode(errors="surrogateescape")
    state = hashlib.sha256()
    for part in [content] if isinstance(content, bytes) else content:
        state.update(part)
    return state.hexdigest()


def json_digest(record: object) -> str:
    """Of plain data, whatever the order of its keys."""
    return digest(json.dumps(record, sort_keys=True))


def file_digest(path: Path, algorithm: str = "sha256") -> str:
    """Of a file, which is never held in memory whole."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.new(algorithm, usedforsecurity=False)).hexdigest()


def source_digest(files: Iterable[tuple[str, Path]]) -> str:
    """Of named files, in 16 digits."""
    return digest(name.encode() + b"\0" + path.read_bytes() + b"\0" for name, path in files)[:16]
