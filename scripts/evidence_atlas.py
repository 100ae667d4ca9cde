"""The atlas's rows, the correction's errors on held-out geometries, and the shares of three known gaps."""

import math
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import numpy as np
from evidence_physics import METAL
from evidence_tables import Solver, gap, published, sawtooth, table, value

from cfdsah.base.resources import resource
from cfdsah.estimate.learn import half_width, held_out
from cfdsah.estimate.pairs import Pair, known
from cfdsah.shapes import Circular, Smooth, V
from cfdsah.study import Case, Duct, Lengths, MeshSettings
from cfdsah.validation.atlas import Atlas

ATLAS = Atlas(resource("cases") / "atlas")
_all_pairs = cache(ATLAS.pairs)


def _pairs(smooth: bool) -> list[Pair]:
    return [pair for pair in _all_pairs() if isinstance(pair.case.shape, Smooth) == smooth]


def _errors(pair: Pair, *quantities: str) -> list[str]:
    return [gap(known(pair.modelled, each), known(pair.resolved, each), 0) for each in quantities]


def _resolved(pair: Pair) -> list[str]:
    row, sampling = pair.resolved, pair.sampling
    return [
        f"{row.Nu:.1f} ± {100 * sampling.temperature_difference:.1f} %",
        f"{row.f:#.3g} ± {100 * sampling.pressure_gradient:.1f} %",
    ]


def smooth(_: Solver) -> str:
    rows = [
        [
            f"{pair.case.Re:g}",
            *_resolved(pair),
            *_errors(pair, "Nu", "f"),
            gap(published("dittus-boelter", "Nu", Re=pair.case.Re), known(pair.resolved, "Nu"), 0),
        ]
        for pair in sorted(_pairs(smooth=True), key=lambda pair: pair.case.Re)
    ]
    return table(["Re", "Nu", "f", "Model's Nu", "Model's f", "Dittus-Boelter's Nu"], rows)


def rough(_: Solver) -> str:
    rows = []
    for pair in _pairs(smooth=False):
        shape = pair.case.shape
        own = shape.parameters()
        usual = type(shape)(P_e=own["P_e"], e_D=own["e_D"]).parameters()  # type: ignore[call-arg]
        others = [f"{name} {each}".removesuffix(".0") for name, each in own.items() if each != usual[name]]
        rows.append(
            [
                ", ".join([shape.name, *others]),
                *(f"{each:g}" for each in (pair.case.Re, own["P_e"], own["e_D"])),
                *_resolved(pair),
                f"{pair.resolved.THPP:.2f}",
                *_errors(pair, "Nu", "f", "THPP"),
            ]
        )
    return table(["Rib", "Re", "P/e", "e/D", "Nu", "f", "THPP", "Model's Nu", "f", "THPP"], rows)


def correction(_: Solver) -> str:
    learnt, rows = ATLAS.learn(), []
    for errors, is_smooth in zip(held_out(_all_pairs()), (False, True), strict=True):
        lesson, pairs = learnt.smooth if is_smooth else learnt.rough, _pairs(is_smooth)
        for name, each in errors.items():
            before = np.abs(np.expm1([-pair.log_ratio(name) for pair in pairs]))
            after, band = np.abs(np.expm1(each)), lesson.bands[name]
            inside = [abs(error) <= half_width(np.delete(each, row)) for row, error in enumerate(each)]
            rows.append(
                [
                    f"`{name}`" + ", smooth" * is_smooth,
                    *(f"{100 * size:.1f} %" for size in (before.mean(), after.mean(), after.max())),
                    f"± {100 * math.expm1(band):.0f} %",
                    f"{sum(inside)} of {len(each)}",
                ]
            )
    header = ["Quantity", "Mean error, as simulated", "Corrected", "Largest", "Band", "Inside"]
    return table(header, rows)


def constants(_: Solver) -> str:
    learnt, rows = ATLAS.learn(), []
    inputs = {"inverse_Re": "9000/Re", "e_plus": "ln(e⁺/30)", "analogy": "ln A", "P_e": "ln(P/e / 10)"}
    for name, trend in learnt.rough.trends.items():
        groups: dict[float, list[str]] = {}
        for family, offset in {**learnt.smooth.trends[name].offsets, **trend.offsets}.items():
            groups.setdefault(offset, []).append(family)
        rows.append([f"`{name}`", *(f"{each:+.3f}" for each in (*groups, *trend.slopes.values()))])
    return table(["", *map(", ".join, groups.values()), *(inputs[each] for each in trend.slopes)], rows)


def _entrance(solve: Solver, case: Case, quantity: str) -> float:
    """A rig's mean over a metre, against periodic flow on the same mesh."""
    mesh = MeshSettings("coarse", refinement=0.5 if isinstance(case.shape, V) else 1)
    periodic = replace(case, wall=METAL, mesh=mesh)
    rig = replace(periodic, duct=Duct(lengths=Lengths(entry=0.5, test=1.0, exit=0.2)))
    # A study may not ask for Vs in a developing duct, where only a mesh as rough as this one is affordable.
    with patch("cfdsah.mesh.limits._check_options"):
        results = solve([periodic, rig])
    return value(results[rig], quantity) / value(results[periodic], quantity)


def gaps(solve: Solver) -> str:
    papers = {
        "multiple V, Hans": ("hans-2009", Case(V(P_e=8, e_D=0.043, W_w=6), 10_000)),
        "wire, Gupta": ("gupta-1993", Case(Circular(P_e=10, e_D=0.04333), 9000)),
        "saw-tooth, Singh": ("singh-2017", sawtooth()),
    }
    inputs = {
        "hans-2009": ("P_e", "e_D", "W_w", "alpha"),
        "gupta-1993": ("e_D", "W_H"),
        "singh-2017": ("P_e", "e_D", "theta"),
    }
    pairs, rows = {pair.case: pair for pair in _all_pairs()}, []
    for label, (paper, case) in papers.items():
        is_rig, pair, own = paper != "singh-2017", pairs[case], case.shape.parameters() | {"W_H": 12}
        for name in ("Nu", "f"):
            theirs = published(paper, name, Re=case.Re, **{key: own[key] for key in inputs[paper]})
            usual = "Nu_wetted" if name == "Nu" and not is_rig else name
            metal = "Nu_isothermal" if name == "Nu" and is_rig else usual
            ours = known(pair.modelled, usual)
            steps = [
                known(pair.modelled, metal) / ours,
                math.exp(pair.log_ratio(metal)),
                _entrance(solve, case, name) if is_rig else 1,
            ]
            last = ours * math.prod(steps)
            cells = ["" if step == 1 else gap(step, 1, 0) for step in steps]
            rows.append([label, f"`{usual}`", gap(ours, theirs, 0), *cells, f"**{gap(last, theirs, 0)}**"])
    header = [
        "Against",
        "Quantity",
        "Gap by default",
        "Metal wall",
        "No model",
        "Entrance",
        "Gap that is left",
    ]
    return table(header, rows)
