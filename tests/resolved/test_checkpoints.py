"""The checksum of stored arrays, which format 1 fixes."""

import hashlib
import tracemalloc

import numpy as np
import pytest

from cfdsah.resolved.run import checkpoints

GRID = np.arange(24, dtype="<f4").reshape(2, 3, 4)


@pytest.mark.parametrize(
    "values",
    [GRID, GRID.T, GRID[:, 1:, ::2], GRID > 5, np.array(2), np.empty((0, 7))],
    ids=["plain", "transposed", "strided", "boolean", "scalar", "empty"],
)
def test_the_checksum_covers_name_type_shape_and_the_values_in_row_order(values):
    described = f"state {values.dtype.str} {values.shape}".encode() + values.tobytes()
    assert checkpoints.checksum_of({"state": values}) == hashlib.sha256(described).hexdigest()


def test_a_checkpoint_is_written_without_a_copy_of_the_fields(tmp_path):
    state = np.ones((5, 4_000_000), dtype=np.float32)
    tracemalloc.start()
    try:
        checkpoints.save_checkpoint(tmp_path, {"state": state}, "a case")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < state.nbytes / 2
    assert np.array_equal(checkpoints.newest_checkpoint(tmp_path, "a case", [])["state"], state)
