"""OpenFOAM runs in any folder, and no child outlives its parent."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from cfdsah.errors import MissingToolError
from cfdsah.foam.process import run_foam
from cfdsah.foam.write import write_case, write_decomposition
from cfdsah.shapes import Square
from cfdsah.study import Case, MeshSettings, SolverSettings

AWKWARD = 'mes études; "l\'été" $HOME `x` {a}/.run 1'
CASE = Case(Square(P_e=8, e_D=0.043), 6000, mesh=MeshSettings("coarse"))
ENDLESS = replace(CASE, solver=SolverSettings(min_iterations=100_000, max_iterations=100_000))
RUN = """
import json, sys
from cfdsah.foam.build import Toolchain
from cfdsah.foam.process import run_foam
run_foam(Toolchain.from_dict(json.loads(sys.argv[1])), ["periodicDuctFoam"], ".", "log", int(sys.argv[2]))
"""


def decompose(toolchain, folder, ranks):
    write_decomposition(folder, ranks)
    assert run_foam(toolchain, ["decomposePar"], folder, "log.decomposePar") == 0


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def processes_in(folder):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            found += [process.name] * (process / "cwd").samefile(folder)
    return found


@pytest.fixture
def folder(tmp_path):
    (tmp_path / AWKWARD).mkdir(parents=True)
    write_case(CASE, tmp_path / AWKWARD)
    return tmp_path / AWKWARD


def test_openfoam_runs_whatever_the_case_and_home_folders_are_called(toolchain, folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.chdir(folder.parent)
    assert run_foam(toolchain, ["checkMesh"], folder.name, "log") == 0
    assert "Mesh OK" in (folder / "log").read_text()


def test_more_ranks_than_the_job_has_tasks_run_in_such_a_folder(toolchain, folder, monkeypatch):
    for name, value in {"JOBID": "1", "NODELIST": "localhost", "TASKS_PER_NODE": "1"}.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    decompose(toolchain, folder, 3)
    assert run_foam(toolchain, ["periodicDuctFoam"], folder, "log", ranks=3) == 0
    assert "nProcs : 3" in (folder / "log").read_text()


def test_the_exit_status_and_both_streams_come_back(toolchain, tmp_path):
    assert run_foam(toolchain, ["sh", "-c", "echo out; echo err >&2; exit 3"], tmp_path, "log") == 3
    assert run_foam(toolchain, ["sh", "-c", "echo more; kill -9 $$"], tmp_path, "log", append=True) == -9
    assert (tmp_path / "log").read_text() == "out\nerr\nmore\n"


def test_a_missing_program_is_a_missing_tool(toolchain, tmp_path):
    with pytest.raises(MissingToolError, match="noSuchFoam"):
        run_foam(toolchain, ["noSuchFoam"], tmp_path, "log")


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_children_end_with_their_parent_and_an_interrupt_lets_them_save(toolchain, tmp_path, ending, ranks):
    write_case(ENDLESS, tmp_path)
    if ranks > 1:
        decompose(toolchain, tmp_path, ranks)
    (log := tmp_path / "log").touch()
    parent = subprocess.Popen(
        [sys.executable, "-c", RUN, json.dumps(toolchain.to_dict()), str(ranks)],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    solving = wait_until(lambda: "Time = 5\n" in log.read_text())
    parent.send_signal(ending)
    complaint = parent.communicate()[1]
    assert solving
    assert wait_until(lambda: not processes_in(tmp_path))
    if ending == signal.SIGINT:
        assert b"KeyboardInterrupt" in complaint
        assert len(list(tmp_path.rglob("[1-9]*/U"))) == ranks


def allrun(folder, **environment):
    plain = {"PATH": os.environ["PATH"].replace(f"{sys.prefix}/bin", "/no/python")}
    return subprocess.run(
        [folder / "Allrun"], cwd="/", env=os.environ | plain | environment, capture_output=True, text=True
    )


def test_allrun_finds_the_built_solver_from_any_folder(toolchain, folder):
    done = allrun(folder, HOME=str(folder), XDG_CACHE_HOME=str(toolchain.folder.parents[2]))
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Mesh OK" in (folder / "log.checkMesh").read_text()


def test_allrun_says_what_is_missing(toolchain, folder):
    no_solver, no_openfoam = allrun(folder, XDG_CACHE_HOME=str(folder)), allrun(folder, PATH=str(folder))
    assert (no_solver.returncode, no_openfoam.returncode) == (2, 2)
    assert "cfdsah doctor" in no_solver.stderr
    assert "apt-get install openfoam" in no_openfoam.stderr
