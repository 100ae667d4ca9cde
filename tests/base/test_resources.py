"""Limits of containers and jobs, in trees laid out as cgroups(7) and the kernel's documents describe them."""

import os

import pytest

from cfdsah.base import resources
from cfdsah.errors import InputError
from cfdsah.shapes import Square
from cfdsah.study import Case, MeshSettings
from cfdsah.sweep import preview_submission, run_study

MB = 2**20
INSTALLED = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"


def v1(top):
    return (
        f"33 32 0:30 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
        f"36 32 0:33 {top} /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory"
    )


def quota(folder, microseconds):
    return {f"{folder}/cpu.cfs_quota_us": microseconds, f"{folder}/cpu.cfs_period_us": 100_000}


SYSTEMS = {
    "a container, version 2": (V2, "0::/", {"memory.max": 300 * MB, "cpu.max": "250000 100000"}, 300 * MB, 3),
    "a Slurm step, whose job holds the limit": (
        V2,
        "0::/system.slice/job_7/step_batch/task_0",
        {
            "system.slice/job_7/memory.max": 200 * MB,
            "system.slice/job_7/step_batch/memory.max": 900 * MB,
            "system.slice/job_7/step_batch/task_0/memory.max": "max",
            "system.slice/job_8/memory.max": MB,
            "system.slice/cpu.max": "400000 100000",
            "system.slice/job_7/cpu.max": "max 100000",
        },
        200 * MB,
        4,
    ),
    "a login node that throttles": (V2, "0::/user/a:b", {"user/a:b/memory.high": 500 * MB}, 500 * MB, 64),
    "version 1": (
        v1("/"),
        "4:memory:/slurm/job_7/step_0\n2:cpu,cpuacct:/other\n0::/",
        {
            "memory/memory.limit_in_bytes": 9223372036854771712,
            "memory/slurm/job_7/memory.limit_in_bytes": 100 * MB,
            **quota("cpu,cpuacct", -1),
            **quota("cpu,cpuacct/other", 50_000),
        },
        100 * MB,
        1,
    ),
    "a group within a container that sees its own branch": (
        v1("/docker/ab"),
        "4:memory:/docker/ab/inner\n2:cpu,cpuacct:/docker/ab",
        {"memory/inner/memory.limit_in_bytes": 150 * MB, **quota("cpu,cpuacct", 200_000)},
        150 * MB,
        2,
    ),
    "a limit above what can be seen": (
        v1("/pod/ab"),
        "4:memory:/pod/ab",
        {"memory/memory.stat": f"cache 0\nhierarchical_memory_limit {70 * MB}\nrss 5"},
        70 * MB,
        64,
    ),
    "no limit": (V2, "0::/", {"memory.max": "max", "cpu.max": "max 100000"}, INSTALLED, 64),
    "no cgroups": ("", "", {}, INSTALLED, 64),
}


@pytest.fixture
def system(tmp_path, monkeypatch):
    def lay_out(mounts="", groups="", files=None):
        named = {f"sys/fs/cgroup/{name}": text for name, text in (files or {}).items()}
        for name, text in (named | {"proc/self/mountinfo": mounts, "proc/self/cgroup": groups}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(resources, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    return lay_out


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_tightest_limit_holds(system, name):
    *layout, memory, cores = SYSTEMS[name]
    system(*layout)
    assert (resources.machine_memory(), resources.usable_cores()) == (memory, cores)


@pytest.mark.parametrize(
    ("job", "memory", "cores"),
    [
        ({"CPUS_ON_NODE": 4, "MEM_PER_NODE": 300}, 300 * MB, 4),
        ({"CPUS_ON_NODE": 4, "MEM_PER_CPU": 100}, 400 * MB, 4),
        ({"CPUS_ON_NODE": 4, "MEM_PER_NODE": 0}, INSTALLED, 4),  # --mem=0 asks for all
        ({"MEM_PER_NODE": 300}, INSTALLED, 64),  # salloc's shell
    ],
)
def test_a_slurm_job_without_cgroups_keeps_to_its_share(system, monkeypatch, job, memory, cores):
    system()
    for name, value in job.items():
        monkeypatch.setenv(f"SLURM_{name}", str(value))
    assert (resources.machine_memory(), resources.usable_cores()) == (memory, cores)


def test_a_login_nodes_limit_refuses_a_local_run_but_no_submission(system, tmp_path):
    system(V2, "0::/", {"memory.max": MB})
    cases = [Case(Square(P_e=8, e_D=0.043), 9000, mesh=MeshSettings("fine"))]
    with pytest.raises(InputError, match=r"this machine has 0\.00105 GB"):
        run_study(cases, tmp_path / "out")
    assert preview_submission(cases, tmp_path / "out").simulations == 2


def test_a_search_is_not_planned_against_a_login_nodes_memory(cli, tmp_path):
    search = 'optimise = { rib = "square", Re = 9000, e_D = 0.04, P_e = { min = 6, max = 12 }, budget = 8 }'
    (tmp_path / "study.toml").write_text(f"duct = {{ width_mm = inf, height_mm = 25 }}\n{search}")
    asked = ("optimise", tmp_path / "study.toml", "-o", tmp_path / "out", "--dry-run")
    tiny = {"SLURM_CPUS_ON_NODE": 1, "SLURM_MEM_PER_NODE": 1}
    assert "this machine has" in cli(*asked, env=tiny).stderr
    done = cli(*asked, "--on", "slurm", env=tiny)
    assert done.returncode == 0, done.stderr
