"""`cfdsah init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from cfdsah.cli.display import show_line, show_pointer
from cfdsah.cli.sweep_display import duration


def command(
    name: Annotated[str | None, typer.Argument(help="The ready study; leave it out for a list.")] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to copy it into.")] = Path(),
) -> None:
    """Copy a ready study here, or list them. Nothing is ever overwritten."""
    from cfdsah.study.ready import copy_ready_study, next_command, ready_studies, ready_times

    if name is None:
        studies, times = ready_studies(), ready_times()
        width = max(map(len, studies))
        for study, summary in studies.items():
            time = duration(times[study]) if study in times else ""
            show_line(f"{study:<{width}}  {time:>6}  {summary}", hanging=width + 10)
        typer.echo("The times were measured on two cores.", err=True)
        return
    paths = copy_ready_study(name, output)
    for path in paths:
        typer.echo(path)
    for arguments in filter(None, map(next_command, paths)):
        show_pointer("Next", f"cfdsah {shlex.join(arguments)}", err=True)
