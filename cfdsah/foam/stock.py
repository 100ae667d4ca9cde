"""Stock `simpleFoam` on one of our periodic cases: the independent check of our solver, and its yardstick."""

import re
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.errors import CfdsahError
from cfdsah.base.files import replace_file
from cfdsah.foam.build import Toolchain
from cfdsah.foam.checkpoints import mark_whole, newest_whole
from cfdsah.foam.process import run_foam

_ITERATION = re.compile(r"pressure gradient = (\S+)\n(?:(?!.*pressure gradient).*\n)*?ExecutionTime = (\S+)")


@dataclass(frozen=True)
class StockRun:
    """One value for each iteration."""

    gradients: list[float]
    """Mean -dp/dx over density, in m/s2."""
    cpu_seconds: list[float]
    """Since the program started."""


def run_simple_foam(folder: Path, toolchain: Toolchain, iterations: int) -> StockRun:
    """Continue the case in `folder` by so many iterations. This edits its controlDict, so use a copy."""
    end = newest_whole(folder) + iterations
    control = folder / "system" / "controlDict"
    text = re.sub(r"(?m)^(endTime|writeInterval) .*", rf"\1 {end};", control.read_text(encoding="utf-8"))
    replace_file(control, text.encode())
    if run_foam(toolchain, ["simpleFoam"], folder, "log.simpleFoam") != 0:
        raise CfdsahError(f"simpleFoam failed; see {folder / 'log.simpleFoam'}.")
    mark_whole(folder, end)
    found = _ITERATION.findall((folder / "log.simpleFoam").read_text(encoding="utf-8"))
    return StockRun([float(gradient) for gradient, _ in found], [float(seconds) for _, seconds in found])
