"""The commands, in a Python that lacks what Windows lacks and has its code page. See `sitecustomize.py`."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

from cfdsah.cli.app import COMMANDS

SEARCHED = os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]))
ELSEWHERE = {"PYTHONPATH": SEARCHED, "PYTHONIOENCODING": "cp1252"}
DUCT = 'duct = { width_mm = inf, height_mm = 25 }\nmesh = { resolution = "coarse" }\n'
RESOLVED = DUCT + 'model = { turbulence = "resolved" }\n'
SWEEP = 'sweep = [{ rib = "square", Re = 200, P_e = 5, e_D = 0.1 }]\n'
ENDLESS = "solver = { min_iterations = 1_000_000, max_iterations = 1_000_000, checkpoint_seconds = 1000 }\n"


@pytest.fixture
def ask(cli, tmp_path):
    def run(*words, status=0):
        done = cli(*words, env=ELSEWHERE, cwd=tmp_path, encoding="cp1252")
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr

    return run


def numbers(folder):
    with (folder / "results.csv").open(encoding="utf-8") as table:
        return [(row["status"], row["Nu"], row["f"], row["THPP"]) for row in csv.DictReader(table)]


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_every_module_imports_and_every_command_has_its_help(ask):
    modules = "pkgutil.walk_packages(cfdsah.__path__, 'cfdsah.')"
    walk = f"import cfdsah, pkgutil; [__import__(each.name) for each in {modules}]"
    done = subprocess.run([sys.executable, "-c", walk], env=os.environ | ELSEWHERE, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert set(COMMANDS) <= set(ask("--help").split())


def test_what_needs_openfoam_says_that_it_needs_linux(ask, tmp_path):
    (tmp_path / "study.toml").write_text(DUCT + SWEEP.replace("200", "9000"))
    assert "need Linux" in ask("run", "study.toml", "-o", "out", status=2)
    assert "These work without it: resolved simulations" in ask("doctor", status=2)
    ask("generate", "study.toml", "-o", "out")


def test_a_workbook_is_fitted_and_a_name_beyond_the_code_page_is_printed(ask, tmp_path):
    book = openpyxl.Workbook()
    for row in [("Re", "Nu"), *((Re, 0.02 * Re**0.8) for Re in range(4000, 16000, 1000))]:
        book.active.append(row)
    book.save(tmp_path / "Δ.xlsx")
    assert "0.02" in ask("fit", "Δ.xlsx", "--target", "Nu")


def test_the_resolved_solver_gives_the_same_digits_from_a_script_without_a_guard(ask, cli, tmp_path):
    (tmp_path / "study.toml").write_text(RESOLVED + SWEEP)
    (tmp_path / "script.py").write_text("import cfdsah\ncfdsah.run_study('study.toml', 'out', cores=2)\n")
    subprocess.run([sys.executable, "script.py"], env=os.environ | ELSEWHERE, cwd=tmp_path, check=True)
    assert cli("run", tmp_path / "study.toml", "-o", tmp_path / "linux").returncode == 0
    assert numbers(tmp_path / "out") == numbers(tmp_path / "linux")
    assert "1 of 1 cases converged" in ask("run", "study.toml", "-o", "out")


@pytest.mark.parametrize("ending", ["cancel", "kill"])
def test_a_spawned_worker_saves_and_ends_with_its_run(ask, tmp_path, ending):
    (tmp_path / "study.toml").write_text(RESOLVED + ENDLESS + 'sweep = [{ rib = "smooth", Re = 4000 }]')
    command = [sys.executable, "-m", "cfdsah", "run", "study.toml", "-o", "out"]
    with subprocess.Popen(command, env=os.environ | ELSEWHERE, cwd=tmp_path, stderr=subprocess.PIPE) as run:
        try:
            until(lambda: any(tmp_path.glob("out/cases/*/log.resolved")) or run.poll() is not None)
            assert json.loads(ask("status", "out", "--json"))["counts"]["running"] == 1
            if ending == "cancel":
                assert "Stopped 1 running" in ask("cancel", "out")
                assert run.wait(60) == 143
        finally:
            run.kill()
        # The pipe closes when the worker has ended too.
        assert b"Traceback" not in run.communicate(timeout=120)[1]
    assert any(tmp_path.glob("out/cases/*/checkpoint.1.npz"))
    assert json.loads(ask("status", "out", "--json"))["counts"]["running"] == 0


def test_a_lock_is_renewed_without_a_timer_and_a_dead_owner_is_known_without_proc(tmp_path):
    script = """if True:
        import os, pathlib, sys, time
        from cfdsah.base.signals import every
        from cfdsah.sweep.store import locks
        lock = locks.acquire(pathlib.Path(), "case")
        assert lock and not locks.acquire(pathlib.Path(), "case")
        os.utime(lock.path, (0, 0))
        with every(0.01, lock.renew):
            while not lock.path.stat().st_mtime:
                time.sleep(0.01)
    """
    for _ in range(2):
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | ELSEWHERE, cwd=tmp_path, check=True, timeout=120
        )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.1", "case.2"]
