"""Run each ready study whole, as `cfdsah init` says to, and store the times that its list shows."""

import json
import tempfile
from pathlib import Path

from benchmark_planning import process_cost

from cfdsah.resources import resource
from cfdsah.study.ready import TIMES_FILE, copy_ready_study, ready_studies, ready_times

_COMMANDS = {"study.toml": "run", "search.toml": "optimise"}
_TAKES_HOURS = "atlas"
"""Its time is that of its stored rows."""


def measure_ready(jobs: int) -> dict[str, float]:
    """Wall seconds. A study with a case that does not converge ends the run."""
    times = ready_times()
    for name in ready_studies():
        with tempfile.TemporaryDirectory() as scratch:
            for path in copy_ready_study(name, scratch):
                if path.name in _COMMANDS and name != _TAKES_HOURS:
                    command = _COMMANDS[path.name], path, "-o", Path(scratch, "run"), "-j", str(jobs)
                    cost = process_cost("-m", "cfdsah", *command)
                    print(name, cost, flush=True)
                    times[name] = round(cost.seconds)
    (resource("cases") / TIMES_FILE).write_text(json.dumps(times, indent=2, sort_keys=True) + "\n")
    return times
