"""Read a solved case: cell fields, the absorber's faces, and the history of the iteration."""

import contextlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cfdsah.base.errors import InputError
from cfdsah.foam.checkpoints import whole_times
from cfdsah.foam.files import damaged, read_file, stored_as
from cfdsah.foam.polymesh import SOLID, patch_faces
from cfdsah.foam.syntax import repeated
from cfdsah.solution.fields import Columns

UNITS = {"U": "m/s", "p": "m2/s2", "T": "K", "k": "m2/s2", "epsilon": "m2/s3", "omega": "1/s", "nut": "m2/s"}
"""The cell fields that a case may hold. p is pressure over density, less the mean gradient if periodic."""


def _values(path: Path, entry: object, shape: tuple[int, ...]) -> NDArray[np.float64]:
    match entry:
        case [str("nonuniform"), np.ndarray() as listed] if listed.shape == shape:
            return np.asarray(listed, np.float64)
        case [str("uniform"), *value]:
            with contextlib.suppress(ValueError):
                return np.asarray(repeated(value, shape))
    raise damaged(path, f"it does not hold {shape[0]} values, as the mesh needs")


def _cell_fields(paths: list[Path], cells: int) -> Columns:
    shapes = {path: (cells, 3) if path.name == "U" else (cells,) for path in paths if stored_as(path)}
    return {
        path.name: _values(path, read_file(path).entries.get("internalField"), shape)
        for path, shape in shapes.items()
    }


def _newest(folder: Path) -> Path:
    times = whole_times(folder)
    if not times:
        raise InputError(f"{folder} holds no solved fields. Run the case first.")
    return folder / str(times[-1])


def read_cell_fields(folder: Path, cells: int) -> Columns:
    """The newest whole fields, by the names in UNITS, in the cell order of `read_hexahedra`."""
    newest = _newest(folder)
    return _cell_fields([newest / name for name in UNITS], cells)


def read_volume_fluxes(folder: Path, patch: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The newest whole fluxes in m3/s, out of each face's owner: of the inner faces, and of a patch."""
    path, faces = _newest(folder) / "phi", patch_faces(folder, patch)
    match read_file(path).entries:
        case {"internalField": [_, np.ndarray(ndim=1) as inner], "boundaryField": dict(patches)}:
            if isinstance(entries := patches.get(patch), dict):
                return inner, _values(path, entries.get("value"), (faces.stop - faces.start,))
    raise damaged(path, "it holds no list of fluxes")


def read_solid_fields(folder: Path, cells: int) -> Columns:
    """The temperature of a conducting wall, beside the newest fields. Only final fields have one."""
    return _cell_fields([folder / str(time) / SOLID / "T" for time in whole_times(folder)[-1:]], cells)


def _read_tables(paths: list[Path]) -> Columns:
    """Rows of like tables, one after another. A last line that was cut off is left out."""
    tables = [path.read_text(encoding="ascii").split("\n")[:-1] for path in paths]
    rows = [row for table in tables for row in table[1:]]
    if not rows:
        return {}
    names = next(table[0] for table in tables if table).split(",")
    return dict(zip(names, np.loadtxt(rows, delimiter=",", ndmin=2).T, strict=True))


def read_absorber(folder: Path) -> Columns:
    """One value for each face of the absorber; empty until the case has finished.

    x, y, z: its centre in m. area_x, area_y, area_z: its area in m2, pointing out of the air. theta: its
    temperature above the local bulk temperature (periodic) or the inlet's (developing), in K. p and
    shear_x, shear_y, shear_z: pressure and shear stress over density, in m2/s2. flux_share: its heat flux
    over the case's; the first release, in which that is always 1, does not write it.
    """
    return _read_tables(sorted(folder.glob("postProcessing/absorber.*.csv")))


def read_history(folder: Path) -> Columns:
    """What the stopping rule saw at each iteration, over all runs of the case.

    iteration; pressure_gradient (over density); wall_shear; viscosity; force_imbalance; remaining_error.
    """
    paths = folder.glob("postProcessing/history.*.csv")
    history = _read_tables(sorted(paths, key=lambda path: int(path.name.split(".")[1])))
    if not history:
        return {}
    # A resumed run repeats the iterations since its checkpoint; the later rows stand.
    backwards = history["iteration"][::-1]
    kept = len(backwards) - 1 - np.unique(backwards, return_index=True)[1]
    return {name: values[kept] for name, values in history.items()}
