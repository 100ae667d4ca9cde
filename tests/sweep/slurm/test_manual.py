"""The page on clusters works as written, on a real Slurm."""

import re
from pathlib import Path

import pytest

pytestmark = [pytest.mark.slurm, pytest.mark.openfoam]

PAGE = "docs/cluster.md"


def test_a_reader_can_follow_the_page_with_its_own_job_script(toolchain, cluster, follow, bench):
    (script,) = re.findall(r"(?s)```jinja\n(.*?)```", (Path(__file__).parents[3] / PAGE).read_text("utf-8"))
    (bench.study.parent / "job.sh.j2").write_text(script)
    bench.laminar(500, '[slurm]\ntemplate = "job.sh.j2"')
    assert follow(PAGE, bench.study.parent) == 4
    assert [row["status"] for row in bench.rows()] == ["converged"]
