"""What `--accuracy` made of new families, against a resolved run of each row. Nothing is solved here.

Beside each study file lie two tables of that trial: its `results.csv`, and that of its `verify/`.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import resolved_runs as runs
from evidence_tables import Solver, table

from cfdsah.estimate.corrector import estimate
from cfdsah.estimate.prior import atlas_prior
from cfdsah.estimate.rows import Row, Run, logarithms
from cfdsah.post.performance import Performance
from cfdsah.study import Case
from cfdsah.validation.atlas import modelled_twin, run_in

_SWEPT = ["Re", "P_e", "e_D"]
_SIMULATED = ("Nu", "f", "Nu_smooth", "f_smooth", "Nu_isothermal")


def _from_atlas(case: Case, row: dict[Any, Any]) -> dict[str, Any]:
    """The estimates that the row has before its study resolves anything."""
    twin, simulated = modelled_twin(case), Performance("converged", **{n: row[n] for n in _SIMULATED})
    return vars(estimate(atlas_prior(), [Row(twin, simulated, (), Row(twin.baseline(), None))])[0][0])


def _judged(pairs: list[tuple[dict[Any, Any], Run]], less_bias: bool = True) -> str:
    """Rows of estimates, each with a run of that row."""
    if not pairs:
        return "not solved"
    values = np.log([[row["Nu_corrected"], row["f_corrected"]] for row, _ in pairs])
    bands = np.log1p([[row["Nu_band"], row["f_band"]] for row, _ in pairs])
    truths = [logarithms(run.performance) - less_bias * atlas_prior().grids.bias(run) for _, run in pairs]
    errors = values - np.array(truths)[:, [0, 2]]
    inside = f"{(abs(errors) <= bands).sum()} of {errors.size}"
    return f"{inside}; {100 * errors.min():+z.0f} to {100 * errors.max():+z.0f} %"


def _trial(name: str) -> dict[str, str]:
    rows, made = (pd.read_csv(runs.NEW_FAMILIES / f"{name}{part}.csv") for part in ("", "-runs"))
    made, estimates = made.query("status == 'converged'"), rows.to_dict("records")
    grids = sorted(Counter(made["resolution"]).items())
    closer = set(made.loc[made["resolution"] != "coarse", _SWEPT].itertuples(index=False))

    def solved(cases: Iterable[tuple[int, Case]]) -> list[tuple[dict[Any, Any], Run]]:
        found = ((estimates[row], run_in(runs.RECORDS, case, runs.ATLAS.smooth)) for row, case in cases)
        return [(row, run) for row, run in found if run]

    everything = solved(enumerate(runs.TRIALS[name]))
    others = [(row, run) for row, run in everything if tuple(row[each] for each in _SWEPT) not in closer]
    return {
        "resolved runs": ", ".join(f"{count} `{grid}`" for grid, count in grids),
        "rows with a run at `medium` or finer": f"{len(closer)} of {len(rows)}",
        "the widest band that is left": f"{100 * rows[['Nu_band', 'f_band']].to_numpy().max():.1f} %",
        "**the estimates, against the other rows' runs**": _judged(others),
        "the same, with the grid's bias left in those runs": _judged(others, less_bias=False),
        "against runs at `fine`": _judged(solved(runs.FINER[name].items())),
        "the atlas alone, with no run of the study": _judged(
            [(_from_atlas(r.case, w), r) for w, r in others]
        ),
    }


def trials(_: Solver) -> str:
    found = {name: _trial(name) for name in runs.TRIALS}
    labels = next(iter(found.values()))
    return table(["", *found], [[label, *(each[label] for each in found.values())] for label in labels])
