"""The ready studies and examples that come with cfdsah."""

import json
import shutil
from os import PathLike
from pathlib import Path

from cfdsah.base.errors import InputError
from cfdsah.base.resources import resource
from cfdsah.study.problems import show, suggest

__all__ = ["copy_ready_study", "ready_studies", "ready_times"]

TIMES_FILE = "times.json"
"""`scripts/benchmark.py --only ready` writes it."""


def ready_studies() -> dict[str, str]:
    """Each name, with a line on what it holds."""
    folders = sorted(folder for folder in resource("cases").iterdir() if folder.is_dir())
    return {folder.name: _summary(folder) for folder in folders if _files(folder)}


def ready_times() -> dict[str, float]:
    """The seconds that each ready study took on two cores. Examples that solve nothing have no entry."""
    return dict(json.loads((resource("cases") / TIMES_FILE).read_text(encoding="utf-8")))


def copy_ready_study(name: str, folder: str | PathLike[str] = ".") -> list[Path]:
    """Copy a ready study's files into `folder`, and return their paths.

    Nothing is overwritten: if a file of the same name and another content is there, nothing is copied.
    """
    if name not in (names := ready_studies()):
        raise InputError(f"there is no ready study {show(name)}. {suggest(name, names)}")
    source, destination = resource("cases") / name, Path(folder)
    copies = {destination / path.relative_to(source): path for path in _files(source)}
    for copy, original in copies.items():
        if copy.is_symlink() or (copy.exists() and not _same(copy, original)):
            raise InputError(
                f"{copy} is there already, and nothing was copied. Move it away, or choose another folder: "
                f"cfdsah init {name} -o FOLDER"
            )
    for copy, original in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        if not copy.exists():
            shutil.copyfile(original, copy)
    return list(copies)


def next_command(path: Path) -> list[str] | None:
    """The arguments with which `cfdsah` takes up this file of a ready study, if it is one to start from."""
    file, output = str(path), ["-o", str(path.with_name("run"))]
    return {
        "study.toml": ["run", file, *output],
        "search.toml": ["optimise", file, *output],
        "rig.csv": ["reduce", file],
        "collector.toml": ["design", "--rank", "--collector", file],
    }.get(path.name)


def _files(folder: Path) -> list[Path]:
    """Only what lies directly in the folder: in a checkout, its subfolders may be somebody's runs."""
    return sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))


def _same(copy: Path, original: Path) -> bool:
    return copy.is_file() and copy.read_bytes() == original.read_bytes()


def _summary(folder: Path) -> str:
    """The comment that opens the study file, or else the first file."""
    first = min(_files(folder), key=lambda path: path.name != "study.toml")
    return first.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
