"""The look of every figure."""

import contextlib
import itertools
from collections.abc import Iterator
from typing import Any

WIDTH = 7.2
"""Inches: the text of a page."""
COLUMN = 3.5
"""Inches: one of a journal's two columns."""
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's set for colour-blind readers, less its yellow, which vanishes on white."""
MARKERS = "os^DvPX"
GREY = "#666666"

_SETTINGS: dict[str, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "figure.labelsize": 8,
    "figure.titlesize": 9,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
}


@contextlib.contextmanager
def house_style(*, mathematics: bool = False) -> Iterator[None]:
    """Draw and save within this, whatever the user's own matplotlib settings are. It also decorates.

    With `mathematics`, dollar signs enclose formulas, and a user's name must pass through `plain_label`.
    """
    import matplotlib.style

    with matplotlib.style.context(["default", _SETTINGS, {"text.parse_math": mathematics}]):
        yield


def looks() -> Iterator[tuple[str, str]]:
    """Colours with markers, in pairs that all differ."""
    for turn, index in itertools.product(range(len(MARKERS)), range(len(COLOURS))):
        yield COLOURS[index], MARKERS[(index + 3 * turn) % len(MARKERS)]


def plain_label(text: str) -> str:
    """A user's name for matplotlib, which would read dollar signs as mathematics."""
    return text.replace("$", r"\$")
