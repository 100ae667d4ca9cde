"""A picture's pixels as the data beside it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cfdsah.report.fields.cuts import Cut
from cfdsah.report.figures.csv_data import Data

_COLUMNS = {
    "speed": "speed_m_s", "T": "T_K", "k": "k_m2_s2", "epsilon": "epsilon_m2_s3", "omega": "omega_1_s",
    "p": "p_Pa", "u": "u_m_s", "along": "u_m_s",
}  # fmt: skip
_SAMPLES = 50
"""Along a picture, in its data. The whole fields are in the case's export."""


def pixels_of(cuts: Sequence[Cut]) -> Data:
    """Evenly spread pixels of each picture, as its data. The pressure is about its mean, as drawn."""
    blocks = []
    for cut in cuts:
        rows, columns = next(iter(cut.fields.values())).shape
        step, up = max(1, columns // _SAMPLES), "xyz"[cut.axis]
        kept = (slice(step // 2, None, step),) * 2
        left, right, bottom, top = (1e3 * edge for edge in cut.extent)
        row, column = (index[kept] + 0.5 for index in np.indices((rows, columns)))
        block: dict[str, Any] = {
            "plane": cut.name,
            f"{cut.sideways}_mm": left + (right - left) * column / columns,
            f"{up}_mm": bottom + (top - bottom) * row / rows,
        }
        for index, axis in enumerate((cut.sideways, up) if cut.velocity.size else ()):
            block[f"{'uvw'['xyz'.index(axis)]}_m_s"] = cut.velocity[kept][..., index]
        for name, image in cut.fields.items():
            level = np.nanmean([each.fields[name] for each in cuts]) if name == "p" else 0
            block[_COLUMNS[name]] = image[kept] - level
        blocks.append(block)
    return blocks
