"""How far a study has come."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from cfdsah.study import case_name
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import read_outcome


@dataclass(frozen=True)
class Progress:
    """Counts simulations: the cases asked for, their smooth baselines and the meshes of a grid study."""

    finished: int
    total: int
    running: int
    seconds_left: float | None
    """A rough estimate; while nothing runs, for one simulation at a time."""
    means: tuple[str, ...] = ()
    """A line for each resolved simulation under way: its name, and its running means."""


OnProgress = Callable[[Progress], None]
OnNotice = Callable[[str], None]


@dataclass
class Forecast:
    """The time left: the estimated cost of what remains, scaled by how long finished cases really took."""

    jobs: dict[str, Job]
    finished: set[str] = field(default_factory=set)
    _cost_left: float = 0.0
    _cost_measured: float = 0.0
    _seconds_measured: float = 0.0

    def __post_init__(self) -> None:
        self._cost_left = sum(job.cost for job in self.jobs.values())

    def add(self, key: str, converged_in: float | None) -> None:
        """Count one simulation as finished. Only a converged one's seconds tell about the others."""
        self.finished.add(key)
        cost = self.jobs[key].cost
        self._cost_left -= cost
        if converged_in is not None:
            self._cost_measured += cost
            self._seconds_measured += converged_in

    def read(self, layout: Layout, keys: Iterable[str]) -> None:
        """Count those of the keys that are ours, new and finished."""
        for key in keys:
            if key in self.jobs and key not in self.finished and (outcome := read_outcome(layout, key)):
                solution = outcome.solution
                self.add(key, solution.seconds if solution.status == "converged" else None)

    def progress(self, running: int, layout: Layout | None = None, held: Iterable[str] = ()) -> Progress:
        """`held` are the keys of the simulations under way. A long one tells how far it has come."""
        left, means = self._cost_left, list[str]()
        for key in sorted(held):
            if layout and key in self.jobs and key not in self.finished:
                job, folder = self.jobs[key], layout.cases / key
                solver = solver_for(job.case)
                if line := solver.running_means(folder):
                    means.append(f"{case_name(job.case)}, {line}")
                    left -= job.cost * solver.share_done(job.case, folder)
        pace = self._seconds_measured / self._cost_measured if self._cost_measured else 1.0
        work = pace * left if len(self.finished) < len(self.jobs) else 0.0
        seconds = round(work / max(running, 1), 1)
        return Progress(len(self.finished), len(self.jobs), running, seconds, tuple(means))
