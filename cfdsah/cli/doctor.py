"""`cfdsah doctor`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

import typer

from cfdsah.cli.display import AsJson, show_json, tell
from cfdsah.errors import MissingToolError

if TYPE_CHECKING:
    from cfdsah.foam.doctor import Finding


def command(as_json: AsJson = False) -> None:
    """Check both solvers, MPI and Slurm, build the OpenFOAM solver, and say how to mend what is missing."""
    findings = []
    for finding in _findings():
        findings.append(finding)
        if not as_json:
            typer.echo(f"{finding.tool:<10}{finding.state:<10}{finding.detail}")
    if as_json:
        show_json({finding.tool: asdict(finding) for finding in findings})
    for finding in findings:
        if finding.state == "missing":
            which = "modelled simulations" if findings[-1].state == "ok" else "simulations"
            raise MissingToolError(f"{which} cannot run yet: {finding.detail}")


def _findings() -> Iterator["Finding"]:
    from cfdsah.foam.doctor import Finding, examine
    from cfdsah.resolved.warm_up import describe_kernels

    yield from examine(tell)
    try:
        yield Finding("resolved", "ok", describe_kernels())
    except MissingToolError as error:
        yield Finding("resolved", "optional", str(error))
