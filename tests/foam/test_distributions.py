"""Each packager's OpenFOAM, laid out as its recipe leaves it, is recognised or gets the right remedy."""

import os
import sys

import pytest

from cfdsah.errors import MissingToolError
from cfdsah.foam import distributions, wmake
from cfdsah.foam.build import build, build_folder
from cfdsah.foam.compiler import find_compiler
from cfdsah.foam.install import find_openfoam

BANNER = "Using: OpenFOAM-2412 (2412) - visit www.openfoam.com\nBuild: _a1\nArch:  LSB;label=32;scalar=64"
PROGRAMS = "platforms/linux64GccDPInt32Opt/bin"
HEADERS = "src/OpenFOAM/lnInclude/argList.H"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Lays out files under an empty root, and gives a shell with only these variables and PATH entries."""
    for name in [name for name in os.environ if name.startswith(("WM_", "FOAM_", "CONDA_", "XDG_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(distributions, "_ROOT", tmp_path)

    def lay_out(files, path=(), **variables):
        for name in (*files, "system/make", "system/g++"):
            (file := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(f'#!/bin/sh\necho "{"${GXX:-g++}" if file.name == "wmake" else BANNER}"\n')
            file.chmod(0o755)
        monkeypatch.setenv("PATH", ":".join(str(tmp_path / each) for each in (*path, "system")))
        for name, value in (variables | {"HOME": "home"}).items():
            monkeypatch.setenv(name, str(tmp_path / value))

    return lay_out


def complaint():
    with pytest.raises(MissingToolError) as caught:
        find_compiler(find_openfoam())
    return str(caught.value)


def loaded(machine, project, *files, **more):
    named = [f"{project}/{name}" for name in (f"{PROGRAMS}/checkMesh", "etc/bashrc", *files)]
    machine(named, [f"{project}/{PROGRAMS}", f"{project}/wmake"], WM_PROJECT_DIR=project, **more)


def test_easybuilds_module_needs_its_bashrc_sourced(machine):
    machine(["eb/OpenFOAM-v2412/etc/bashrc", "eb/easybuild/log"], FOAM_BASH="eb/OpenFOAM-v2412/etc/bashrc")
    assert "`source $FOAM_BASH`" in complaint()
    loaded(machine, "eb/OpenFOAM-v2412", "wmake/wmake", HEADERS, WM_OPTIONS="x")
    assert find_compiler(find_openfoam()).endswith("wmake/wmake")
    assert distributions.packager_of(find_openfoam().project) == "EasyBuild"


def test_spacks_package_needs_its_source_and_its_whole_environment(machine, tmp_path):
    loaded(machine, "spack", ".spack/spec.json", "wmake/wmake")
    assert "spack install openfoam+source" in complaint()
    loaded(machine, "spack", HEADERS)
    assert f"`source {tmp_path}/spack/etc/bashrc`" in complaint()
    loaded(machine, "spack", WM_OPTIONS="x")
    assert find_compiler(find_openfoam()) == str(tmp_path / "spack/wmake/wmake")


def test_condas_package_has_its_headers_elsewhere_and_no_compiler(machine, tmp_path):
    files = ["bin/checkMesh", "bin/wmake", "etc/bashrc", "etc/conda/activate.d/openfoam_activate.sh"]
    machine([f"env/{name}" for name in (*files, f"include/OpenFOAM-2412/{HEADERS}")], ["env/bin"])
    assert f"`conda activate {tmp_path}/env`" in complaint()
    machine([], ["env/bin"], WM_PROJECT_DIR="env", WM_OPTIONS="x")
    assert find_compiler(find_openfoam()) == str(tmp_path / "env/bin/wmake")
    (tmp_path / "system/g++").unlink()
    assert "conda install -c conda-forge cxx-compiler make" in complaint()


@pytest.mark.parametrize(("folders", "chosen"), [(["dummy", "mpich-3.3"], "mpich-3.3"), (["dummy"], "dummy")])
def test_condas_mpi_library_is_linked_whatever_its_folder_is_called(machine, tmp_path, folders, chosen):
    files = [
        "bin/checkMesh",
        f"include/OpenFOAM-2412/{HEADERS}",
        *(f"lib/{each}/libPstream.so" for each in folders),
    ]
    machine([f"env/{name}" for name in files], ["env/bin"], WM_PROJECT_DIR="env", FOAM_MPI="sys-mpich")
    assert wmake.adapt(find_openfoam(), {})["CFDSAH_PSTREAM"] == str(tmp_path / "env/lib" / chosen)


def test_the_newest_of_openfoam_coms_packages_is_named_and_needs_its_development_part(machine, tmp_path):
    others = ["usr/lib/openfoam/openfoam2212", "opt/openfoam12", "home/OpenFOAM/OpenFOAM-v2306"]
    machine([f"{project}/etc/bashrc" for project in (*others, "usr/lib/openfoam/openfoam2412")])
    assert f"`source {tmp_path}/usr/lib/openfoam/openfoam2412/etc/bashrc`" in complaint()
    loaded(machine, "usr/lib/openfoam/openfoam2412", WM_OPTIONS="x")
    assert "openfoam2412-dev with apt" in complaint()
    loaded(machine, "usr/lib/openfoam/openfoam2412", HEADERS)
    assert "openfoam2412-dev with apt" in complaint()


def test_debians_package_is_found_where_it_was_unpacked_without_root(machine, tmp_path):
    root = "home/.local/share/cfdsah/packages"
    machine([f"{root}/usr/bin/checkMesh", f"{root}/usr/share/openfoam/etc/controlDict"])
    found = find_openfoam()
    assert (found.packaged, found.unpacked) == (True, tmp_path / root)
    assert f"{tmp_path}/{root}/usr/lib" in found.variables["LD_LIBRARY_PATH"].split(":")


def test_a_solver_that_came_with_the_installation_needs_no_cache(machine, tmp_path, monkeypatch):
    loaded(machine, "site")
    openfoam = find_openfoam()
    files = {"a/Make/files": b"EXE = $(FOAM_USER_APPBIN)/a", "a/Make/options": b""}
    shared = f"prefix/share/cfdsah/solver/{build_folder(openfoam, files).name}"
    machine([f"{shared}/bin/a"])
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "prefix"))
    assert build(openfoam, files, print).folder == tmp_path / shared
    assert not (tmp_path / "home").exists()
