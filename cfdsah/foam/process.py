"""Run one OpenFOAM program in a case folder, on one rank or several."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path

from cfdsah.base.errors import MissingToolError
from cfdsah.foam.build import Toolchain
from cfdsah.foam.child import run_child
from cfdsah.foam.install import is_plain
from cfdsah.foam.mpi import find_launcher, launch_environment, launch_status

__all__ = ["run_foam"]

_LAST_BYTES = 20_000


def run_foam(
    toolchain: Toolchain,
    arguments: Sequence[str],
    folder: str | os.PathLike[str],
    log_name: str,
    ranks: int = 1,
    *,
    append: bool = False,
    seconds: float | None = None,
) -> int:
    """Run `arguments` in the case `folder`, whatever that is called, and return the exit status.

    All output goes to `folder/log_name`. With several ranks, the case must be decomposed, and `-parallel` is
    added. A negative status is the number of the signal that ended the program. If an exception such as
    KeyboardInterrupt passes through, the program gets SIGTERM and time for a checkpoint first. `seconds`
    limits its time, as in `run_child`.
    """
    case = Path(folder).resolve()
    environment = toolchain.environment()
    if is_plain(case):
        environment["PWD"] = str(case)
    command = list(arguments)
    if shutil.which(command[0], path=environment["PATH"]) is None:
        raise MissingToolError(f"{command[0]} was not found on this machine. Run `cfdsah doctor` on it.")
    if ranks > 1:
        # On a compute node, the MPI that came with OpenFOAM goes before any that the node has by itself.
        search_path = ":".join(filter(None, (toolchain.variables.get("PATH"), environment["PATH"])))
        environment = launch_environment(environment)
        # mpirun resets PWD for its ranks, and puts its own folders first. Those may hold another OpenFOAM.
        kept = [f"{name}={environment[name]}" for name in ("PWD", "PATH", "LD_LIBRARY_PATH")]
        launcher = [find_launcher(search_path, ranks), "-np", str(ranks), "env", *kept]
        command = [*launcher, *(word for word in command if word != "-parallel"), "-parallel"]
    with (case / log_name).open("ab" if append else "wb") as log:
        start = log.tell()
        status = run_child(command, case, environment, log, launcher=ranks > 1, seconds=seconds)
    if ranks == 1 or status <= 0:
        return status
    with (case / log_name).open("rb") as written:
        written.seek(max(start, written.seek(0, os.SEEK_END) - _LAST_BYTES))
        return launch_status(command[0], status, written.read().decode(errors="replace"))
