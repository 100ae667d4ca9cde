"""A search in a study folder. The folder's cases are all its memory, so it resumes as any study does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from cfdsah import sweep
from cfdsah.base.errors import InputError
from cfdsah.base.own_output import is_replaceable, refuse_foreign
from cfdsah.base.signals import stop_on_signals
from cfdsah.optimise.earlier import earlier_designs
from cfdsah.optimise.finalists import settle
from cfdsah.optimise.findings import Findings
from cfdsah.optimise.load import Search, load_search
from cfdsah.optimise.loop import next_batch, run_search
from cfdsah.optimise.objectives import Row, Trial
from cfdsah.optimise.space import Design
from cfdsah.study.settings import Device
from cfdsah.sweep.accuracy.plan import Goal, forecast
from cfdsah.sweep.anywhere import Place, check_place, solve_on
from cfdsah.sweep.run.cancellation import last_cancellation
from cfdsah.sweep.run.local import usable_cores
from cfdsah.sweep.run.progress import OnNotice, OnProgress, Progress
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.storage import write_atomically, write_record
from cfdsah.tables.write import format_csv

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
    accuracy: float | None = None,
    hours: float | None = None,
    device: Device | None = None,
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
        accuracy: Search by the estimates, then resolve the best design and bring the finalists within this.
        hours: The most that those runs may take, as for `reach_accuracy`.
        device: Where they run, instead of the file's.
    """
    search = search if isinstance(search, Search) else load_search(search)
    check_place(on)
    goal = None if accuracy is None else Goal(accuracy, hours, device)
    if goal:
        search = replace(search, objective=replace(search.objective, estimated=True))
        forecast([search.space.case(next_batch(search, [], 1)[0])], goal)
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
    if goal and ending != "unsolved":
        options = {"cores": cores, "on": on, "wait": wait, "on_progress": on_progress, "on_notice": on_notice}
        findings = settle(findings, layout.root, goal, options)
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
        results = solve_on(self.on, study, root, self.cores, self.wait, watch, **options)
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
