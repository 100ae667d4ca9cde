"""The declared revision of the resolved method, and a hash of its exact source."""

import hashlib
from functools import cache
from pathlib import Path

from cfdsah.study.case import Case

REVISION = "resolved-1"
"""Any new text makes every stored result of this solver stale, so change it when results move, and only then.

`tests/resolved/test_revision.py` pins results to it.
"""
FREE_ROLLS = "rolls-1"
"""The same for flows with free rolls alone, whose box has a rule of its own. It is added to `REVISION`."""


def revision_of(case: Case) -> str:
    from cfdsah.resolved.problem import Problem  # which loads NumPy

    return f"{REVISION}+{FREE_ROLLS}" if Problem(case).has_free_rolls else REVISION


@cache
def source_fingerprint() -> str:
    """Changes with any edit of this package or of the shapes."""
    package = Path(__file__).resolve().parent
    digest = hashlib.sha256()
    for path in sorted([*package.glob("*.py"), *package.parent.glob("study/shapes/*.py")]):
        digest.update(path.name.encode() + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:16]
