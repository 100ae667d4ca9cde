"""Residual histories from the solver's logs, through PyFoam's offline analyser."""

import os
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cfdsah.foam.solve import SOLVER_LOG

History = tuple[NDArray[np.float64], NDArray[np.float64]]


def read_residuals(folder: Path) -> dict[str, History]:
    """The iterations and the initial residuals of each field, over all runs of the case in `folder`."""
    earlier = [path for path in folder.glob(f"{SOLVER_LOG}.*") if path.suffix[1:].isdecimal()]
    logs = [*sorted(earlier, key=lambda path: int(path.suffix[1:])), folder / SOLVER_LOG]
    found: dict[str, dict[float, float]] = {}
    for log in filter(Path.is_file, logs):
        # A resumed run repeats the iterations since its checkpoint; the later values stand.
        for field, values in _analyse(log).items():
            found.setdefault(field, {}).update(values)
    return {
        field: (np.array(sorted(values)), np.array([values[step] for step in sorted(values)]))
        for field, values in found.items()
    }


def _analyse(log: Path) -> dict[str, dict[float, float]]:
    # On import PyFoam runs tput, which complains twenty times where no terminal is named, as in a batch job.
    os.environ["TERM"] = os.environ.get("TERM") or "dumb"
    # From Python 3.12 on, compiling it prints a warning for each of its faulty escape sequences.
    with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
        from PyFoam.LogAnalysis.FoamLogAnalyzer import FoamLogAnalyzer
        from PyFoam.LogAnalysis.LinearSolverLineAnalyzer import GeneralLinearSolverLineAnalyzer

    analyser = FoamLogAnalyzer()
    # PyFoam's own timelines invent a value wherever a field has none, and are never freed.
    solves = GeneralLinearSolverLineAnalyzer(doTimelines=False, doFiles=False)
    found: dict[str, dict[float, float]] = {}
    # Its file reader can write a log under the home folder, so it is given the lines one by one.
    for line in log.read_text(encoding="utf-8", errors="replace").splitlines():
        analyser.analyzeLine(line)
        if match := solves.doMatch(line):
            try:
                step, residual = float(analyser.getTime()), float(match[3])
            except ValueError:
                continue
            found.setdefault(match[2], {}).setdefault(step, residual)
    analyser.tearDown()
    return found
