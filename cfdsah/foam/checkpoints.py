"""The time folders of a case: which can be trusted, and how they pass between one rank and several."""

import contextlib
import os
import re
import shutil
from pathlib import Path

from cfdsah.base.digests import file_digest
from cfdsah.base.files import replace_file
from cfdsah.foam.inputs import FIELDS, input_files, is_input

_WHOLE = "whole"
"""The solver writes this file into a time folder last: the SHA-1 of each field, and of each input."""
_HEADING = "Checksums\n"
"""OpenFOAM's tools read that file's first word, and a digest such as 12e456... would overflow as a number."""
_WITHOUT_CHECKSUMS = "Every field is written.\n"
"""All that release 0.1.0 wrote there."""
_ANY_TIME = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_OUR_TIME = re.compile(r"[1-9][0-9]*")
_READ_ON_RESUMING = re.compile(rf"({'|'.join(FIELDS)}|(solid/)?polyMesh/.*|uniform/time)(\.gz)?")
_RANK = re.compile(r"processors?\d+(_\d+-\d+)?")


def whole_times(folder: Path) -> list[int]:
    """Iterations at which every field was written, oldest first."""
    names = (path.name for path in folder.iterdir() if _OUR_TIME.fullmatch(path.name))
    return sorted(int(name) for name in names if (folder / name / _WHOLE).exists())


def final_fields(folder: Path) -> list[str]:
    """The files of the solver's own in the newest whole time folder, as paths within the case."""
    times = whole_times(folder)[-1:] if folder.is_dir() else []
    names = (f"{time}/{name}{end}" for time in times for name in (*FIELDS, "solid/T") for end in ("", ".gz"))
    return [name for name in names if (folder / name).is_file()]


def mark_whole(folder: Path, time: int) -> None:
    """Vouch for a time folder that another program has written."""
    fields = folder / str(time)
    sums = {name: file_digest(fields / name, "sha1") for name in _resumed_from(fields)}
    sums |= {f"../{name}": file_digest(folder / name, "sha1") for name in _starting_files(folder)}
    lines = (f"{each}  {name}\n" for name, each in sums.items())
    replace_file(fields / _WHOLE, "".join([_HEADING, *lines]).encode())


def changed_since(folder: Path, time: int, rank: Path | None = None) -> list[str]:
    """The fields and inputs that are no longer those that a whole time folder was written with."""
    fields = (rank or folder) / str(time)
    text = (fields / _WHOLE).read_text(encoding="ascii", errors="replace")
    if text == _WITHOUT_CHECKSUMS:
        return []
    listed = {name: each for each, _, name in (line.partition("  ") for line in text.splitlines())}
    sums = {name: each for name, each in listed.items() if _READ_ON_RESUMING.fullmatch(name)}
    found = {name: file_digest(fields / name, "sha1") for name in _resumed_from(fields)}
    changed = [f"{time}/{name}" for name in sorted(sums | found) if sums.get(name) != found.get(name)]
    # Of several ranks, only the first lists the inputs.
    sums = {name[3:]: each for name, each in listed.items() if name.startswith("../") and is_input(name[3:])}
    found = (
        {name: file_digest(folder / name, "sha1") for name in _starting_files(folder)}
        if sums or not rank
        else {}
    )
    return changed + [name for name in sorted(sums | found) if sums.get(name) != found.get(name)]


def _resumed_from(fields: Path) -> list[str]:
    names = (path.relative_to(fields).as_posix() for path in fields.rglob("*") if path.is_file())
    return sorted(filter(_READ_ON_RESUMING.fullmatch, names))


def _starting_files(folder: Path) -> list[str]:
    """What system/ holds steers the iteration, and leaves no mark on where it goes on to."""
    return [name for name in input_files(folder) if name[0] != "s" and (folder / name).is_file()]


def set_aside(folder: Path, time: int | str) -> None:
    """Rename a time folder, so that OpenFOAM does not start from it."""
    target = folder / f"damaged.{time}"
    shutil.rmtree(target, ignore_errors=True)
    (folder / str(time)).rename(target)


def newest_whole(folder: Path) -> int:
    """Set aside every time folder that was cut off, or is not the solver's; return the newest left, or 0."""
    whole = whole_times(folder)
    for name in {path.name for path in folder.iterdir()} - {"0", *map(str, whole)}:
        if _ANY_TIME.fullmatch(name) and (folder / name).is_dir():
            set_aside(folder, name)
    return max(whole, default=0)


def drop_superseded(folder: Path) -> None:
    """Remove the checkpoints on the way to the final fields."""
    for time in whole_times(folder)[:-1]:
        shutil.rmtree(folder / str(time))


def discard_fields(folder: Path) -> None:
    """Delete the mesh, the final fields and the wall data, and any folder that this leaves empty."""
    marks = [f"{time}/{name}" for time in whole_times(folder)[-1:] for name in (_WHOLE, "uniform/time")]
    meshes = [name for name in input_files(folder) if "/polyMesh/" in name]
    paths = [folder / name for name in (*final_fields(folder), *meshes, *marks)]
    for path in (*folder.glob("postProcessing/absorber.*.csv"), *paths):
        # A linked folder's files are somebody else's too.
        if path.parent.resolve() == folder.resolve() / path.parent.relative_to(folder):
            path.unlink(missing_ok=True)
            with contextlib.suppress(OSError):
                os.removedirs(path.parent)


def rank_folders(folder: Path) -> list[Path]:
    """One for each MPI rank, or with collated files one for all."""
    return [path for path in folder.iterdir() if _RANK.fullmatch(path.name) and path.is_dir()]


def times_on_all_ranks(folder: Path) -> list[int]:
    """Iterations that every MPI rank wrote whole, newest first."""
    times = [set(whole_times(rank)) for rank in rank_folders(folder)]
    return sorted(set.intersection(*times), reverse=True) if times else []
