"""Solve a set of cases with the OpenFOAM that is loaded, and compare them with those of other versions.

Run it once with each version, into the same folder. It exits with 1 if Nu or f differ by more than 0.5 %.
"""

import argparse
import sys
from pathlib import Path

from evidence_tables import Solver, table, value

from cfdsah.foam.install import find_openfoam
from cfdsah.foam.turbulence import MODELS
from cfdsah.shapes import Circular, Dimple, Sawtooth, Square, V
from cfdsah.study import Case, Duct, MeshSettings, Model, Wall
from cfdsah.sweep import open_study

LIMIT = 0.005
_ROUGH = MeshSettings("coarse", refinement=0.6)
_COARSE = MeshSettings("coarse")
_SQUARE, _SAWTOOTH = Square(P_e=8, e_D=0.043), Sawtooth(P_e=8, e_D=0.043)
_STOCK = [name for name, model in MODELS.items() if model.stock]
CASES = {
    "square": Case(_SQUARE, 9000),
    "square, side walls": Case(_SQUARE, 9000, Duct(side_walls=True), mesh=_ROUGH),
    "wire, conducting": Case(Circular(P_e=10, e_D=0.043), 6000, wall=Wall("conducting")),
    "saw-tooth": Case(_SAWTOOTH, 9000, mesh=_COARSE),
    "ten Vs, isothermal": Case(V(P_e=8, e_D=0.043, W_w=10), 9000, mesh=_COARSE, wall=Wall("isothermal")),
    "dimple": Case(Dimple(P_e=10, e_D=0.0322), 9000, mesh=_COARSE),
    **{f"square, {name}": Case(_SQUARE, 9000, mesh=_COARSE, model=Model(name)) for name in _STOCK},
    **{
        f"saw-tooth, {name}": Case(_SAWTOOTH, 9000, mesh=_ROUGH, model=Model(name))
        for name in ("realizable-k-epsilon", "k-omega-sst")
    },
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path("runs/versions"))
    own = parser.parse_args().folder / find_openfoam().version.replace(" ", "-")
    ours, largest = Solver(own)(CASES.values()), 0.0
    for other in sorted(set(own.parent.glob("v*")) - {own}):
        theirs = {result.case: result for result in open_study(other).cases}
        gaps = {
            name: [value(ours[case], each) / value(theirs[case], each) - 1 for each in ("Nu", "f")]
            for name, case in CASES.items()
        }
        rows = [[name, *(f"{100 * gap:+.4f} %" for gap in both)] for name, both in gaps.items()]
        print(table([f"{own.name} against {other.name}", "Nu", "f"], rows))
        largest = max(largest, *(abs(gap) for both in gaps.values() for gap in both))
    return int(largest > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
