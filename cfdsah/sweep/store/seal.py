"""What a case's files said when cfdsah left them, and how they differ from that now."""

import contextlib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cfdsah.base.digests import file_digest
from cfdsah.solution import Solver
from cfdsah.solution.contents import Edit, differing
from cfdsah.sweep.store.storage import DamagedFileError, read_record, write_record

SEAL = "seal.json"


@dataclass(frozen=True)
class Seal:
    """Each file has its checksum and its contents, under its name without `.gz`."""

    case: str
    """The name of the folder that it was made for."""
    inputs: dict[str, Any]
    outputs: dict[str, Any]
    """Empty until the case has converged."""

    def save(self, folder: Path) -> None:
        write_record(folder / SEAL, vars(self), indent=None)


def read_seal(folder: Path) -> Seal | None:
    """None if it is missing or damaged. Release 0.1.0 wrote none."""
    try:
        record = read_record(folder / SEAL)
        for each in (*record["inputs"].values(), *record["outputs"].values()):
            str(each["sha256"]), differing(each["contents"], each["contents"])
        return Seal(record["case"], record["inputs"], record["outputs"])
    except (OSError, DamagedFileError, LookupError, TypeError, ValueError, AttributeError):
        return None


def checksum(path: Path) -> str:
    """Empty for what is no readable file."""
    with contextlib.suppress(FileNotFoundError, PermissionError):
        if path.is_file():
            return file_digest(path)
    return ""


def describe_files(solver: Solver, folder: Path, names: Iterable[str]) -> dict[str, Any]:
    """For a seal's `inputs` or `outputs`."""
    return {
        name: {"sha256": checksum(folder / stored), "contents": _contents(solver, folder, name) or {}}
        for name, stored in _as_stored(names).items()
    }


def edits_since(solver: Solver, folder: Path, seal: Seal, unchanged: Collection[str] = ()) -> Iterator[Edit]:
    """Files that were changed, and inputs that were added. `unchanged` ones need not be read."""
    sealed = seal.inputs | seal.outputs
    outputs = (name + end for name in seal.outputs for end in ("", ".gz") if (folder / (name + end)).exists())
    for name, stored in _as_stored([*solver.input_files(folder), *outputs]).items():
        if stored in unchanged:
            continue
        if name not in sealed:
            yield Edit(name, "was added")
        elif checksum(folder / stored) != sealed[name]["sha256"]:
            now = _contents(solver, folder, name)
            entries = () if now is None else differing(sealed[name]["contents"], now)
            if entries or now is None:
                yield Edit(name, entries=tuple(filter(None, entries)))


def removed_since(solver: Solver, folder: Path, seal: Seal) -> list[Edit]:
    present = _as_stored(solver.input_files(folder))
    return [Edit(name, "was removed") for name in seal.inputs if name not in present]


def _as_stored(names: Iterable[str]) -> dict[str, str]:
    """A plain file goes before a compressed one."""
    return dict(sorted({name.removesuffix(".gz"): name for name in sorted(names, reverse=True)}.items()))


def _contents(solver: Solver, folder: Path, name: str) -> Any:
    try:
        return solver.contents(folder, name)
    except (FileNotFoundError, IsADirectoryError, PermissionError, ValueError):
        return None
