"""The stored result of one simulation. Its file is the only sign that the simulation is over."""

import platform
from dataclasses import asdict, dataclass
from datetime import UTC, datetime

from cfdsah import __version__
from cfdsah.solution import Solution, solution_from_dict
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store import locks
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout, new_numbered_folder
from cfdsah.sweep.store.storage import DamagedFileError, names_in, read_record, write_record


@dataclass(frozen=True)
class Outcome:
    """A solution, and what made it."""

    solution: Solution
    versions: dict[str, str]
    ranks: int
    finished: str


def record_outcome(layout: Layout, job: Job, solution: Solution, openfoam: str | None, ranks: int) -> None:
    """Store a result. The caller holds the case's lock, and has seen that there is none yet.

    `openfoam` is the version that solved it, if OpenFOAM did.
    """
    versions = {
        "cfdsah": __version__,
        **solver_for(job.case).versions(),
        **({"openfoam": openfoam} if openfoam else {}),
        "python": platform.python_version(),
    }
    outcome = Outcome(solution, versions, ranks, datetime.now(UTC).isoformat(timespec="seconds"))
    record = {"case": job.settings, "own_shape": job.own_shape, "revision": job.source, **asdict(outcome)}
    write_record(layout.outcome(job.key), record, version=job.format)


def read_outcome(layout: Layout, key: str) -> Outcome | None:
    """None until the simulation is over. A damaged file reads as a failure, so that a retry replaces it."""
    try:
        record = read_record(layout.outcome(key))
        return Outcome(
            solution_from_dict(record["solution"]), record["versions"], record["ranks"], record["finished"]
        )
    except FileNotFoundError:
        return None
    except (DamagedFileError, KeyError, TypeError, AttributeError):
        note = f"the stored result {layout.outcome(key).relative_to(layout.root)} is cut off or was edited"
        return Outcome(Solution("failed", None, 0, 0, 0.0, note), {}, 1, "")


def finished_keys(layout: Layout) -> set[str]:
    """The simulations that have a result, of this plan or an earlier one."""
    return {name.removesuffix(".json") for name in names_in(layout.outcomes)}


def has_converged(layout: Layout, key: str) -> bool:
    outcome = read_outcome(layout, key)
    return outcome is not None and outcome.solution.status == "converged"


def reopen(layout: Layout, key: str) -> bool:
    """Move a result that is not converged, and its case, to `earlier/`. True if there was one."""
    if has_converged(layout, key) or not (lock := locks.acquire(layout.locks, key)):
        return False
    try:
        if has_converged(layout, key) or not layout.outcome(key).exists():
            return False
        attempt = new_numbered_folder(layout.earlier, f"{key}-attempt-")
        if (layout.cases / key).exists():
            (layout.cases / key).rename(attempt / "case")
        layout.outcome(key).rename(attempt / "result.json")
        return True
    finally:
        lock.release()
