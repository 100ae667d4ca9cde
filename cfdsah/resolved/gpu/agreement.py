"""A few steps of one flow on the card and on the processor, and how far they end apart."""

import contextlib
from functools import cache

import numpy as np

from cfdsah.base.digests import digest
from cfdsah.base.errors import MissingToolError
from cfdsah.resolved.gpu.march import CardMarch
from cfdsah.resolved.scheme import start
from cfdsah.resolved.scheme.compiled import kernel_folder
from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.scheme.march import March
from cfdsah.resolved.scheme.means import Means
from cfdsah.resolved.setup.card import find_card
from cfdsah.resolved.setup.grid import Array, Grid
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for
from cfdsah.resolved.setup.surface import Surface, surface_of
from cfdsah.shapes import V
from cfdsah.study import Case, MeshSettings, Model

STEPS, TOLERANCE = 20, 1e-5


def differences(problem: Problem, grid: Grid) -> dict[str, float]:
    """The root mean square of each difference over that of the value, after at least `STEPS` steps."""
    surface = surface_of(problem, grid)
    ours, cards = (_marched(kind, problem, surface) for kind in (March, CardMarch))
    return {
        name: float(np.linalg.norm(cards[name] - values) / np.linalg.norm(values))
        for name, values in ours.items()
    }


def _marched(kind: type[March], problem: Problem, surface: Surface) -> dict[str, Array]:
    flow = Flow(surface, problem.viscosity, problem.diffusivity, problem.heatings)
    start.guess(flow, problem)
    start.disturb(flow, 0)
    flow.start()
    march = kind(flow, Means(flow), (STEPS + 1) / 2 * flow.stable_step)
    tally, steps, has_ended = np.zeros(1 + 2 * len(flow.walls)), 0, False
    try:
        march.load()
        while (steps < STEPS or not has_ended) and flow.stable_step > march.span / 1000:
            taken, has_ended = march.advance(tally)
            steps += taken
            if has_ended:
                march.add_to_means(afresh=False)
        march.unload()
    finally:
        march.release()
    state = flow.grid.inside(flow.state)
    found = {"velocity": state[:3], "temperature": state[3:], "means": march.means.sums, "tally": tally}
    return {name: np.asarray(values, np.float64) for name, values in found.items()}


@cache
def check_card() -> None:
    """Raises MissingToolError unless the card steps as the processor does. A pass is kept in the cache."""
    card, folder = find_card(), kernel_folder()
    mark = folder / f"card-{digest(repr(card))[:12]}" if folder else None
    if mark and mark.exists():
        return
    problem = Problem(
        Case(V(P_e=8, e_D=0.06, W_w=6), 5000, model=Model("resolved"), mesh=MeshSettings(box=0.5))
    )
    for name, difference in differences(problem, grid_for(problem, 0.4)).items():
        if not difference < TOLERANCE:
            raise MissingToolError(
                f"{card.name} is refused: after {STEPS} steps its {name} differs from the processor's by "
                f"{difference:.1e}, and {TOLERANCE:g} is allowed. Use --device cpu, or another driver."
            )
    if mark:
        with contextlib.suppress(OSError):
            mark.touch()
