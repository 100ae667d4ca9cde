"""The kernels' text for one flow. Its sizes are constants there, so an index costs next to nothing."""

from importlib.resources import files

from cfdsah.resolved.gpu.formulas import formulas
from cfdsah.resolved.scheme import sums
from cfdsah.resolved.scheme.flow import COURANT, DIFFUSION, RETURN, Flow
from cfdsah.resolved.scheme.heat import HEAT_WEIGHTS
from cfdsah.resolved.scheme.immersed import PLAIN
from cfdsah.resolved.scheme.means import Means
from cfdsah.resolved.scheme.momentum import MOMENTUM_WEIGHTS

SHAPE = {"STAGE_BLOCK": 256, "DEPTH": 2, "RESIDENT": 2, "BLOCK": 128, "TURNS": 4, "AHEAD": 48}
"""In a stage: the threads of a block, the planes that each takes, and the blocks on one multiprocessor. In
the other kernels: the threads of a block, and the cells that each takes. Last, the planes that the
elimination loads at once. These were the fastest on an H100."""


def constants(flow: Flow, means: Means, warp: int) -> dict[str, int]:
    grid, (_, terms, row) = flow.grid, flow.terms[2].table.shape
    blocks = -(-grid.nx * grid.nz // (SHAPE["BLOCK"] * SHAPE["TURNS"]))
    return SHAPE | {
        "NX": grid.nx, "NY": grid.ny, "NZ": grid.nz, "FIELDS": len(flow.drives), "MOMENTS": len(means.sums),
        "PERIOD": grid.module_shape[2], "ACROSS_MODULE": grid.module_shape[1],
        "TEAM": warp if grid.modules[0] * grid.modules[1] >= warp else 1,
        "TERMS": terms, "ROW": row, "PLAIN": PLAIN, "WARP": warp, "PARTS": blocks * SHAPE["BLOCK"] // warp,
        "THERMOMETERS": max((n + 1 for n, wall in enumerate(flow.walls) if len(wall.cells)), default=0),
        "MOMENTUM_WEIGHTS": MOMENTUM_WEIGHTS, "HEAT_WEIGHTS": HEAT_WEIGHTS,
        "ALONG": sums.ALONG, "ACROSS": sums.ACROSS, "CROSSING": sums.CROSSING, "HEAT": sums.HEAT,
    }  # fmt: skip


def source(sizes: dict[str, int]) -> str:
    limits = {"COURANT": COURANT, "DIFFUSION": DIFFUSION, "RETURN": RETURN}
    macros = {**sizes, **limits, **formulas(sizes["FIELDS"], sizes["TERMS"])}
    kernels = files(__package__).joinpath("kernels.cu").read_text(encoding="utf-8")
    return "".join(f"#define {name} {value}\n" for name, value in macros.items()) + kernels
