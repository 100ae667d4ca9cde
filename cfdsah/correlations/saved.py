"""Saved fits: JSON files that stand in for a correlation's name."""

import json
from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from cfdsah.correlations.fitting.plain import FORMAT, REMEDY, VERSION, coefficients, other_rib, to_correlation
from cfdsah.correlations.fitting.result import Fit
from cfdsah.correlations.record import Correlation
from cfdsah.errors import InputError
from cfdsah.tables.text import read_text
from cfdsah.tables.write import write_text

__all__ = [
    "FORMAT",
    "VERSION",
    "coefficients",
    "load_fit",
    "other_rib",
    "save_fit",
    "save_fits",
    "to_correlation",
]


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
    earlier = _read(path, "It is left as it is; save under another name.") if exists else []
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


def load_fit(path: str | PathLike[str]) -> Correlation:
    """A file from `save_fit`, or the output of `cfdsah fit --json`, as a record."""
    return to_correlation(_read(path, REMEDY), str(path))


def _read(path: str | PathLike[str], remedy: str) -> list[dict[str, Any]]:
    text = read_text(path)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{path} is not a saved fit, or is cut off. {remedy}")
    if content.get("version") != VERSION:
        raise InputError(
            f"{path} has format version {content.get('version')}, not {VERSION}. Upgrade cfdsah."
        )
    fits = content.get("fits", [content])
    if not isinstance(fits, list) or not all(isinstance(each, dict) for each in fits):
        raise InputError(f'{path} is a damaged fit: "fits" is not a list of fits. {remedy}')
    return fits
