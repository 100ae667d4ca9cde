"""The samples of a run: what each holds, and the answers that follow from them."""

from dataclasses import dataclass

import numpy as np

from cfdsah.resolved.setup.grid import Array

RUNG, STEPS, UNREST, FLOW_RATE, STORED_HEAT, GRADIENT, WALLS = range(7)
"""The columns of a sample. At its end: which grid it was on, its steps, how much the flow changed during it,
the flow rate, and the heat in the air. Then its means over time: -dp/dx, and for each wall the rise of the
air's temperature and T_w - T_b."""


@dataclass(frozen=True, eq=False)
class Answers:
    """Of a run of samples: -dp/dx, then for each wall T_w - T_b over the heat."""

    means: Array
    series: Array
    """(answers, samples): each sample's share of the answer, which is 1 on average."""


def answers_of(samples: Array) -> Answers:
    """A ratio of two means varies as the difference of their shares."""
    values = samples[:, GRADIENT:].T
    means = values.mean(axis=1)
    shares = values / means[:, None]
    series = np.vstack([shares[0], 1 + shares[2::2] - shares[1::2]])
    return Answers(np.concatenate([means[:1], means[2::2] / means[1::2]]), series)
