"""A wheel, or the repository's URL, carries all that a study needs."""

import csv
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[1]
STUDY = """
duct = { width_mm = inf, height_mm = 25 }
model = { turbulence = "MODEL" }
sweep = [{ rib = "smooth", Re = 500 }]
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_both_solvers_run_away_from_the_checkout(toolchain, tmp_path, monkeypatch, source):
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", CHECKOUT)
        (wanted,) = tmp_path.glob("dist/*.whl")
    else:
        # A repository of its own, since the checkout may have changes that are not committed.
        for name in ("cfdsah", "cases", "solver", "templates"):
            shutil.copytree(CHECKOUT / name, tmp_path / "repository" / name)
        for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
            shutil.copy(CHECKOUT / name, tmp_path / "repository")
        git = ("git", "-C", "repository", "-c", "user.name=test", "-c", "user.email=test@example.org")
        for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
            run(*git, *words)
        wanted = f"git+{(tmp_path / 'repository').as_uri()}"
    venv.create(tmp_path / "env", symlinks=True)
    python, program = tmp_path / "env/bin/python", tmp_path / "env/bin/cfdsah"
    # A plain path lends this environment's dependencies, but not its link to the checkout.
    (packages,) = tmp_path.glob("env/lib/python*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    run(python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed", wanted)

    where = run(python, "-c", "from cfdsah.base.resources import resource; print(resource('templates'))")
    assert Path(where.strip()).is_relative_to(packages.resolve())
    # The same cache entry means the same solver source, byte for byte.
    assert str(toolchain.folder) in run(program, "doctor")
    assert "design" in run(program, "--help")
    run(program, "init", "sawtooth-matrix")
    assert (tmp_path / "study.toml").read_bytes() == (
        CHECKOUT / "cases/sawtooth-matrix/study.toml"
    ).read_bytes()

    for model in ("laminar", "resolved"):
        (tmp_path / "channel.toml").write_text(STUDY.replace("MODEL", model))
        run(program, "run", "channel.toml", "-o", model)
        (row,) = csv.DictReader(
            (tmp_path / model / "results.csv").read_text(encoding="utf-8-sig").splitlines()
        )
        assert abs(float(row["f"]) * 500 / 24 - 1) < 0.005
