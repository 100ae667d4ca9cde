"""One simulation of a study, and its identity."""

from dataclasses import dataclass, field
from typing import Any

from cfdsah.base.digests import json_digest
from cfdsah.foam.solver import seconds_for
from cfdsah.study import Case, case_from_dict, case_name, case_to_dict
from cfdsah.study.record import deciding_settings, fits_format_1
from cfdsah.sweep.store.own_shapes import case_with_own_shape, describe_own_shape

SMOOTH_TABLE = "smooth-table-"
"""With a digest, the source of a baseline that is read off that table."""
_CELLS_PER_RANK = 500
"""With fewer, the ranks spend their time talking."""


@dataclass
class Job:
    """A case as it is stored."""

    key: str
    """Names its folder, lock and result: NAME-HASH-LIMIT. The hash covers all that decides the answer.

    The iteration limit stands apart because it can only cut the answer short.
    """
    settings: dict[str, Any]
    own_shape: dict[str, Any] | None
    cells: int
    """Estimated."""
    source: str
    """The declared revision of the method that is to solve it."""
    _case: Case | None = field(default=None, repr=False, compare=False)
    seconds: float | None = None
    """Estimated, on one core; None if it follows from the cells, as in format 1."""

    @classmethod
    def of(cls, case: Case, cells: int, source: str, seconds: float | None = None) -> "Job":
        settings, own_shape = case_to_dict(case), describe_own_shape(case)
        identity = json_digest([deciding_settings(settings), own_shape, source])[:12]
        key = f"{case_name(case)}-{identity}-{settings['solver']['max_iterations']}"
        return cls(
            key, settings, own_shape, cells, source, case, None if seconds == seconds_for(cells) else seconds
        )

    @property
    def case(self) -> Case:
        if self._case is None:
            own = self.own_shape
            self._case = case_with_own_shape(self.settings, own) if own else case_from_dict(self.settings)
        return self._case

    @property
    def is_read_off(self) -> bool:
        """Whether the table of smooth ducts gives its result, so that nothing is solved."""
        return self.source.startswith(SMOOTH_TABLE)

    @property
    def cost(self) -> float:
        """Rough seconds on one core, or on the card."""
        return self.seconds or seconds_for(self.cells)

    @property
    def format(self) -> int:
        """The format of the files that hold this case."""
        return 1 if fits_format_1(self.settings) else 2

    def ranks(self, asked: int) -> int:
        """How many cores the case gets: MPI ranks, or a resolved case's own threads."""
        if self.case.is_resolved:
            return 1 if self.case.is_on_card else self.case.solver.threads
        return max(1, min(asked, self.cells // _CELLS_PER_RANK))

    def to_dict(self) -> dict[str, Any]:
        left_out = ("_case",) if self.seconds else ("_case", "seconds")
        return {name: value for name, value in vars(self).items() if name not in left_out}


def without_limit(key: str) -> str:
    """What the keys of cases that differ only in their iteration limit share."""
    return key.rpartition("-")[0]
