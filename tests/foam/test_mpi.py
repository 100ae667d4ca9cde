"""Ranks start on this machine and save when stopped, under each real launcher.

CFDSAH_TEST_MPIRUN may name more launchers, separated by colons: Intel MPI's and Open MPI 5's are on PyPI.
"""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from cfdsah.errors import MissingToolError
from cfdsah.foam.process import run_foam

LAUNCHERS = ["mpirun", "mpirun.mpich", *filter(None, os.environ.get("CFDSAH_TEST_MPIRUN", "").split(":"))]
RUN = """
import json, sys
from cfdsah.foam.build import Toolchain
from cfdsah.foam.process import run_foam
run_foam(Toolchain.from_dict(json.loads(sys.argv[1])), ["sh", "-c", sys.argv[2]], ".", "log", 2)
"""
ABSENT = "/no/such/file"
SITES = {
    "Slurm": {
        "SLURM_JOBID": "7", "SLURM_NODELIST": "localhost", "SLURM_TASKS_PER_NODE": "1", "PMI_RANK": "0",
        "HYDRA_BOOTSTRAP": "slurm", "HYDRA_LAUNCHER": "slurm", "HYDRA_RMK": "slurm",
        "HYDRA_LAUNCHER_EXEC": "srun", "HYDRA_LAUNCHER_EXTRA_ARGS": "--external-launcher",
        "I_MPI_HYDRA_BOOTSTRAP": "slurm", "I_MPI_HYDRA_RMK": "slurm", "I_MPI_PMI_LIBRARY": ABSENT,
        "OMPI_MCA_plm": "slurm", "OMPI_MCA_ras": "slurm", "OMPI_MCA_ess": "pmi", "PRTE_MCA_plm": "slurm",
    },
    "other schedulers": {
        "PBS_ENVIRONMENT": "PBS_BATCH", "PBS_JOBID": "7", "PBS_NODEFILE": ABSENT, "PE_HOSTFILE": ABSENT,
        "SGE_ROOT": ABSENT, "ARC": "x", "JOB_ID": "7", "LSB_JOBID": "7", "LSB_MCPU_HOSTS": "localhost 1",
    },
    "host files and pinning": {
        "HYDRA_HOST_FILE": ABSENT, "I_MPI_HYDRA_HOST_FILE": ABSENT, "HYDRA_IFACE": "ib9",
        "I_MPI_HYDRA_IFACE": "ib9", "OMPI_MCA_orte_default_hostfile": ABSENT,
        "PRTE_MCA_prte_default_hostfile": ABSENT, "HYDRA_BINDING": "core", "I_MPI_PIN_PROCESSOR_LIST": "0",
        "OMPI_MCA_hwloc_base_binding_policy": "core", "OMPI_MCA_rmaps_base_mapping_policy": "ppr:1:node",
        "PRTE_MCA_rmaps_default_mapping_policy": "ppr:1:node",
        "HYDRA_ENV": "none", "OMPI_UNIVERSE_SIZE": "1",
    },
}  # fmt: skip


def with_launcher(toolchain, name, tools):
    """The toolchain, with this launcher as its mpirun, and with remote launchers that only leave a trace."""
    path = shutil.which(name)
    assert path, f"{name} is missing: apt-get install openmpi-bin mpich"
    tools.mkdir()
    for remote in ("srun", "ssh", "rsh", "qrsh", "blaunch"):
        (tools / remote).write_text(f"#!/bin/sh\ntouch '{tools}/called'; exit 1\n")
        (tools / remote).chmod(0o755)
    if Path(path).name != "mpirun":
        # Hydra looks for its proxy beside itself.
        (tools / "mpirun").symlink_to(path)
        (tools / "hydra_pmi_proxy").symlink_to(Path(path).with_name("hydra_pmi_proxy"))
    return replace(toolchain, variables={**toolchain.variables, "PATH": f"{tools}:{Path(path).parent}"})


@pytest.fixture(params=LAUNCHERS)
def launching(request, toolchain, tmp_path, monkeypatch):
    made = with_launcher(toolchain, request.param, tmp_path / "tools")
    monkeypatch.setenv("PATH", f"{tmp_path / 'tools'}:{os.environ['PATH']}")
    return made


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_running(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


@pytest.mark.parametrize("site", SITES)
def test_ranks_start_here_and_unpinned_whatever_a_site_has_set(launching, tmp_path, monkeypatch, site):
    for name, value in SITES[site].items():
        monkeypatch.setenv(name, value)
    script = 'grep Cpus_allowed: /proc/self/status > "cores.$$.$LC_ALL"'
    status = run_foam(launching, ["sh", "-c", script], tmp_path, "log", ranks=3)
    assert status == 0, (tmp_path / "log").read_text()
    ours = [line for line in Path("/proc/self/status").read_text().splitlines() if "Cpus_allowed:" in line]
    assert [path.read_text().strip() for path in tmp_path.glob("cores.*.C")] == ours * 3
    assert not (tmp_path / "tools/called").exists()


def test_ranks_search_the_chosen_openfoam_before_the_launchers_own_folders(launching, tmp_path):
    script = 'echo "$PATH $LD_LIBRARY_PATH" > paths.$$'
    assert run_foam(launching, ["sh", "-c", script], tmp_path, "log", ranks=2) == 0
    serial = "{PATH} {LD_LIBRARY_PATH}\n".format_map(launching.environment())
    assert [path.read_text() for path in tmp_path.glob("paths.*")] == [serial] * 2


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_every_rank_saves_at_an_interrupt_and_none_outlives_a_kill(launching, tmp_path, ending):
    script = """
        trap 'sleep 1.5; touch saved.$$; exit 0' TERM
        touch up.$$
        for _ in $(seq 900); do sleep 0.2; echo; done
    """
    parent = subprocess.Popen(
        [sys.executable, "-c", RUN, json.dumps(launching.to_dict()), script],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        until(lambda: len(list(tmp_path.glob("up.*"))) == 2 or parent.poll() is not None)
    finally:
        parent.send_signal(ending)
        parent.communicate()
    ranks = {path.suffix[1:] for path in tmp_path.glob("up.*")}
    assert len(ranks) == 2
    until(lambda: not any(map(is_running, ranks)))
    if ending == signal.SIGINT:
        assert {path.suffix[1:] for path in tmp_path.glob("saved.*")} == ranks


def test_a_killed_rank_gives_one_status_under_every_launcher_and_a_crash_another(launching, tmp_path):
    def status_after(number):
        script = f"mkdir first.{number} 2>/dev/null && sleep 0.5 && kill -{number} $$; exec sleep 2"
        return run_foam(launching, ["sh", "-c", script], tmp_path, "log", ranks=2, append=True)

    assert status_after(9) == 128 + 9, (tmp_path / "log").read_text()
    assert status_after(11) not in (0, 128 + 9), (tmp_path / "log").read_text()


def test_a_launcher_of_another_mpi_than_openfoams_is_named(toolchain, foreign_mpirun, tmp_path):
    launching = with_launcher(toolchain, foreign_mpirun, tmp_path / "tools")
    with pytest.raises(MissingToolError, match="does not belong to OpenFOAM's MPI"):
        run_foam(launching, ["periodicDuctFoam"], tmp_path, "log", 2)
