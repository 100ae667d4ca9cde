"""Each shape that is drawn in plan goes through Slurm twice: meshed, and then verified without a mesh.

The flow is laminar, so the two solvers must agree. Both are coarse.
"""

import pytest

pytestmark = [pytest.mark.slurm, pytest.mark.openfoam, pytest.mark.slow]

STUDY = """
duct = { width_mm = 300, height_mm = 25 }
model = { turbulence = "laminar" }
mesh = { resolution = "coarse" }
[[sweep]]
Re = 200
P_e = 5
e_D = 0.1
"""
SHAPES = {
    "arc": "W_w = 12",
    "v": "W_w = 6\ngaps = 1\nstaggered = true\nstagger_length = 1.5\nstagger_position = 0.5",
    "groove": "",
    "rib-groove": "",
    "winglet": "length = 2\nthickness = 0.5",
    "pin": "",
    "cone": "",
    "pattern": "span = 6\npaths = [[[0, 0], [2, 3], [0, 6]]]",
}


@pytest.mark.parametrize("rib", SHAPES)
def test_it_is_solved_and_verified_on_slurm(slurm, new_bench, until, rib):
    bench = new_bench()
    bench.study.write_text(f'{STUDY}rib = "{rib}"\n{SHAPES[rib]}\n')
    bench.run("--on", "slurm")
    until(lambda: not slurm.states())
    bench.ask("verify", "--on", "slurm")
    until(lambda: not slurm.states())
    (row,) = bench.rows()
    for name in ("Nu", "f"):
        print(rib, name, row[name], row[f"{name}_resolved"])
        assert float(row[f"{name}_resolved"]) == pytest.approx(float(row[name]), rel=0.04)
