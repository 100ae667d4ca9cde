"""A test rig's readings to Re, h, Nu, f and THPP."""

from cfdsah.rig.reduction import Reduction, reduce_rig

__all__ = ["Reduction", "reduce_rig"]
