"""Where the templates, the solver, the ready studies and the cache are; and how much memory there is."""

import contextlib
import math
import os
from functools import cache
from pathlib import Path
from typing import Literal


def resource(name: Literal["templates", "solver", "cases"]) -> Path:
    """The folder inside an installed wheel, or beside the package in a checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "_data" / name
    return packaged if packaged.is_dir() else package.parent / name


def cache_folder() -> Path:
    """`$XDG_CACHE_HOME/cfdsah`, or `~/.cache/cfdsah`. XDG's rules ignore a relative path."""
    chosen = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (chosen if chosen.is_absolute() else Path.home() / ".cache") / "cfdsah"


@cache
def machine_memory() -> float:
    """In bytes; infinite where the system does not tell, as on Windows."""
    with contextlib.suppress(AttributeError, ValueError, OSError):
        return float(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return math.inf
