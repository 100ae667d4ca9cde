"""`doctor` names what is missing, with the remedy."""

import json
import os
import re
import shutil

import pytest

BANNER = (
    "Using: OpenFOAM-v2412 (2412) - visit www.openfoam.com\nBuild: _a1 (patch=250814)\nArch:  LSB;scalar=64"
)


@pytest.fixture
def bare(tmp_path, monkeypatch):
    """The environment of a machine that has only what is in `tmp_path`, whatever OpenFOAM is loaded here."""
    for name in [name for name in os.environ if name.startswith(("WM_", "FOAM_", "CONDA_"))]:
        monkeypatch.delenv(name)
    return {"PATH": tmp_path, "XDG_CACHE_HOME": tmp_path, "XDG_DATA_HOME": tmp_path}


def test_a_working_machine_passes(toolchain, cli):
    done = cli("doctor", "--json")
    findings = json.loads(done.stdout)
    assert done.returncode == 0
    assert [findings[tool]["state"] for tool in ("OpenFOAM", "compiler", "solver", "MPI")] == ["ok"] * 4
    assert str(toolchain.folder) in findings["solver"]["detail"]


def test_an_empty_machine_is_told_what_to_install(cli, bare):
    done = cli("doctor", env=bare)
    assert done.returncode == 2
    assert "apt-get install openfoam" in done.stderr
    assert "sbatch was not found" in done.stdout
    resolved, card = (line.split()[:3] for line in done.stdout.splitlines()[-2:])
    assert resolved == ["resolved", "ok", "Numba"] and card[0] == "GPU"


def test_a_missing_compiler_is_named(toolchain, cli, tmp_path):
    # Debian's package takes CXX; wmake adds this version to the name of its own compiler.
    absent = {"CXX": "g++-0.1", "WM_COMPILE_CONTROL": "version=0.1", "WM_SCHEDULER": "g++-0.1"}
    done = cli("doctor", env=absent | {"XDG_CACHE_HOME": tmp_path})
    assert done.returncode == 2
    assert re.search(r"-0\.1(: No such file|.*not found)", done.stderr)


def test_the_mpirun_of_another_mpi_is_no_ground_for_ok(toolchain, foreign_mpirun, cli, tmp_path):
    for name, own in (("mpirun", foreign_mpirun), ("hydra_pmi_proxy", "hydra_pmi_proxy")):
        (tmp_path / name).symlink_to(shutil.which(own))
    done = cli("doctor", "--json", env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    finding = json.loads(done.stdout)["MPI"]
    assert (done.returncode, finding["state"]) == (0, "optional")
    assert "does not belong to OpenFOAM's MPI" in finding["detail"]


@pytest.mark.parametrize(
    ("banner", "words"),
    [
        (
            "Using: OpenFOAM-12 (see https://openfoam.org)\nBuild: 12-86e1",
            "OpenFOAM.org, which is not supported",
        ),
        ("Using: OpenFOAM-v1806 (see www.OpenFOAM.com)", "v1806, which is too old"),
        ("error while loading shared libraries: libOpenFOAM.so", "libOpenFOAM.so"),
        (BANNER.replace("scalar=64", "scalar=32"), "double precision"),
        (BANNER, "no wmake on PATH"),
    ],
)
def test_an_unsuitable_openfoam_is_recognised(cli, bare, tmp_path, banner, words):
    (tmp_path / "checkMesh").write_text(f"#!/bin/sh\necho '{banner}'\n")
    (tmp_path / "checkMesh").chmod(0o755)
    done = cli("doctor", env=bare)
    assert done.returncode == 2
    assert words in done.stderr
