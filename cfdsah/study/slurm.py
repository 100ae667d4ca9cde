"""The `[slurm]` table of a study file. None of it affects a result."""

import re
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

_TIME = re.compile(r"(?:(\d{1,4})-)?(\d{1,7})(?::(\d{1,2}))?(?::(\d{1,2}))?", re.ASCII)
_NAME = re.compile(r"[\w.@+-]+(,[\w.@+-]+)*", re.ASCII)
_MEMORY = re.compile(r"[1-9]\d*(?:[KMGT]B?)?", re.ASCII | re.IGNORECASE)
_OPTION = re.compile(r"--([a-z][a-z-]*)(?:=[^\x00-\x1f\x7f\"\\]+)?")
_KEY_OF_OPTION = {
    "partition": "partition",
    "account": "account",
    "time": "time",
    "mem": "memory",
}
_OWN_OPTIONS = (
    "array", "chdir", "dependency", "error", "job-name", "nodes", "ntasks", "output", "parsable", "test-only",
    "wait", "wrap",
)  # fmt: skip
_EXCLUDED = ("cluster", "clusters")
_MEMORIES = ("mem", "mem-per-cpu", "mem-per-gpu")
TIMED_OPTIONS = ("time-min", "signal")
"""These are meant for the time limit of the solving jobs, and would stop the shorter one that collects."""
_CHECKED = {*_KEY_OF_OPTION, *_OWN_OPTIONS, *_EXCLUDED, *_MEMORIES, *TIMED_OPTIONS}

Count = Annotated[int, Field(strict=True, ge=1, le=1_000_000)]


class SlurmSettings(BaseModel):
    """What `cfdsah run --on slurm` asks of the cluster. What is left out takes the site's default."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    partition: str | None = None
    account: str | None = None
    time: str = "04:00:00"
    """Limit of each task, in Slurm's notation. A bare number is minutes."""
    memory: str | None = None
    """For each task, such as "2G". A bare number is megabytes."""
    throttle: Count | None = None
    """The most tasks that run at once."""
    cases_per_task: Count | None = None
    """By default, short cases are packed by their estimated cost."""
    max_array_size: Count | None = None
    """The most tasks in one array; by default, what `scontrol show config` allows."""
    setup: tuple[str, ...] = ()
    """Shell lines, such as `module load openfoam`, that each job runs first, as written."""
    options: tuple[str, ...] = ()
    """More options for `sbatch`, each as "--name=value" or "--name"."""
    template: str | None = None
    """A Jinja2 job script to use instead of ours; relative to the study file."""

    @property
    def seconds(self) -> int:
        """The time limit."""
        return seconds_in(self.time)

    @property
    def memory_bytes(self) -> int:
        """Zero if it is left to the site."""
        size = (self.memory or "0").upper().removesuffix("B")
        return int(size.rstrip("KMGT")) << 10 * ("KMGT".find(size[-1]) + 1 or 2)

    @field_validator("time", "memory", "account", "partition", mode="before")
    @classmethod
    def _number_as_text(cls, value: object) -> object:
        return str(value) if isinstance(value, int) and not isinstance(value, bool) else value

    @field_validator("setup", "options", mode="before")
    @classmethod
    def _one_line_as_list(cls, value: object) -> object:
        return (value,) if isinstance(value, str) else value

    @field_validator("partition", "account")
    @classmethod
    def _check_name(cls, value: str | None) -> str | None:
        if value is not None and not _NAME.fullmatch(value):
            raise ValueError(f"{value!r} is not a Slurm name; use only letters, digits and . _ - + @")
        return value

    @field_validator("time")
    @classmethod
    def _check_time(cls, value: str) -> str:
        if seconds_in(value) <= 0:
            raise ValueError(f'{value!r} is not a time limit; write minutes, "04:00:00" or "2-00:00:00"')
        return value

    @field_validator("memory")
    @classmethod
    def _check_memory(cls, value: str | None) -> str | None:
        if value is not None and not _MEMORY.fullmatch(value):
            raise ValueError(f'{value!r} is not an amount of memory; write it as "1500M" or "2G"')
        return value

    @field_validator("setup")
    @classmethod
    def _check_setup(cls, lines: tuple[str, ...]) -> tuple[str, ...]:
        if any("\0" in line for line in lines):
            raise ValueError("a line holds a null character, which no shell script can; remove it")
        return tuple(line.replace("\r\n", "\n") for line in lines)

    @field_validator("options")
    @classmethod
    def _check_options(cls, options: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        for option in options:
            match = _OPTION.fullmatch(option)
            if not match:
                raise ValueError(
                    f'{option!r} is not one long sbatch option; write it as "--name=value" or "--name", '
                    "on one line, without double quotes or backslashes"
                )
            if match[1] in _KEY_OF_OPTION:
                raise ValueError(f"{option!r} has a key of its own; set `{_KEY_OF_OPTION[match[1]]}` instead")
            if match[1] in _EXCLUDED:
                raise ValueError(
                    f"{option!r} would hide the jobs from `status`; export SLURM_CLUSTERS instead"
                )
            if match[1] in _OWN_OPTIONS:
                raise ValueError(f"cfdsah decides --{match[1]} itself; remove {option!r}")
            # sbatch takes any start of a name for the name.
            if match[1] not in _CHECKED and any(name.startswith(match[1]) for name in _CHECKED):
                raise ValueError(f"{option!r} is cut short; write the option's name in full")
        _check_together(options, info.data.get("memory"), info.data.get("time"))
        return options


def _check_together(options: tuple[str, ...], memory: str | None, time: str | None) -> None:
    given = {"mem": f'memory = "{memory}"'} if memory else {}
    for option in options:
        name, _, value = option[2:].partition("=")
        if name in _MEMORIES:
            given[name] = repr(option)
        if name == "time-min" and time and seconds_in(value) > seconds_in(time):
            raise ValueError(f'{option!r} is longer than time = "{time}"; shorten it, or raise `time`')
    if len(given) > 1:
        raise ValueError(f"sbatch takes only one of {' and '.join(given.values())}; remove the rest")


def seconds_in(text: str) -> int:
    """Slurm's forms are M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. Anything else gives 0."""
    match = _TIME.fullmatch(text)
    if not match:
        return 0
    days, *clock = match.groups()
    parts = [int(part) for part in clock if part is not None]
    units = (3600, 60, 1) if days is not None or len(parts) == 3 else (60, 1)
    return int(days or 0) * 86400 + sum(part * unit for part, unit in zip(parts, units, strict=False))
