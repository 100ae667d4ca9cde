"""A link in a study folder must not lead a write out of it."""

import os
import re
import stat
from pathlib import Path

from cfdsah.base.errors import InputError
from cfdsah.base.files import replace_file

_WRITTEN_BY_A_SOLVER = re.compile(r"log\..*|postProcessing|processor.*|damaged\..*|[1-9]\d*|.*\.(npz|json)")
_READ_BY_A_SOLVER = ("0", "constant", "constant/polyMesh", "system")


def refuse_link(folder: Path) -> None:
    """For a folder that is written into."""
    if folder.is_symlink():
        raise InputError(
            f"{folder} is a link, and cfdsah writes nothing through one. Put a folder in its place. To keep "
            "a study on another disk, move the whole output folder there."
        )


def detach_case(folder: Path) -> None:
    """Before a solve: OpenFOAM's programs write through links, so the case gets files of its own."""
    for place in (folder, *(folder / name for name in _READ_BY_A_SOLVER)):
        refuse_link(place)
    if folder.is_dir():
        for path in folder.iterdir():
            if _WRITTEN_BY_A_SOLVER.fullmatch(path.name):
                _detach(path)
        _detach(folder / "constant" / "polyMesh" / "sets")


def _detach(path: Path) -> None:
    if not os.path.lexists(path):
        return
    found = path.lstat()
    if stat.S_ISDIR(found.st_mode):
        for inner in path.iterdir():
            _detach(inner)
    elif not stat.S_ISREG(found.st_mode):
        path.unlink()
    elif found.st_nlink > 1:
        replace_file(path, path.read_bytes())
