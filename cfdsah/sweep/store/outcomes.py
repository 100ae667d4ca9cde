"""The stored result of one simulation. Its file is the only sign that the simulation is over."""

import platform
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from typing import Any

from cfdsah import __version__
from cfdsah.base.notices import Note, from_records, notices_in, to_records
from cfdsah.solution import Solution, solution_from_dict
from cfdsah.study.settings import Device
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store import locks
from cfdsah.sweep.store.edits import as_folder_stands, may_be_edited, stamps_for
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
    device: Device = "cpu"
    """That which ended it. The record holds it among the case's settings."""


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
    record: dict[str, Any] = {
        "case": job.settings, "own_shape": job.own_shape, "revision": job.source,
        "solution": asdict(solution), "versions": versions, "ranks": ranks,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }  # fmt: skip
    if solution.note:
        record["notices"] = to_records(notices_in(solution.note))
    if solution.status == "converged":
        record["stamps"] = stamps_for(job.case, layout.cases / job.key)
    write_record(layout.outcome(job.key), record, version=job.format)


def read_outcome(layout: Layout, key: str) -> Outcome | None:
    """None until the simulation is over.

    A damaged file reads as a failure, and a result whose case has been edited since as unconverged, so that
    a retry replaces them.
    """
    try:
        record = read_record(layout.outcome(key))
        solution, stamps = _solution_in(record), record.get("stamps")
        if solution.status == "converged" and may_be_edited(f"{layout.cases}/{key}", solution, stamps):
            revision = record.get("revision") or record["versions"].get("source", "")
            job = Job(key, record["case"], record["own_shape"], 0, revision)
            solution = as_folder_stands(job, layout.cases / key, solution, stamps, record["finished"])
        device = record.get("case", {}).get("solver", {}).get("device", "cpu")
        return Outcome(solution, record["versions"], record["ranks"], record["finished"], device)
    except FileNotFoundError:
        return None
    except (DamagedFileError, KeyError, TypeError, AttributeError):
        note = f"the stored result {layout.outcome(key).relative_to(layout.root)} is cut off or was edited"
        return Outcome(Solution("failed", None, 0, 0, 0.0, note), {}, 1, "")


def _solution_in(record: dict[str, Any]) -> Solution:
    """With the codes of its note, which the releases did not store."""
    solution, note = solution_from_dict(record["solution"]), Note(*from_records(record.get("notices", ())))
    return replace(solution, note=note) if note and note == solution.note else solution


def finished_keys(layout: Layout) -> set[str]:
    """The simulations that have a result, of this plan or an earlier one."""
    return {name.removesuffix(".json") for name in names_in(layout.outcomes)}


def has_converged(layout: Layout, key: str) -> bool:
    outcome = read_outcome(layout, key)
    return outcome is not None and outcome.solution.status == "converged"


def keep_as_asked(layout: Layout, job: Job) -> None:
    """With `keep = "tables"`, drop a converged case's fields. An edited case is not converged, and stays."""
    folder = layout.cases / job.key
    if job.settings["solver"].get("keep") != "tables" or folder.is_symlink() or not folder.is_dir():
        return
    if has_converged(layout, job.key):
        solver_for(job.case).discard_fields(folder)


def was_killed(layout: Layout, key: str) -> bool:
    """Whether it failed only because its solver or its worker kept being killed, and so may go on."""
    try:
        solution = _solution_in(read_record(layout.outcome(key)))
        return solution.status == "failed" and any(
            each.code == "killed" for each in notices_in(solution.note)
        )
    except (FileNotFoundError, DamagedFileError, KeyError, TypeError, AttributeError):
        return False


def reopen(layout: Layout, key: str) -> bool:
    """Move a result that is not converged to `earlier/`. True if there was one.

    Its case goes with it, unless that was killed and has checkpoints to go on from.
    """
    if has_converged(layout, key) or not (lock := locks.acquire(layout.locks, key)):
        return False
    try:
        if has_converged(layout, key) or not layout.outcome(key).exists():
            return False
        attempt = new_numbered_folder(layout.earlier, f"{key}-attempt-")
        if (layout.cases / key).exists() and not was_killed(layout, key):
            (layout.cases / key).rename(attempt / "case")
        layout.outcome(key).rename(attempt / "result.json")
        return True
    finally:
        lock.release()
