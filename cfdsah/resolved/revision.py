"""The declared revision of the resolved method, and a hash of its exact source."""

import hashlib
from functools import cache
from pathlib import Path

REVISION = "resolved-2"
"""Any new text makes every stored result of this solver stale, so change it when results move, and only then.

`tests/resolved/test_revision.py` pins results to it.
"""


@cache
def source_fingerprint() -> str:
    """Changes with any edit of this package or of the shapes."""
    package = Path(__file__).resolve().parent
    digest = hashlib.sha256()
    for path in sorted([*package.rglob("*.py"), *package.parent.glob("shapes/*.py")]):
        digest.update(path.name.encode() + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:16]
