"""Readings that contradict each other, and results that no duct would give."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from cfdsah.correlations.formula import Array
from cfdsah.rig.channels import FLOWS
from cfdsah.rig.equations import mean_air
from cfdsah.rig.readings import Readings, where
from cfdsah.rig.sensors import lone_faults
from cfdsah.study.cautions import LAMINAR_BELOW
from cfdsah.tables.table import Column, Table, list_rows, report_rows


def check_rows(readings: Readings, v: Mapping[str, Array]) -> None:
    """Refuse the runs in which no heat could have passed from the plate to the air."""
    T_air, table = mean_air(v), readings.table
    rules = {
        "the outlet is not warmer than the inlet": (v["T_out"] <= v["T_in"], ("T_out", "T_in")),
        "the plate is not warmer than the air": (v["T_plate"] <= T_air, ("T_plate", "T_out", "T_air")),
        "T_air, the mean in the duct, is not between the inlet and the outlet": (
            (v["T_out"] > v["T_in"]) & ((T_air <= v["T_in"]) | (T_air >= v["T_out"])),
            ("T_air",),
        ),
    }
    if "orifice" in v:
        rules["the orifice is not smaller than the pipe"] = v["orifice"] >= v["pipe"], ("orifice", "pipe")
    faults = [
        (table.rows[place], f"{cause} ({'; '.join(filter(None, map(readings.headers, names)))})")
        for cause, (broken, names) in rules.items()
        for place in np.flatnonzero(broken)
    ]
    if faults:
        raise report_rows(table.source, faults, "Check these sensors and their units, or remove these rows.")


def lone_doubts(readings: Readings, values: Mapping[str, Array], sure: Collection[Column]) -> Iterator[str]:
    """A constant or a trusted sensor is above doubt."""
    exempt = [
        name for name, group in readings.channels.items() if any(group[0].column is each for each in sure)
    ]
    for name, rows, cause in lone_faults(values, next(each for each in FLOWS if each in values), exempt):
        if rows.any():
            yield (
                f"{readings.headers(name)} {cause}. That is so {where(readings.table, rows)}, and it is used."
            )


def odd_results(table: Table, results: Mapping[str, Array]) -> list[str]:
    """A warning for each kind, with its rows."""
    Nu_ratio, f_ratio = results["Nu"] / results["Nu_smooth"], results["f"] / results["f_smooth"]
    doubts = {
        f"Re is below {LAMINAR_BELOW}, where the turbulent baseline of THPP does not hold": (
            results["Re"] < LAMINAR_BELOW
        ),
        "Nu is under half or over ten times a smooth duct's; check the units": (Nu_ratio < 0.5)
        | (Nu_ratio > 10),
        "f is under half or over 20 times a smooth duct's; check the units": (f_ratio < 0.5) | (f_ratio > 20),
        "Nu or f is uncertain by over 20 %, where a first-order estimate is rough": (
            np.maximum(results["Nu_uncertainty"], results["f_uncertainty"]) > 0.2
        ),
    }
    rows = np.array(table.rows)
    return [
        f"In {list_rows(rows[where].tolist())}, {doubt}." for doubt, where in doubts.items() if where.any()
    ]
