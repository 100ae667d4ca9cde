"""What the atlas teaches, as `cases/atlas/correction.json` holds it."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass

from cfdsah.estimate.pairs import INPUTS
from cfdsah.estimate.reach import Seen
from cfdsah.post.performance import Performance
from cfdsah.study.case import Case

FORMAT = 1
QUANTITIES = ("Nu", "Nu_isothermal", "f")


@dataclass(frozen=True)
class Trend:
    """The logarithm of resolved over modelled: a constant for each family, and slopes that they share."""

    offsets: Mapping[str, float]
    slopes: Mapping[str, float]
    """By the names of `INPUTS`."""

    def at(self, case: Case, row: Performance) -> float:
        steps = (slope * INPUTS[name](case, row) for name, slope in self.slopes.items())
        return self.offsets[case.shape.name] + sum(steps)


@dataclass(frozen=True)
class Bias:
    """The error of rough cases, or in smooth ones. Half-widths are of 95 % intervals, in logarithms."""

    trends: Mapping[str, Trend]
    """By quantity; and so for the others, which also have THPP."""
    bands: Mapping[str, float]
    """From the errors of held-out geometries."""
    spreads: Mapping[str, float]
    """How far the ratio strays from its mean within a family."""


@dataclass(frozen=True)
class Learnt:
    """The whole correction."""

    modelled_revision: str
    resolved_revision: str
    rough: Bias
    smooth: Bias
    seen: Mapping[str, Seen]

    def to_json(self) -> str:
        """Rounded, so that the last digits of a linear solve do not show."""
        rounded = json.loads(json.dumps(asdict(self)), parse_float=lambda text: round(float(text), 6))
        return json.dumps({"format": FORMAT, **rounded}, indent=1) + "\n"

    @classmethod
    def from_json(cls, text: str) -> "Learnt":
        record = json.loads(text)
        assert record.pop("format") == FORMAT
        for name in ("rough", "smooth"):
            trends = {quantity: Trend(**each) for quantity, each in record[name].pop("trends").items()}
            record[name] = Bias(trends, **record[name])
        return cls(**record)
