"""A hash of the code that turns a case into numbers."""

import hashlib
from functools import cache
from pathlib import Path

from cfdsah.base.resources import resource


@cache
def source_fingerprint() -> str:
    """Changes when the solver, the case templates, the shapes or the mesher do."""
    package = Path(__file__).resolve().parents[1]
    sources = (
        (resource("solver"), ("**/*.C", "**/*.H")),
        (resource("templates") / "case", ("0/*", "constant/*", "system/**/*.j2", "macros.j2")),
        (package, ("mesh/**/*.py", "shapes/*.py", "foam/turbulence.py", "foam/write.py")),
    )
    digest = hashlib.sha256()
    for root, patterns in sources:
        for path in sorted(path for pattern in patterns for path in root.glob(pattern)):
            if "lnInclude" not in path.parts:
                digest.update(path.relative_to(root).as_posix().encode() + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:16]
