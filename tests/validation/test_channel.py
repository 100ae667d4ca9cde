"""The resolved channel, on a grid that takes seconds, beside the direct simulation."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from cfdsah import sweep
from cfdsah.study import MeshSettings, SolverSettings
from cfdsah.validation import bands, resolved


def test_the_peaks_of_the_second_moments_are_in_wall_units(tmp_path):
    """A slip in the units costs a factor of 1.4 or more. The close comparison is that of `validate`."""
    default, roomy = resolved.cases(quick=True)
    cheap = replace(default, mesh=MeshSettings(refinement=0.5), solver=SolverSettings(sampling_error=0.05))
    (row,) = sweep.run_study([cheap], tmp_path, cores=1, baselines=False).cases
    rows = [replace(row, case=default, solution=None), replace(row, case=roomy)]
    compared = list(resolved.compare(SimpleNamespace(cases=rows)))
    moments = [each.deviation for each in compared if each.band == bands.FLAGEUL_MOMENTS]
    assert moments == pytest.approx([0] * 7, abs=0.3)
    # The larger box does not stand in for the default one, which users get.
    assert [each.value for each in compared if each.band == bands.FLAGEUL] == [None] * 3
