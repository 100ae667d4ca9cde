"""Where the templates, the solver's source the ready studies and the user's cache are."""

import os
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
