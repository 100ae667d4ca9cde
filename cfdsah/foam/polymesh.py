"""A mesh as OpenFOAM's binary `polyMesh` files, and back."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdsah.mesh.mesh import Mesh, Patch, PatchKind

PATCH_TYPES: dict[PatchKind, str] = {
    "wall": "wall",
    "symmetry": "symmetryPlane",
    "empty": "empty",
    "cyclic": "cyclic",
    "inlet": "patch",
    "outlet": "patch",
}
SOLID = "solid"
"""The mesh region of a conducting wall. The air is the region without a name."""


def _header(name: str, kind: str, form: str = "binary") -> bytes:
    entries = f'version 2.0; format {form}; arch "LSB;label=32;scalar=64"; class {kind}; object {name};'
    return f"FoamFile\n{{\n    {entries}\n}}\n".encode()


def _list(values: NDArray[Any], dtype: str) -> bytes:
    return b"\n%d\n(%b)\n" % (len(values), np.ascontiguousarray(values, dtype).tobytes())


def _patch(patch: Patch, length: float) -> str:
    entries = [f"type {PATCH_TYPES[patch.kind]}", f"nFaces {patch.size}", f"startFace {patch.start}"]
    if patch.kind == "cyclic":
        other, shift = ("downstream", length) if patch.name == "upstream" else ("upstream", -length)
        entries += [
            f"neighbourPatch {other}",
            "transform translational",
            f"separationVector ({shift:.17g} 0 0)",
        ]
    return f"    {patch.name}\n    {{\n" + "".join(f"        {entry};\n" for entry in entries) + "    }\n"


def write_polymesh(mesh: Mesh, folder: Path, region: str = "") -> None:
    """Write `constant/polyMesh`, or that of a region, in the case `folder`."""
    distinct = mesh.faces != np.roll(mesh.faces, -1, axis=1)
    starts = np.concatenate([[0], np.cumsum(distinct.ravel(), dtype=np.int32)[3::4]])
    patches = "".join(_patch(patch, mesh.length) for patch in mesh.patches)
    files = {
        "points": _header("points", "vectorField") + _list(mesh.points, "<f8"),
        "faces": _header("faces", "faceCompactList")
        + _list(starts, "<i4")
        + _list(mesh.faces[distinct], "<i4"),
        "owner": _header("owner", "labelList") + _list(mesh.owner, "<i4"),
        "neighbour": _header("neighbour", "labelList") + _list(mesh.neighbour, "<i4"),
        "boundary": _header("boundary", "polyBoundaryMesh", "ascii")
        + f"\n{len(mesh.patches)}\n(\n{patches})\n".encode(),
    }
    target = folder / "constant" / region / "polyMesh"
    target.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (target / name).write_bytes(content)


def _read_lists(path: Path, dtype: str, width: int = 1) -> list[NDArray[Any]]:
    content = path.read_bytes()
    lists, position = [], content.index(b"}")
    while match := re.compile(rb"(\d+)\s*\(").search(content, position):
        lists.append(np.frombuffer(content, dtype, int(match[1]) * width, match.end()))
        position = match.end() + lists[-1].nbytes
    return lists


def _points_and_faces(source: Path) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """A triangle names its last point twice."""
    points = _read_lists(source / "points", "<f8", 3)[0].reshape(-1, 3)
    starts, listed = _read_lists(source / "faces", "<i4")
    if len(listed) == 4 * (len(starts) - 1):
        return points, listed.reshape(-1, 4)
    return points, listed[np.minimum(starts[:-1, None] + np.arange(4), starts[1:, None] - 1)]


def patch_faces(folder: Path, name: str) -> slice:
    """Which faces a patch of the case in `folder` has."""
    boundary = (folder / "constant" / "polyMesh" / "boundary").read_text(encoding="utf-8")
    entry = re.search(rf"\b{name}\s*\{{[^}}]*?nFaces\s+(\d+);[^}}]*?startFace\s+(\d+);", boundary)
    if entry is None:
        raise ValueError(f"the mesh has no patch {name}")
    return slice(int(entry[2]), int(entry[2]) + int(entry[1]))


def read_patch(folder: Path, name: str) -> NDArray[np.float64]:
    """The corners, (faces, 4, 3) in m, of a patch of the case in `folder`."""
    points, faces = _points_and_faces(folder / "constant" / "polyMesh")
    return points[faces[patch_faces(folder, name)]]


def read_faces(folder: Path) -> tuple[NDArray[np.float64], NDArray[np.int32], NDArray[np.int32]]:
    """The corners of every face of the air, (faces, 4, 3); their owners; and the inner ones' neighbours."""
    source = folder / "constant" / "polyMesh"
    points, faces = _points_and_faces(source)
    owner, neighbour = (_read_lists(source / name, "<i4")[0] for name in ("owner", "neighbour"))
    return points[faces], owner, neighbour


def read_hexahedra(folder: Path, region: str = "") -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The points, and the cells in VTK's order, of a mesh stored in the case `folder`.

    A prism is a hexahedron that names two of its points twice.
    """
    source = folder / "constant" / region / "polyMesh"
    points, faces = _points_and_faces(source)
    owner, neighbour = (_read_lists(source / name, "<i4")[0] for name in ("owner", "neighbour"))

    # Each cell's six faces, with their normals turned inward. A prism's start with a triangle.
    inward = np.concatenate([faces[:, ::-1], faces[: len(neighbour)]])
    cell_of = np.concatenate([owner, neighbour])
    is_quad = (inward[:, 0] != inward[:, 1]) & (inward[:, 2] != inward[:, 3])
    order, counts = np.argsort(2 * cell_of + is_quad, kind="stable"), np.bincount(cell_of)[:, None]
    sides = inward[order[counts.cumsum(axis=0) - counts + np.minimum(np.arange(6), counts - 1)]]
    base = sides[:, 0]
    starts, ends = sides.reshape(-1, 24), np.roll(sides, -1, axis=2).reshape(-1, 24)
    leaves_base = (ends[:, :, None] != base[:, None, :]).all(axis=2)
    rising = [((starts == base[:, [corner]]) & leaves_base).argmax(axis=1) for corner in range(4)]
    top = np.take_along_axis(ends, np.stack(rising, axis=1), axis=1)
    return points, np.hstack([base, top]).astype(np.int64)
