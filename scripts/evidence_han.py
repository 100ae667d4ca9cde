"""Square ducts with ribs on two opposite walls, against the measurements of Han and his co-workers."""

import math

from evidence_tables import Solver, gap, table, value

from cfdsah.shapes import Inclined, Roughness, Square, V
from cfdsah.study import Case, Duct, MeshSettings, Wall
from cfdsah.sweep import run_study

_DUCT = Duct(width=0.0508, height=0.0508, side_walls=True, rough_walls=2)
_RE, _PRANDTL, _P_E, _E_D = 30_000, 0.71, 10, 0.0625
_FITS: dict[str, tuple[Roughness, float, float, float]] = {
    "90°": (Square(P_e=_P_E, e_D=_E_D), 3.18, 3.97, 0.28),
    "60°, inclined": (Inclined(P_e=_P_E, e_D=_E_D, alpha=60), 2.05, 1.52, 0.41),
    "45°, inclined": (Inclined(P_e=_P_E, e_D=_E_D, alpha=45), 3.05, 2.07, 0.36),
    "60°, V": (V(P_e=_P_E, e_D=_E_D, alpha=60, pointing="up"), 1.72, 1.35, 0.42),
    "45°, V": (V(P_e=_P_E, e_D=_E_D, alpha=45, pointing="up"), 2.04, 1.36, 0.43),
    "60°, Λ": (V(P_e=_P_E, e_D=_E_D, alpha=60, pointing="down"), 1.42, 1.59, 0.43),
}
"""Han, Zhang and Lee (1991), table 2: R, and the factor and the exponent of e+ in G."""
_RUNS = ((177, 3.23, 15.4), (325, 3.29, 17.5))
"""Han, Park and Lei (1984), at 90 degrees and e/D 0.063: e+, R and G."""


def _four_sided_friction(R: float, e_D: float) -> float:
    return 2 / (R - 2.5 * math.log(2 * e_D) - 2.5) ** 2


def _measured(R: float, G: float, e_D: float, Re: float) -> tuple[float, float]:
    """The ribbed walls' Nu and the duct's f, from the roughness functions of a square duct."""
    f = _four_sided_friction(R, e_D)
    stanton = f / 2 / (1 + (G - R) * math.sqrt(f / 2))
    return stanton * Re * _PRANDTL, (f + 0.046 * Re**-0.2) / 2


def measured_by_han(e_D: float, Re: float) -> tuple[float, float]:
    """The same for transverse ribs at P/e 10, by Han (1988). It holds from Re 8000."""
    R = 3.2
    return _measured(R, 3.7 * (e_D * Re * math.sqrt(_four_sided_friction(R, e_D) / 2)) ** 0.28, e_D, Re)


def han(solve: Solver) -> str:
    wanted: list[tuple[str, Roughness, float, tuple[float, float]]] = []
    for e_plus, R, G in _RUNS:
        Re = round(e_plus / 0.063 / math.sqrt(_four_sided_friction(R, 0.063) / 2), -2)
        wanted.append(("90° (1984)", Square(P_e=_P_E, e_D=0.063), Re, _measured(R, G, 0.063, Re)))
    for name, (shape, R, factor, exponent) in _FITS.items():
        G = factor * (_E_D * _RE * math.sqrt(_four_sided_friction(R, _E_D) / 2)) ** exponent
        wanted.append((name, shape, _RE, _measured(R, G, _E_D, _RE)))
    cases = [
        Case(shape, Re, _DUCT, mesh=MeshSettings("coarse"), wall=Wall("isothermal"))
        for _, shape, Re, _ in wanted
    ]
    results, rows = {each.case: each for each in run_study(cases, solve.folder).cases}, []
    for (name, _, Re, (Nu, f)), case in zip(wanted, cases, strict=True):
        if results[case].performance.status != "converged":
            rows.append([name, f"{Re:,.0f}", "did not converge", f"{Nu:.0f}", "", "", f"{f:.4f}", ""])
            continue
        ours = value(results[case], "Nu"), value(results[case], "f")
        rows.append(
            [
                name,
                f"{Re:,.0f}",
                f"{ours[0]:.0f}",
                f"{Nu:.0f}",
                gap(ours[0], Nu, 0),
                f"{ours[1]:.4f}",
                f"{f:.4f}",
                gap(ours[1], f, 0),
            ]
        )
    return table(["Ribs", "Re", "Nu", "Han", "Gap", "f", "Han", "Gap"], rows)
