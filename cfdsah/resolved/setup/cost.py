"""What a case will take, and the cases that are refused."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cfdsah.base.errors import InputError
from cfdsah.base.resources import machine_memory
from cfdsah.resolved.setup.card import card_to_plan_for
from cfdsah.resolved.setup.grid import Grid
from cfdsah.resolved.setup.ladder import LADDER, SETTLING, shortest_mean, turnovers_on
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.sizing import grid_for, unresolved
from cfdsah.shapes import Geometry, Plan, Ribs, Swept, Waves
from cfdsah.solution import Cost
from cfdsah.study.case import Case
from cfdsah.study.settings import Device

BYTES_PER_CELL, _BYTES_IN_MODULE = 105, 200
"""For each cell; and for each of one module, which holds the walls and the means."""
_START_BYTES = 250_000_000
"""Python, the libraries and the compiled kernels."""
MOST_CELLS = 1_000_000_000
"""Cells are indexed with 32 bits."""
_START_SECONDS = 2.0
_CELL_SECONDS, _STEP_SECONDS = 25e-9, 2e-4
"""For a cell and step, and for a step, on one core. An AMD EPYC of 2024 takes two thirds of this, and one of
2019 up to a third more."""
_CARD_CELL_BYTES, _CARD_STEP_SECONDS, _CARD_SAMPLE_SECONDS, _CARD_START_SECONDS = 680, 1.5e-5, 2e-3, 2.0
"""A cell and step take as long as so many bytes at the card's peak bandwidth. From an H100."""
_ON_CARD_PER_CELL, _ON_CARD_IN_MODULE, _ON_CARD_AT_START = 88, 150, 700_000_000
_FASTEST, _OVER_RIBS, _OVER_SLANTS = 1.55, 1.9, 2.4
"""The speed that limits the step, in bulk velocities; a rib's blockage adds to it."""
_ROUGH_GRADIENT = 2.5
"""Over the smooth duct's; it sets the turnover. A wall with dimples or grooves counts as smooth here."""
_ROUGH_TURNOVERS, _AT_ERROR, _ROUGH_POWER = 52.0, 0.03, 1.7
"""Fitted to 64 runs over raised elements, which scatter about it by a factor of 1.7. The power is under 2, as
a short run gets a wide interval. Where the rolls are held in place, half as many turnovers do."""
_SMOOTH_SCATTER = 0.4
"""The half-width that is typical of one turnover in a box of unit area."""
_STEADY_UNITS, _SWINGS = 300, 2.4
"""A smooth duct that is fewer wall units high swings more, by this power. From runs at Re 4000 and 10,000."""
_NEARLY_DONE = 0.95
_MODELLED = 'turbulence = "rng-two-layer"'


def estimate_time(problem: Problem) -> float:
    """The time to simulate on the final grid, in H/U."""
    if not problem.may_be_turbulent:
        return 1.5 * problem.diffusion_time
    case, grid = problem.case, grid_for(problem)
    error = case.solver.sampling_error
    if problem.height > 0:
        turnovers = _ROUGH_TURNOVERS * (_AT_ERROR / error) ** _ROUGH_POWER / case.mesh.box**2
        turnovers /= 1 if problem.has_free_rolls else 2
    else:
        scatter = _SMOOTH_SCATTER * max(1, min(_STEADY_UNITS * problem.wall_unit, 2)) ** _SWINGS
        turnovers = (scatter / error) ** 2 / (grid.length * grid.width)
    needed = (SETTLING + max(turnovers, shortest_mean(problem.wide_vortices))) * _turnover(problem)
    return max(needed, case.solver.min_iterations * problem.sample_time)


def cost_of(case: Case) -> Cost:
    problem = Problem(case)
    final = min(estimate_time(problem), case.solver.max_iterations * problem.sample_time)
    spells = [
        turnovers_on(rung, problem.span) * _turnover(problem) if problem.may_be_turbulent else final
        for rung in range(len(LADDER) - 1)
    ]
    seconds = sum(time * pace for time, pace in zip([*spells, final], _paces(problem), strict=True))
    grid = grid_for(problem)
    memory = _START_BYTES + BYTES_PER_CELL * grid.cells + _BYTES_IN_MODULE * math.prod(grid.module_shape)
    if case.solver.device == "cpu":
        return Cost(grid.cells, _START_SECONDS + seconds, memory)
    held = (
        _ON_CARD_AT_START + _ON_CARD_PER_CELL * grid.cells + _ON_CARD_IN_MODULE * math.prod(grid.module_shape)
    )
    return Cost(grid.cells, _CARD_START_SECONDS + seconds, memory, held / card_to_plan_for().memory)


def cell_seconds(device: Device) -> float:
    """For a cell and step of a large grid."""
    return _CARD_CELL_BYTES / card_to_plan_for().bandwidth if device == "gpu" else _CELL_SECONDS


def share_done(case: Case, rungs: Sequence[float]) -> float:
    """Of the estimated cost, after one sample on each of these rungs. A run that overruns is nearly done."""
    problem = Problem(case)
    spent = problem.sample_time * sum(rungs.count(rung) * pace for rung, pace in enumerate(_paces(problem)))
    return min(spent / cost_of(case).seconds, _NEARLY_DONE)


def check_case(case: Case) -> None:
    """Raise InputError, with the nearest thing that can be done."""
    case.check()
    if lack := _beyond_reach(case):
        raise InputError(f"the resolved solver {lack}.")
    if fine := unresolved(Problem(case)):
        raise InputError(f"{fine}.")
    if excess := _excess(case):
        fits = (
            remedy for remedy, other in _cheaper(case) if not (_excess(other) or unresolved(Problem(other)))
        )
        cheaper = next(fits, None)
        raise InputError(f"resolved, {excess}. {cheaper or f'Lower Re, or use {_MODELLED}'}.")


def _beyond_reach(case: Case) -> str:
    duct, geometry, rib = case.duct, case.shape.geometry(case.duct), f'rib = "{case.shape.name}"'
    if case.wall.heating == "conducting":
        return 'has no solid; use heating = "isothermal", which a metal absorber nearly is'
    if duct.lengths:
        return "solves fully developed flow only; remove entry_mm, test_mm and exit_mm"
    if case.has_side_walls and not duct.is_triangular and not _fits_between_walls(geometry, duct.width):
        return (
            f"cannot set {rib} out between side walls, which only ribs, Vs, arcs and plan views that fit "
            "the duct can have; remove side_walls, and they are given the shear of the smooth duct"
        )
    return ""


def _fits_between_walls(geometry: Geometry, width: float) -> bool:
    """Where elements would be left out or resized, a body-fitted mesh sets them out by rules of its own."""
    if isinstance(geometry, Plan | Swept):
        count = width / geometry.module[1]
        starts_there = isinstance(geometry, Swept) or (geometry.mirrored and not geometry.wall)
        return starts_there and abs(count - round(count)) < 1e-6
    return isinstance(geometry, Ribs | Waves) or not geometry.module[1]


def _excess(case: Case) -> str:
    cost, limit = cost_of(case), case.solver.max_hours
    size = f"the case would have {cost.cells:,} cells, need {cost.memory / 1e9:.3g} GB"
    card = card_to_plan_for() if cost.card_share else None
    need = f"{size} and take about {cost.seconds / 3600:.3g} hours on {card.name if card else 'one core'}"
    if card and cost.card_share > 1:
        has = card.memory / 1e9
        return f"{need}; that card would need {cost.card_share * has:.3g} GB, and has {has:.3g}"
    if cost.cells > MOST_CELLS:
        return f"{need}; the limit is {MOST_CELLS:,} cells"
    if cost.memory > machine_memory():
        return f"{need}; this machine has {machine_memory() / 1e9:.3g} GB"
    return f"{need}; the limit is [solver] max_hours = {limit:g}" if cost.seconds > 3600 * limit else ""


def _cheaper(case: Case) -> list[tuple[str, Case]]:
    """The mildest first."""
    plain = replace(case.mesh, refinement=min(case.mesh.refinement, 1), box=min(case.mesh.box, 1), pitches=1)
    loose = replace(case.solver, sampling_error=max(case.solver.sampling_error, 0.03))
    options = [
        ("Set sampling_error = 0.03", replace(case, solver=loose)),
        ("Leave out refinement, box and pitches", replace(case, mesh=plain)),
        *(
            (f'Set [mesh] resolution = "{name}"', replace(case, mesh=replace(case.mesh, resolution=name)))
            for name in ("medium", "coarse")
        ),
        (
            'Set resolution = "coarse", and leave out refinement, box, pitches and sampling_error',
            replace(case, mesh=replace(plain, resolution="coarse"), solver=loose),
        ),
    ]
    return [
        (f"{remedy}, for about {cost_of(other).seconds / 3600:.2g} hours", other) for remedy, other in options
    ]


def _turnover(problem: Problem) -> float:
    return problem.turnover(problem.smooth_gradient * (_ROUGH_GRADIENT if problem.height > 0 else 1))


def _paces(problem: Problem) -> list[float]:
    """The seconds for one H/U, on each grid of the ladder."""
    grids = (grid_for(problem, rung.share) for rung in LADDER)
    device = problem.case.solver.device
    step, sample = (_CARD_STEP_SECONDS, _CARD_SAMPLE_SECONDS) if device == "gpu" else (_STEP_SECONDS, 0)
    cell, besides = cell_seconds(device), sample / problem.sample_time
    return [(step + cell * grid.cells) / _step(problem, grid) + besides for grid in grids]


def _step(problem: Problem, grid: Grid) -> float:
    fastest = _OVER_SLANTS if problem.has_slanted_edges else _OVER_RIBS
    fastest = fastest if problem.height > 0 and problem.may_be_turbulent else _FASTEST
    crossing = fastest / (1 - max(problem.height, 0) * problem.case.duct.rough_walls) / grid.dx
    sizes = (grid.dx, float(grid.dy.min()), grid.dz if grid.nz > 1 else math.inf)
    spreading = 4 * max(problem.viscosity, problem.diffusivity) * sum(size**-2 for size in sizes)
    return min(2.8 / max(crossing, spreading), problem.sample_time)
