"""What is believed before a study has resolved anything, as `cases/atlas/estimator.json` holds it."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from cfdsah.base.digests import digest
from cfdsah.base.resources import resource
from cfdsah.estimate.grids import GridErrors
from cfdsah.estimate.process import Array, Kernel, Places, Seen
from cfdsah.estimate.smooth import SmoothTable

FILE, FORMAT = "estimator.json", 1
_METHOD = "estimator-3"
"""Change it when the code moves an estimate."""


@dataclass(frozen=True, eq=False)
class Prior:
    """The atlas's rows, and what was learnt from them and from the solver's own long runs."""

    smooth: SmoothTable
    grids: GridErrors
    kernel: Kernel
    flows: Array
    """Foretells the modelled traits of an unsolved row, from 1 and its other traits."""
    atlas: Seen
    models: Mapping[str, float]
    """The root mean square of the error of each turbulence model, as a logarithm."""

    @cached_property
    def name(self) -> str:
        return f"{_METHOD}-{digest(self.to_json())[:8]}"

    def to_json(self) -> str:
        """Rounded, so that the last digits of a linear solve do not show."""
        text = json.dumps({"format": FORMAT, **asdict(self)}, default=np.ndarray.tolist)
        parts = json.loads(text, parse_float=lambda number: round(float(number), 5) + 0.0).items()
        return "{\n" + ",\n".join(f'"{name}": {json.dumps(part)}' for name, part in parts) + "\n}\n"

    @classmethod
    def from_json(cls, text: str) -> "Prior":
        record = json.loads(text)
        assert record["format"] == FORMAT

        def arrays(name: str) -> dict[str, Any]:
            return {
                key: np.array(each) if isinstance(each, list) else each for key, each in record[name].items()
            }

        places, values, noise = record["atlas"]
        return cls(
            SmoothTable(**arrays("smooth")), GridErrors.from_record(record["grids"]),
            Kernel(**arrays("kernel")), np.array(record["flows"]),
            Seen(Places(*map(np.array, places)), np.array(values), np.array(noise)), record["models"],
        )  # fmt: skip


@cache
def atlas_prior() -> Prior:
    """The one that comes with cfdsah."""
    return Prior.from_json((resource("cases") / "atlas" / FILE).read_text(encoding="utf-8"))
