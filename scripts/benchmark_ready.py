"""Run each ready study whole, as `cfdsah init` says to, and store the times that its list shows."""

import json
import tempfile

import pandas as pd
from benchmark_planning import process_cost

from cfdsah.base.resources import resource
from cfdsah.study.ready import TIMES_FILE, copy_ready_study, next_command, ready_studies

_CORES = 2
"""As the list says."""
_TAKES_HOURS = "atlas"
"""It is not run: its time is that of its stored rows, each of which was solved on one core."""


def measure_ready() -> dict[str, int]:
    """Wall seconds. A study with a case that does not converge ends the run."""
    times = {name: round(seconds) for name in ready_studies() if (seconds := seconds_of(name))}
    (resource("cases") / TIMES_FILE).write_text(json.dumps(times, indent=2) + "\n")
    return times


def seconds_of(name: str) -> float:
    """Zero if it solves nothing."""
    if name == _TAKES_HOURS:
        return float(pd.read_csv(resource("cases") / name / "results.csv")["seconds"].sum()) / _CORES
    with tempfile.TemporaryDirectory() as scratch:
        for arguments in filter(None, map(next_command, copy_ready_study(name, scratch))):
            if arguments[0] in ("run", "optimise"):
                cost = process_cost("-m", "cfdsah", *arguments, "-j", str(_CORES))
                print(name, cost, flush=True)
                return cost.seconds
    return 0.0
