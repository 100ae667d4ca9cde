"""The resolved runs that an accuracy needs, and whether it can be had at all."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

from cfdsah.base.errors import InputError
from cfdsah.estimate.choose import MOST_OFFERED, Choice, Option, Planner
from cfdsah.estimate.prior import atlas_prior
from cfdsah.estimate.rows import Row
from cfdsah.study.case import Case
from cfdsah.study.settings import Device, MeshSettings, Resolution, SolverSettings, Wall
from cfdsah.sweep.solvers import sizes_of, solver_for
from cfdsah.sweep.store.corrections import has_estimate
from cfdsah.sweep.store.smooth_table import job_read_off
from cfdsah.sweep.verify import refusal_of, resolved_twin

_KINDS: tuple[tuple[Resolution, float], ...] = (
    ("coarse", 0.05), ("medium", 0.05), ("medium", 0.025),
    ("fine", 0.05), ("fine", 0.025), ("fine", 0.0125),
)  # fmt: skip
"""The grids and the sampling errors that are on offer."""
_DAY = 24 * 3600.0
"""A plan that is longer must be asked for by its hours."""
_BEGUN = 0.1
"""A run that is under way counts as this share of its cost, so that a new plan keeps it."""


@dataclass(frozen=True)
class Goal:
    """What `--accuracy`, `--hours` and `--device` ask for. Raises InputError."""

    accuracy: float
    hours: float | None = None
    device: Device | None = None

    def __post_init__(self) -> None:
        if not 0 < self.accuracy < 1:
            raise InputError(
                f"an accuracy of {self.accuracy:g} is not possible. It is a fraction: 0.08 for 8 %."
            )
        if self.hours is not None and not self.hours > 0:
            raise InputError(f"{self.hours:g} hours resolve nothing. Give more than 0.")


@dataclass(frozen=True)
class History:
    """What a study's folder has resolved so far."""

    ended: Set[Case] = frozenset()
    """By `identity`, as are the next. They are not offered again."""
    begun: Set[Case] = frozenset()
    seconds: float = 0.0
    pace: Mapping[Device, float] = field(default_factory=dict)
    """The time that runs took here, over their estimate."""

    def option(self, case: Case) -> Option:
        """That run, at the pace of those before it."""
        share = _BEGUN if identity(case) in self.begun else 1
        return Option(case, sizes_of(case), share * self.pace.get(case.solver.device, 1) * seconds_of(case))


def identity(case: Case) -> Case:
    own = case.solver
    return replace(case, solver=SolverSettings(sampling_error=own.sampling_error, seed=own.seed))


def twin_for(case: Case, resolution: Resolution, sampling_error: float, device: Device | None) -> Case:
    """A wall that conducts is resolved as an isothermal one, which has the same flow."""
    twin = resolved_twin(case)
    mesh = (
        replace(case.mesh, resolution=resolution)
        if case.is_resolved
        else MeshSettings(resolution, box=case.mesh.box)
    )
    longest = twin.solver.max_iterations * (1 if sampling_error >= 0.03 else 4)
    solver = replace(twin.solver, sampling_error=sampling_error, max_iterations=longest)
    wall = Wall("isothermal") if case.wall.heating == "conducting" else case.wall
    return replace(twin, mesh=mesh, solver=solver, wall=wall).on(device or case.solver.device)


def seconds_of(case: Case) -> float:
    """With its smooth duct, if that must be solved."""
    needed = {case} if job_read_off(case.baseline()) else {case, case.baseline()}
    return sum(solver_for(each).cost(each).seconds for each in needed)


def own_run(row: Row, goal: Goal, history: History) -> Option | None:
    """On the default grid, if it can be had within the hours."""
    twin = twin_for(row.case, *_KINDS[1], goal.device)
    if refusal_of(twin) or identity(twin) in history.ended:
        return None
    own = history.option(twin)
    return own if history.seconds + own.seconds <= 3600 * (goal.hours or math.inf) else None


def forecast(cases: Iterable[Case], goal: Goal) -> Choice:
    """Before anything is solved, and so with a guess at what the model will make of each shape."""
    rows = [Row(case, None) for case in cases if has_estimate(case)]
    if not rows:
        raise InputError(
            "--accuracy narrows the bands of turbulent rows, and this study has none. Leave it out."
        )
    return choose_runs(rows, set(rows), goal, History())


def choose_runs(rows: Sequence[Row], wanted: Set[Row], goal: Goal, history: History) -> Choice:
    """Within the hours. If none are given, raises InputError if it takes over a day, or cannot be had."""
    refusals: list[str] = []

    def offer(row: Row) -> list[Option]:
        found = []
        for twin in (twin_for(row.case, *kind, goal.device) for kind in _KINDS):
            if refusal := refusal_of(twin):
                refusals.extend([refusal] * (twin.mesh.resolution == "coarse"))
            elif identity(twin) not in history.ended:
                found.append(history.option(twin))
        return found

    planner = Planner(atlas_prior(), rows, wanted, offer)
    if goal.hours:
        return planner.choose(goal.accuracy, 3600 * goal.hours - history.seconds)
    whole = planner.choose(goal.accuracy)
    if whole.widest <= goal.accuracy and whole.seconds <= _DAY:
        return whole
    if whole.widest <= goal.accuracy:
        cause = f"would take about {whole.seconds / _DAY:.1f} days of resolved runs"
    else:
        limit = "the resolved solver's own error is larger"
        limit += ", or the rows are too many and too far apart" * (len(wanted) > MOST_OFFERED)
        cause = f"cannot be reached, as {refusals[0].rstrip('.') if refusals else limit}"
    nearest, other = _nearest(planner, goal.accuracy)
    raise InputError(
        f"an accuracy of {goal.accuracy:g} {cause}. The nearest within a day is --accuracy {nearest:g}, "
        f"for about {other.seconds / 3600:.2g} hours. Or add --hours H, to go as far as those allow."
    )


def _nearest(planner: Planner, accuracy: float) -> tuple[float, Choice]:
    """By halving, to half a percent."""
    low, high = math.floor(200 * accuracy), math.ceil(200 * planner.choose(accuracy, 0).widest)
    while high - low > 1:
        middle = (low + high) // 2
        choice = planner.choose(middle / 200, _DAY)
        low, high = (low, middle) if choice.widest <= middle / 200 else (middle, high)
    return high / 200, planner.choose(high / 200, _DAY)
