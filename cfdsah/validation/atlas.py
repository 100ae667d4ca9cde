"""The atlas's folder: its stored results as studies, and the files that are made from them."""

from dataclasses import replace
from pathlib import Path

from cfdsah.estimate.learn import learn
from cfdsah.estimate.learnt import Learnt
from cfdsah.estimate.pairs import Pair
from cfdsah.study import Model, SolverSettings, load_study
from cfdsah.sweep.store.corrections import pairs_of
from cfdsah.validation.records import Records


class Atlas:
    """`study.toml` names the resolved cases, and `records/` holds their results and their modelled twins'."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.records = folder, Records(folder / "records")
        self.resolved = load_study(folder)
        twins = tuple(replace(case, model=Model(), solver=SolverSettings()) for case in self.resolved.cases)
        self.modelled = replace(self.resolved, name=f"{self.resolved.name}-modelled", text="", cases=twins)

    def pairs(self) -> list[Pair]:
        """The cases that have been solved both ways."""
        modelled, resolved = (self.records.results(study).cases for study in (self.modelled, self.resolved))
        return pairs_of(zip(modelled, resolved, strict=True))

    def learn(self) -> Learnt:
        """The correction that the records teach."""
        revisions = (self.records.plan(study).source for study in (self.modelled, self.resolved))
        return learn(self.pairs(), *revisions)
