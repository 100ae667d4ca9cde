"""Find OpenFOAM: Debian's or Ubuntu's package, or an OpenFOAM.com whose environment has been loaded."""

import os
import re
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.digests import digest
from cfdsah.base.errors import MissingToolError
from cfdsah.base.resources import data_folder
from cfdsah.foam.child import can_run_children
from cfdsah.foam.distributions import how_to_load

__all__ = ["Installation", "find_openfoam", "is_plain", "make_portable"]

OLDEST_VERSION = 1912
_DEBIAN_PROJECT = "usr/share/openfoam"
_HOW_TO_GET = (
    "On Debian or Ubuntu: `sudo apt-get install openfoam g++ make`, or without root `scripts/setup` in a "
    f"clone of cfdsah. On a cluster: load an OpenFOAM.com module (v{OLDEST_VERSION} or later), or source its "
    "etc/bashrc."
)


@dataclass(frozen=True)
class Installation:
    """An OpenFOAM that runs."""

    version: str
    """Such as `v1912 patch 200626`."""
    key: str
    """Differs between any two builds of OpenFOAM."""
    programs: Path
    """The folder of `checkMesh` and the rest."""
    variables: Mapping[str, str]
    """What those programs need in their environment."""
    packaged: bool
    """Debian's package, which has neither headers nor `wmake`."""

    @property
    def project(self) -> Path | None:
        """OpenFOAM's WM_PROJECT_DIR."""
        return Path(folder) if (folder := self.variables.get("WM_PROJECT_DIR")) else None

    @property
    def unpacked(self) -> Path | None:
        """Where Debian's package lies, if it was unpacked without root."""
        return (
            self.project.parents[2] if self.packaged and self.project and "PATH" in self.variables else None
        )


def unpacked_packages() -> Path:
    """Where `scripts/setup` puts what it cannot install for want of root."""
    return data_folder() / "packages"


def find_openfoam() -> Installation:
    """The OpenFOAM that is first on PATH. Raises MissingToolError with the remedy."""
    if not can_run_children():
        raise MissingToolError(
            "simulations with OpenFOAM need Linux. On Windows, use WSL; on macOS, the container. The "
            'resolved solver runs here: set turbulence = "resolved" under [model].'
        )
    found = shutil.which("checkMesh") or shutil.which("checkMesh", path=unpacked_packages() / "usr/bin")
    if found is None:
        remedy = f"{how_to_load()} {_HOW_TO_GET}".lstrip()
        raise MissingToolError(f"OpenFOAM was not found: there is no checkMesh on PATH. {remedy}")
    program = Path(found).absolute()
    root = program.resolve().parent.parent.parent
    packaged = program.resolve() == root / "usr/bin/checkMesh" and (root / _DEBIAN_PROJECT).is_dir()
    if packaged:
        variables = {"WM_PROJECT_DIR": str(root / _DEBIAN_PROJECT)}
        if root != Path("/"):
            libraries = [root / "usr/lib", *root.glob("usr/lib/*-linux-*"), *root.glob("lib/*-linux-*")]
            variables |= {"PATH": str(root / "usr/bin"), "LD_LIBRARY_PATH": ":".join(map(str, libraries))}
    else:
        variables = {
            name: value
            for name, value in os.environ.items()
            if name.startswith(("WM_", "FOAM_")) or name in ("PATH", "LD_LIBRARY_PATH", "MPI_BUFFER_SIZE")
        }
    banner = _banner(program, variables)
    version = _version(program, banner)
    # templates/case/environment.sh.j2 works out the same key, without Python.
    lines = "".join(re.findall(r"^(?:Using|Build|Arch):.*\n", banner, re.MULTILINE))
    key = digest(program.read_bytes() + lines.encode())[:12]
    return Installation(version, key, program.parent, variables, packaged)


def is_plain(path: str | os.PathLike[str]) -> bool:
    """Whether OpenFOAM, `make` and a shell all take this path as it stands."""
    return re.fullmatch(r"[A-Za-z0-9_./+-]+", os.fspath(path)) is not None


def make_portable(environment: Mapping[str, str]) -> dict[str, str]:
    """The environment in which OpenFOAM runs, whatever the working and home folders are called."""
    # OpenFOAM aborts on a space or a quote in any path. It takes its working folder from PWD, provided that
    # this names the same folder, as /proc/self/cwd does in every process.
    portable = {**environment, "LC_ALL": "C", "PWD": "/proc/self/cwd"}
    if not is_plain(portable.get("HOME", "")):
        portable["HOME"] = "/"
    return portable


def _banner(program: Path, variables: Mapping[str, str]) -> str:
    try:
        answer = subprocess.run(
            [program.name, "-help"],
            executable=program,
            env=make_portable({**os.environ, **variables}),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=120,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise MissingToolError(f"{program} does not run: {error}. {_HOW_TO_GET}") from None
    return answer.stdout


def _version(program: Path, banner: str) -> str:
    if "openfoam.org" in banner.lower():
        raise MissingToolError(
            f"{program} belongs to OpenFOAM.org, which is not supported: its classes and file names differ "
            f"from OpenFOAM.com's. Use a shell in which it is not loaded. {_HOW_TO_GET}"
        )
    release = re.search(r"^Using:.*?[(v-](\d{4})\b", banner, re.MULTILINE)
    if not release:
        raise MissingToolError(
            f"`{program} -help` names no OpenFOAM version. It ends: {banner.strip()[-400:] or '(nothing)'}\n"
            + (how_to_load(program) or _HOW_TO_GET)
        )
    if int(release[1]) < OLDEST_VERSION:
        raise MissingToolError(f"{program} is OpenFOAM v{release[1]}, which is too old. {_HOW_TO_GET}")
    if (scalar := re.search(r"scalar=(\d+)", banner)) and scalar[1] != "64":
        raise MissingToolError(
            f"{program} is not built in double precision, which the balances need. "
            "Load a build with WM_PRECISION_OPTION=DP."
        )
    patch = re.search(r"patch=(\d+)", banner)
    return f"v{release[1]}" + (f" patch {patch[1]}" if patch else "")
