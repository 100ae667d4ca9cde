"""How people name a case: by a label, by its place in a family of drawings, and in millimetres.

None of these decides a result. A drawing is a parameter that is no number or word: points, paths or a file.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from numbers import Real
from typing import Any, cast

from cfdsah.base.errors import InputError
from cfdsah.base.fields import per_class
from cfdsah.shapes import Roughness, Shape, Stl
from cfdsah.study.case import Case
from cfdsah.study.record import case_name, name_parts

IN_MM = {"e_mm": "e_D", "P_mm": "P_e"}
"""The keys that a study file may give in place of a ratio."""
_LONGEST = 60
_TAKEN = re.compile(
    r"(?i)(?:Nu|f|THPP)(?:_.*)?|.*_(?:mm|plus|max|error|time|imbalance)|case|rib|Re|Pr|label|status|note|wall"
    r"|prandtl|turbulence|cells|iterations|seconds|coefficients|basis|settings"
)


def checked_label(label: object) -> str:
    """On one line. A number will do."""
    text = f"{label:.12g}" if _is_number(label) else label
    if not isinstance(text, str):
        raise InputError('label must be text in quotes, such as "blunt", or a list of such texts.')
    text = " ".join(text.split())
    # Matplotlib leaves such a name out of a legend.
    if len(text) > _LONGEST or not text.isprintable() or text.startswith("_"):
        raise InputError(f"a label has up to {_LONGEST} printable characters, and does not start with _.")
    return text


def checked_family(family: object, kind: type[Shape]) -> dict[str, float]:
    """One member's numbers. Each name becomes a column, so it must be new."""
    if not isinstance(family, Mapping) or not all(map(_is_number, family.values())):
        raise InputError("family needs a name and finite numbers, as in family = { thickness = [0.4, 0.5] }.")
    for name in map(str, family):
        if not re.fullmatch(r"[A-Za-z]\w{0,29}", name, re.ASCII):
            raise InputError("a name in family has up to 30 plain letters, digits and _, and a letter first.")
        if _TAKEN.fullmatch(name) or name.lower() in (each.name.lower() for each in fields(kind)):
            raise InputError(f"family: {name} is a column of the results already. Choose another name.")
    return {name: float(value) for name, value in family.items()}


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and abs(cast(float, value)) < 1e100


@per_class
def file_keys(kind: type) -> tuple[str, ...]:
    """The parameters of a shape that name files."""
    return tuple(each.name for each in fields(kind) if each.metadata.get("file"))


def drawings_of(shape: Shape) -> dict[str, Any]:
    files = file_keys(type(shape))
    return {name: v for name, v in vars(shape).items() if isinstance(v, tuple) or name in files}


def ratios_of(given: Mapping[str, Any], diameter: float) -> dict[str, Any]:
    """A shape's parameters, from keys that may be in mm. Rounding makes 2 mm in 50 the case of e_D = 0.04."""
    values = dict(given)
    if "e_mm" in given:
        values["e_D"] = float(f"{values.pop('e_mm') / (1000 * diameter):.12g}")
    if "P_mm" in given:
        e_mm = given.get("e_mm") or 1000 * diameter * given["e_D"]
        values["P_e"] = float(f"{values.pop('P_mm') / e_mm:.12g}") if e_mm else math.inf
    return {name: value for name, value in values.items() if name not in IN_MM}


def millimetres_of(case: Case) -> dict[str, float]:
    """`e_mm` and `P_mm`, however they were given."""
    if not isinstance(shape := case.shape, Roughness):
        return {}
    sizes = {"e_mm": shape.height(case.duct), "P_mm": shape.pitch(case.duct)}
    return {name: float(f"{1000 * size:.10g}") for name, size in sizes.items()}


def row_names(cases: Sequence[Case], plain: Sequence[str] = ()) -> list[str]:
    """Such as `polygon_blunt_Re9000_P16mm_e2mm`. Cases that those would confuse keep their `plain` names.

    The rows of one flow under several turbulence models end in the model's name.
    """
    names = [_row_name(case) for case in cases]
    if len({case.model.turbulence for case in cases}) > 1:
        stems = [name or case_name(case) for name, case in zip(names, cases, strict=True)]
        models = Counter(stem for stem, _ in {*zip(stems, (c.model.turbulence for c in cases), strict=True)})
        names = [
            f"{stem}_{case.model.turbulence}" if models[stem] > 1 else name
            for name, stem, case in zip(names, stems, cases, strict=True)
        ]
    plain = plain or [case_name(case) for case in cases]
    # The runs of one row on several grids differ in the ends of their plain names.
    ends = (own.partition(case_name(case))[2] for own, case in zip(plain, cases, strict=True))
    names = [name and name + end for name, end in zip(names, ends, strict=True)]
    uses = Counter([*names, *plain])
    return [name if name and uses[name] == 1 else own for name, own in zip(names, plain, strict=True)]


def _row_name(case: Case) -> str:
    """Empty where `case_name` says it all."""
    files = file_keys(type(case.shape))
    if not (case.label or case.family or case.in_mm or files):
        return ""
    parts, parameters = name_parts(case), case.shape.parameters()
    parts |= {IN_MM[key]: f"{key[0]}{millimetres_of(case)[key]:g}mm" for key in case.in_mm}
    parts |= {key: parameters[key].rsplit(".", 1)[0] for key in files}
    if case.label or case.family:
        parts |= dict.fromkeys(drawings_of(case.shape), "")
    rib, *others = parts.values()
    numbers = (f"{name.replace('_', '')}{value:g}" for name, value in case.family.items())
    name = "_".join(filter(None, (rib, case.label, *others, *numbers)))
    return re.sub(r"[^A-Za-z0-9_.-]+", "-", name).replace("_-", "_").replace("-_", "_")[:120]


def readings_of(cases: Iterable[Case]) -> list[str]:
    """What was understood of each STL file, at each size."""
    drawn = dict.fromkeys((case.shape, case.duct) for case in cases if isinstance(case.shape, Stl))
    return list(dict.fromkeys(shape.understood(duct) for shape, duct in drawn))
