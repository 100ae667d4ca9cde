"""A hash of the code that turns a case into numbers."""

from functools import cache
from pathlib import Path

from cfdsah.base.digests import source_digest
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
    return source_digest(
        (path.relative_to(root).as_posix(), path)
        for root, patterns in sources
        for path in sorted(path for pattern in patterns for path in root.glob(pattern))
        if "lnInclude" not in path.parts
    )
