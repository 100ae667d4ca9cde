"""All the warnings of a study, from its file and from its cases, as they are stored with its results."""

from collections.abc import Iterator, Sequence

from cfdsah.shapes import Smooth
from cfdsah.study.case import Case
from cfdsah.study.cautions import duct_cautions, model_cautions
from cfdsah.study.source import Source
from cfdsah.study.usual import Doubt, unusual
from cfdsah.study.weaknesses import weaknesses_of


def study_warnings(
    cases: Sequence[Case], said: Sequence[str] = (), file: str = "", text: str = ""
) -> tuple[str, ...]:
    """`said` holds what the reader of the study file found; `file` and `text` are that file's name and text.

    No warning keeps the file's folder, which belongs to one machine.
    """
    source = Source(file, text)
    found = [each[max(each.rfind(f"{file}, "), 0) :] if file else each for each in said]
    for table, key, doubt in _doubts(cases):
        # A duct under a millimetre is outside the usual range too, and one warning says it.
        if any(each.endswith(doubt) or (key and f": {key} = " in each and table == "duct") for each in found):
            continue
        place = file if table == "sweep" else source.place(table, key)
        found.append(f"{place}: {doubt}" if file else doubt)
    return (*found, *weaknesses_of(cases))


def repeats(note: str, warnings: Sequence[str]) -> bool:
    """Whether a row's note only says again what one of the study's warnings says."""
    return any(each.endswith(note.removeprefix("warning: ")) for each in warnings)


def _doubts(cases: Sequence[Case]) -> Iterator[Doubt]:
    for duct in dict.fromkeys(case.duct for case in cases):
        yield from (Doubt("duct", "", text) for text in duct_cautions(duct, ("width_mm", "height_mm")))
    by_model: dict[str, list[Case]] = {}
    for case in cases:
        by_model.setdefault(case.model.turbulence, []).append(case)
    for own in by_model.values():
        rough = any(not isinstance(case.shape, Smooth) for case in own)
        for text in model_cautions(own[0].model, {case.Re for case in own}, rough):
            yield Doubt("model", "turbulence", text)
    yield from unusual(cases)
