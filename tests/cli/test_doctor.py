"""`doctor` names what is missing, with the remedy."""

import json

import pytest

BANNER = (
    "Using: OpenFOAM-v2412 (2412) - visit www.openfoam.com\nBuild: _a1 (patch=250814)\nArch:  LSB;scalar=64"
)


def test_a_working_machine_passes(toolchain, cli):
    done = cli("doctor", "--json")
    findings = json.loads(done.stdout)
    assert done.returncode == 0
    assert [findings[tool]["state"] for tool in ("OpenFOAM", "compiler", "solver", "MPI")] == ["ok"] * 4
    assert str(toolchain.folder) in findings["solver"]["detail"]


def test_an_empty_machine_is_told_what_to_install(cli, tmp_path):
    done = cli("doctor", env={"PATH": tmp_path})
    assert done.returncode == 2
    assert "apt-get install openfoam" in done.stderr
    assert "sbatch was not found" in done.stdout
    assert done.stdout.splitlines()[-1].split()[:3] == ["resolved", "ok", "Numba"]


def test_a_missing_compiler_is_named(toolchain, cli, tmp_path):
    done = cli("doctor", env={"CXX": "no-such-compiler", "XDG_CACHE_HOME": tmp_path})
    assert done.returncode == 2
    assert "no-such-compiler was not found" in done.stderr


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
def test_an_unsuitable_openfoam_is_recognised(cli, tmp_path, banner, words):
    (tmp_path / "checkMesh").write_text(f"#!/bin/sh\necho '{banner}'\n")
    (tmp_path / "checkMesh").chmod(0o755)
    done = cli("doctor", env={"PATH": tmp_path, "XDG_CACHE_HOME": tmp_path})
    assert done.returncode == 2
    assert words in done.stderr
