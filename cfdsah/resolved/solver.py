"""The resolved solver as a solver of cases. Each method imports what it needs: only solving loads Numba."""

import json
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from cfdsah.resolved import revision
from cfdsah.resolved.run import result
from cfdsah.solution import Cost, Solution
from cfdsah.solution.contents import Contents, Edit
from cfdsah.study.case import Case

if TYPE_CHECKING:
    from cfdsah.solution.fields import Absorber, Fields, History

_GRID, _FIELDS = "grid.json", "fields.npz"
_SIZES = ("length", "width", "nx", "nz", "modules", "y")


class ResolvedSolver:
    """Meets `cfdsah.solution.Solver`."""

    is_immersed: ClassVar[bool] = True
    is_unsteady: ClassVar[bool] = True

    def revision(self, case: Case) -> str:
        return revision.revision_of(case)

    def versions(self) -> dict[str, str]:
        return {"source": revision.source_fingerprint(), "numba": metadata.version("numba")}

    def lack(self, case: Case) -> str:
        return ""

    def check(self, case: Case) -> None:
        from cfdsah.resolved.setup.cost import check_case

        check_case(case)

    def cost(self, case: Case) -> Cost:
        from cfdsah.resolved.setup.cost import cost_of

        return cost_of(case)

    def write(self, case: Case, folder: Path) -> None:
        """`grid.json` is for the reader alone: the solver works from the case."""
        from cfdsah.resolved.setup.ends import fitted_grid
        from cfdsah.resolved.setup.problem import Problem

        grid = fitted_grid(Problem(case))
        described = {"format": 1, "unit": "duct heights", **vars(grid), "y": grid.y.tolist()}
        kept = ("format", "unit", *_SIZES, "shift")
        (folder / _GRID).write_text(
            json.dumps({name: described[name] for name in kept}) + "\n", encoding="utf-8"
        )

    def solve(self, case: Case, folder: Path, cores: int) -> Solution:
        from cfdsah.resolved.gpu.agreement import check_card
        from cfdsah.resolved.run.solve import solve_case

        if case.solver.device == "gpu":
            check_card()
        return solve_case(case, folder, cores)

    def running_means(self, folder: Path) -> str:
        from cfdsah.resolved.run.history import read_progress

        return read_progress(folder)

    def share_done(self, case: Case, folder: Path) -> float:
        from cfdsah.resolved.run.history import read_history
        from cfdsah.resolved.setup.cost import share_done

        try:
            return share_done(case, read_history(folder)["grid"].tolist())
        except (OSError, ValueError, KeyError):  # the first samples are not written yet, or are damaged
            return 0.0

    @property
    def summary_file(self) -> str:
        return result.SUMMARY

    def input_files(self, folder: Path) -> list[str]:
        return [_GRID] * (folder / _GRID).exists()

    def output_files(self, folder: Path) -> list[str]:
        return [_FIELDS] * (folder / _FIELDS).exists()

    def discard_fields(self, folder: Path) -> None:
        (folder / _FIELDS).unlink(missing_ok=True)

    def contents(self, folder: Path, name: str) -> Contents:
        import numpy as np

        from cfdsah.resolved.run.checkpoints import checksum_of, read_arrays

        if name != _GRID:
            return {key: (checksum_of({key: each}), 0, 0) for key, each in read_arrays(folder / name).items()}
        try:
            stored = json.loads((folder / name).read_bytes())
            sizes = {key: np.array(stored[key], float).ravel() for key in _SIZES}
        except (LookupError, TypeError):
            raise ValueError(f"{name} is damaged") from None
        sums = {key: float(each @ np.arange(1, len(each) + 1)) for key, each in sizes.items()}
        return {key: (str(len(sizes[key])), total, 1e-9 * abs(total)) for key, total in sums.items()}

    def holds(self, case: Case, folder: Path, solution: Solution) -> bool:
        stored = result.read_summary(folder)
        return stored is not None and stored.measurements == solution.measurements

    def settings_for(self, edit: Edit) -> list[str]:
        return ["[mesh] resolution, refinement or box"] * (edit.file == _GRID)

    def read_fields(self, case: Case, folder: Path) -> "Fields":
        from cfdsah.resolved.run.fields import read_fields

        return read_fields(case, folder)

    def read_absorber(self, case: Case, folder: Path) -> "Absorber":
        from cfdsah.resolved.run.fields import read_absorber

        return read_absorber(folder)

    def read_history(self, case: Case, folder: Path) -> "History":
        from cfdsah.resolved.run.history import read_history
        from cfdsah.solution.fields import History

        return History(read_history(folder), {})
