"""The NVIDIA card at hand, as far as it can be known without starting any work on it."""

import contextlib
from functools import cache
from typing import NamedTuple

from cfdsah.base.errors import MissingToolError
from cfdsah.base.resources import is_planning_for_a_cluster


class Card(NamedTuple):
    name: str
    memory: float
    """Bytes."""
    bandwidth: float
    """Of that memory at its peak, in bytes a second."""
    software: str = ""


_TYPICAL = Card("an NVIDIA A100", 80e9, 2.0e12)


@cache
def find_card() -> Card:
    """The first that CUDA shows us. Raises MissingToolError."""
    try:
        import cupy
    except ImportError as error:
        raise MissingToolError(
            f"the GPU needs CuPy, which cannot be loaded ({str(error).strip().splitlines()[-1]}). "
            'In your copy of cfdsah, run: pip install ".[gpu]". Or use --device cpu.'
        ) from None
    runtime = cupy.cuda.runtime
    try:
        properties, attributes = runtime.getDeviceProperties(0), cupy.cuda.Device(0).attributes
    except RuntimeError as error:
        raise MissingToolError(
            f"no NVIDIA card can be used ({error}). `nvidia-smi` must show one, and CUDA "
            f"{cupy.cuda.driver.get_build_version() // 1000} or later. Or use --device cpu."
        ) from None
    # The clock is in kHz and the bus in bits, and data moves twice in a tick.
    bandwidth = 250.0 * attributes["MemoryClockRate"] * attributes["GlobalMemoryBusWidth"]
    software = f"CuPy {cupy.__version__}, driver {runtime.driverGetVersion()}"
    return Card(properties["name"].decode(), properties["totalGlobalMem"], bandwidth, software)


def card_to_plan_for() -> Card:
    """For estimates alone: a cluster's card is not known here, and nor is one that is yet to be set up."""
    if not is_planning_for_a_cluster():
        with contextlib.suppress(MissingToolError):
            return find_card()
    return _TYPICAL
