"""OpenFOAM's own build tool: finding it, and what it must be told."""

import os
import shutil
import subprocess
from pathlib import Path

from cfdsah.base.errors import MissingToolError
from cfdsah.foam.distributions import find_headers, how_to_get_headers, how_to_load, packager_of
from cfdsah.foam.install import Installation

# Later releases of OpenFOAM ask for C++17 themselves, and must keep it.
_WMAKE_FLAGS = "\n\nEXE_INC += $(if $(findstring c++11,$(CC)),-std=c++14) -fno-math-errno\n"
# conda-forge keeps headers and libraries where wmake does not look.
_CONDA_FLAGS = """\
LIB_SRC = $(CFDSAH_HEADERS)
c++FLAGS += -L$(FOAM_LIBBIN) -L$(CFDSAH_PSTREAM) -Wl,-rpath,$(FOAM_LIBBIN),-rpath,$(CFDSAH_PSTREAM)
EXE_LIBS += -lPstream
"""


def find_wmake(openfoam: Installation) -> str:
    """Its path, if it can build here. Raises MissingToolError with the remedy."""
    project, wmake = openfoam.project, shutil.which("wmake")
    # Spack's least environment has the programs and wmake on PATH, but none of wmake's settings.
    is_loaded = "WM_OPTIONS" in openfoam.variables
    if project and not find_headers(project):
        lack, remedy = "headers", how_to_get_headers(project, openfoam.version[1:5])
    elif wmake and project and (is_loaded or not how_to_load(openfoam.programs / "checkMesh")):
        return wmake
    else:
        lack = "environment loaded" if wmake else "wmake on PATH"
        remedy = how_to_load(openfoam.programs / "checkMesh") or "Source its etc/bashrc."
        if project and not (project / "wmake/wmake").exists() and not wmake:
            remedy = how_to_get_headers(project, openfoam.version[1:5])
    raise MissingToolError(
        f"the OpenFOAM in {openfoam.programs} has no {lack}, so the solver cannot be built. {remedy}"
    )


def compiler_of(wmake: str, environment: dict[str, str]) -> str:
    """Empty if it does not tell; the build's log then will."""
    try:
        answer = subprocess.run(
            [wmake, "-show-cxx"], env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=60
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    words = os.fsdecode(answer.stdout).split()
    return words[0] if len(words) == 1 and not answer.returncode else ""


def adapt(openfoam: Installation, environment: dict[str, str]) -> dict[str, str]:
    """The environment, with what this packager's wmake lacks."""
    if not (project := openfoam.project) or packager_of(project) != "conda-forge":
        return environment
    # Its rules take these from conda's compiler package, and fail obscurely without.
    programs = {"GXX": "g++", "GCC": "gcc", "CPP": "cpp"}
    places = {"CFDSAH_HEADERS": find_headers(project), "CFDSAH_PSTREAM": _pstream_folder(project / "lib")}
    return programs | environment | {name: str(place) for name, place in places.items()}


def _pstream_folder(libraries: Path) -> Path:
    """Where the library with MPI lies. conda-forge's FOAM_MPI points to a folder that does not exist."""
    folders = [library.parent for library in libraries.glob("*/libPstream.so")]
    return min(folders, key=lambda folder: (folder.name == "dummy", folder), default=libraries)


def more_options(environment: dict[str, str]) -> str:
    """Lines for the end of each Make/options, in an environment from `adapt`."""
    return _WMAKE_FLAGS + _CONDA_FLAGS * ("CFDSAH_HEADERS" in environment)
