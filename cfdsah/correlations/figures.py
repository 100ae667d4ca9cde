"""What the plots of correlations share: colours, labels, and writing a file."""

import io
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from cfdsah.errors import InputError
from cfdsah.forwards import moved_names
from cfdsah.tables.write import write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
"""From Okabe and Ito's set for colour-blind readers."""
_FORMATS = ("png", "pdf", "svg")

__getattr__ = moved_names(__name__)


def figure_format(path: str | PathLike[str]) -> str:
    """The format that a file's name asks for, or an InputError."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError(f"{path}: the name of a plot must end in .png, .pdf or .svg.")
    return suffix


def save_figure(figure: "Figure", path: str | PathLike[str]) -> None:
    """Write the figure whole, or not at all."""
    content = io.BytesIO()
    figure.savefig(content, format=figure_format(path), dpi=150)
    write_bytes(path, content.getvalue())


def plain_label(text: str) -> str:
    """A user's name for matplotlib, which would read dollar signs as mathematics."""
    return text.replace("$", r"\$")
