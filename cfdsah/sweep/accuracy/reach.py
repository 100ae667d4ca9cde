"""Plan, resolve and plan again, until a study's bands are within an accuracy or its hours are spent."""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from cfdsah.base.errors import InputError
from cfdsah.base.notices import Notice, notices_in
from cfdsah.base.signals import stop_on_signals
from cfdsah.base.words import counted, duration
from cfdsah.estimate.choose import Choice
from cfdsah.study.case import Case
from cfdsah.study.settings import Device
from cfdsah.sweep.accuracy.plan import Goal, History, choose_runs, identity, own_run
from cfdsah.sweep.anywhere import Place, check_place, solve_on
from cfdsah.sweep.run.progress import OnNotice, OnProgress, Progress
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.collect import collect_study
from cfdsah.sweep.store.corrections import estimable_rows, has_estimate
from cfdsah.sweep.store.layout import Folder, Layout
from cfdsah.sweep.store.results import StudyResults, open_study
from cfdsah.sweep.store.rows import CaseResult
from cfdsah.sweep.verify import verifying_study

Ending = Literal["reached", "missed", "queued"]


@dataclass(frozen=True)
class Reached:
    """How a study stands against an accuracy."""

    results: StudyResults
    missed: tuple[str, ...]
    """The turbulent rows whose band of Nu or f is wider, or that have none."""
    ending: Ending
    cause: str = ""
    """Why any are missed."""


class _OutOfTime(Exception):
    """The hours are spent."""


class _Enough(Exception):
    """The accuracy is reached before the plan's end."""


def reach_accuracy(
    folder: Folder,
    accuracy: float,
    *,
    hours: float | None = None,
    names: Collection[str] = (),
    resolving: str = "",
    device: Device | None = None,
    cores: int | None = None,
    on: Place = "local",
    wait: bool = True,
    retry: bool = False,
    on_progress: OnProgress | None = None,
    on_notice: OnNotice | None = None,
) -> Reached:
    """Resolve what it takes to bring a finished study's bands of Nu and f within an accuracy.

    Args:
        folder: The study's output folder. The runs go into its `verify/`.
        accuracy: The widest band, as a fraction.
        hours: The most that the folder's resolved runs may take in all, on one core or on the card.
        names: These rows alone; by default all.
        resolving: A row that must have a resolved run of its own, however narrow its bands are.
        device: `"cpu"` or `"gpu"`, instead of the study's.
        cores: Local cores to use; by default all that are usable.
        on: `"local"`, or `"slurm"` for one job array a batch.
        wait: If false, submit the next batch to Slurm and return.
        retry: Offer failed and unconverged runs again.
        on_progress: Called with a `Progress` as a batch goes on.
        on_notice: Called with each batch's cost, with the widest band after each run, and with warnings.

    Raises:
        InputError: Before any run, if no `hours` are given and it takes over a day or cannot be had.
    """
    check_place(on)
    goal, tell, cause = Goal(accuracy, hours, device), on_notice or (lambda _: None), ""
    with stop_on_signals():
        results, is_first = collect_study(folder), True
        for warning in results.superseded:  # the table is replaced now, so no later reading will say it
            tell(warning)
        while missed_rows(results, accuracy, names, resolving) and not cause:
            try:
                choice = next_runs(results, goal, names, retry, resolving)
            except InputError as error:
                if is_first:
                    raise
                cause = f"the runs scatter more than was expected, and now {error}"
                break
            if not choice.runs:
                could = hours and next_runs(results, Goal(accuracy, math.inf), names, retry, resolving).runs
                cause = "the hours are spent" if could else "no resolved run can narrow their bands"
                break
            tell(Notice("accuracy", describe_choice(choice), "note"))
            batch = _Batch(results, goal, names, resolving, on == "local", on_progress, tell)
            try:
                options: dict[str, Any] = {"retry": retry, "on_notice": batch.pass_on}
                solved = resolve(
                    results, [each.case for each in choice.runs], on, cores, wait, batch, **options
                )
                cause = "queued" * any(each.performance.status == "pending" for each in solved.cases)
            except _OutOfTime:
                cause = "the hours are spent"
            except _Enough:
                resolve(collect_study(folder), [], on, cores, wait, lambda _: None)  # drops the other runs
            results, is_first, retry = collect_study(folder), False, False
    missed = missed_rows(results, accuracy, names, resolving)
    return Reached(
        results, missed, "queued" if cause == "queued" else "missed" if missed else "reached", cause
    )


def resolve(
    results: StudyResults, cases: Sequence[Case], on: Place, cores: int | None, wait: bool,
    on_progress: OnProgress, **options: Any,
) -> StudyResults:  # fmt: skip
    """Add these runs to those of the study that have ended."""
    fresh = set(map(identity, cases))
    states = ("converged",) if options.get("retry") else ("converged", "unconverged", "failed")
    kept = [
        t.case for t in _twins(results) if t.performance.status in states and identity(t.case) not in fresh
    ]
    study = verifying_study(results, [*kept, *cases])
    return solve_on(on, study, Layout(results.path).verification, cores, wait, on_progress, **options)


def next_runs(
    results: StudyResults, goal: Goal, names: Collection[str] = (), retry: bool = False, resolving: str = ""
) -> Choice:
    """Writes nothing."""
    rows = estimable_rows(results.cases)
    if not rows:
        raise InputError(f"{results.path} has no converged, turbulent row, and so no band to narrow.")
    wanted = {row for index, row in rows.items() if not names or results.cases[index].name in names}
    history = history_of(results, retry)
    for index, row in rows.items():
        if results.cases[index].name == resolving and not row.runs and (own := own_run(row, goal, history)):
            return Choice((own,), math.nan)
    return choose_runs(list(rows.values()), wanted, goal, history)


def describe_time(choice: Choice) -> str:
    place = "the GPU" if any(each.case.is_on_card for each in choice.runs) else "one core"
    return f"about {duration(choice.seconds)} on {place}"


def describe_choice(choice: Choice, title: str = "The plan") -> str:
    grids = [each.case.mesh.resolution for each in choice.runs]
    kinds = ", ".join(f"{grids.count(name)} {name}" for name in dict.fromkeys(grids))
    runs = f"{counted(len(grids), 'resolved run')} ({kinds}), {describe_time(choice)}"
    left = f" It should leave bands of {100 * choice.widest:.1f} % or less." * (choice.widest > 0)
    return f"{title}: {runs if grids else 'no resolved run'}.{left}"


def missed_rows(
    results: StudyResults, accuracy: float, names: Collection[str] = (), resolving: str = ""
) -> tuple[str, ...]:
    return tuple(
        each.name
        for each in _wanted(results, names)
        if widest_band(each) > accuracy or (each.name == resolving and each.row["basis"] != "resolved")
    )


def widest_band(result: CaseResult) -> float:
    """Of Nu and f; infinite if it has none."""
    return max(found.Nu_band, found.f_band) if (found := result.correction) else float("inf")


def history_of(results: StudyResults, retry: bool = False) -> History:
    twins = _twins(results)
    own = [each for each in results.cases if each.case.is_resolved]
    ended = [each for each in (*own, *twins) if each.solution]
    times: dict[Device, list[tuple[float, float]]] = {}
    for each in ended:
        if each.solution and each.solution.status == "converged" and not each.older_revision:
            case = each.case.on(each.device)
            expected = solver_for(case).cost(case).seconds
            times.setdefault(each.device, []).append((each.solution.seconds, expected))
    solved = {run.folder.name: run.solution for each in twins for run in (each, each.baseline)}
    return History(
        {identity(each.case) for each in ended if not retry or each.performance.status == "converged"},
        {identity(each.case) for each in twins if not each.solution},
        sum(each.seconds for each in solved.values() if each),
        {device: sum(t for t, _ in both) / sum(t for _, t in both) for device, both in times.items()},
    )


def _twins(results: StudyResults) -> list[CaseResult]:
    return list({twin.case: twin for each in results.cases for twin in each.twins}.values())


def _wanted(results: StudyResults, names: Collection[str]) -> list[CaseResult]:
    return [each for each in results.cases if has_estimate(each.case) and (not names or each.name in names)]


class _Batch:
    """Watches one: it tells how the bands shrink, and ends a local one whose work is done or hours spent."""

    def __init__(
        self, results: StudyResults, goal: Goal, names: Collection[str], resolving: str, is_local: bool,
        on_progress: OnProgress | None, tell: OnNotice,
    ) -> None:  # fmt: skip
        self._folder, self._goal, self._names = results.path, goal, names
        self._on_progress, self._tell = on_progress, tell
        self._resolving, self._is_local = resolving, is_local
        limited = goal.hours and is_local
        self._left = (
            3600 * goal.hours - history_of(results).seconds if goal.hours and limited else float("inf")
        )
        self._time, self._finished = time.monotonic(), -1

    def pass_on(self, notice: str) -> None:
        """That the study in `verify/` has changed is no news."""
        if all(each.code != "folder" for each in notices_in(notice)):
            self._tell(notice)

    def __call__(self, progress: Progress) -> None:
        if self._on_progress:
            self._on_progress(progress)
        if self._finished not in (-1, progress.finished):
            results = open_study(self._folder)
            bands = [widest_band(each) for each in _wanted(results, self._names) if each.correction]
            within = f"{sum(each <= self._goal.accuracy for each in bands)} of {counted(len(bands), 'row')}"
            self._tell(
                Notice(
                    "accuracy",
                    f"The widest band is now {100 * max(bands):.1f} %; {within} are within the accuracy.",
                    "note",
                )
            )
            is_done = not missed_rows(results, self._goal.accuracy, self._names, self._resolving)
            if is_done and self._is_local and progress.finished < progress.total:
                raise _Enough
        before, self._time, self._finished = self._time, time.monotonic(), progress.finished
        self._left -= (self._time - before) * progress.running
        if self._left < 0 and progress.running:
            raise _OutOfTime
