"""Adding fits to a JSON file, which then stands in for a correlation's name."""

import json
from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path

from cfdsah.base.errors import InputError
from cfdsah.base.files import write_text
from cfdsah.correlations.plain import FORMAT, VERSION, other_rib, to_correlation
from cfdsah.correlations.saved import read_fits
from cfdsah.fitting.result import Fit


def save_fit(fit: Fit, path: str | PathLike[str]) -> list[str]:
    """Add the fit to a file, in place of an earlier one of the same target.

    Args:
        fit: What `fit` gave.
        path: A JSON file. One that is not a saved fit, or holds fits of another rib, is left as it is.

    Returns:
        The targets that the file now holds.
    """
    return save_fits([fit], path)[0]


def save_fits(
    fits: Sequence[Fit], path: str | PathLike[str], unasked: Collection[str] = ()
) -> tuple[list[str], list[str]]:
    """As `save_fit`, for all or none. Returns the file's targets, and those whose earlier fit was spared.

    A fit of an `unasked` target never replaces one that was asked for by name.
    """
    exists = Path(path).exists() and Path(path).stat().st_size > 0
    earlier = read_fits(path, "It is left as it is; save under another name.") if exists else []
    stored = {str(each.get("target")): each for each in earlier}
    spared = [name for name in unasked if name in stored and not stored[name].get("unasked")]
    for fit in fits:
        if other := other_rib(fit, earlier):
            raise InputError(f"{path} holds a fit of another rib ({other}). Save under another name.")
        if fit.target not in spared:
            stored[fit.target] = fit.to_dict() | ({"unasked": True} if fit.target in unasked else {})
    content = list(stored.values())
    to_correlation(content, str(path))
    write_text(path, json.dumps({"format": FORMAT, "version": VERSION, "fits": content}, indent=2) + "\n")
    return list(stored), spared
