"""What `--accuracy` made of new families, against a resolved run of each row. Nothing is solved here.

Beside each study file lie two tables of that trial: its `results.csv`, and that of its `verify/`.
"""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import resolved_runs as runs
from evidence_tables import Solver, table

from cfdsah.estimate.corrector import estimate
from cfdsah.estimate.prior import atlas_prior
from cfdsah.estimate.process import Array
from cfdsah.estimate.rows import Row, logarithms
from cfdsah.post.performance import Performance
from cfdsah.study import Case
from cfdsah.validation.atlas import modelled_twin, run_in

_SWEPT = ["Re", "P_e", "e_D"]
_SIMULATED = ("Nu", "f", "Nu_smooth", "f_smooth", "Nu_isothermal")


def _from_atlas(case: Case, row: dict[Any, Any]) -> dict[str, Any]:
    """The estimates that the row has before its study resolves anything."""
    twin, simulated = modelled_twin(case), Performance("converged", **{n: row[n] for n in _SIMULATED})
    return vars(estimate(atlas_prior(), [Row(twin, simulated, (), Row(twin.baseline(), None))])[0][0])


def _judged(estimates: list[dict[Any, Any]], truths: Array) -> str:
    values = np.log([[row["Nu_corrected"], row["f_corrected"]] for row in estimates])
    bands, sizes = np.log1p([[row["Nu_band"], row["f_band"]] for row in estimates]), abs(values - truths)
    return f"{(sizes <= bands).sum()} of {sizes.size}; {100 * sizes.mean():.1f} and {100 * sizes.max():.1f} %"


def _trial(name: str) -> dict[str, str]:
    rows, made = (pd.read_csv(runs.NEW_FAMILIES / f"{name}{part}.csv") for part in ("", "-runs"))
    made = made.query("status == 'converged'")
    grids = sorted(Counter(made["resolution"]).items())
    closer = set(made.loc[made["resolution"] != "coarse", _SWEPT].itertuples(index=False))
    others = [
        (row, run)
        for case, row in zip(runs.TRIALS[name], rows.to_dict("records"), strict=True)
        if tuple(row[each] for each in _SWEPT) not in closer
        and (run := run_in(runs.RECORDS, case, runs.ATLAS.smooth))
    ]
    solved = np.array([logarithms(run.performance) for _, run in others])[:, [0, 2]]
    truths = solved - np.array([atlas_prior().grids.bias(run) for _, run in others])[:, [0, 2]]
    found = [row for row, _ in others]
    return {
        "resolved runs": ", ".join(f"{count} `{grid}`" for grid, count in grids),
        "rows with a run at `medium` or finer": f"{len(closer)} of {len(rows)}",
        "the widest band that is left": f"{100 * rows[['Nu_band', 'f_band']].to_numpy().max():.1f} %",
        "the estimates, against the runs less their bias": _judged(found, truths),
        "against the runs as they stand": _judged(found, solved),
        "the atlas alone, against the first": _judged(
            [_from_atlas(r.case, row) for row, r in others], truths
        ),
    }


def trials(_: Solver) -> str:
    found = {name: _trial(name) for name in runs.TRIALS}
    labels = next(iter(found.values()))
    return table(["", *found], [[label, *(each[label] for each in found.values())] for label in labels])
