"""What this machine has of all that simulations need, and how to mend the rest."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from cfdsah.base.errors import MissingToolError
from cfdsah.base.resources import resource
from cfdsah.foam.build import Toolchain, build, build_folder, is_built
from cfdsah.foam.child import can_run_children
from cfdsah.foam.compiler import find_compiler
from cfdsah.foam.distributions import packager_of
from cfdsah.foam.install import Installation, find_openfoam
from cfdsah.foam.process import run_foam
from cfdsah.foam.targets import read_source

__all__ = ["Finding", "examine"]

_MPI_SECONDS = 60


@dataclass(frozen=True)
class Finding:
    """The state of one tool."""

    tool: str
    state: Literal["ok", "missing", "optional"]
    """`optional`: absent, but local simulations run without it."""
    detail: str
    """What was found, or the remedy."""


def examine(notify: Callable[[str], None] | None = None) -> Iterator[Finding]:
    """Check OpenFOAM, the compiler, the solver, MPI and Slurm. Builds the solver if that is still to do."""
    mpi = _program("MPI", "mpirun", "Only `ranks` above 1 needs it: `sudo apt-get install openmpi-bin`.")
    try:
        openfoam = find_openfoam()
    except MissingToolError as error:
        yield Finding("OpenFOAM", "missing", str(error))
        yield _program("compiler", "g++", "Debian's OpenFOAM needs it: `sudo apt-get install g++ make`.")
        yield Finding("solver", "missing", "It is built on first use, once OpenFOAM is there.")
    else:
        yield Finding("OpenFOAM", "ok", f"{openfoam.version} ({_origin(openfoam)})")
        toolchain = yield from _solver(openfoam, notify or (lambda _: None))
        if toolchain and mpi.state == "ok" and (fault := _try_ranks(toolchain)):
            mpi = Finding("MPI", "optional", f"Only `ranks` above 1 needs it, but {fault}")
    yield mpi
    yield _program("Slurm", "sbatch", "Only `run --on slurm` needs it: run that on a cluster's login node.")


def _origin(openfoam: Installation) -> str:
    if openfoam.packaged:
        return "Debian's package" + (f", unpacked in {openfoam.unpacked}" if openfoam.unpacked else "")
    packager = packager_of(openfoam.project) if openfoam.project else ""
    return f"{f'from {packager}, in ' if packager else ''}{openfoam.project or openfoam.programs}"


def _solver(
    openfoam: Installation, notify: Callable[[str], None]
) -> Generator[Finding, None, Toolchain | None]:
    files = read_source(resource("solver"))
    try:
        yield Finding("compiler", "ok", find_compiler(openfoam))
    except MissingToolError as error:
        if not is_built(files, build_folder(openfoam, files)):
            yield Finding("compiler", "missing", str(error))
            yield Finding("solver", "missing", "It is built on first use, once there is a compiler.")
            return None
        yield Finding("compiler", "optional", "Not found, and not needed: the solver is built already.")
    try:
        toolchain = build(openfoam, files, notify)
        _try_solver(toolchain)
    except MissingToolError as error:
        yield Finding("solver", "missing", str(error))
        return None
    yield Finding("solver", "ok", f"built in {toolchain.folder}")
    return toolchain


def _try_solver(toolchain: Toolchain) -> None:
    with tempfile.TemporaryDirectory() as folder:
        try:
            failed = run_foam(toolchain, ["periodicDuctFoam", "-help"], folder, "log") != 0
            complaint = Path(folder, "log").read_text(errors="replace").strip()[-300:]
        except (OSError, MissingToolError):
            failed, complaint = True, "it cannot be executed"
    if failed:
        raise MissingToolError(
            f"periodicDuctFoam does not start: {complaint}. Delete {toolchain.folder} to build it again. "
            "If that disk forbids programs, set XDG_CACHE_HOME to a folder on another."
        )


def _try_ranks(toolchain: Toolchain) -> str:
    """What keeps two ranks from starting together, if anything does."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            run_foam(toolchain, ["periodicDuctFoam"], folder, "log", ranks=2, seconds=_MPI_SECONDS)
        except subprocess.TimeoutExpired:
            return f"two ranks did not start in {_MPI_SECONDS} s."
        except (MissingToolError, OSError) as error:
            return str(error)
        output = Path(folder, "log").read_text(errors="replace")
    # Ranks that have met print OpenFOAM's banner, and then miss the case.
    return "" if "Build  :" in output else f"two ranks do not start: {' '.join(output.split())[:300]}"


def _program(tool: str, name: str, remedy: str) -> Finding:
    if not can_run_children():
        return Finding(tool, "optional", "cfdsah uses it only on Linux.")
    path = shutil.which(name)
    if path is None:
        return Finding(tool, "optional", f"{name} was not found. {remedy}")
    try:
        answer = subprocess.run(
            [path, "--version"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=5,
        )
    except (OSError, subprocess.TimeoutExpired):
        return Finding(tool, "optional", f"{path} does not answer. {remedy}")
    if answer.returncode:
        complaint = answer.stderr.strip().rpartition("\n")[2]
        return Finding(tool, "optional", f"{path} fails ({complaint}). {remedy}")
    # MPICH's first line is a heading that ends in a colon, and its version follows.
    version = answer.stdout.strip().replace(":\n", ": ", 1).partition("\n")[0]
    return Finding(tool, "ok", f"{' '.join(version.split())} ({path})")
