"""A resolved flow's second moments, as profiles over the duct's height."""

import numpy as np

from cfdsah.solution.fields import Columns, Fields

_MOMENTS = {
    "UPrime2Mean": ("u'u'", "v'v'", "w'w'", "u'v'"),
    "UPrimeTPrimeMean": ("u'T'", "v'T'"),
    "TPrime2Mean": ("T'T'",),
}
"""The first components of each field. Those with one w cancel across a symmetric duct."""


def moment_profiles(fields: Fields) -> Columns:
    """`y` of each layer of cells, and each moment's mean over the air in that layer, in SI units.

    Raises LookupError if the fields hold no moments.
    """
    if not fields.lattice:
        raise LookupError("only a resolved case has second moments")
    layer, edges = np.nonzero(fields.lattice.air)[0], fields.lattice.y
    counts = np.bincount(layer, minlength=len(edges) - 1)
    profiles = {"y": ((edges[1:] + edges[:-1]) / 2)[counts > 0]}
    for field, names in _MOMENTS.items():
        for name, values in zip(names, fields.values[field].reshape(len(layer), -1).T, strict=False):
            profiles[name] = np.bincount(layer, values, len(counts))[counts > 0] / counts[counts > 0]
    return profiles
