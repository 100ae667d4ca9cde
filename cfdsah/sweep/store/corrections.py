"""A study's rows as the correction needs them, and the correction that the atlas has taught."""

from collections.abc import Iterable
from functools import cache

from cfdsah.base.resources import resource
from cfdsah.estimate.learnt import Learnt
from cfdsah.estimate.pairs import Pair
from cfdsah.post.performance import evaluate
from cfdsah.solution import Solution
from cfdsah.study.case import Case
from cfdsah.sweep.store.rows import CaseResult, Simulation

CORRECTION_FILE = "correction.json"


@cache
def atlas_correction() -> Learnt:
    return Learnt.from_json((resource("cases") / "atlas" / CORRECTION_FILE).read_text(encoding="utf-8"))


def pairs_of(rows: Iterable[tuple[CaseResult, CaseResult]]) -> list[Pair]:
    """Of modelled rows and their resolved twins, where both have converged. Each baseline is a pair too."""
    pairs: dict[Case, Pair] = {}
    for modelled, resolved in rows:
        if modelled.performance.status == resolved.performance.status == "converged":
            smooth = modelled.baseline, resolved.baseline
            for own, twin in ((modelled, resolved), smooth):
                pairs[own.case] = _pair(own, twin, smooth[0].solution, smooth[1].solution)
    return list(pairs.values())


def _pair(own: CaseResult | Simulation, twin: CaseResult | Simulation, *baselines: Solution | None) -> Pair:
    assert twin.solution and twin.solution.measurements and twin.solution.measurements.sampling
    modelled, resolved = (
        evaluate(each.case, each.solution, smooth)
        for each, smooth in zip((own, twin), baselines, strict=True)
    )
    is_coarse = twin.case.mesh.resolution == "coarse" or twin.case.mesh.refinement < 1
    return Pair(own.case, modelled, resolved, twin.solution.measurements.sampling, is_coarse)
