"""`cfdsah status`."""

import json
from dataclasses import asdict

import typer

from cfdsah import sweep
from cfdsah.cli.display import AsJson, counted, show_warnings
from cfdsah.cli.sweep_display import StudyFolder, describe, failure_lines


def command(folder: StudyFolder, as_json: AsJson = False) -> None:
    """Show how far a study has come, the time left, and why any case failed."""
    status = sweep.study_status(folder)
    show_warnings(status.warnings)
    if as_json:
        typer.echo(json.dumps(asdict(status), indent=2, default=str))
        return
    typer.echo(f"{status.name}: {counted(status.cases, 'case')}")
    for state, count in status.counts.items():
        if count or state == "converged":
            typer.echo(f"  {state:<12}{count:>6}")
    typer.echo(f"With baselines and any grid study: {describe(status.simulations)}.")
    for line in status.simulations.means:
        typer.echo(f"    {line}")
    if status.slurm:
        typer.echo("Slurm: " + ", ".join(f"{count} {state}" for state, count in status.slurm.items()))
    for line in failure_lines(status.failures, folder):
        typer.echo(line)
    progress = status.simulations
    if progress.finished < progress.total and not progress.running and not status.slurm:
        typer.echo("Nothing is running. The command that started this study solves the rest.")
