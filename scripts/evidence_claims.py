"""The committed saw-tooth results beside the formulas of Singh and Singh 2017. Nothing is solved here."""

import csv
import math
from statistics import fmean

import pandas as pd
from evidence_tables import REYNOLDS, Solver, published, table
from sawtooth import FOLDER, LEAST_RE, POWER, QUADRATIC

from cfdsah.fitting import fit
from cfdsah.post.performance import thpp

RESULTS = FOLDER / "results.csv"
GEOMETRY = ("P_e", "theta", "e_D")
CENTRE = (16, 45, 0.043)
_TERMS = ("Re", "P/e", "(ln P/e)²", "e/D", "θ")
_ESTIMATES = ("Nu_corrected", "f_corrected")

Row = dict[str, float]


def _rows() -> list[Row]:
    """With Singh's formulas, and with ratios on his baselines."""
    rows = []
    with RESULTS.open(encoding="utf-8", newline="") as file:
        for stored in csv.DictReader(file):
            assert stored["status"] == "converged"
            inputs = {key: float(stored[key]) for key in ("Re", *GEOMETRY)}
            row = inputs | {key: float(stored[key]) for key in ("Nu_wetted", "Nu", "f", *_ESTIMATES)}
            smooth = (
                published("dittus-boelter-0.024", "Nu", Re=row["Re"]),
                published("modified-blasius", "f", Re=row["Re"]),
            )
            Nu, f = (published("singh-2017", quantity, **inputs) for quantity in ("Nu", "f"))
            wetted = row["Nu_wetted"] * row["Nu_corrected"] / row["Nu"]
            rows.append(
                row
                | {"estimated Nu": wetted, "estimated f": row["f_corrected"]}
                | {"estimated THPP": thpp(wetted, row["f_corrected"], *smooth)}
                | {"formula Nu": Nu, "formula f": f, "formula THPP": thpp(Nu, f, *smooth)}
                | {"wetted THPP": thpp(row["Nu_wetted"], row["f"], *smooth)}
            )
    return rows


def _where(row: Row) -> str:
    return f"Re {row['Re']:g}, P/e {row['P_e']:g}, {row['theta']:g}°, e/D {row['e_D']:g}"


def _others_at_centre(row: Row, varied: str) -> bool:
    return all(row[key] == usual for key, usual in zip(GEOMETRY, CENTRE, strict=True) if key != varied)


def matrix(_: Solver) -> str:
    rows = _rows()
    columns = {
        "Nu_wetted": ".1f", "estimated Nu": ".1f", "formula Nu": ".1f",
        "f": ".4f", "estimated f": ".4f", "formula f": ".4f",
        "wetted THPP": ".2f", "estimated THPP": ".2f", "formula THPP": ".2f",
    }  # fmt: skip
    labels = {"P_e": "P/e {:g}", "theta": "{:g}°", "e_D": "e/D {:g}"}
    lines = {
        key: sorted((row for row in rows if _others_at_centre(row, key)), key=lambda row: row[key])
        for key in GEOMETRY
    }
    at_9000 = [
        [labels[key].format(row[key]), *(format(row[name], form) for name, form in columns.items())]
        for key, line in lines.items()
        for row in line
        if row["Re"] == 9000
    ]
    peaks = [
        [
            f"{key} of the largest `{quantity}`",
            *(
                f"{max((row for row in line if row['Re'] == Re), key=lambda row: row[quantity])[key]:g}"
                for Re in REYNOLDS
            ),
        ]
        for key, line in lines.items()
        if key != "e_D"
        for quantity in ("Nu_wetted", "f")
    ]
    return "\n\n".join(
        [
            table(["At Re 9000", *(name if " " in name else f"`{name}`" for name in columns)], at_9000),
            table(["Re", *map(str, REYNOLDS)], peaks),
        ]
    )


def correlations(_: Solver) -> str:
    rows = _rows()
    coefficients: list[list[str]] = [
        ["Nu, Singh", "0.017", "0.847", "0.485", "-0.098", "0.132", "0.002", "0.972", "", ""],
        ["f, Singh", "0.033", "-0.101", "0.738", "-0.178", "0.124", "0.030", "0.392", "", ""],
    ]
    estimates = pd.read_csv(RESULTS).query(f"Re >= {LEAST_RE}")
    for words, source, ending in (("modelled", RESULTS, ""), ("best estimates", estimates, "_corrected")):
        for target in ("Nu_wetted", "Nu", "f"):
            found = fit(source, target + ending, power=POWER, quadratic=QUADRATIC).to_dict()
            power, square = found["power"], found["quadratic"]["P_e"]
            terms = power["Re"], power["P_e"], square, power["e_D"], power["theta"], found["r2"]
            error = f"± {100 * found['error']['mean']:.0f} %" if ending else ""
            numbers = f"{found['constant']:.4g}", *(f"{term:.3f}" for term in terms)
            coefficients.append(
                [f"`{target}`, {words}", *numbers, f"{100 * found['mean_deviation']:.1f} %", error]
            )

    gaps = []
    for ours, theirs in (("Nu_wetted", "formula Nu"), ("Nu", "formula Nu"), ("f", "formula f")):
        errors = [(row[ours] / row[theirs] - 1, _where(row)) for row in rows]
        means = (fmean(math.fabs(error) for error, _ in errors), fmean(error for error, _ in errors))
        ends = (f"{100 * error:+.0f} % ({where})" for error, where in (min(errors), max(errors)))
        gaps.append([f"`{ours}`", f"{100 * means[0]:.1f} %", f"{100 * means[1]:+.1f} %", *ends])
    return "\n\n".join(
        [
            table(["", "Constant", *_TERMS, "R²", "Mean deviation", "95 % error"], coefficients),
            table(["Modelled, against Singh's formula", "Mean size", "Bias", "Lowest", "Highest"], gaps),
        ]
    )
