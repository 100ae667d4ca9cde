"""Hand cases to child processes to be drawn, and outlive any that crash."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cfdsah
from cfdsah.report.choice import DISCARDED, was_discarded
from cfdsah.report.families import settings_of
from cfdsah.report.flow.kinds import KINDS, kinds_of, lacks_pyvista
from cfdsah.report.style import Picture
from cfdsah.sweep import CaseResult

NO_PYVISTA = "field pictures: pyvista is not installed; install it with `pip install pyvista`"
_MOST_CRASHES = 3
"""In a row, after which a child's kind of figure is given up."""


@dataclass
class Drawn:
    """One case's figures, and what is lacking from them."""

    pictures: list[Picture] = field(default_factory=list)
    lacks: list[str] = field(default_factory=list)


class _Child:
    def __init__(self, study: Path, figures: Path, for_print: bool) -> None:
        # -P keeps a user's own numpy.py, say, in the working folder from being imported.
        self.command = [sys.executable, "-P", "-m", "cfdsah.report.flow.worker", str(study), str(figures)]
        self.command += ["print"] * for_print
        self.process: subprocess.Popen[str] | None = None
        self.complaints = tempfile.TemporaryFile()  # noqa: SIM115
        self.crashes: dict[str, list[str]] = {kind: [] for kind in KINDS}
        self.closed = False

    def ask(self, kind: str, name: str) -> dict[str, Any]:
        crashes = self.crashes[kind]
        if len(crashes) < _MOST_CRASHES and not self.closed:
            process = self.process = self.process or self._start()
            assert process.stdin and process.stdout
            with contextlib.suppress(OSError, ValueError):
                process.stdin.write(json.dumps([kind, name]) + "\n")
                process.stdin.flush()
                answer: dict[str, Any] = json.loads(process.stdout.readline())
                crashes.clear()
                return answer
            crashes.append(f"{KINDS[kind]}: the process that draws them {self._last_words(process)}")
        return {"picture": None, "lacks": crashes[-1:]}

    def close(self) -> None:
        self.closed = True
        if process := self.process:
            process.terminate()
            process.wait()

    def _start(self) -> "subprocess.Popen[str]":
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MPLBACKEND": "agg"}
        # The package may have been found by a path that only this process knows, as in a notebook.
        if Path(cfdsah.__file__).parents[1].name not in ("site-packages", "dist-packages"):
            paths = [os.environ.get("PYTHONPATH"), str(Path(cfdsah.__file__).parents[1])]
            environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        self.complaints.seek(0)
        self.complaints.truncate()
        pipe = subprocess.PIPE
        return subprocess.Popen(
            self.command, stdin=pipe, stdout=pipe, stderr=self.complaints, text=True, env=environment
        )

    def _last_words(self, process: "subprocess.Popen[str]") -> str:
        with contextlib.suppress(OSError):
            process.communicate()
        status, self.process = process.wait(), None
        if status < 0:
            return f"ended on signal {-status}"
        self.complaints.seek(0)
        lines = self.complaints.read().decode(errors="replace").strip().splitlines()
        return f"failed ({lines[-1][:200] if lines else f'exit status {status}'})"


@contextlib.contextmanager
def drawing(
    study: Path, figures: Path, results: Sequence[CaseResult], cores: int, for_print: bool = False
) -> Iterator[Iterator[Drawn]]:
    """Start on the cases at once, and give their figures in order. Leaving the block ends the children."""
    children = [_Child(study, figures, for_print) for _ in range(max(1, min(cores, len(results))))]
    idle: queue.SimpleQueue[_Child] = queue.SimpleQueue()
    for child in children:
        idle.put(child)
    # A geometry is drawn once, with its best case.
    by_merit = sorted(results, key=lambda result: result.performance.THPP or 0.0)
    sound = (each for each in by_merit if each.performance.status == "converged")
    with_geometry = {(each.case.shape, settings_of(each.case)): each.name for each in sound}.values()

    def draw(result: CaseResult) -> Drawn:
        if was_discarded(result):
            return Drawn(lacks=[DISCARDED])
        drawn, child = Drawn(), idle.get()
        try:
            for kind in kinds_of(result):
                if kind == "geometry" and result.name not in with_geometry:
                    continue
                if lacks_pyvista(kind, result):
                    drawn.lacks += [NO_PYVISTA] * (NO_PYVISTA not in drawn.lacks)
                    continue
                answer = child.ask(kind, result.name)
                drawn.pictures += [Picture(**answer["picture"])] if answer["picture"] else []
                drawn.lacks += answer["lacks"]
        finally:
            idle.put(child)
        return drawn

    threads = ThreadPoolExecutor(len(children))
    try:
        yield threads.map(draw, results)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for child in children:
            child.close()
        threads.shutdown()
        for child in children:
            child.close()
            child.complaints.close()
            if child.process:
                with contextlib.suppress(OSError, ValueError):
                    child.process.communicate()
