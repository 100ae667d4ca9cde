"""Compile the kernels before any worker starts, by one step of a tiny flow."""

from collections.abc import Callable
from importlib import metadata
from pathlib import Path

import numpy as np

from cfdsah.base.errors import MissingToolError
from cfdsah.resolved.setup.grid import Grid
from cfdsah.resolved.setup.problem import Heating
from cfdsah.resolved.setup.surface import Surface


def describe_kernels() -> str:
    """The state of the solver on this machine, without compiling it. Raises MissingToolError."""
    folder = _kernel_folder()
    library = f"Numba {metadata.version('numba')}"
    if folder is None:
        return f"{library}; compiled for each run, as the cache cannot be written. Set XDG_CACHE_HOME."
    return f"{library}; compiled {f'in {folder}' if _is_filled(folder) else 'on first use'}"


def compile_kernels(notify: Callable[[str], None] | None = None) -> None:
    """Raises MissingToolError."""
    folder = _kernel_folder()
    from cfdsah.resolved.scheme.flow import Flow

    if notify and not (folder and _is_filled(folder)):
        when = "once" if folder else "for each run, as the cache folder cannot be written"
        notify(f"Compiling the resolved solver ({when}; a quarter of a minute).")
    grid = Grid(1.0, 1.0, 2, 2, np.linspace(0, 1, 5), (2, 2))
    for walls in (1, 2):
        flow = Flow(Surface(grid, lambda x, y, z: y, 0.0), 1.0, 1.0, [Heating(isothermal=True)] * walls)
        flow.start()
        flow.step(flow.stable_step)


def _kernel_folder() -> Path | None:
    try:
        from cfdsah.resolved.scheme.compiled import kernel_folder
    except ImportError as error:
        raise MissingToolError(
            f"the resolved solver cannot load a library ({error}). Run: pip install --upgrade numba"
        ) from None
    return kernel_folder()


def _is_filled(folder: Path) -> bool:
    return any(folder.rglob("*.nbi"))
