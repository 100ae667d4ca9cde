"""Results that took hours, kept without their cases, so that any machine can go on from them."""

import json
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cfdsah import sweep
from cfdsah.resolved.revision import REVISIONS
from cfdsah.solution import Solution, solution_from_dict
from cfdsah.study import Case
from cfdsah.study.load import Study
from cfdsah.sweep.run.request import prepare
from cfdsah.sweep.solvers import solver_for
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import finished_keys, has_converged
from cfdsah.sweep.store.plan import Plan, save_plan
from cfdsah.sweep.store.smooth_table import record_read_off


class Stored(NamedTuple):
    solution: Solution
    older_revision: str
    """Empty if the present one solved it."""

    @property
    def is_older(self) -> bool:
        return bool(self.older_revision)


class Records:
    """A folder with one file for each converged simulation, as a study stores it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def seed(self, folder: Path) -> Layout:
        """A study folder that knows these results."""
        layout = Layout.for_output(folder)
        layout.create()
        for record in self.folder.glob("*.json"):
            if not (layout.outcomes / record.name).exists():
                shutil.copyfile(record, layout.outcomes / record.name)
        return layout

    def take_from(self, solved: Layout, wanted: Iterable[Study | list[Case]]) -> None:
        """Add what has converged there, if it is wanted. It replaces the result of an older revision."""
        self.folder.mkdir(parents=True, exist_ok=True)
        plans = (prepare(each, solved.root, grid_study=False).plan for each in wanted)
        jobs = {key: job for plan in plans for key, job in plan.jobs.items() if not job.is_read_off}
        for key in finished_keys(solved) & jobs.keys():
            if has_converged(solved, key):
                record = json.loads(solved.outcome(key).read_bytes())
                record.pop("stamps", None)  # of the case's files, which are not kept
                (self.folder / f"{key}.json").write_text(json.dumps(record) + "\n", encoding="utf-8")
                for older in self._older(jobs[key]):
                    (self.folder / f"{older.key}.json").unlink()

    def solve(
        self, study: Study | list[Case], folder: Path, cores: int, baselines: bool = True
    ) -> sweep.StudyResults:
        """In a study folder. Each result is added as it finishes, and so even if the run is stopped."""
        layout, taken = self.seed(folder), 0

        def take(progress: sweep.Progress) -> None:
            nonlocal taken
            if progress.finished > taken:
                taken = progress.finished
                self.take_from(layout, [study])

        return sweep.run_study(study, folder, cores=cores, on_progress=take, baselines=baselines)

    def solution(self, case: Case) -> Stored | None:
        """Of this one simulation, without its baseline."""
        job = Job.of(case, 0, solver_for(case).revision(case))
        for each in (job, *self._older(job)):
            if (path := self.folder / f"{each.key}.json").exists():
                solution = solution_from_dict(json.loads(path.read_bytes())["solution"])
                return Stored(solution, "" if each is job else each.source)
        return None

    def plan(self, study: Study | list[Case]) -> Plan:
        """A resolved case that the present revision has not solved yet takes an older one's result."""
        with tempfile.TemporaryDirectory() as scratch:
            plan = prepare(study, scratch, grid_study=False).plan
        jobs = {key: next(iter(self._older(job)), job) for key, job in plan.jobs.items()}
        entries = [
            replace(entry, keys={mesh: [jobs[key].key for key in both] for mesh, both in entry.keys.items()})
            for entry in plan.entries
        ]
        source = " ".join(sorted({job.source for job in jobs.values()}))
        return replace(plan, source=source, entries=entries, jobs={job.key: job for job in jobs.values()})

    def results(self, study: Study | list[Case], **tables: Path) -> sweep.StudyResults:
        """From the records alone. `tables` says where to copy the study's `table` or `provenance`."""
        with tempfile.TemporaryDirectory() as scratch:
            layout = self.seed(Path(scratch))
            save_plan(layout, plan := self.plan(study))
            record_read_off(layout, plan)
            results = sweep.collect_study(scratch)
            for name, target in tables.items():
                shutil.copyfile(getattr(layout, name), target)
        return results

    def _older(self, job: Job) -> list[Job]:
        others = REVISIONS if job.case.is_resolved and not job.is_read_off else ()
        jobs = (
            Job.of(job.case, job.cells, revision, job.seconds)
            for revision in others
            if revision != job.source
        )
        return [each for each in jobs if (self.folder / f"{each.key}.json").exists()]
