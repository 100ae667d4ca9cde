"""Compiles the kernels with Numba, and keeps the machine code in the user's cache."""

import contextlib
import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

from cfdsah.resolved.revision import source_fingerprint
from cfdsah.resources import cache_folder

_Function = TypeVar("_Function", bound=Callable[..., Any])


@cache
def kernel_folder() -> Path | None:
    """Where this processor's kernels are kept; None if that cannot be written, and each process compiles.

    Numba's own cache would lie in the installed package, and nodes with unlike processors would race for
    the same file names in it.
    """
    with contextlib.suppress(OSError, RuntimeError):
        processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
        key = hashlib.sha256(f"{processor} {numba.__version__}".encode()).hexdigest()[:12]
        folder = cache_folder() / "kernels" / f"{source_fingerprint()}-{key}"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


def kernel(function: _Function) -> _Function:
    """Compile on first use. The kernel lets go of the interpreter's lock, so threads can share a grid."""
    return _compile(function, {"contract"})


def summing_kernel(function: _Function) -> _Function:
    """The compiler may reorder its sums, to take them in parallel lanes.

    Call it from Python alone. Within another kernel it is optimised twice, and its digits would depend on
    whether that came from the cache.
    """
    return _compile(function, {"contract", "reassoc"})


def _compile(function: _Function, liberties: set[str]) -> _Function:
    folder, config = kernel_folder(), cast(Any, numba.config)
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        compile_ = numba.njit(fastmath=liberties, error_model="numpy", nogil=True, cache=folder is not None)
        return cast(_Function, compile_(function))
    finally:
        config.CACHE_DIR = before
