"""`cfdsah generate`."""

import typer

from cfdsah import sweep
from cfdsah.cli.display import counted, show_pointer, tell
from cfdsah.cli.sweep_display import GridStudy, Output, StudyFile, progress_bar


def command(study: StudyFile, output: Output, grid_study: GridStudy = False) -> None:
    """Write a study's cases to DIR/cases, without solving them."""
    try:
        with progress_bar("Wrote") as draw:
            done = sweep.generate_study(
                study, output, grid_study=grid_study, on_progress=draw, on_notice=tell
            )
    except sweep.Stopped as stop:
        tell("Stopped. The same command writes the rest.")
        raise typer.Exit(stop.exit_status) from None
    show_pointer(f"{counted(len(done.folders), 'case')}, with the smooth baselines", output / "cases")
    for name, cause in done.failures.items():
        tell(f"failed: {name}: {cause}")
    raise typer.Exit(1 if done.failures else 0)
