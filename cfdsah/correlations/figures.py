"""What the plots of correlations share: colours, labels, and writing a file."""

import io
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from cfdsah.base.errors import InputError
from cfdsah.base.files import write_bytes
from cfdsah.base.own_output import refuse_foreign
from cfdsah.forwards import moved_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
"""From Okabe and Ito's set for colour-blind readers."""
_FORMATS = ("png", "pdf", "svg")
_CREATOR = "cfdsah --plot"
# The releases signed no plot. Their PNG files are known by matplotlib's name and 150 dots an inch.
_OWN = _CREATOR.encode() + rb"|Matplotlib version.{,99}pHYs\x00\x00\x17\x12"

__getattr__ = moved_names(__name__)


def figure_format(path: str | PathLike[str]) -> str:
    """The format that a file's name asks for, or an InputError."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError(f"{path}: the name of a plot must end in .png, .pdf or .svg.")
    return suffix


def check_plot(path: Path | None) -> None:
    """Refuse a `--plot` that names no format, or a file that is not an earlier plot."""
    # A PDF file names its creator at its end.
    if path and not (
        figure_format(path) == "pdf" and path.is_file() and _CREATOR.encode() in path.read_bytes()
    ):
        refuse_foreign(path, "... --plot", _OWN)


def save_figure(figure: "Figure", path: str | PathLike[str]) -> None:
    """Write the figure whole, or not at all."""
    content, kind = io.BytesIO(), figure_format(path)
    figure.savefig(
        content, format=kind, dpi=150, metadata={"Software" if kind == "png" else "Creator": _CREATOR}
    )
    write_bytes(path, content.getvalue())


def plain_label(text: str) -> str:
    """A user's name for matplotlib, which would read dollar signs as mathematics."""
    return text.replace("$", r"\$")
