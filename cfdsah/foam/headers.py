"""OpenFOAM's headers, which Debian's package lacks, from the matching source package."""

import os
import posixpath
import re
import shutil
import subprocess
import tarfile
from collections.abc import Callable, Collection
from pathlib import Path

from cfdsah.base.errors import MissingToolError
from cfdsah.foam.cache import cache_folder, ensure_entry, scratch_folder
from cfdsah.foam.child import run_child
from cfdsah.foam.targets import source_key

_ARCHIVE_VARIABLE = "CFDSAH_OPENFOAM_SOURCE"
_WITNESS = "OpenFOAM/lnInclude/argList.H"

# Private lists and caches, and none of the system's hooks: the download needs no root and changes nothing.
_APT_SETTINGS = """\
Dir::Etc::SourceList "{folder}/none.list";
Dir::Etc::SourceParts "{folder}/parts";
Dir::State::Lists "{folder}/lists";
Dir::Cache "{folder}/cache";
Acquire::Retries "2";
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
"""


def ensure_headers(
    includes: Collection[str], notify: Callable[[str], None], root: Path | None = None
) -> Path:
    """A cached folder with these parts of OpenFOAM's `src`, such as `finiteVolume/lnInclude`.

    `root` is where the package was unpacked, if it is not installed.
    """
    version = _installed_version(root)
    entry = cache_folder() / "headers" / f"{version}-{source_key({}, *sorted(includes))}"

    def fill(folder: Path) -> None:
        with scratch_folder() as scratch:
            if given := os.environ.get(_ARCHIVE_VARIABLE):
                archive = Path(given)
            else:
                notify("Fetching OpenFOAM's headers from the system's package sources (once).")
                archive = _download(version, scratch)
            _extract(archive, version, includes, folder)

    ensure_entry(entry, lambda folder: (folder / _WITNESS).is_file(), fill)
    return entry


def source_entries(text: str) -> str:
    """An apt source list, in either format, with its binary entries turned into source entries."""
    if re.search(r"(?im)^Types:", text):
        return re.sub(r"(?im)^Types:.*$", "Types: deb-src", text)
    return "".join(f"deb-src {entry}\n" for entry in re.findall(r"(?m)^[ \t]*deb[ \t]+(.*)$", text))


def _installed_version(root: Path | None = None) -> str:
    where = [f"--admindir={root / 'var/lib/dpkg'}"] if root else []
    return _ask("dpkg-query", *where, "--show", "--showformat=${source:Upstream-Version}", "libopenfoam")


def _download(version: str, folder: Path) -> Path:
    for name in ("parts", "lists/partial", "cache"):
        (folder / name).mkdir(parents=True)
    places = _ask("apt-config", "shell", "LIST", "Dir::Etc::SourceList/f", "PARTS", "Dir::Etc::SourceParts/d")
    main, parts = map(Path, re.findall(r"='(.*)'", places))
    for number, path in enumerate([main, *sorted(parts.glob("*.list")), *sorted(parts.glob("*.sources"))]):
        if os.access(path, os.R_OK):
            entries = source_entries(path.read_text(errors="replace"))
            (folder / "parts" / f"{number}{path.suffix}").write_text(entries)
    (folder / "apt.conf").write_text(_APT_SETTINGS.format(folder=folder))
    with (folder / "log").open("wb") as log:
        # `update` fails if any one repository has no sources, so only the archive's arrival counts.
        for action in (["update"], ["source", "--download-only", "openfoam"]):
            run_child(["apt-get", "-q", "-c", "apt.conf", *action], folder, os.environ | {"LC_ALL": "C"}, log)
    archive = next(folder.glob(f"openfoam_{version}.orig.tar.*"), None)
    if archive is None:
        complaints = re.findall(r"(?m)^(?:E|Err)\b.*$", (folder / "log").read_text(errors="replace"))
        raise MissingToolError(
            "\n  ".join(["OpenFOAM's headers could not be fetched.", *complaints[-4:]])
            + "\nCheck the network and `apt-get update`. Offline, copy Debian's "
            f"openfoam_{version}.orig.tar.* to this machine and set {_ARCHIVE_VARIABLE} to its path."
        )
    return archive


def _extract(archive: Path, version: str, includes: Collection[str], folder: Path) -> None:
    remedy = f"It must be Debian's openfoam_{version}.orig.tar.*; check {_ARCHIVE_VARIABLE}, if that is set."
    if not archive.name.startswith(f"openfoam_{version}.orig."):
        raise MissingToolError(f"{archive} is not the source of the installed OpenFOAM. {remedy}")
    try:
        with tarfile.open(archive, "r|*") as members:
            for member in members:
                name = posixpath.normpath(member.name).partition("/src/")[2]
                places = _places(name, includes) if member.isfile() else []
                if places and (stream := members.extractfile(member)):
                    content = stream.read()
                    for place in places:
                        (folder / place).parent.mkdir(parents=True, exist_ok=True)
                        (folder / place).write_bytes(content)
    except (tarfile.TarError, EOFError, FileNotFoundError) as error:
        raise MissingToolError(f"{archive} cannot be read: {error}. {remedy}") from None
    if not (folder / _WITNESS).is_file():
        raise MissingToolError(f"{archive} holds no OpenFOAM headers. {remedy}")


def _places(name: str, includes: Collection[str]) -> list[str]:
    """Where a file of `src` goes. An lnInclude folder holds all of its library's files, side by side."""
    if not name.endswith((".H", ".C", ".h")):
        return []
    return [
        f"{include}/{posixpath.basename(name)}" if include.endswith("/lnInclude") else name
        for include in includes
        if name.startswith(include.removesuffix("/lnInclude") + "/")
    ]


def _ask(*command: str) -> str:
    answer = subprocess.run(command, capture_output=True, text=True) if shutil.which(command[0]) else None
    if answer is None or answer.returncode:
        raise MissingToolError(
            f"`{' '.join(command)}` failed, so the headers of the installed OpenFOAM cannot be found. "
            "Install OpenFOAM with `sudo apt-get install openfoam`, or load one that has wmake."
        )
    return answer.stdout.strip()
