"""A periodic case's temperature, solved again by scipy from the mesh, fluxes and eddy viscosity on disk.

This shares no code with the solver, and takes the air and the turbulent Prandtl number from the case, not
from its dictionaries. Each scheme is a sparse matrix, and the system is solved directly, which suits
two-dimensional meshes.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cfdsah.foam.fields import read_cell_fields, read_volume_fluxes
from cfdsah.foam.polymesh import patch_faces, read_faces
from cfdsah.post.performance import Performance
from cfdsah.solution.fields import Array
from cfdsah.study import Case, Wall
from cfdsah.validation import bands
from cfdsah.validation.comparison import Comparison


@dataclass(frozen=True)
class SecondSolve:
    """What the direct solve finds."""

    Nu: float
    T: Array
    """In each cell, in K."""
    difference: float
    """T_w - T_b in K."""


def compare(case: Case, folder: Path, ours: Performance) -> list[Comparison]:
    """Our Nu, Nu_isothermal and temperature field beside the second solve's."""
    names = ("Nu", "Nu_isothermal", "T, largest difference over T_w - T_b")
    if ours.status != "converged":
        return [Comparison(bands.INDEPENDENT_HEAT, name, None, None) for name in names]
    same, isothermal = (solve_again(case, folder, wall) for wall in (case.wall, Wall("isothermal")))
    apart = abs(read_cell_fields(folder, len(same.T))["T"] - same.T).max() / same.difference
    pairs = ((ours.Nu, same.Nu), (ours.Nu_isothermal, isothermal.Nu), (float(apart), None))
    return [Comparison(bands.INDEPENDENT_HEAT, name, *pair) for name, pair in zip(names, pairs, strict=True)]


class _Volumes:
    """A stored mesh. The links between cells are its inner faces, then those of the upstream end."""

    def __init__(self, folder: Path) -> None:
        corners, owner, neighbour = read_faces(folder)
        middle = corners.mean(axis=1, keepdims=True)
        after = np.roll(corners, -1, axis=1)
        parts = np.cross(corners - middle, after - middle) / 2
        sizes = np.linalg.norm(parts, axis=2, keepdims=True)
        area, centre = (
            parts.sum(axis=1),
            (sizes * (corners + after + middle)).sum(axis=1) / sizes.sum(axis=1) / 3,
        )

        # Each cell is the pyramids from the mean of its faces' centres to those faces.
        inner = np.arange(len(neighbour))
        cell, face = np.concatenate([owner, neighbour]), np.concatenate([np.arange(len(owner)), inner])
        apex = np.column_stack([np.bincount(cell, x) / 6 for x in centre[face].T])[cell]
        pyramid = abs((area[face] * (centre[face] - apex)).sum(axis=1)) / 3
        self.volume = np.bincount(cell, pyramid)
        moments = pyramid * (0.75 * centre[face] + 0.25 * apex).T
        self.centre = np.column_stack([np.bincount(cell, moment) / self.volume for moment in moments])

        start, end, wall = (
            np.arange(len(owner))[patch_faces(folder, name)]
            for name in ("upstream", "downstream", "absorber")
        )
        links = np.concatenate([inner, start])
        self.first, self.second = owner[links], np.concatenate([neighbour, owner[end]])
        self.area = area[links]
        self.from_first = centre[links] - self.centre[self.first]
        self.from_second = centre[np.concatenate([inner, end])] - self.centre[self.second]
        self.period = float((centre[end] - centre[start])[:, 0].mean())
        self.wraps = np.arange(len(links)) >= len(inner)
        self.wall_cell, self.wall_area, self.wall_centre = owner[wall], area[wall], centre[wall]
        self.span = float(np.ptp(corners[..., 2]))


def solve_again(case: Case, folder: Path, wall: Wall) -> SecondSolve:
    """For a `flux` or `isothermal` wall on the plate alone, in the flow of the case solved in `folder`.

    The unknowns are the whole T of each cell, and dT/dn on each heated face. T jumps at the cyclic pair.
    Every operator has one more column, for what is constant.
    """
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    mesh, air = _Volumes(folder), case.air
    cells = len(mesh.volume)
    fields = read_cell_fields(folder, cells)
    flux = np.concatenate(read_volume_fluxes(folder, "upstream"))
    heated = wall.heated_ribs | (mesh.wall_centre[:, 1] < 1e-9 * case.duct.height)
    at, outward, where = mesh.wall_cell[heated], mesh.wall_area[heated], mesh.wall_centre[heated]
    size = np.linalg.norm(outward, axis=1)
    depth = ((where - mesh.centre[at]) * outward).sum(axis=1) / size
    diffusivity, gradient = air.kinematic_viscosity / air.prandtl, case.duct.heat_flux / air.conductivity
    jump = diffusivity * gradient * size.sum() / -flux[mesh.wraps].sum()
    slope, columns = jump / mesh.period, cells + len(at) + 1

    def pick(index: Any, width: int = columns) -> Any:
        return sparse.csr_array((np.ones(len(index)), (np.arange(len(index)), index)), (len(index), width))

    def times(factor: Any, operator: Any) -> Any:
        return sparse.diags_array(factor) @ operator

    def constant(values: Any) -> Any:
        return times(values, pick(np.full(len(values), columns - 1)))

    def along(vectors: Array, components: list[Any]) -> Any:
        return sum(times(vectors[:, axis], components[axis]) for axis in range(3))

    first, second, at_wall = (pick(index, cells) for index in (mesh.first, mesh.second, at))
    T_first, T_second = pick(mesh.first), pick(mesh.second) - constant(jump * mesh.wraps)
    normal = pick(cells + np.arange(len(at)))
    link = mesh.from_first - mesh.from_second
    reach = (mesh.area * link).sum(axis=1)
    share = (mesh.area * mesh.from_first).sum(axis=1) / reach
    between = times(1 - share, first) + times(share, second)

    step = T_second - T_first
    gauss = [
        times(
            1 / mesh.volume,
            first.T @ times(share * mesh.area[:, axis], step)
            + second.T @ times((1 - share) * mesh.area[:, axis], step)
            + at_wall.T @ times(depth * outward[:, axis], normal),
        )
        for axis in range(3)
    ]
    direct = (mesh.area**2).sum(axis=1) / reach
    across = times(direct, step) + along(mesh.area - direct[:, None] * link, [between @ g for g in gauss])
    eddies = between @ fields["nut"] / case.model.turbulent_prandtl if "nut" in fields else 0 * flux
    passed = (
        times(np.maximum(flux, 0), T_first + along(mesh.from_first, [first @ g for g in gauss]))
        + times(np.minimum(flux, 0), T_second + along(mesh.from_second, [second @ g for g in gauss]))
        - times(diffusivity + eddies, across)
    )
    # Each cell counts what passes from its own temperature, so a defect of mass brings no heat.
    balance = (
        first.T @ (passed - times(flux, T_first))
        - second.T @ (passed - times(flux, T_second))
        - at_wall.T @ times(diffusivity * size, normal)
    )

    # The periodic part of the wall's temperature, at the foot of each cell's normal
    foot = mesh.centre[at, 0] + depth * outward[:, 0] / size
    on_wall = pick(at) + times(depth, normal) - constant(slope * foot)
    if wall.heating == "isothermal":
        rows = [balance, on_wall]
    else:
        # The balances sum to zero and leave the level free, so one of them gives way.
        rows = [balance[1:], pick([0]), normal - constant(np.full(len(at), gradient))]
    system = sparse.vstack(rows, format="csr")
    system = times(1 / abs(system[:, :-1]).sum(axis=1), system).tocsc()
    solved = np.append(spsolve(system[:, :-1], -system[:, [-1]].toarray().ravel()), 1)

    T = solved[:cells]
    bulk = np.average(T - slope * mesh.centre[:, 0], weights=mesh.volume * fields["U"][:, 0])
    difference = float(np.average(on_wall @ solved, weights=size) - bulk)
    Nu = gradient * size.sum() / (mesh.period * mesh.span) * case.duct.hydraulic_diameter / difference
    return SecondSolve(float(Nu), T - bulk + air.temperature, difference)
