"""Job scripts. Users' text enters only quoted, except for the set-up lines, which are meant as shell."""

import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from jinja2 import StrictUndefined, TemplateError, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment

from cfdsah.base.errors import InputError
from cfdsah.base.resources import resource
from cfdsah.study.slurm import TIMED_OPTIONS, SlurmSettings
from cfdsah.tables.text import read_text

_COLLECT_MINUTES = 30
_ASKS_FOR_CARDS = re.compile(r"--gres=.*gpu|--gpus")
_ABOUT_CARDS = re.compile(r"--gres|--[a-z-]*gpu")


@dataclass(frozen=True)
class JobScripts:
    """What `sbatch` is given."""

    solve: str
    """Run by each task. Its one argument is the number of the array's first task."""
    collect: str


def render_scripts(
    settings: SlurmSettings, beside: Path, submission: Path, ranks: int, needs_card: bool = False
) -> JobScripts:
    """`beside` is the folder from which the user's own template is looked for."""
    ours = resource("templates") / "slurm" / "job.sh.j2"
    template = beside / Path(settings.template).expanduser() if settings.template else ours
    python = shlex.quote(sys.executable)
    number = '"$(($1 + SLURM_ARRAY_TASK_ID))"'
    solve = f'{python} -m cfdsah.cli.task {shlex.quote(str(submission))} {number} "$SECONDS"'
    collect = f"{python} -m cfdsah collect {shlex.quote(str(submission.parents[1]))}"
    short = settings.time if settings.seconds <= 60 * _COLLECT_MINUTES else str(_COLLECT_MINUTES)
    brief = [each for each in _options(settings, short, 1) if each[2:].partition("=")[0] not in TIMED_OPTIONS]
    options = _options(settings, settings.time, ranks)
    if needs_card:
        brief = [each for each in brief if not _ABOUT_CARDS.match(each)]
        options += [] if any(map(_ASKS_FOR_CARDS.match, options)) else ["--gres=gpu:1"]
    return JobScripts(
        _render(template, "solve", solve, options, settings, ranks),
        _render(template, "collect", collect, brief, settings, 1),
    )


def _options(settings: SlurmSettings, time: str, ranks: int) -> list[str]:
    named = {
        "partition": settings.partition,
        "account": settings.account,
        "time": time,
        "mem": settings.memory,
    }
    options = [f"--{name}={value}" for name, value in named.items() if value]
    options += ["--nodes=1", "--ntasks=1", f"--cpus-per-task={ranks}", "--requeue", "--open-mode=append"]
    for option in settings.options:
        name, equals, value = option.partition("=")
        # sbatch reads these lines itself: within double quotes all is text but " and \, which are refused.
        options.append(f'{name}="{value}"' if equals else name)
    return options


def _render(
    template: Path,
    kind: Literal["solve", "collect"],
    command: str,
    options: list[str],
    settings: SlurmSettings,
    ranks: int,
) -> str:
    environment = SandboxedEnvironment(
        undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    variables = {
        "kind": kind,
        "command": command,
        "options": options,
        "setup": settings.setup,
        "ranks": ranks,
    }
    try:
        script = environment.from_string(read_text(template)).render(variables)
    except TemplateSyntaxError as error:
        raise InputError(
            f"{template}, line {error.lineno}: {error.message} Mend the Jinja2 syntax."
        ) from None
    except TemplateError as error:
        raise InputError(f"{template}: {error}. A job script can use {', '.join(variables)}.") from None
    if not script.startswith("#!"):
        raise InputError(f"{template}: a job script must start with the line #!/bin/bash. Add it.")
    if command not in script:
        raise InputError(
            f"{template}: the script would not start cfdsah. End it with: exec {{{{ command }}}}"
        )
    return script
