"""The gaps that the default model is known to have. Each may stay, but must not grow."""

from dataclasses import replace

from cfdsah.validation import bands
from cfdsah.validation.comparison import Comparison

SLACK = 0.01
"""Of the reference: room for another compiler or OpenFOAM, which move results far less."""
KNOWN = {
    (bands.GNIELINSKI, "Nu, Re 3000"): 0.431,
    (bands.GNIELINSKI, "Nu, Re 6000"): 0.181,
    (bands.GNIELINSKI, "Nu, Re 9000"): 0.129,
    (bands.GNIELINSKI, "Nu, Re 12000"): 0.105,
    (bands.LOW_BLASIUS, "f, Re 3000"): 0.263,
    (bands.LOW_BLASIUS, "f, Re 6000"): 0.121,
    (bands.DNS, "f, Re 11171"): 0.102,
    (bands.DNS, "f, Re 27527"): 0.047,
    (bands.NU_RATIOS, "circular, highest"): 0.144,
    (bands.NU_RATIOS, "sawtooth, highest"): -0.294,
}
"""The deviations that cfdsah itself gives. They guard against change, and say nothing of accuracy."""


def with_limits(comparison: Comparison) -> Comparison:
    """A comparison that is only shown may reach its band or its known gap, and no further."""
    if comparison.band.decides:
        return comparison
    known, width = KNOWN.get((comparison.band, comparison.quantity), 0.0), comparison.band.width
    return replace(comparison, limits=(min(known, -width) - SLACK, max(known, width) + SLACK))
