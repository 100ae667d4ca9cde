"""Time and memory of planning, `status` and `collect` for a large study. Solves one case, for its record."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path

from cfdsah.sweep import run_study
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.plan import load_plan

_PLAN = (
    "import sys; from cfdsah.sweep.run.request import prepare; "
    "prepare(sys.argv[1], sys.argv[2], False).write()"
)
# A forked child's peak counts its parent's pages, so a small process starts each command.
_MEASURE = (
    "import os, subprocess, sys; child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL); "
    "_, status, used = os.wait4(child.pid, 0); print(used.ru_utime + used.ru_stime, used.ru_maxrss); "
    "sys.exit(bool(status))"
)


@dataclass(frozen=True)
class Cost:
    """Of one whole process, start-up included."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def measure_planning(cases: int = 10_000) -> dict[str, Cost]:
    """The cost of each step, for saw-tooth cases in multiples of 1,000."""
    with tempfile.TemporaryDirectory() as scratch:
        study, folder = Path(scratch, "study.toml"), Path(scratch, "large")
        study.write_text(_study(cases))
        costs = {"plan": process_cost("-c", _PLAN, study, folder)}
        costs["status_pending"] = process_cost("-m", "cfdsah", "status", folder)
        _finish(Layout(folder), Path(scratch, "one"))
        costs["plan_finished"] = process_cost("-c", _PLAN, study, folder)
        costs["status_finished"] = process_cost("-m", "cfdsah", "status", folder)
        costs["collect_finished"] = process_cost("-m", "cfdsah", "collect", folder)
        return costs


def _study(cases: int) -> str:
    return (
        "[duct]\nwidth_mm = 300\nheight_mm = 25\n[[sweep]]\nrib = 'sawtooth'\n"
        f"Re = {[3000 + 1000 * step for step in range(max(1, cases // 1000))]}\n"
        f"P_e = {[4 + 2 * step for step in range(10)]}\n"
        f"e_D = {[(15 + 3 * step) / 1000 for step in range(10)]}\n"
        f"theta = {[20 + 5 * step for step in range(10)]}\n"
    )


def _finish(layout: Layout, sample: Path) -> None:
    """Give every simulation a copy of one real result: reading it costs the same whatever its numbers."""
    jobs = load_plan(layout).jobs
    run_study([next(iter(jobs.values())).case.baseline()], sample)
    (result,) = Layout(sample).outcomes.iterdir()
    record = result.read_bytes()
    for key in jobs:
        layout.outcome(key).write_bytes(record)


def process_cost(*arguments: str | os.PathLike[str]) -> Cost:
    started = time.perf_counter()
    command = [sys.executable, "-S", "-c", _MEASURE, sys.executable, *arguments]
    cpu_seconds, kilobytes = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()
    seconds = time.perf_counter() - started
    return Cost(round(seconds, 2), round(float(cpu_seconds), 2), round(int(kilobytes) * 1024 / 1e6))


if __name__ == "__main__":
    print(json.dumps({step: asdict(cost) for step, cost in measure_planning().items()}, indent=2))
