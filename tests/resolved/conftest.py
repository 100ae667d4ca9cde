"""Cases for the resolved solver."""

import math

import pytest

from cfdsah.shapes import Smooth
from cfdsah.study import Case, Duct, MeshSettings, Model, SolverSettings, Wall


@pytest.fixture(scope="session")
def resolved():
    """`resolved(shape, Re, ...)` is a case in a plane channel. Keywords go to the settings that have them."""

    def make(shape=None, Re=500, **given):
        keys = {"width": math.inf, **given}
        duct, mesh, solver, wall = (
            kind(**{name: keys.pop(name) for name in list(keys) if name in kind.__dataclass_fields__})
            for kind in (Duct, MeshSettings, SolverSettings, Wall)
        )
        assert not keys
        return Case(shape or Smooth(), Re, duct, model=Model("resolved"), mesh=mesh, solver=solver, wall=wall)

    return make


@pytest.fixture(scope="session")
def tiny(resolved):
    """A turbulent flow over ribs, on a grid far too coarse for its numbers to mean anything."""
    from cfdsah.shapes import Square

    def make(**given):
        keys = {"resolution": "coarse", "refinement": 0.6, "box": 0.5, "sampling_error": 0.3}
        return resolved(Square(P_e=8, e_D=0.08), 5000, **keys | given)

    return make
