"""What one `run --on slurm` handed to Slurm, as kept in `slurm/NNN/`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from cfdsah.sweep.slurm.client import QueuedJob
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.storage import DamagedFileError, names_in, read_record, write_record

WORK_FILE = "work.json"
_JOBS_FILE = "jobs.json"


@dataclass
class Submission:
    """Job arrays, and the job that collects their results."""

    folder: Path
    """Holds the scripts and Slurm's logs."""
    name: str
    """Slurm's name for all of the jobs."""
    tasks: list[list[str]]
    """The simulations of each task, by the names of their folders."""
    arrays: dict[str, int] = field(default_factory=dict)
    """Each array's job id, and the number of its first task."""
    collector: str | None = None

    def save(self) -> None:
        write_record(self.folder / _JOBS_FILE, {k: v for k, v in vars(self).items() if k != "folder"})

    def task_of(self, job: QueuedJob) -> int | None:
        if job.name != self.name or job.index is None or job.array not in self.arrays:
            return None
        return self.arrays[job.array] + job.index

    def logs(self) -> Iterator[tuple[int, Path]]:
        """Each submitted task's number, and where Slurm writes its output."""
        ends = [*list(self.arrays.values())[1:], len(self.tasks)]
        for (array, first), end in zip(self.arrays.items(), ends, strict=False):
            for number in range(first, end):
                yield number, self.folder / f"task-{array}_{number - first}.log"


def read_submissions(layout: Layout) -> list[Submission]:
    """Oldest first."""
    submissions = []
    for name in sorted(filter(str.isdigit, names_in(layout.slurm)), key=int):
        try:
            submissions.append(
                Submission(layout.slurm / name, **read_record(layout.slurm / name / _JOBS_FILE))
            )
        except (FileNotFoundError, DamagedFileError):
            continue  # no result depends on it, and the locks keep its jobs apart from ours
    return submissions


def queued_keys(submissions: Iterable[Submission], jobs: list[QueuedJob]) -> set[str]:
    """The simulations of the tasks that wait or run."""
    numbers = ((each, each.task_of(job)) for each in submissions for job in jobs)
    return {key for each, number in numbers if number is not None for key in each.tasks[number]}
