"""The declared revision of the resolved method, and a hash of its exact source."""

from functools import cache
from pathlib import Path

from cfdsah.base.digests import source_digest

REVISION = "resolved-3"
"""Any new text makes every stored result of this solver stale, so change it when results move, and only then.

`tests/resolved/test_revision.py` pins results to it.
"""


@cache
def source_fingerprint() -> str:
    """Changes with any edit of this package or of the shapes."""
    package = Path(__file__).resolve().parent
    paths = sorted([*package.rglob("*.py"), *package.rglob("*.cu"), *package.parent.glob("shapes/*.py")])
    return source_digest((path.name, path) for path in paths)
