"""A result stands only for the case that its study describes: what an edit of its folder does to it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from cfdsah.base.notices import notices_in
from cfdsah.solution import Solution, Solver
from cfdsah.solution.contents import Edit
from cfdsah.study.case import Case
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.case_folder import CHECKSUMS, edited_inputs, listed_checksums, seal_for
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.seal import SEAL, describe_files, edits_since, read_seal, removed_since
from cfdsah.sweep.store.stamps import Stamps, stamps_of, unchanged, written

_COPYING_SECONDS = 2
_MOST_NAMED = 3
_RETRY = "The same command with --retry keeps this folder in earlier/, and solves the study's own case"


def solve_unedited(case: Case, folder: Path, solver: Solver, cores: int) -> Solution:
    """Solve the folder as it is. If that is not the case as it was written, the solution is a failure."""
    seal = replace(seal_for(case, folder), outputs={})
    before = list(edits_since(solver, folder, seal))
    solution = solver.solve(case, folder, cores)
    if edits := [*before, *edits_since(solver, folder, seal), *removed_since(solver, folder, seal)]:
        note = f"{_named(edits, 'the case was written')}, so it is not the study's case. "
        note += (
            _advice(solver, edits) + _RETRY + (f"; {solution.note}" if solution.status == "failed" else "")
        )
        return replace(solution, status="failed", measurements=None, note=note)
    if solution.status == "converged":
        seal = replace(seal, outputs=describe_files(solver, folder, solver.output_files(folder)))
    seal.save(folder)
    return solution


def stamps_for(case: Case, folder: Path) -> Stamps:
    """What a converged result keeps of its folder."""
    solver = solver_for(case)
    return stamps_of(
        str(folder), [*solver.input_files(folder), *solver.output_files(folder), solver.summary_file]
    )


def may_be_edited(folder: str, solution: Solution, stamps: Stamps | None) -> bool:
    """Quick, and false for nearly every case."""
    if not written(folder):
        return bool(_noted_edits(solution))
    return not stamps or len(unchanged(folder, stamps)) < len(stamps)


def as_folder_stands(
    job: Job, folder: Path, solution: Solution, stamps: Stamps | None, finished: str
) -> Solution:
    """A converged solution, or the same as unconverged if its folder has come to hold something else.

    A file that is missing is no edit. Results of release 0.1.0 have no `stamps`.
    """
    solver, same = solver_for(job.case), unchanged(str(folder), stamps or {})
    end, summary = datetime.fromisoformat(finished).timestamp(), solver.summary_file
    if names := _noted_edits(solution):
        # The first release formed its numbers from any edit. They stand only if it is there, and is harmless.
        still = set(edited_inputs(folder)) & set(solver.input_files(folder))
        if not names <= still or _unsealed_edits(job, folder, names):
            return replace(
                solution, status="unconverged", measurements=None, note=f"{solution.note}. {_RETRY}"
            )
    if stamps and (seal := read_seal(folder)):
        edits = list(edits_since(solver, folder, seal, same)) if seal.case == folder.name else [Edit(SEAL)]
    else:
        edits = _unsealed_edits(job, folder, _touched(solver, folder, end))
    # `finished` is cut to whole seconds.
    is_new = summary not in same and written(f"{folder}/{summary}") > (0 if stamps else end + 1)
    if is_new and not solver.holds(job.case, folder, solution):
        edits.append(Edit(summary))
    if not edits:
        return solution
    note = f"{_named(edits, 'the case was solved')}, so its folder no longer matches this result. "
    note += f"{_advice(solver, edits)}Undo the edit; or {_RETRY}"
    return replace(solution, status="unconverged", note=note)


def _noted_edits(solution: Solution) -> set[str]:
    found = (each.about for each in notices_in(solution.note) if each.code == "edited")
    return {name for names in found if isinstance(names, tuple) for name in names}


def _touched(solver: Solver, folder: Path, end: float) -> set[str]:
    """Without a seal: the dictionaries that differ, and the other inputs that were written to later."""
    times = {name: written(f"{folder}/{name}") for name in solver.input_files(folder)}
    if not (later := {name for name, time in times.items() if time >= end}):
        return set()
    listed, copied = listed_checksums(folder), written(f"{folder}/{CHECKSUMS}") + _COPYING_SECONDS
    return (later & set(edited_inputs(folder))) | {
        name for name in later - listed.keys() if times[name] > copied
    }


def _unsealed_edits(job: Job, folder: Path, suspects: set[str]) -> list[Edit]:
    solver = solver_for(job.case)
    if not suspects:
        return []
    if job.source != solver.revision(job.case):  # the case can no longer be written as it was
        return [Edit(name) for name in sorted(suspects & listed_checksums(folder).keys())]
    others = set(solver.input_files(folder)) - suspects
    return list(edits_since(solver, folder, seal_for(job.case, folder), others))


def _named(edits: Iterable[Edit], moment: str) -> str:
    def few(names: Sequence[str]) -> str:
        return ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)

    files = {edit.file: edit for edit in edits}.values()
    parts = [
        f"{each.file} {each.change}" + f" ({few(each.entries)[:200]})" * bool(each.entries) for each in files
    ]
    return f"{few(parts)} after {moment}"


def _advice(solver: Solver, edits: Iterable[Edit]) -> str:
    settings = dict.fromkeys(setting for edit in edits for setting in solver.settings_for(edit))
    return f"To vary this, set {' and '.join(settings)} in the study file. " if settings else ""
