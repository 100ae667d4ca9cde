"""`cfdsah run`."""

from typing import Annotated

import typer

from cfdsah.cli.solving import DryRun, Jobs, On, Place, Retry, Wait, conclude, solve
from cfdsah.cli.sweep_display import GridStudy, Notices, Output, StudyFile, show_results

__all__ = ["Place", "command"]


def command(
    study: StudyFile,
    output: Output,
    jobs: Jobs = None,
    on: On = Place.local,
    grid_study: GridStudy = False,
    ranks: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="MPI ranks for each case, instead of the study's.")
    ] = None,
    retry: Retry = False,
    wait: Wait = False,
    dry_run: DryRun = False,
) -> None:
    """Solve a study and write DIR/results.csv. Run again, it resumes."""
    notices = Notices()
    if results := solve(study, output, jobs, on, grid_study, ranks, retry, wait, dry_run, notices):
        show_results(results, output, notices)
        conclude(results, output)
