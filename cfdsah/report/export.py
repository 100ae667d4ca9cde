"""One case's mesh and fields as a VTU file, for ParaView, VisIt or pyvista."""

import difflib
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cfdsah.errors import InputError
from cfdsah.solution.fields import Fields
from cfdsah.sweep import Simulation, StudyResults, open_study
from cfdsah.sweep.solvers import solver_for
from cfdsah.tables.write import write_bytes

__all__ = ["Export", "export_case"]


@dataclass(frozen=True)
class Export:
    """A file that was written."""

    path: Path
    cells: int
    fields: dict[str, str]
    """The unit of each cell field, by its name."""
    warnings: tuple[str, ...]


def export_case(
    folder: str | os.PathLike[str], case: str, output: str | os.PathLike[str] | None = None
) -> Export:
    """Write a case of the study in `folder`, by default to `folder/CASE.vtu`.

    `case` is a name from results.csv, or that of a folder in `cases/`, such as a smooth baseline's.
    `output` is a name that ends in .vtu, or an existing folder. An unsolved case gives its mesh alone.
    """
    import meshio

    name, simulation = _find(open_study(folder), case)
    path = Path(folder if output is None else output).expanduser()
    if path.is_dir():
        path /= f"{name}.vtu"
    elif path.suffix.lower() != ".vtu":
        raise InputError(f"{path} is not a folder, and does not end in .vtu. Name a file such as {name}.vtu.")
    try:
        found = solver_for(simulation.case).read_fields(simulation.case, simulation.folder)
    except InputError:
        raise
    except (FileNotFoundError, ValueError, LookupError):
        raise InputError(
            f"{simulation.folder} holds no whole mesh, or its files are damaged. Run the study, or copy the "
            "case's folder from where it was solved."
        ) from None
    whole = _with_solid(found)
    points, cells = whole.points, whole.cells
    data = {field: [values.copy()] for field, values in whole.values.items()}
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "case.vtu")
        meshio.Mesh(points, [("hexahedron", cells)], cell_data=data).write(draft)
        write_bytes(path, draft.read_bytes())
    return Export(path, len(cells), whole.units, _warnings(name, simulation, bool(found.values)))


def _with_solid(air: Fields) -> Fields:
    """The air's cells, then those of a conducting wall, in which a field that it lacks is NaN."""
    if (solid := air.solid) is None:
        return air
    count = len(solid.cells)
    values = {
        name: np.concatenate([own, solid.values.get(name, np.full((count, *own.shape[1:]), np.nan))])
        for name, own in air.values.items()
    }
    return Fields(
        np.concatenate([air.points, solid.points]),
        np.concatenate([air.cells, solid.cells + len(air.points)]),
        values | {"solid": np.repeat([0.0, 1.0], [len(air.cells), count])},
        air.units | {"solid": "0 or 1"},
    )


def _find(results: StudyResults, given: str) -> tuple[str, Simulation]:
    named = {each.name: Simulation(each.case, each.folder, each.solution) for each in results.cases}
    known, name = results.simulations | named, Path(given).name
    if name not in known:
        nearest = difflib.get_close_matches(name, list(named)[:5000], n=1, cutoff=0)[0]
        raise InputError(
            f"{results.path} has no case {given!r}; the nearest is {nearest}. "
            "The names are in the first column of results.csv."
        )
    return name, known[name]


def _warnings(name: str, simulation: Simulation, has_fields: bool) -> tuple[str, ...]:
    status = simulation.solution.status if simulation.solution else "pending"
    if not has_fields:
        return (f"{name} is {status} and its folder holds no solved fields; the file has the mesh alone.",)
    if status != "converged":
        source = (
            "means over an unfinished run" if simulation.case.is_resolved else "those of its last checkpoint"
        )
        return (f"{name} is {status}; these fields are {source}, not a result.",)
    return ()
