"""The file that a command's `--plot` names."""

import io
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from cfdsah.base.errors import InputError
from cfdsah.base.files import write_bytes
from cfdsah.base.own_output import refuse_foreign
from cfdsah.base.plot_style import house_style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "pdf", "svg")
_CREATOR = "cfdsah --plot"
# The releases signed no plot. Their PNG files are known by matplotlib's name and 150 dots an inch.
_OWN = _CREATOR.encode() + rb"|Matplotlib version.{,99}pHYs\x00\x00\x17\x12"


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


@house_style(mathematics=True)
def save_figure(figure: "Figure", path: str | PathLike[str]) -> None:
    """Write the figure whole, or not at all."""
    content, kind = io.BytesIO(), figure_format(path)
    figure.savefig(
        content, format=kind, dpi=200, metadata={"Software" if kind == "png" else "Creator": _CREATOR}
    )
    write_bytes(path, content.getvalue())
