"""The one place that picks a case's solver."""

import importlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from cfdsah.base.resources import is_planning_for_a_cluster
from cfdsah.estimate.rows import Sizes
from cfdsah.foam.solver import FoamSolver
from cfdsah.resolved.revision import LONG_BOX, STEEP, revision_of
from cfdsah.resolved.setup.card import find_card
from cfdsah.resolved.solver import ResolvedSolver
from cfdsah.solution import Solver
from cfdsah.study.case import Case
from cfdsah.study.settings import MeshSettings

if TYPE_CHECKING:
    from cfdsah.foam.build import Toolchain

Tools: TypeAlias = "Toolchain | None"
"""What was built for the solvers, and can be sent to a compute node: OpenFOAM's, if a case needs it."""


def solver_for(case: Case, toolchain: Tools = None) -> Solver:
    """`toolchain` is what `make_ready` gave, and only solving needs it."""
    return ResolvedSolver() if case.is_resolved else FoamSolver(toolchain)


def sizes_of(case: Case, older_revision: str = "") -> Sizes:
    """What the errors of this resolved case's grid and box depend on."""
    from cfdsah.resolved.setup.box import cramping
    from cfdsah.resolved.setup.problem import Problem
    from cfdsah.resolved.setup.sizing import cell_length

    medium, revision = Problem(replace(case, mesh=MeshSettings())), older_revision or revision_of(case)
    cell = cell_length(medium, is_steep=False)
    stretch = cell_length(medium, is_steep=True) / cell if STEEP in revision else 1.0
    cramped = cramping(Problem(case), LONG_BOX in revision)
    return Sizes(cell * case.duct.height, cramped, bool(older_revision), stretch)


def make_ready(cases: Iterable[Case], notify: Callable[[str], None] | None) -> Tools:
    """Build what these cases' solvers need, once, before any worker starts. Raises MissingToolError."""
    cases = list(cases)
    toolchain, kinds = None, {case.is_resolved for case in cases}
    require_card(cases)
    # Workers are forked, and so inherit what is imported and compiled here.
    if False in kinds:
        from cfdsah.foam.build import ensure_toolchain

        importlib.import_module("cfdsah.foam.solve")
        toolchain = ensure_toolchain(notify)
    if True in kinds:
        from cfdsah.resolved.scheme.warm_up import compile_kernels

        compile_kernels(notify)
    if _needs_card_here(cases):
        from cfdsah.resolved.gpu.agreement import check_card

        check_card()
    return toolchain


def require_card(cases: Iterable[Case]) -> None:
    """Raises MissingToolError if a case is to run on a card of this machine, and there is none."""
    if _needs_card_here(cases):
        find_card()


def _needs_card_here(cases: Iterable[Case]) -> bool:
    return any(case.is_on_card for case in cases) and not is_planning_for_a_cluster()


def openfoam_version(case: Case, toolchain: Tools) -> str | None:
    """The version that solves this case; None if OpenFOAM does not."""
    return solver_for(case, toolchain).versions().get("openfoam")


def tools_from(record: Mapping[str, Any] | None) -> Tools:
    """What `make_ready` gave on the login node, from its `to_dict`."""
    if record is None:
        return None
    from cfdsah.foam.build import Toolchain

    return Toolchain.from_dict(record)
