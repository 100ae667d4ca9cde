"""The transforms, against NumPy's; and Poisson's equation, against its own stencil."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cfdsah.resolved.scheme.fourier import PAIR, plan_for, transform
from cfdsah.resolved.scheme.poisson import Poisson, from_spectrum, new_room, to_spectrum
from cfdsah.resolved.setup.grid import Grid


def as_complex(terms):
    return terms[:, : PAIR // 2] + 1j * terms[:, PAIR // 2 : PAIR]


@pytest.mark.parametrize("count", [*range(1, 34), 77, 143, 169, 250, 432, 1024])
def test_a_transform_of_any_length_is_numpys(count):
    source = np.random.default_rng(count).normal(size=(count, PAIR + 3)).astype(np.float32)
    target, spare = np.zeros((count, PAIR + 5), np.float32), np.zeros((2, count * PAIR), np.float32)
    transform(source.ravel(), PAIR + 3, target.ravel(), PAIR + 5, plan_for(count), spare)
    expected = np.fft.fft(as_complex(source.astype(float)), axis=0)
    assert np.abs(as_complex(target) - expected).max() < 2e-6 * np.sqrt(count)
    assert not target[:, PAIR:].any()


@settings(max_examples=40)
@example(16, 32, 1)
@example(17, 64, 2)
@example(1, 1, 3)
@given(st.integers(1, 40), st.integers(1, 70), st.integers(1, 3))
def test_the_solution_of_poissons_equation_is_the_field_whose_laplacian_was_given(half, nz, shares):
    grid = Grid(half / 4, nz / 6, 2 * half, nz, np.linspace(0, 1, 6) ** 1.5, (1, 1))
    field = np.random.default_rng(nz).normal(size=(grid.ny, nz, grid.nx))
    slopes = np.pad(np.diff(field, axis=0) / grid.gaps[1:-1, None, None], ((1, 1), (0, 0), (0, 0)))
    laplacian = np.diff(slopes, axis=0) / grid.dy[:, None, None]
    for axis, size in ((1, grid.dz), (2, grid.dx)):
        laplacian += (np.roll(field, 1, axis) - 2 * field + np.roll(field, -1, axis)) / size**2

    poisson, room, row = Poisson(grid), new_room(grid), grid.strides[1]
    planes = np.zeros((grid.ny, nz, row), np.float32)
    planes[..., : grid.nx] = laplacian
    for plane, spectrum in zip(planes, poisson.spectrum, strict=True):
        to_spectrum(plane.ravel(), row, spectrum, room)
    for share in range(shares):
        poisson.solve(share, shares)
    for plane, spectrum in zip(planes, poisson.spectrum, strict=True):
        from_spectrum(spectrum, plane.ravel(), row, room)
    assert np.ptp(planes[..., : grid.nx] - field) < 1e-4
