"""All that the rest of cfdsah asks of a solver."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Protocol

from cfdsah.solution.contents import Contents, Edit
from cfdsah.solution.result import Solution
from cfdsah.study.case import Case

if TYPE_CHECKING:
    from cfdsah.solution.fields import Absorber, Fields, History


@dataclass(frozen=True)
class Cost:
    """What a case will take, estimated without solving it."""

    cells: int
    seconds: float
    """On one core, or on the card."""
    memory: int
    """Bytes."""
    card_share: float = 0.0
    """Of a card's memory; 0 for a case that needs no card."""


class Solver(Protocol):
    """Turns one case into one solution, in a folder of its own."""

    is_immersed: ClassVar[bool]
    """Whether its cells are a `Lattice` that the absorber cuts through, rather than a fitted mesh."""
    is_unsteady: ClassVar[bool]
    """Whether it advances in time, so that its results are means and have a sampling error."""

    def revision(self, case: Case) -> str:
        """Names the case's method. It is part of a result's identity, so it changes only when results do."""

    def versions(self) -> dict[str, str]:
        """For the record: `source`, a hash of the exact code, and the version of each program used."""

    def lack(self, case: Case) -> str:
        """What of the geometry it cannot take at any size, as the subject of a sentence; or nothing."""

    def check(self, case: Case) -> None:
        """Raise InputError, with the remedy, if the case cannot be solved on this machine."""

    def cost(self, case: Case) -> Cost:
        """Of a case that has passed `check`."""

    def write(self, case: Case, folder: Path) -> None:
        """Fill an empty folder with what `solve` starts from. The folder may be moved afterwards."""

    def solve(self, case: Case, folder: Path, cores: int) -> Solution:
        """Solve, or go on from the last checkpoint. A full disk raises OSError, and the folder resumes."""

    def running_means(self, folder: Path) -> str:
        """A line on how a long solve stands, if the solver tells."""

    def share_done(self, case: Case, folder: Path) -> float:
        """Of the estimated cost of a solve that is under way; 0 if the solver cannot tell."""

    @property
    def summary_file(self) -> str:
        """Where a solved folder has its result. This and the next names are within the folder."""

    def input_files(self, folder: Path) -> list[str]:
        """The files that are there now, and decide the result or look as if they did."""

    def output_files(self, folder: Path) -> list[str]:
        """The final fields that are there now."""

    def discard_fields(self, folder: Path) -> None:
        """Delete a converged case's mesh and fields, and nothing that a user has added."""

    def contents(self, folder: Path, name: str) -> Contents:
        """Of such a file, without what a user may edit. Raises OSError or ValueError if it is damaged."""

    def holds(self, case: Case, folder: Path, solution: Solution) -> bool:
        """Whether the summary file is readable, and tells of this solution."""

    def settings_for(self, edit: Edit) -> list[str]:
        """The settings of a study file that do what an edit seems to be after."""

    def read_fields(self, case: Case, folder: Path) -> "Fields":
        """Raises OSError, LookupError or ValueError if files are missing or damaged, as the next two do."""

    def read_absorber(self, case: Case, folder: Path) -> "Absorber": ...

    def read_history(self, case: Case, folder: Path) -> "History": ...
