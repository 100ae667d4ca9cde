"""The paragraph on uncertainty, made from a study's own bands, meshes and resolved runs."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from cfdsah.base.words import counted
from cfdsah.report.summary.curves import span
from cfdsah.report.summary.uncertainty import QUANTITIES, bar_of
from cfdsah.sweep import CaseResult

_BASES = {
    "resolved": "a resolved run of the same case",
    "study": "resolved runs of neighbouring cases",
    "atlas": "cfdsah's atlas of resolved runs of other ribs",
    "none": "no resolved run",
}


def accuracy_of(results: Sequence[CaseResult], estimator: str | None = None) -> list[str]:
    """Sentences on the errors of the converged rows."""
    converged = [each for each in results if each.performance.status == "converged"]
    models: dict[str, list[CaseResult]] = {}
    for result in converged:
        if result.correction:
            models.setdefault(result.case.model.turbulence, []).append(result)
    sentences = []
    if models:
        sentences.append(
            "A best estimate corrects a simulated value by a statistical model of its ratio to resolved "
            f"flow on an ever finer grid{f' ({estimator})' if estimator else ''}. Its band is the half-width "
            "of a 95 % interval, and holds the errors of the turbulence model, the grid, the box and the "
            "sampling. Similar cases share most of that error, so it does not average out, and their "
            "differences are surer than their bands suggest."
        )
    for model, own in models.items():
        sentences += _of_estimates(own, f"With {model}, the" if len(models) > 1 else "The")
    modelled = [each for each in converged if each.case.is_modelled]
    if unknown := sum(not each.correction for each in modelled):
        sentences.append(
            f"The turbulence model's error is not known for {counted(unknown, 'row')}. It can exceed 20 %, "
            "and no finer mesh removes it."
        )
    if studied := [each for each in converged if each.grid]:
        sentences.append(_of_mesh(studied))
    return sentences


def _of_estimates(results: Sequence[CaseResult], start: str) -> Iterator[str]:
    rows = [result.row for result in results]
    bands = _each_quantity(
        {q: [row[f"{q}_band"] for row in rows if row[f"{q}_band"]] for q in QUANTITIES}, ".0f"
    )
    counts = Counter(row["basis"] for row in rows)
    bases = " and on ".join(
        f"{words} (for {counted(counts[b], 'row')} here)" for b, words in _BASES.items() if counts[b]
    )
    yield f"{start} bands are {bands}. They rest on {bases}."
    if not results[0].case.is_modelled:
        return
    for suffix, other in (("corrected", "the estimates"), ("resolved", "resolved runs of the same cases")):
        if known := [row for row in rows if row.get(f"Nu_{suffix}")]:
            gaps = {q: [row[q] / row[f"{q}_{suffix}"] - 1 for row in known] for q in QUANTITIES}
            yield f"The simulated values differ from {other} by {_each_quantity(gaps, '+')}."


def _of_mesh(results: Sequence[CaseResult]) -> str:
    parts = []
    for quantity in QUANTITIES:
        sizes = [bar.size for result in results if (bar := bar_of(result, quantity))]
        lacking = len(results) - len(sizes)
        text = f"{_percent(sizes, '.1f')} in {quantity}" if sizes else f"not known in {quantity}"
        parts.append(text + (f" (not known for {counted(lacking, 'row')})" if sizes and lacking else ""))
    return f"The mesh's error is {', '.join(parts)}."


def _each_quantity(fractions: Mapping[str, Sequence[float]], form: str) -> str:
    return ", ".join(f"{_percent(values, form)} in {name}" for name, values in fractions.items() if values)


def _percent(fractions: Iterable[float], form: str) -> str:
    return f"{span((100 * each for each in fractions), form)} %"
