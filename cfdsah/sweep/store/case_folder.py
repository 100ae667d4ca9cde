"""A case's folder appears whole or not at all, and remembers its dictionaries, so that an edit shows."""

import hashlib
import secrets
import shutil
from pathlib import Path

from cfdsah.study.case import Case
from cfdsah.sweep.solvers import solver_for

_CHECKSUMS = "inputs.sha256"
_INPUTS = ("0/*", "constant/*", "system/*")
_REWRITTEN_BY_A_RUN = "decomposeParDict"


def ensure_case(case: Case, folder: Path) -> None:
    """Write the case, unless it is there: it may hold checkpoints."""
    if folder.exists():
        return
    draft = folder.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.mkdir()
        solver_for(case).write(case, draft)
        inputs = sorted(path for pattern in _INPUTS for path in draft.glob(pattern))
        lines = (
            f"{_checksum(path)}  {path.relative_to(draft)}\n"
            for path in inputs
            if path.is_file() and path.name != _REWRITTEN_BY_A_RUN
        )
        (draft / _CHECKSUMS).write_text("".join(lines), encoding="utf-8")
        draft.rename(folder)
    except OSError as error:
        if not folder.exists():  # else another process was quicker
            raise OSError(error.errno, error.strerror, str(folder)) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def edited_inputs(folder: Path) -> list[str]:
    """The dictionaries that are no longer as they were written."""
    if not (folder / _CHECKSUMS).exists():
        return []
    lines = (folder / _CHECKSUMS).read_text(encoding="utf-8", errors="replace").splitlines()
    pairs = (line.partition("  ")[::2] for line in lines)
    return [name for was, name in pairs if not (folder / name).is_file() or _checksum(folder / name) != was]


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
