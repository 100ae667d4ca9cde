"""`cfdsah status`."""

import json
from dataclasses import asdict

import typer

from cfdsah import sweep
from cfdsah.cli.display import AsJson, counted, show_line, show_warnings
from cfdsah.cli.sweep_display import StudyFolder, describe, failure_lines


def command(folder: StudyFolder, as_json: AsJson = False) -> None:
    """Show how far a study has come, the time left, and why any case failed."""
    status = sweep.study_status(folder)
    show_warnings(status.warnings)
    if as_json:
        typer.echo(json.dumps(asdict(status), indent=2, default=str))
        return
    show_line(f"{status.name}: {counted(status.cases, 'case')}")
    for state, count in status.counts.items():
        if count or state == "converged":
            typer.echo(f"  {state:<12}{count:>6}")
    show_line(f"With baselines and any grid study: {describe(status.simulations)}.")
    for line in status.simulations.means:
        show_line(f"    {line}")
    if status.slurm:
        show_line("Slurm: " + ", ".join(f"{count} {state}" for state, count in status.slurm.items()))
    for line in failure_lines(status.failures, folder, command=status.command):
        show_line(line)
    progress = status.simulations
    if progress.finished < progress.total and not progress.running and not status.slurm:
        show_line(f"Nothing is running. `cfdsah {status.command}` solves the rest.")
