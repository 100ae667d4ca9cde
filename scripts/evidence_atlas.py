"""The model's error in the atlas, and that of the estimates on rows that had no part in making them."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from evidence_tables import Solver, gap, published, table

from cfdsah.base.resources import resource
from cfdsah.estimate import learn
from cfdsah.estimate.prior import atlas_prior
from cfdsah.estimate.process import Array
from cfdsah.estimate.rows import Row, known
from cfdsah.estimate.traits import TRAITS, UNITS
from cfdsah.validation.atlas import Atlas
from cfdsah.validation.held_out import NAMES, misses, own_errors, unseen

ATLAS = Atlas(resource("cases") / "atlas")
_rows = cache(ATLAS.rough_rows)


def smooth(_: Solver) -> str:
    rows = []
    for row in ATLAS.smooth_rows:
        (run,), simulated = row.runs, row.simulated
        assert simulated
        errors = [gap(known(simulated, name), known(run.performance, name), 0) for name in ("Nu", "f")]
        law = gap(published("dittus-boelter", "Nu", Re=row.case.Re), known(run.performance, "Nu"), 0)
        Nu = f"{run.performance.Nu:.1f} ± {100 * run.sampling.temperature_difference:.1f} %"
        f = f"{run.performance.f:#.3g} ± {100 * run.sampling.pressure_gradient:.1f} %"
        rows.append([f"{row.case.Re:g}" + ", laminar" * (not run.sampling.turbulent), Nu, f, *errors, law])
    return table(["Re", "Nu", "f", "Model's Nu", "Model's f", "Dittus-Boelter's Nu"], rows)


def _span(values: Sequence[float], form: str, unit: str = "") -> str:
    return " to ".join(dict.fromkeys(format(each, form) for each in (min(values), max(values)))) + unit


def _model_errors(rows: Sequence[Row], name: str) -> list[float]:
    return [
        known(row.simulated, name) / known(row.runs[0].performance, name) - 1 for row in rows if row.simulated
    ]


def rough(_: Solver) -> str:
    families: dict[str, list[Row]] = {}
    for row in _rows():
        families.setdefault(row.case.shape.name, []).append(row)
    rows = [
        [
            f"`{name}`",
            str(len(own)),
            _span([row.case.Re for row in own], "g"),
            _span([known(row.runs[0].performance, "THPP") for row in own], ".2f"),
            *(
                _span([100 * each for each in _model_errors(own, q)], "+z.0f", " %")
                for q in ("Nu", "f", "THPP")
            ),
        ]
        for name, own in families.items()
    ]
    return table(["Family", "Rows", "Re", "Resolved THPP", "Model's Nu", "Model's f", "Model's THPP"], rows)


def _judged(rows: Sequence[Row], errors: Array, bands: Array) -> str:
    lines, wider = [], np.hypot(bands, own_errors(atlas_prior(), rows))
    for name, own, band, both in zip(NAMES, abs(errors), bands, wider, strict=True):
        sizes = np.abs(_model_errors(rows, name)).mean(), np.expm1(own).mean(), np.expm1(own).max()
        shown = (f"{100 * each:.1f} %" for each in sizes)
        lines.append(
            [
                f"`{name}`",
                *shown,
                f"± {100 * np.expm1(np.median(band)):.0f} %",
                f"{(own <= band).sum()} of {len(own)}",
                str((own <= both).sum()),
            ]
        )
    header = ["Quantity", "Mean error, as simulated", "Estimated", "Largest", "Median band"]
    return table([*header, "Inside", "With the run's error"], lines)


def families(_: Solver) -> str:
    return _judged(_rows(), *unseen(ATLAS, _rows(), learn.families(_rows())))


def set_aside(_: Solver) -> str:
    rows = ATLAS.rough_rows(set_aside=True)
    return _judged(rows, *misses(atlas_prior(), rows))


def geometries(_: Solver) -> str:
    shapes = [row.case.shape for row in _rows()]
    groups = (
        [index for index, each in enumerate(shapes) if each == shape] for shape in dict.fromkeys(shapes)
    )
    return _judged(_rows(), *unseen(ATLAS, _rows(), groups))


def lengths(_: Solver) -> str:
    prior, rows = ATLAS.learn(_rows()), []
    for (meaning, *__), own in zip(TRAITS.values(), (prior.kernel.lengths * UNITS).T, strict=True):
        is_logarithm = meaning.startswith("ln ")
        sizes = (
            f"a factor of {math.exp(x):.2g}"
            if is_logarithm and x < 4.5
            else "any"
            if is_logarithm
            else f"{x:.2g}"
            for x in own
        )
        rows.append([meaning.removeprefix("ln ").removeprefix("of "), *sizes])
    return table(["Trait", "Broad wave", "Narrow wave"], rows)
