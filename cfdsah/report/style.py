"""The look that the report's figures share, and how one is saved and put on the page."""

import base64
import contextlib
import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from cfdsah.correlations.figures import COLOURS as _FIRST_COLOURS
from cfdsah.tables.write import write_bytes

WIDTH = 7.2
"""Inches: the text of a page."""
COLOURS = (*_FIRST_COLOURS, "#56B4E9", "#000000")
"""Okabe and Ito's set for colour-blind readers, less its yellow, which vanishes on white."""
MARKERS = "os^DvPX"
GREY = "#666666"

_SETTINGS: dict[str, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    # Users' names must not be read as mathematics.
    "text.parse_math": False,
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Picture:
    """A figure on the page."""

    stem: str
    """The name of its PDF and PNG files."""
    caption: str
    source: str
    """The image as a data address."""
    width: int
    height: int


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Draw and save within this, whatever the user's own matplotlib settings are."""
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def power_of_ten(value: float, _position: object = None) -> str:
    """A label for a tick of a logarithmic axis."""
    return "10" + str(round(math.log10(value))).translate(_RAISED)


def legend_above(axes: Axes) -> None:
    """In one row, where it hides no curve."""
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=7, borderpad=0, handlelength=1.5, columnspacing=0.9
    )


def save(figure: Figure, folder: Path, name: str, caption: str, *, of_one_case: bool = False) -> Picture:
    """Write the figure as PDF and PNG, and give a lighter copy for the page.

    Some journals refuse Type 3 fonts, but TrueType takes half a second to embed: too long for every case.
    """
    dpi, font_type = (210, 3) if of_one_case else (300, 42)
    stem = re.sub(r"[^A-Za-z0-9_.+-]+", "_", name).lstrip(".")[:200]
    figure.set_dpi(dpi)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombytes("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba())).convert("RGB")
    png, pdf, webp = io.BytesIO(), io.BytesIO(), io.BytesIO()
    image.save(png, "png", dpi=(dpi, dpi), compress_level=2)
    image.save(webp, "webp", quality=70, method=2)
    figure.set_layout_engine("none")
    with matplotlib.rc_context({"pdf.fonttype": font_type}):
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    write_bytes(folder / f"{stem}.png", png.getvalue())
    write_bytes(folder / f"{stem}.pdf", pdf.getvalue())
    source = "data:image/webp;base64," + base64.b64encode(webp.getvalue()).decode()
    return Picture(stem, caption, source, *image.size)
