"""What a Slurm job script starts: `python -m cfdsah.cli.task SUBMISSION_FOLDER TASK_NUMBER SECONDS_GONE`."""

import sys
from pathlib import Path

from cfdsah.base.errors import CfdsahError
from cfdsah.base.signals import Stopped
from cfdsah.cli.display import tell
from cfdsah.sweep.slurm.task import run_task


def main(submission: str, number: str, elapsed: str) -> int:
    """Returns the exit status. The last line of the log is what `status` quotes."""
    try:
        return 0 if run_task(Path(submission), int(number), float(elapsed or 0), tell) else 1
    except Stopped as stop:
        tell("Stopped; the cases that are left go on from their checkpoints.")
        return stop.exit_status
    except (CfdsahError, OSError) as error:
        tell(f"error: {error}")
        return 2


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
