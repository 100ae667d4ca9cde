"""Results are identified by the method's declared revision, so they must not move while it stands.

If this fails, either the change is a mistake, or it needs a new `REVISION` and new values under that name.
For the shapes in plan view, a new `PLAN_MESHER` is enough.
The values under the first revision were made by release 0.1.0, which had the default wall alone.
"""

import math

import pytest

from cfdsah import sweep
from cfdsah.foam.revision import REVISION
from cfdsah.shapes import Arc, Circular, Dimple, Pattern, RibGroove, Sawtooth, Smooth, Square, V
from cfdsah.study import Case, Duct, Lengths, MeshSettings, Model, Wall

COARSE = MeshSettings("coarse")
ROUGH = MeshSettings("coarse", 0.5)
IN_PLAN = MeshSettings("coarse", 0.6)
GLUED = Wall("conducting", plate_conductivity=15, rib_conductivity=0.2, contact_resistance=0.001)
RIB = {"P_e": 8, "e_D": 0.04}
KINDS = {
    "laminar": Case(Smooth(), 500, Duct(width=math.inf), model=Model("laminar"), mesh=COARSE),
    "square": Case(Square(**RIB), 9000, mesh=COARSE),
    "wire": Case(Circular(**RIB), 9000, mesh=COARSE),
    "saw-tooth": Case(Sawtooth(**RIB), 5000, mesh=COARSE),
    "v": Case(V(**RIB, W_w=10), 5000, mesh=MeshSettings("coarse", 0.7)),
    "dimple": Case(Dimple(**RIB), 5000, mesh=MeshSettings("coarse", 0.7)),
    "side walls": Case(Smooth(), 9000, Duct(side_walls=True), mesh=COARSE),
    "developing": Case(Smooth(), 9000, Duct(lengths=Lengths(0.05, 0.1, 0.05)), mesh=COARSE),
    "stock model": Case(Smooth(), 9000, model=Model("k-omega-sst"), mesh=COARSE),
    "ribs unheated": Case(Square(**RIB), 9000, mesh=COARSE, wall=Wall(heated_ribs=False)),
    "isothermal": Case(Square(**RIB), 9000, mesh=COARSE, wall=Wall("isothermal")),
    "bare isothermal plate": Case(Square(**RIB), 9000, mesh=COARSE, wall=Wall("isothermal", False)),
    "isothermal, developing": Case(
        Square(**RIB), 5000, Duct(lengths=Lengths(0.02, 0.05, 0.02)), mesh=ROUGH, wall=Wall("isothermal")
    ),
    "glued plastic wire": Case(Circular(**RIB), 9000, mesh=COARSE, wall=GLUED),
    "plastic dimple": Case(Dimple(**RIB), 5000, mesh=ROUGH, wall=Wall("conducting", plate_conductivity=0.2)),
    "slanted bars": Case(Pattern(P_e=5, e_D=0.04, span=5, paths=[[(0, 0), (2, 2.5)]]), 5000, mesh=IN_PLAN),
    "arcs of wire": Case(Arc(**RIB, W_w=12, section="circular"), 5000, mesh=IN_PLAN),
    "rib and groove": Case(RibGroove(**RIB), 9000, mesh=COARSE),
    "two walls": Case(Square(**RIB), 9000, Duct(rough_walls=2, opposite="staggered"), mesh=COARSE),
}
PINNED = {
    "a975792b46509d3e": {
        "laminar": ("smooth_Re500-90b6f79837c6-4000", 128, 5.38288, 0.0478835),
        "square": ("square_Re9000_Pe8_eD0.04-5bbadaf2c1cb-4000", 1634, 49.0968, 0.0263344),
        "wire": ("circular_Re9000_Pe8_eD0.04-2e571d328442-4000", 2496, 48.0483, 0.0259898),
        "saw-tooth": ("sawtooth_Re5000_Pe8_eD0.04-fe8f8fc9d4d7-4000", 17892, 25.0614, 0.0175971),
        "v": ("v_Re5000_Pe8_eD0.04_Ww10-9c7e350d9a52-4000", 9971, 49.0226, 0.0391828),
        "dimple": ("dimple_Re5000_Pe8_eD0.04-8503ce9b962c-4000", 6048, 21.2765, 0.012402),
        "side walls": ("smooth_Re9000-5930ea5ee223-4000", 4800, 30.9056, 0.00928143),
        "developing": ("smooth_Re9000-487e32c9b23c-4000", 1360, 51.5441, 0.0131359),
        "stock model": ("smooth_Re9000-4dc344749c05-4000", 160, 25.3879, 0.00819646),
        "ribs unheated": ("square_Re9000_Pe8_eD0.04-be7247f5822d-4000", 1634, 42.424, 0.0263344),
        "isothermal": ("square_Re9000_Pe8_eD0.04-70f162dc8459-4000", 1634, 56.7405, 0.0263344),
        "bare isothermal plate": ("square_Re9000_Pe8_eD0.04-4c7b173937dd-4000", 1634, 42.4124, 0.0263344),
        "isothermal, developing": ("square_Re5000_Pe8_eD0.04-20d812c54739-4000", 1282, 51.1505, 0.0681936),
        "glued plastic wire": ("circular_Re9000_Pe8_eD0.04-6be86451c663-4000", 2496, 48.5046, 0.0259898),
        "plastic dimple": ("dimple_Re5000_Pe8_eD0.04-7e818c449d66-4000", 1680, 20.5555, 0.0125512),
        "slanted bars": (
            "pattern_Re5000_Pe5_eD0.04_paths-b0289333_span5-e444b22df299-4000",
            5584,
            26.4773,
            0.0190272,
        ),
        "arcs of wire": (
            "arc_Re5000_Pe8_eD0.04_section-circular_Ww12-8d78c98a0403-4000",
            7712,
            34.4769,
            0.0292828,
        ),
        "rib and groove": ("rib-groove_Re9000_Pe8_eD0.04-278ddd18f21f-4000", 3978, 45.5676, 0.0267159),
        "two walls": ("square_Re9000_Pe8_eD0.04-a94ceadd9b49-4000", 3808, 66.1914, 0.0637627),
    }
}
"""For each revision and kind: the name of the case's folder, its cells, Nu and f."""


@pytest.fixture(scope="module")
def solved(toolchain, tmp_path_factory):
    results = sweep.run_study(KINDS.values(), tmp_path_factory.mktemp("pinned"), cores=1)
    return dict(zip(KINDS, results.cases, strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_and_its_identity_stand_while_the_revision_does(solved, kind):
    key, cells, Nu, f = PINNED[REVISION][kind]
    result = solved[kind]
    assert (result.folder.name, result.solution.cells, result.row["status"]) == (key, cells, "converged")
    # Another compiler may stop an iteration earlier or later, which is worth the solver's tolerance.
    assert (result.row["Nu"], result.row["f"]) == pytest.approx((Nu, f), rel=result.case.solver.tolerance)


def test_the_isothermal_column_is_the_pinned_result_of_an_isothermal_wall(solved):
    Nu = PINNED[REVISION]["isothermal"][2]
    for kind in ("square", "ribs unheated", "bare isothermal plate"):
        assert solved[kind].row["Nu_isothermal"] == pytest.approx(Nu, rel=solved[kind].case.solver.tolerance)
