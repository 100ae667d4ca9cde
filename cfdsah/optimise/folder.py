"""A search in a study folder. The folder's cases are all its memory, so it resumes as any study does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from cfdsah import sweep
from cfdsah.base.errors import InputError
from cfdsah.base.own_output import is_replaceable, refuse_foreign
from cfdsah.base.signals import stop_on_signals
from cfdsah.optimise.earlier import earlier_designs
from cfdsah.optimise.findings import Findings
from cfdsah.optimise.load import Search, load_search
from cfdsah.optimise.loop import run_search
from cfdsah.optimise.objectives import Row, Trial
from cfdsah.optimise.space import Design
from cfdsah.sweep.run.cancellation import last_cancellation
from cfdsah.sweep.run.local import usable_cores
from cfdsah.sweep.run.progress import OnNotice, OnProgress, Progress
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.storage import write_atomically, write_record
from cfdsah.tables.write import format_csv

Place = Literal["local", "slurm"]
_SUMMARY, _FRONT = "search.json", "front.csv"
_MARKS = {_SUMMARY: rb'\A\{\s*"format": \d+,\s*"rib": ', _FRONT: rb"\Acase,[^\n]*,Nu,f,THPP\r?\n"}


def optimise_study(
    search: Search | str | PathLike[str],
    folder: Folder,
    *,
    cores: int | None = None,
    on: Place = "local",
    wait: bool = True,
    grid_study: bool = False,
    retry: bool = False,
    on_progress: OnProgress | None = None,
    on_notice: OnNotice | None = None,
    on_batch: Callable[[list[Trial]], None] | None = None,
) -> Findings:
    """Search until the folder holds the budget's cases, and write its `search.json`.

    Args:
        search: A file with an `[optimise]` table, or what `load_search` made of one.
        folder: The output folder: new, empty, or one to resume.
        cores: Local cores to use; by default all that are usable.
        on: `"local"`, or `"slurm"` for one job array a batch.
        wait: If false, submit the next batch to Slurm and return.
        grid_study: Solve each case on three meshes, for the grid-convergence index.
        retry: Solve failed and unconverged cases anew.
        on_progress: Called with a `Progress`, which counts the cases of the budget.
        on_notice: Called with each warning or other message.
        on_batch: Called with the trials so far, after each batch.
    """
    search = search if isinstance(search, Search) else load_search(search)
    if on not in ("local", "slurm"):
        raise InputError(f'on = {on!r} is not known; use "local" or "slurm".')
    layout = Layout.for_output(folder)
    outputs = _own_outputs(search, layout)
    earlier, cancellation = earlier_designs(search, folder), last_cancellation(layout)
    solver = _Solver(search, layout, cores, on, wait, grid_study, retry, on_progress, on_notice)

    def solve(designs: list[Design]) -> Sequence[Row]:
        # `cancel` may have come between two batches, while no solver was there to hear it.
        if last_cancellation(layout) != cancellation:
            raise sweep.Stopped
        # An earlier summary must not pass for this search's if we are killed.
        for path in outputs:
            path.unlink(missing_ok=True)
        return solver.rows(designs)

    with stop_on_signals():
        trials, ending = run_search(search, solve, workers_of(search, cores, on), earlier, on_batch)
    findings = Findings(search, trials, ending, solver.warnings)
    _write(layout, findings)
    return findings


def _own_outputs(search: Search, layout: Layout) -> list[Path]:
    """Refuses a file of the user's that this search would replace."""
    for name in (_SUMMARY, *[_FRONT] * (search.objective.name == "front")):
        refuse_foreign(layout.root / name, "optimise", _MARKS[name])
    return [layout.root / name for name, mark in _MARKS.items() if is_replaceable(layout.root / name, mark)]


def workers_of(search: Search, cores: int | None, on: Place) -> int:
    """How many cases can be solved at once."""
    study, case = search.study_of(()), search.space.template
    if on == "slurm":
        return study.slurm.throttle or search.budget
    return max(1, (cores or usable_cores()) // (case.solver.threads if case.is_resolved else study.ranks))


@dataclass
class _Solver:
    """Hands `sweep` the study as it has grown. Only its first call retries, and passes notices on."""

    search: Search
    layout: Layout
    cores: int | None
    on: Place
    wait: bool
    grid_study: bool
    retry: bool
    on_progress: OnProgress | None
    on_notice: OnNotice | None
    warnings: tuple[str, ...] = ()

    def rows(self, designs: list[Design]) -> list[Row]:
        def watch(progress: Progress) -> None:
            if self.on_progress:
                done = len(designs) * progress.finished // progress.total
                total = max(self.search.budget, len(designs))
                self.on_progress(replace(progress, finished=done, total=total, seconds_left=None))

        study, root = self.search.study_of(designs), self.layout.root
        options: dict[str, Any] = {
            "grid_study": self.grid_study,
            "retry": self.retry,
            "on_notice": self.on_notice,
        }
        self.retry, self.on_notice = False, None
        if self.on == "local":
            results = sweep.run_study(study, root, cores=self.cores, on_progress=watch, **options)
        else:
            sweep.submit_study(study, root, **options)
            results = sweep.open_study(root)
            if self.wait and not all(each.solution for each in results.simulations.values()):
                results = sweep.wait_for_study(root, on_progress=watch)
        if len(results.cases) != len(designs):
            raise InputError(f"{root} was changed by another command during the search. Run it again.")
        self.warnings = results.warnings
        return [each.row for each in results.cases]


def _write(layout: Layout, findings: Findings) -> None:
    write_record(layout.root / _SUMMARY, findings.to_dict())
    space, front = findings.search.space, layout.root / _FRONT
    if findings.search.objective.name == "front":
        names = list(dict.fromkeys(["case", *(axis.name for axis in space.axes), "Re", "Nu", "f", "THPP"]))
        write_atomically(
            front, format_csv(names, ({**t.row, **space.named(t.design)} for t in findings.front))
        )
