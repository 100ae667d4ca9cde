"""The table refuses what sbatch would, and options for the long jobs spare the short one."""

import re
import subprocess

import pytest
from pydantic import ValidationError

from cfdsah.study.slurm import SlurmSettings
from cfdsah.sweep.slurm.script import render_scripts

pytestmark = pytest.mark.slurm


def sbatch(folder, script, *flags):
    (folder / "job.sh").write_text(script)
    return subprocess.run(["sbatch", *flags, "job.sh"], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    "table",
    [
        {"memory": "200M", "options": ("--mem-per-cpu=100M",)},
        {"memory": "200M", "options": ("--mem-per-gpu=100M",)},
        {"options": ("--mem-per-cpu=100M", "--mem-per-gpu=100M")},
        {"time": "30", "options": ("--time-min=60",)},
    ],
)
def test_options_that_slurm_does_not_take_together_are_refused_at_once(slurm, tmp_path, table):
    script = render_scripts(SlurmSettings.model_construct(**table), tmp_path, tmp_path / "slurm/001", 1).solve
    done = sbatch(tmp_path, script, "--test-only")
    assert done.returncode and re.search("mutually exclusive|Invalid time-min", done.stderr), done.stderr
    with pytest.raises(ValidationError, match=table["options"][-1]):
        SlurmSettings(**table)


def test_options_that_fit_only_a_long_limit_do_not_reach_the_collecting_job(slurm, tmp_path):
    settings = SlurmSettings(options=("--time-min=60", "--signal=B:TERM@2000", "--mem-per-cpu=100M"))
    scripts = render_scripts(settings, tmp_path, tmp_path / "slurm/001", 1)
    shown = []
    for script in (scripts.solve, scripts.collect):
        done = sbatch(tmp_path, script, "--hold", "--parsable")
        assert done.returncode == 0, done.stderr
        shown.append(slurm("scontrol", "show", "job", done.stdout.strip()))
    assert "TimeMin=01:00:00" in shown[0] and "TimeLimit=00:30:00 TimeMin=N/A" in shown[1]
    assert all("MinMemoryCPU=100M" in each for each in shown)
    assert "--signal" in scripts.solve and "--signal" not in scripts.collect
