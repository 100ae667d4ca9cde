"""Start a case's MPI ranks on this very machine, whichever MPI it has and whatever job surrounds us."""

import re
import shutil
from collections.abc import Mapping
from pathlib import Path

from cfdsah.base.errors import MissingToolError

# What would send ranks to other hosts, count or pin them by a job's tasks, or end them at a time limit.
_PLACEMENT = re.compile(
    # A scheduler's allocation, and an MPI run that we are ourselves part of
    r"SLURM|SRUN_|PBS_|PE_HOSTFILE|SGE_|LSB_|LSF_|LOADL_|COBALT_|QSUB_|FLUX_|NB_PARALLEL_"
    r"|PMI|MPI_LOCAL|OMPI_(COMM_|UNIVERSE_|APP_CTX_|NUM_APP_)|PRTE_LAUNCHED"
    # Hydra, the launcher of MPICH, MVAPICH and Intel MPI
    r"|(I_MPI_)?HYDRA_(?!TOPOLIB|DEBUG)|HYDI_|MPIEXEC_|I_MPI_(PMI|PIN|JOB_|MPIEXEC_|PERHOST|YARN)"
    # Open MPI 4 and 5
    r"|(OMPI|PRTE)_MCA_(plm|ras|ess|rmaps|pmix|hwloc|(orte|prte)_(?!tmpdir))"
)
_SCHEDULERS = "^slurm,tm,pbs,lsf,gridengine,alps,pals"
# Each MPI ignores the others' names. Variables outrank a site's configuration files.
_HERE = {
    "HYDRA_LAUNCHER": "fork",
    "HYDRA_RMK": "user",
    "I_MPI_HYDRA_BOOTSTRAP": "fork",
    "OMPI_MCA_plm": "isolated",
    "PRTE_MCA_plm": _SCHEDULERS,
    "OMPI_MCA_ras": _SCHEDULERS,
    "PRTE_MCA_ras": _SCHEDULERS,
    # Open MPI counts cores where the user counts hardware threads.
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    # Cases that run side by side would otherwise all be bound to the first cores.
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "I_MPI_PIN": "off",
    "MV2_ENABLE_AFFINITY": "0",
}
# A user's own value of these wins.
_DEFAULTS = {
    # Containers run as root.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    # A waiting rank would otherwise spin, and starve the one that it waits for on a busy machine.
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # The ranks of a case share one machine, so they need no network.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "I_MPI_FABRICS": "shm",
}
_REMEDY = (
    "Load the MPI that OpenFOAM was built with (Debian: `sudo apt-get install openmpi-bin`), "
    "or set ranks = 1 under [solver]."
)
_SIGKILL_STATUS = 128 + 9


def launch_environment(environment: Mapping[str, str]) -> dict[str, str]:
    """The ranks then stay inside a job's own limits, however it was divided into tasks and CPUs."""
    kept = {name: value for name, value in environment.items() if not _PLACEMENT.match(name)}
    # Open MPI refuses a list to include beside a list to exclude.
    excluded = {name.replace("_exclude", "_include") for name in kept}
    return {name: value for name, value in _DEFAULTS.items() if name not in excluded} | kept | _HERE


def find_launcher(search_path: str, ranks: int) -> str:
    """The path of `mpirun`. Raises MissingToolError."""
    found = shutil.which("mpirun", path=search_path)
    if found is None:
        raise MissingToolError(f"ranks = {ranks} needs mpirun, which is not on PATH. {_REMEDY}")
    # Intel's is a shell script, whose child would live on if it were killed.
    hydra = Path(found).with_name("mpiexec.hydra")
    return str(hydra) if hydra.exists() and hydra.with_name("hydra_bstrap_proxy").exists() else found


def launch_status(launcher: str, status: int, output: str) -> int:
    """The exit status as Open MPI would give it. Raises MissingToolError if MPI itself is at fault."""
    # In OpenFOAM's words, and in MPICH's.
    if "attempt to run parallel on 1 processor" in output or "launcher not compatible" in output:
        raise MissingToolError(
            f"{launcher} does not belong to OpenFOAM's MPI: each rank found itself alone. {_REMEDY}"
        )
    if "dummy Pstream library" in output:
        raise MissingToolError(f"this OpenFOAM runs without MPI. {_REMEDY}")
    # Hydra tells of a killed rank in words alone. It also kills the others after one has failed.
    endings = set(re.findall(r"EXIT STRING: .*\(signal (\d+)\)|KILLED BY SIGNAL: (\d+)", output))
    failed = re.search(r"FATAL|EXIT STATUS:|sig\w+::sigHandler", output)
    return _SIGKILL_STATUS if {"".join(each) for each in endings} == {"9"} and not failed else status
