"""A case as a name, and as plain data for JSON."""

import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from cfdsah.base.digests import digest
from cfdsah.base.errors import InputError
from cfdsah.base.fields import declarations, omitted_defaults
from cfdsah.shapes import SHAPES, Stl
from cfdsah.study.case import Case
from cfdsah.study.settings import Air, Duct, Lengths, MeshSettings, Model, SolverSettings, Wall

NAMING = ("label", "family", "in_mm")
"""The fields of a case that only name it."""
_LONGEST_NAME = 100
_PLAIN_WALL = Wall()
_TABLES = {"duct": Duct, "model": Model, "mesh": MeshSettings, "solver": SolverSettings}
_IDLE = {"checkpoint_seconds", "max_iterations", "threads", "max_hours", "keep", "device"}
_RESOLVED_ONLY = {"box", "sampling_error", "seed"}
_MODELLED_ONLY = {"turbulent_prandtl", "rib_position", "tolerance"}
_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]")


def case_name(case: Case) -> str:
    """A name such as `square_Re9000_Pe10_eD0.043`, safe for OpenFOAM and for any file system.

    It holds Re and each shape parameter that is not at its default, so the cases of a study all differ.
    """
    name = "_".join(name_parts(case).values())
    if len(name) > _LONGEST_NAME or _UNSAFE.search(name):
        return f"{_UNSAFE.sub('-', name)[: _LONGEST_NAME - 9]}_{digest(name)[:8]}"
    return name


def name_parts(case: Case) -> dict[str, str]:
    """The words of a case's name, by their keys."""
    parts = {"rib": case.shape.name, "Re": f"Re{_spell(case.Re)}"}
    for parameter in fields(case.shape):
        if (value := getattr(case.shape, parameter.name)) != parameter.default:
            parts[parameter.name] = parameter.name.replace("_", "") + _spell(value)
    return parts


def case_to_dict(case: Case) -> dict[str, Any]:
    """Everything in the case, in SI units, as strict JSON can hold it.

    Equal cases give equal JSON, but for how they are named.
    Settings that format 1 lacked are left out at their defaults, so that its cases keep their identity.
    """
    duct = _plain(case.duct)
    if duct["width"] == float("inf"):
        duct["width"] = "inf"
    duct["lengths"] = _plain(case.duct.lengths) if case.duct.lengths else None
    naming = {"label": case.label, "family": dict(case.family), "in_mm": list(case.in_mm)}
    return {
        "rib": case.shape.name,
        "shape": _plain(case.shape),
        "Re": _canonical(case.Re),
        "duct": duct,
        "air": _plain(case.air),
        "model": _plain(case.model),
        "mesh": _plain(case.mesh),
        "solver": _plain(case.solver),
        **({"wall": _plain(case.wall)} if case.wall != _PLAIN_WALL else {}),
        **({"reading": case.shape.revision(case.duct)} if isinstance(case.shape, Stl) else {}),
        **{key: value for key, value in naming.items() if value},
    }


def deciding_settings(record: Mapping[str, Any]) -> dict[str, Any]:
    """A record of `case_to_dict` without the settings that cannot change a converged result."""
    idle = _IDLE | (_MODELLED_ONLY if record["model"]["turbulence"] == "resolved" else _RESOLVED_ONLY)
    tables = {
        name: {k: v for k, v in record[name].items() if k not in idle} for name in ("model", "mesh", "solver")
    }
    # The first reading of STL files was not recorded, and its cases keep their identity.
    return {k: v for k, v in record.items() if k not in NAMING and (k, v) != ("reading", 1)} | tables


def fits_format_1(record: Mapping[str, Any]) -> bool:
    """Whether a release that knows only format 1 would read this record of `case_to_dict` rightly."""
    later = any(name in record[table] for table, kind in _TABLES.items() for name in omitted_defaults(kind))
    return not (later or "wall" in record or record["model"]["turbulence"] == "resolved")


def case_from_dict(record: Mapping[str, Any]) -> Case:
    """The inverse of `case_to_dict`. Settings that the record lacks take their defaults."""
    if record["rib"] not in SHAPES:
        raise InputError(
            f"this case has the shape {record['rib']!r}, which is not known here. "
            "Import the module that defines it, or upgrade cfdsah."
        )
    duct = dict(record["duct"])
    duct["width"] = float(duct["width"])
    duct["lengths"] = _restore(Lengths, duct["lengths"]) if duct.get("lengths") else None
    return Case(
        shape=_restore(SHAPES[record["rib"]], record["shape"]),
        Re=float(record["Re"]),
        duct=_restore(Duct, duct),
        air=_restore(Air, record["air"]),
        model=_restore(Model, record["model"]),
        mesh=_restore(MeshSettings, record["mesh"]),
        solver=_restore(SolverSettings, record["solver"]),
        wall=_restore(Wall, record["wall"]) if "wall" in record else _PLAIN_WALL,
        **{key: as_tuples(record[key]) for key in NAMING if key in record},
    )


def as_tuples(value: Any) -> Any:
    """The value with every list made a tuple, as frozen records need."""
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value


def _restore(kind: Any, values: Mapping[str, Any]) -> Any:
    known = kind.__dataclass_fields__
    if unknown := values.keys() - known.keys():
        raise InputError(
            f"this case sets {', '.join(sorted(unknown))}, which a later release wrote. Upgrade cfdsah."
        )
    return kind(
        **{
            key: float(value)
            if type(value) is int and known[key].type in (float, "float", float | None)
            else as_tuples(value)
            for key, value in values.items()
        }
    )


def _plain(record: Any) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in declarations(type(record))}
    omitted = omitted_defaults(type(record))
    return {name: _canonical(x) for name, x in values.items() if name not in omitted or x != omitted[name]}


def _canonical(value: Any) -> Any:
    """9000 and 9000.0 are one value, and must have one spelling wherever a case is hashed."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(value)
    if isinstance(value, tuple | list):
        return [_canonical(item) for item in value]
    # NumPy's scalars, which a notebook's loops hand out.
    return _canonical(value.item()) if hasattr(value, "item") else value


def _spell(value: object) -> str:
    value = _canonical(value)
    if isinstance(value, list):
        return "-" + digest(repr(value))[:8]
    return f"-{value}".lower() if isinstance(value, str | bool) else str(value)
