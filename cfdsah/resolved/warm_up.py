"""Compile the kernels before any worker starts, by one step of a tiny flow."""

from collections.abc import Callable

import numpy as np

from cfdsah.errors import MissingToolError
from cfdsah.resolved.grid import Grid
from cfdsah.resolved.problem import Heating
from cfdsah.resolved.surface import Surface


def compile_kernels(notify: Callable[[str], None] | None = None) -> str:
    """Returns where they are kept, in words. Raises MissingToolError."""
    try:
        from cfdsah.resolved.compiled import kernel_folder
        from cfdsah.resolved.flow import Flow
    except ImportError as error:
        raise MissingToolError(
            f"the resolved solver cannot load a library ({error}). Run: pip install --upgrade numba pyfftw"
        ) from None
    folder = kernel_folder()
    if notify and not (folder and any(folder.rglob("*.nbi"))):
        when = "once" if folder else "the cache folder cannot be written, so for each run"
        notify(f"Compiling the resolved solver ({when}; a quarter of a minute).")
    grid = Grid(1.0, 1.0, 2, 2, np.linspace(0, 1, 5), (2, 2))
    flow = Flow(Surface(grid, lambda x, y, z: y, 0.0), 1.0, 1.0, [Heating(isothermal=True)])
    flow.start()
    flow.step(flow.stable_step)
    return (
        f"compiled in {folder}" if folder else "compiled for each run, as the cache folder cannot be written"
    )
