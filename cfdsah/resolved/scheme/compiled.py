"""Compiles the kernels with Numba, and keeps the machine code in the user's cache."""

import contextlib
import os
import pickle
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import register_jitable

from cfdsah.base.digests import digest
from cfdsah.base.resources import cache_folder
from cfdsah.resolved.revision import source_fingerprint

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False}
"""No kernel allocates, so none needs to count its references to arrays."""


@cache
def kernel_folder() -> Path | None:
    """Where this processor's kernels are kept; None if that cannot be written, and each process compiles.

    Numba's own cache would lie in the installed package, and nodes with unlike processors would race for
    the same file names in it.
    """
    with contextlib.suppress(OSError, RuntimeError):
        processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
        key = digest(f"{processor} {numba.__version__}")[:12]
        folder = cache_folder() / "kernels" / f"{source_fingerprint()}-{key}"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Damaged machine code could crash the process, or give wrong numbers. So it carries a checksum.

    It carries its key too, as two processes may give one file name to code for different arguments.
    """

    def save(self, key: object, data: object) -> None:
        super().save(key, (key, data))

    def load(self, key: object) -> object:
        owner, data = super().load(key) or (None, None)
        return data if owner == key else None

    def _save_data(self, name: str, data: object) -> None:
        super()._save_data(name, zlib.compress(self._dump(data), 1))

    def _load_data(self, name: str) -> object:
        return pickle.loads(zlib.decompress(super()._load_data(name)))


class _Cache(FunctionCache):  # type: ignore[misc]
    """What cannot be read is compiled again, and what cannot be written is compiled the next time too."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles

    def load_overload(self, sig: object, target_context: object) -> object:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # damage shows as almost any error
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: object, data: object) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


def kernel(function: _Function) -> _Function:
    """Compile on first use. The kernel lets go of the interpreter's lock, so threads can share a grid."""
    compiled, config = numba.njit(nogil=True, **_OPTIONS)(function), cast(Any, numba.config)
    if folder := kernel_folder():
        before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _Cache(function)
        finally:
            config.CACHE_DIR = before
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """A part of other kernels. Python can still call it, which is how a card's kernels are written."""
    return cast(_Function, register_jitable(forceinline=True, **_OPTIONS)(function))
