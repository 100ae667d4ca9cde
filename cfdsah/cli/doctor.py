"""`cfdsah doctor`."""

from collections.abc import Iterator
from dataclasses import asdict
from importlib.util import find_spec
from typing import TYPE_CHECKING

from cfdsah.base.errors import MissingToolError
from cfdsah.cli.display import AsJson, show_json, show_line, tell

if TYPE_CHECKING:
    from cfdsah.foam.doctor import Finding


def command(as_json: AsJson = False) -> None:
    """Check both solvers, MPI, Slurm and a GPU, build the OpenFOAM solver, and say what to mend."""
    findings = []
    for finding in _findings():
        findings.append(finding)
        if not as_json:
            # The first lack is the error at the end.
            is_lack = finding.state == "missing" and [each.state for each in findings].count("missing") == 1
            detail = "see below" if is_lack else finding.detail
            show_line(f"{finding.tool:<10}{finding.state:<10}{detail}", hanging=20)
    if as_json:
        show_json({finding.tool: asdict(finding) for finding in findings})
    works = {finding.tool for finding in findings if finding.state == "ok"}
    if lack := next((finding for finding in findings if finding.state == "missing"), None):
        which = "modelled simulations" if "resolved" in works else "simulations"
        ready = (
            "resolved simulations, " * ("resolved" in works) + "reports, fits, rig data and collector design"
        )
        raise MissingToolError(f"{which} cannot run yet: {lack.detail}\nThese work without it: {ready}.")


def _findings() -> Iterator["Finding"]:
    from cfdsah.foam.doctor import Finding, examine
    from cfdsah.resolved.scheme.warm_up import describe_kernels

    yield from examine(tell)
    if find_spec("pyvista"):
        yield Finding("pictures", "ok", "pyvista")
    else:
        remedy = "Only a report's pictures of the flow need it: `pip install pyvista`."
        yield Finding("pictures", "optional", f"pyvista was not found. {remedy}")
    try:
        yield Finding("resolved", "ok", describe_kernels())
    except MissingToolError as error:
        yield Finding("resolved", "optional", str(error))
    try:
        yield Finding("GPU", "ok", _describe_card())
    except MissingToolError as error:
        yield Finding("GPU", "optional", f"For --device gpu alone: {error}")


def _describe_card() -> str:
    from cfdsah.resolved.setup.card import find_card
    from cfdsah.resolved.setup.cost import cell_seconds

    card = find_card()
    from cfdsah.resolved.gpu.agreement import check_card

    check_card()
    return (
        f"{card.name}, {card.memory / 1e9:.0f} GB; {card.software}. It steps as the processor does, and on a "
        f"large grid about {cell_seconds('cpu') / cell_seconds('gpu'):.0f} times as fast as one core."
    )
