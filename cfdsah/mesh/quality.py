"""How near a profile comes to what OpenFOAM's checkMesh refuses."""

import math

import numpy as np

_ANGLE = math.radians(78)
"""Non-orthogonality; checkMesh warns at 70 degrees and fails at 90."""
_SKEWNESS = 3.0
"""checkMesh fails at 4."""


def distortion(grid: np.ndarray) -> float:
    """The worst face of a block of points x + iy, as a share of the limit; infinite for a folded cell."""
    corners = [grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]]
    centres = sum(corners[1:], corners[0]) / 4
    worst = 0.0
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        if not ((np.conj(end - start) * (centres - start)).imag > 0).all():
            return math.inf
    for points, cells in ((grid, centres), (grid.T, centres.T)):
        side = np.diff(points[1:-1], axis=1)
        faces = face_distortion(side, points[1:-1, :-1] + side / 2 - cells[:-1], np.diff(cells, axis=0))
        worst = max(worst, faces.max())
    return worst


def face_distortion(side: np.ndarray, to_face: np.ndarray, link: np.ndarray) -> np.ndarray:
    """The same for faces along `side`, with the steps from the owner to the face and to the neighbour."""
    # In the frame of a face, the real part runs along it and the imaginary part across.
    link, to_face = link * (abs(side) / side), to_face * (abs(side) / side)
    miss = abs(to_face.real - link.real * to_face.imag / link.imag)
    skewness = miss / np.maximum(0.2 * abs(link), abs(side) / 2)
    return np.asarray(np.maximum(np.arctan2(abs(link.real), abs(link.imag)) / _ANGLE, skewness / _SKEWNESS))


def wall_distortion(side: np.ndarray, to_face: np.ndarray) -> np.ndarray:
    """The same for faces on the boundary, where only skewness counts."""
    to_face = to_face * (abs(side) / side)
    return np.asarray(abs(to_face.real) / np.maximum(0.4 * abs(to_face.imag), abs(side) / 2) / _SKEWNESS)
