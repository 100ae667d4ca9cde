"""`cfdsah cancel`."""

import typer

from cfdsah import sweep
from cfdsah.cli.display import counted, show_line, tell
from cfdsah.cli.sweep_display import StudyFolder


def command(folder: StudyFolder) -> None:
    """Stop a study's Slurm jobs and local runs. Results and checkpoints are kept."""
    done = sweep.cancel_study(folder)
    if done.slurm_jobs:
        show_line(f"Cancelled Slurm job {', '.join(done.slurm_jobs)}.")
    if done.still_running:
        tell(f"{counted(done.still_running, 'simulation')} did not stop in a minute. Is the run suspended?")
        raise typer.Exit(1)
    if done.stopped:
        stopped = counted(done.stopped, "running simulation")
        show_line(f"Stopped {stopped}. The command that started the study resumes it.")
    elif not done.slurm_jobs:
        typer.echo("Nothing was running.")
