"""The one place that picks a case's solver."""

import importlib
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from cfdsah.foam.solver import FoamSolver
from cfdsah.resolved.solver import ResolvedSolver
from cfdsah.solution import Solver
from cfdsah.study.case import Case

if TYPE_CHECKING:
    from cfdsah.foam.build import Toolchain

Tools: TypeAlias = "Toolchain | None"
"""What was built for the solvers, and can be sent to a compute node: OpenFOAM's, if a case needs it."""


def solver_for(case: Case, toolchain: Tools = None) -> Solver:
    """`toolchain` is what `make_ready` gave, and only solving needs it."""
    return ResolvedSolver() if case.is_resolved else FoamSolver(toolchain)


def make_ready(cases: Iterable[Case], notify: Callable[[str], None] | None) -> Tools:
    """Build what these cases' solvers need, once, before any worker starts. Raises MissingToolError."""
    toolchain, kinds = None, {case.is_resolved for case in cases}
    # Workers are forked, and so inherit what is imported and compiled here.
    if False in kinds:
        from cfdsah.foam.build import ensure_toolchain

        importlib.import_module("cfdsah.foam.solve")
        toolchain = ensure_toolchain(notify)
    if True in kinds:
        from cfdsah.resolved.scheme.warm_up import compile_kernels

        compile_kernels(notify)
    return toolchain


def openfoam_version(case: Case, toolchain: Tools) -> str | None:
    """The version that solves this case; None if OpenFOAM does not."""
    return solver_for(case, toolchain).versions().get("openfoam")


def tools_from(record: Mapping[str, Any] | None) -> Tools:
    """What `make_ready` gave on the login node, from its `to_dict`."""
    if record is None:
        return None
    from cfdsah.foam.build import Toolchain

    return Toolchain.from_dict(record)
