import json
import os
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from cfdsah.errors import InputError
from cfdsah.study.slurm import SlurmSettings
from cfdsah.sweep import preview_submission
from cfdsah.sweep.slurm.script import render_scripts
from cfdsah.sweep.slurm.submit import pack
from cfdsah.sweep.store.job import Job

NO_SLURM = {**os.environ, "PATH": "/nowhere"}


@pytest.mark.parametrize(
    ("time", "seconds"),
    [(90, 5400), ("5:30", 330), ("2:00:10", 7210), ("1-2", 93600), ("1-0:30", 88200), ("2-00:00:01", 172801)],
)
def test_time_limits_read_as_in_the_manual_of_sbatch(time, seconds):
    assert SlurmSettings(time=time).seconds == seconds


@pytest.mark.parametrize(
    "table",
    [
        {"partition": "main; ls"},
        {"account": "a\n#SBATCH --exclusive"},
        {"time": "2 hours"},
        {"time": 0},
        {"memory": "1,5G"},
        {"throttle": 0},
        {"options": ["--qos=a\nls"]},
        {"options": ['--comment=a" --exclusive "']},
        {"options": ["-p main"]},
        {"options": ["--array=0-9"]},
        {"options": ["--time=10"]},
        {"options": ["--arr=0-9"]},
        {"options": ["--time-m=10"]},
    ],
)
def test_what_would_not_stay_one_option_is_refused(table):
    with pytest.raises(ValidationError):
        SlurmSettings(**table)


@settings(max_examples=30)
@given(st.text(" '\"$;`&|*#(){}é-x", min_size=1, max_size=12))
def test_any_path_reaches_the_task_as_text(tmp_path_factory, name):
    home = tmp_path_factory.mktemp("script")
    echo = f"exec() {{ '{sys.executable}' -S -c 'import json, sys; print(json.dumps(sys.argv))' \"$@\"; }}"
    place = home / name / "slurm" / "001"
    script = render_scripts(SlurmSettings(setup=(echo,)), home, place, 1).solve
    environment = {**os.environ, "SLURM_ARRAY_TASK_ID": "2"}
    ran = subprocess.run(["bash", "-c", script, "-", "1000"], cwd=home, env=environment, capture_output=True)
    assert json.loads(ran.stdout)[-3:-1] == [str(place), "1002"]


@settings(max_examples=30)
@given(st.lists(st.integers(50, 500_000), max_size=60))
def test_packing_keeps_every_case_once_and_no_shared_task_near_the_limit(cells):
    jobs = [Job(str(number), {}, None, count, "") for number, count in enumerate(cells)]
    tasks = pack(jobs, SlurmSettings(time="10"))
    assert [job for task in tasks for job in task] == jobs
    assert all(len(task) == 1 or sum(job.cost for job in task) < 300 for task in tasks)


def test_a_dry_run_shows_the_script_and_writes_nothing(bench):
    table = '[slurm]\naccount = "solar"\ntime = "1:00:00"\nmemory = "2G"\nsetup = ["module load openfoam"]'
    script, summary = bench.laminar([500, 1000], table).run("--on", "slurm", "--dry-run", env=NO_SLURM)
    lines = {"#SBATCH --account=solar", "#SBATCH --time=1:00:00", "#SBATCH --mem=2G", "module load openfoam"}
    assert lines <= set(script.splitlines())
    assert "1 task for 2 simulations" in summary
    assert "sbatch" in bench.run("--on", "slurm", status=2, env=NO_SLURM)[1]
    assert not bench.out.exists()


def test_a_users_template_replaces_ours(bench):
    bench.laminar(500, '[slurm]\ntemplate = "site.j2"')
    (bench.study.parent / "site.j2").write_bytes(b"#!/bin/bash -l\r\n# {{ kind }}\r\nexec {{ command }}\r\n")
    assert preview_submission(bench.study, bench.out).scripts.solve.startswith(
        "#!/bin/bash -l\n# solve\nexec "
    )


@pytest.mark.parametrize(
    ("template", "words"),
    [
        ("#!/bin/bash\n{{ comand }}", "'comand' is undefined"),
        ("#!/bin/bash\n{% if %}", "line 2"),
        ("#!/bin/bash\n", "would not start"),
        ("{{ command }}", "must start with"),
    ],
)
def test_a_faulty_template_is_explained(bench, template, words):
    bench.laminar(500, '[slurm]\ntemplate = "site.j2"')
    (bench.study.parent / "site.j2").write_text(template)
    with pytest.raises(InputError, match=words):
        preview_submission(bench.study, bench.out)


@pytest.mark.parametrize("name", ["100%j", "a\\b", "a\nb"])
def test_a_path_that_slurm_would_read_as_a_pattern_is_refused(bench, name):
    with pytest.raises(InputError, match="Choose an output folder without it"):
        preview_submission(bench.laminar(500).study, bench.out / name)
