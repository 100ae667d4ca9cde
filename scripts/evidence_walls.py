"""What the choice of wall is worth."""

from evidence_tables import Solver, table, value

from cfdsah.shapes import Circular, Polygon, Sawtooth, Shape, Square
from cfdsah.study import Case, Wall

_INVERTED_L = ((0, 0), (0, 1), (1.5, 1), (1.5, 0.75), (0.25, 0.75), (0.25, 0))
_SHAPES: dict[str, Shape] = {
    "Square": Square(P_e=8, e_D=0.043),
    "Wire": Circular(P_e=8, e_D=0.043),
    "Saw-tooth": Sawtooth(P_e=8, e_D=0.043),
    "Inverted L": Polygon(P_e=8, e_D=0.043, points=_INVERTED_L),
    "Square, P/e 1.25": Square(P_e=1.25, e_D=0.043),
}
_WALLS = {
    "`flux`": Wall(),
    "`flux`, ribs unheated": Wall(heated_ribs=False),
    "`isothermal`": Wall("isothermal"),
    "`isothermal`, ribs unheated": Wall("isothermal", heated_ribs=False),
    "aluminium, 205 W/(m K)": Wall("conducting"),
    "stainless steel, 15": Wall("conducting", plate_conductivity=15),
    "aluminium, ribs glued with 0.0005 m² K/W": Wall("conducting", contact_resistance=5e-4),
    "acrylic ribs, 0.2, on steel, 50": Wall("conducting", plate_conductivity=50, rib_conductivity=0.2),
    "all acrylic": Wall("conducting", plate_conductivity=0.2),
}


def walls(solve: Solver) -> str:
    cases = {
        name: [Case(shape, 9000, wall=wall) for shape in _SHAPES.values()] for name, wall in _WALLS.items()
    }
    results = solve(case for row in cases.values() for case in row)
    rows = [[name, *(f"{value(results[case], 'Nu'):.1f}" for case in row)] for name, row in cases.items()]
    return table(["`Nu` with this wall", *_SHAPES], rows)
