"""What `--accuracy` made of new families, against a resolved run of each row. Nothing is solved here.

Beside each study file lie two tables of that trial: its `results.csv`, and that of its `verify/`.
"""

from collections import Counter

import numpy as np
import pandas as pd
import resolved_runs as runs
from evidence_tables import Solver, table

from cfdsah.estimate.prior import atlas_prior
from cfdsah.estimate.rows import logarithms
from cfdsah.validation.atlas import run_in

_PLACES = {"Nu": 0, "f": 2}
_SWEPT = ["Re", "P_e", "e_D"]


def _trial(name: str) -> dict[str, str]:
    rows, made = (pd.read_csv(runs.NEW_FAMILIES / f"{name}{part}.csv") for part in ("", "-runs"))
    made = made.query("status == 'converged'")
    grids = Counter(made["resolution"])
    closer = made.loc[made["resolution"] != "coarse", _SWEPT].drop_duplicates()
    errors, bands = [], []
    for case, row in zip(runs.TRIALS[name], rows.to_dict("records"), strict=True):
        is_other = not (closer == [row[each] for each in _SWEPT]).all(axis=1).any()
        if is_other and (run := run_in(runs.RECORDS, case, runs.ATLAS.smooth)):
            truth = logarithms(run.performance) - atlas_prior().grids.bias(run)
            errors += [np.log(row[f"{each}_corrected"]) - truth[place] for each, place in _PLACES.items()]
            bands += [np.log1p(row[f"{each}_band"]) for each in _PLACES]
    sizes = np.abs(errors)
    return {
        "resolved runs": ", ".join(f"{count} `{grid}`" for grid, count in grids.items()),
        "their CPU minutes": f"{made['seconds'].sum() / 60:.0f}",
        "the widest band that is left": f"{100 * rows[['Nu_band', 'f_band']].to_numpy().max():.1f} %",
        "rows with a run at `medium` or finer": f"{len(closer)} of {len(rows)}",
        "the other rows' Nu and f: inside their bands": f"{(sizes <= bands).sum()} of {len(sizes)}",
        "mean and largest error": f"{100 * sizes.mean():.1f} and {100 * sizes.max():.1f} %",
    }


def trials(_: Solver) -> str:
    found = {name: _trial(name) for name in runs.TRIALS}
    labels = next(iter(found.values()))
    return table(["", *found], [[label, *(each[label] for each in found.values())] for label in labels])
