"""`summary.json`: a finished run's solution, which a later run takes instead of solving again."""

import json
from dataclasses import asdict
from pathlib import Path

from cfdsah.base.digests import json_digest
from cfdsah.base.files import replace_file
from cfdsah.solution import Solution, solution_from_dict

SUMMARY = "summary.json"


def write_summary(folder: Path, solution: Solution, identity: str) -> None:
    record = {"format": 1, "identity": identity, **asdict(solution)}
    replace_file(folder / SUMMARY, json.dumps(record | {"checksum": json_digest(record)}, indent=1).encode())


def read_summary(folder: Path, identity: str | None = None) -> Solution | None:
    """None if it is missing, damaged, edited or another case's. The first summaries had no checksum."""
    try:
        record = json.loads((folder / SUMMARY).read_bytes())
        if record.pop("checksum", None) in (None, json_digest(record)) and identity in (
            None,
            record["identity"],
        ):
            return solution_from_dict(record)
    except (FileNotFoundError, IsADirectoryError, ValueError, LookupError, TypeError, AttributeError):
        pass
    return None
