"""The declared revision of the resolved method, and a hash of its exact source."""

from functools import cache
from pathlib import Path

from cfdsah.base.digests import source_digest
from cfdsah.study.case import Case

REVISION = "resolved-3"
"""Any new text makes every stored result of this solver stale, so change it when results move, and only then.

`tests/resolved/test_revision.py` pins results to it.
"""
LONG_BOX, FITTED, STEEP = "long-1", "ends-1", "steep-1"
"""These are added where the box is lengthened for its vortices, where the grid is fitted to the elements'
ends, and where steep ribs get longer cells."""
REVISIONS = (
    "resolved-3+long-1+steep-1", "resolved-3+steep-1", "resolved-3+long-1+ends-1", "resolved-3+ends-1",
    "resolved-3+long-1", "resolved-3", "resolved-2", "resolved-1+rolls-1", "resolved-1",
)  # fmt: skip
"""All that may have solved a stored result, the latest first."""


def revision_of(case: Case) -> str:
    from cfdsah.resolved.setup.box import sides_of_box
    from cfdsah.resolved.setup.problem import Problem

    problem = Problem(case)
    is_lengthened = sides_of_box(problem) != sides_of_box(problem, for_vortices=False)
    added = {LONG_BOX: is_lengthened, FITTED: problem.has_ends, STEEP: problem.has_steep_ribs}
    return "+".join([REVISION, *(name for name, applies in added.items() if applies)])


@cache
def source_fingerprint() -> str:
    """Changes with any edit of this package or of the shapes."""
    package = Path(__file__).resolve().parent
    paths = sorted([*package.rglob("*.py"), *package.rglob("*.cu"), *package.parent.glob("shapes/*.py")])
    return source_digest((path.name, path) for path in paths)
