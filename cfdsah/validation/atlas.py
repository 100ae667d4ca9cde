"""The atlas's folder: its stored results as studies, and the files that are made from them."""

import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from cfdsah import sweep
from cfdsah.post.correction.learn import learn
from cfdsah.post.correction.learnt import Learnt
from cfdsah.post.correction.pairs import Pair
from cfdsah.study import Case, Model, SolverSettings, load_study
from cfdsah.study.load import Study
from cfdsah.sweep.run.request import prepare
from cfdsah.sweep.store.corrections import pairs_of
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import finished_keys, has_converged


class Atlas:
    """`study.toml` names the resolved cases, and `records/` holds their results and their modelled twins'."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.records = folder, folder / "records"
        self.resolved = load_study(folder)
        twins = tuple(replace(case, model=Model(), solver=SolverSettings()) for case in self.resolved.cases)
        self.modelled = replace(self.resolved, name=f"{self.resolved.name}-modelled", text="", cases=twins)

    def seed(self, folder: Path) -> Layout:
        """A study folder that knows the atlas's results."""
        layout = Layout.for_output(folder)
        layout.create()
        for record in self.records.glob("*.json"):
            if not (layout.outcomes / record.name).exists():
                shutil.copyfile(record, layout.outcomes / record.name)
        return layout

    def take_from(self, solved: Layout) -> None:
        """Add what has converged there to the records, unless it has left the study."""
        self.records.mkdir(exist_ok=True)
        plans = (prepare(each, solved.root, grid_study=False).plan for each in (self.resolved, self.modelled))
        for key in finished_keys(solved) & {key for plan in plans for key in plan.jobs}:
            if has_converged(solved, key):
                record = json.loads(solved.outcome(key).read_bytes())
                record.pop("stamps", None)  # of the case's files, which the atlas does not keep
                (self.records / f"{key}.json").write_text(json.dumps(record) + "\n", encoding="utf-8")

    def results(self, study: Study | list[Case], **tables: Path) -> sweep.StudyResults:
        """From the records alone. `tables` says where to copy the study's `table` or `provenance`."""
        with tempfile.TemporaryDirectory() as scratch:
            layout = self.seed(Path(scratch))
            prepare(study, scratch, grid_study=False).write()
            results = sweep.collect_study(scratch)
            for name, target in tables.items():
                shutil.copyfile(getattr(layout, name), target)
        return results

    def pairs(self) -> list[Pair]:
        """The cases that have been solved both ways."""
        modelled, resolved = (self.results(study).cases for study in (self.modelled, self.resolved))
        return pairs_of(zip(modelled, resolved, strict=True))

    def learn(self) -> Learnt:
        """The correction that the records teach."""
        with tempfile.TemporaryDirectory() as scratch:
            plans = [prepare(each, scratch, grid_study=False).plan for each in (self.modelled, self.resolved)]
        return learn(self.pairs(), *(plan.source for plan in plans))
