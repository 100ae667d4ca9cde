"""The solver builds with OpenFOAM's own `wmake`, as on a cluster."""

import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from cfdsah.foam import headers
from cfdsah.foam.build import build, ensure_toolchain
from cfdsah.foam.install import find_openfoam
from cfdsah.foam.process import run_foam
from cfdsah.foam.solve import solve_case
from cfdsah.shapes import Square
from cfdsah.study import Case, MeshSettings

LIBRARIES = (
    "OpenFOAM", "OSspecific/POSIX", "finiteVolume", "meshTools", "transportModels/incompressible",
    "TurbulenceModels/turbulenceModels", "TurbulenceModels/incompressible",
)  # fmt: skip


def sourced_installation(folder):
    """Debian's source and binaries, laid out as OpenFOAM.com's own build leaves them; its environment."""
    folder.mkdir()
    with tarfile.open(headers._download(headers._installed_version(), folder)) as archive:
        wanted = [member for member in archive if member.name.partition("/")[2].split("/")[0] != "tutorials"]
        archive.extractall(folder / "unpacked", wanted)
    (project,) = (folder / "unpacked").iterdir()
    sourcing = subprocess.run(
        ["bash", "-c", "source etc/bashrc > /dev/null; env -0"], cwd=project, capture_output=True, text=True
    )
    environment = dict(entry.split("=", 1) for entry in sourcing.stdout.split("\0") if entry)
    programs = Path(environment["FOAM_APPBIN"])
    programs.mkdir(parents=True)
    shutil.copy("/usr/bin/checkMesh", programs)
    Path(environment["FOAM_LIBBIN"]).symlink_to("/usr/lib")
    subprocess.run(["make", "-C", project / "wmake/src"], env=environment, check=True)
    for library in LIBRARIES:
        subprocess.run(
            [project / "wmake/wmakeLnInclude", project / "src" / library], env=environment, check=True
        )
    return environment


@pytest.fixture(scope="module")
def sourced(toolchain, tmp_path_factory):
    """The environment of an OpenFOAM with wmake: the one that is loaded, if it is such."""
    if find_openfoam().packaged:
        return sourced_installation(tmp_path_factory.mktemp("wmake") / "openfoam")
    return dict(os.environ)


def as_conda_packs_it(environment, prefix):
    """What conda-forge's recipe does to an installation, and the environment that activation gives."""
    project = Path(environment["WM_PROJECT_DIR"])
    shutil.copytree(project / "wmake", prefix / "wmake", symlinks=True)
    for rules in (prefix / "wmake/rules/General/Gcc/c++", prefix / "wmake/rules/General/general"):
        rules.write_text(re.sub(r"=( cpp)", r"?=\1", rules.read_text().replace("= g++", "= $(GXX)")))
    (prefix / "bin").mkdir()
    shutil.copy(Path(environment["FOAM_APPBIN"], "checkMesh"), prefix / "bin")
    for script in (prefix / "wmake").glob("w*"):
        (prefix / "bin" / script.name).write_text(script.read_text().replace("${0%/*}", "$WM_DIR"))
        (prefix / "bin" / script.name).chmod(0o755)
    (prefix / "include/OpenFOAM-2412").mkdir(parents=True)
    (prefix / "platforms").mkdir()
    links = {"include/OpenFOAM-2412/src": "src", "etc": "etc", "platforms/tools": "platforms/tools"}
    for name, target in (links | {"lib": environment["FOAM_LIBBIN"]}).items():
        (prefix / name).symlink_to(project / target)
    others = [entry for entry in environment["PATH"].split(":") if not entry.startswith(str(project))]
    places = {"WM_PROJECT_DIR": "", "WM_DIR": "/wmake", "FOAM_LIBBIN": "/lib", "FOAM_APPBIN": "/bin"}
    moved = {name: f"{prefix}{place}" for name, place in places.items()}
    return environment | moved | {"PATH": ":".join([f"{prefix}/bin", *others])}


@pytest.mark.slow
def test_wmake_builds_where_conda_has_moved_the_headers(sourced, tmp_path, monkeypatch):
    for name, value in as_conda_packs_it(sourced, tmp_path / "env").items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    files = {
        "a/Make/files": b"main.C\nEXE = $(FOAM_USER_APPBIN)/sizeFoam\n",
        "a/Make/options": b"EXE_INC = -I$(LIB_SRC)/finiteVolume/lnInclude\nEXE_LIBS = -lfiniteVolume\n",
        "a/main.C": b'#include "volFieldsFwd.H"\n#include "word.H"\n'
        b'int main() { return Foam::word::validate("a b c").size(); }\n',
    }
    assert run_foam(build(find_openfoam(), files, print), ["sizeFoam"], tmp_path, "log") == 3


@pytest.mark.slow
def test_a_wmake_build_gives_the_same_result(toolchain, sourced, tmp_path, monkeypatch):
    case = Case(Square(P_e=8, e_D=0.043), 9000, mesh=MeshSettings("coarse"))
    expected = solve_case(case, tmp_path / "packaged", toolchain)
    with monkeypatch.context() as shell:
        for name, value in sourced.items():
            shell.setenv(name, value)
        shell.setenv("XDG_CACHE_HOME", str(tmp_path / "my cache"))
        assert not find_openfoam().packaged
        built = ensure_toolchain()
    for name in [name for name in os.environ if name.startswith(("WM_", "FOAM_"))]:
        monkeypatch.delenv(name)
    # As on a compute node, the toolchain alone restores OpenFOAM's environment.
    solution = solve_case(case, tmp_path / "sourced", built)
    assert solution.status == "converged"
    for name in ("pressure_gradient", "temperature_difference"):
        assert getattr(solution.measurements, name) == pytest.approx(
            getattr(expected.measurements, name), rel=1e-3
        )
