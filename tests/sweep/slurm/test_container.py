"""The container's recipes agree with each other, and the job script of its page works."""

import os
import re
import sys
import tomllib
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[3]


def test_both_recipes_take_one_base_and_all_that_the_installation_reads():
    docker, apptainer = ((CHECKOUT / name).read_text() for name in ("Dockerfile", "container/cfdsah.def"))
    assert re.findall(r"(?m)^FROM (.*)", docker) == re.findall(r"(?m)^From: (.*)", apptainer)
    copied = set(re.findall(r"(?m)^!(.*)", (CHECKOUT / ".dockerignore").read_text()))
    assert copied == set(re.findall(r"(?m)^ +(\S+) /opt/cfdsah/\1$", apptainer))
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert {*wheel["packages"], *wheel["force-include"], project["project"]["readme"]} <= copied
    assert all((CHECKOUT / name).exists() for name in copied)


@pytest.mark.slurm
@pytest.mark.openfoam
def test_the_manuals_job_script_solves_each_case_once(slurm, bench, until, monkeypatch):
    home = bench.laminar([500, 1000, 1500]).study.parent
    (script,) = re.findall(r"(?s)```text\n(#!/bin/bash.*?)```", (CHECKOUT / "docs/cluster.md").read_text())
    (home / "job.sh").write_text(script)
    (home / "apptainer").write_text(f"#!/bin/sh\nshift 3\nexec '{sys.executable}' -m \"$@\"\n")
    (home / "apptainer").chmod(0o755)
    monkeypatch.setenv("PATH", f"{home}:{os.environ['PATH']}")
    slurm("sbatch", f"--chdir={home}", "--array=1-2", str(home / "job.sh"))
    until(lambda: not slurm.states())
    assert [log.read_text().count("3 of 3 cases converged") for log in home.glob("slurm-*.out")] == [1, 1]
    assert len(list(bench.out.glob("cases/*/log.periodicDuctFoam*"))) == 3
