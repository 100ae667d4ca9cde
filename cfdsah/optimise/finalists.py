"""The end of a search with an accuracy: its best design is resolved, until a resolved one stays the best."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cfdsah.optimise.findings import Findings
from cfdsah.sweep.accuracy.plan import Goal
from cfdsah.sweep.accuracy.reach import reach_accuracy

FINALISTS = 3


def settle(findings: Findings, folder: Path, goal: Goal, options: Mapping[str, Any]) -> Findings:
    """Each run moves every estimate, so the finalists are chosen again until they stay. `options` go on."""
    settled: list[str] = []
    while (names := [each.row["case"] for each in findings.ranked[:FINALISTS]]) != settled:
        reached = reach_accuracy(
            folder,
            goal.accuracy,
            hours=goal.hours,
            device=goal.device,
            names=names,
            resolving=names[0],
            **options,
        )
        pairs = zip(findings.trials, reached.results.cases, strict=True)
        trials = [findings.search.objective.trial(trial.design, each.row) for trial, each in pairs]
        findings, settled = replace(findings, trials=trials, reached=reached), names
        if reached.ending == "queued":
            break
    return findings
