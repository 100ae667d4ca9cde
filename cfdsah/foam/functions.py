"""The function objects that a user has added to a case. They run apart from the solver, once it has ended."""

import re

from cfdsah.base.errors import InputError
from cfdsah.base.notices import row_warning
from cfdsah.foam.files import read_file
from cfdsah.foam.steps import StepError, Steps

LOG = "log.postProcess"
BROKEN_BUILD = 'IOstream "sha1"'
"""What Debian 13's OpenFOAM says as it aborts on any function object."""


def run_function_objects(steps: Steps, solver: str) -> list[str]:
    """Returns a warning if not all of them ran. That leaves the case's result as it is."""
    try:
        if not read_file(steps.folder / "system" / "controlDict").entries.get("functions"):
            return []
    except InputError:
        pass  # OpenFOAM has read the file, so let it look
    try:
        warned = re.search(
            r"FOAM Warning(.*?)(?:\n\n|\Z)", steps.call(solver, "-postProcess", name=LOG), re.S
        )
        cause = warned and " ".join(re.sub(r"(?m)^\s*(From|in file) .*", "", warned[1]).split())[:200].strip(
            ": "
        )
    except StepError as error:
        cause = str(error)
    if BROKEN_BUILD in steps.read_log(LOG):
        text = (
            "the function objects did not run, since this build of OpenFOAM aborts on any, as "
            "Debian 13's does. Use OpenFOAM.com's own packages for them, or `cfdsah export` and ParaView"
        )
        return [row_warning("functions", text)]
    return [row_warning("functions", f"not every function object ran, see {LOG}: {cause}")] if cause else []
