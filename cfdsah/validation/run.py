"""Solve the validation's cases as an ordinary study."""

import contextlib
import os
import tempfile
from collections.abc import Iterator

from cfdsah import sweep
from cfdsah.study import Case
from cfdsah.sweep.run.progress import OnNotice, OnProgress
from cfdsah.validation import heat, models, resolved, suite
from cfdsah.validation.comparison import Validation
from cfdsah.validation.gaps import with_limits
from cfdsah.validation.models import ModelRow


def validate(
    folder: str | os.PathLike[str] | None = None,
    *,
    quick: bool = False,
    cores: int | None = None,
    on_progress: OnProgress | None = None,
    on_notice: OnNotice | None = None,
) -> Validation:
    """Solve the validation cases, at the default settings, and judge them.

    The cases are kept in `folder`, where a second call resumes; without one they are thrown away.
    `quick` makes every check, and leaves out Singh's ranges for four ribs.
    """
    with _solved(suite.cases(quick), folder, cores, on_progress, on_notice) as results:
        (wire,) = (each for each in results.cases if each.case == suite.WIRE)
        second = heat.compare(wire.case, wire.folder, wire.performance)
    unsolved = tuple(
        f"{each.name} is {each.performance.status}: {each.note}"
        for each in results.cases
        if each.performance.status != "converged"
    )
    solved = {each.case: each.performance for each in results.cases}
    comparisons = sorted([*suite.compare(solved, quick), *second], key=lambda each: not each.band.decides)
    return Validation(tuple(map(with_limits, comparisons)), unsolved, results.versions)


def validate_resolved(
    folder: str | os.PathLike[str] | None = None,
    *,
    quick: bool = False,
    cores: int | None = None,
    on_progress: OnProgress | None = None,
    on_notice: OnNotice | None = None,
) -> Validation:
    """The same for the resolved solver, in a few hours. `quick` solves the heated channel alone."""
    with _solved(resolved.cases(quick), folder, cores, on_progress, on_notice, baselines=False) as results:
        states = ((each, resolved.status_of(each)) for each in results.cases)
        unsolved = tuple(
            f"{each.name} is {state}: {each.note}" for each, state in states if state != "converged"
        )
        comparisons = sorted(resolved.compare(results), key=lambda each: not each.band.decides)
        return Validation(tuple(comparisons), unsolved, results.versions)


def compare_models(
    folder: str | os.PathLike[str] | None = None,
    *,
    quick: bool = False,
    cores: int | None = None,
    on_progress: OnProgress | None = None,
    on_notice: OnNotice | None = None,
) -> tuple[ModelRow, ...]:
    """Repeat Table 1 of Singh and Singh 2017 with each turbulence model; `quick` in periodic flow only."""
    with _solved(models.cases(quick), folder, cores, on_progress, on_notice) as results:
        return models.tabulate({each.case: each.performance for each in results.cases}, quick)


@contextlib.contextmanager
def _solved(
    cases: list[Case],
    folder: str | os.PathLike[str] | None,
    cores: int | None,
    on_progress: OnProgress | None,
    on_notice: OnNotice | None,
    baselines: bool = True,
) -> Iterator[sweep.StudyResults]:
    with contextlib.ExitStack() as stack:
        place = folder or stack.enter_context(tempfile.TemporaryDirectory(prefix="cfdsah-validation-"))
        yield sweep.run_study(
            cases, place, cores=cores, on_progress=on_progress, on_notice=on_notice, baselines=baselines
        )
