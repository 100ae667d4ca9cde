"""Results that took hours, kept without their cases, so that any machine can go on from them."""

import json
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from cfdsah import sweep
from cfdsah.study import Case
from cfdsah.study.load import Study
from cfdsah.sweep.run.request import prepare
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import finished_keys, has_converged
from cfdsah.sweep.store.plan import Plan, save_plan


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
        jobs = {key: job for plan in plans for key, job in plan.jobs.items()}
        revisions = self._revisions()
        for key in finished_keys(solved) & jobs.keys():
            if has_converged(solved, key):
                record = json.loads(solved.outcome(key).read_bytes())
                record.pop("stamps", None)  # of the case's files, which are not kept
                (self.folder / f"{key}.json").write_text(json.dumps(record) + "\n", encoding="utf-8")
                for older in self._older(jobs[key], revisions):
                    (self.folder / f"{older.key}.json").unlink()

    def plan(self, study: Study | list[Case]) -> Plan:
        """A resolved case that the present revision has not solved yet takes an older one's result."""
        with tempfile.TemporaryDirectory() as scratch:
            plan, revisions = prepare(study, scratch, grid_study=False).plan, self._revisions()
        jobs = {key: next(iter(self._older(job, revisions)), job) for key, job in plan.jobs.items()}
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
            save_plan(layout, self.plan(study))
            results = sweep.collect_study(scratch)
            for name, target in tables.items():
                shutil.copyfile(getattr(layout, name), target)
        return results

    def _revisions(self) -> set[str]:
        return {json.loads(path.read_bytes())["revision"] for path in self.folder.glob("*.json")}

    def _older(self, job: Job, revisions: set[str]) -> list[Job]:
        others = sorted(revisions - {job.source}, reverse=True) if job.case.is_resolved else []
        jobs = (Job.of(job.case, job.cells, revision, job.seconds) for revision in others)
        return [each for each in jobs if (self.folder / f"{each.key}.json").exists()]
