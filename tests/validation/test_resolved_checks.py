"""What the resolved solver's validation reads from its runs."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from cfdsah import sweep
from cfdsah.post.local import reattachment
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


def test_a_wake_that_just_fails_to_reattach_ends_where_one_that_just_does_so_would():
    x = np.linspace(0, 7, 1401)

    def shear(peak):
        """With an eddy in the rib's corner."""
        return np.where(x < 0.9, x * (0.9 - x), peak - (x - 5) ** 2)

    assert reattachment(x, shear(1e-4)) == pytest.approx([4.99], abs=0.005)
    assert reattachment(x, shear(-1e-4)) == ()
    assert resolved.weakest_backflow(x, shear(-1e-4)) == pytest.approx(5)
    assert resolved.weakest_backflow(x, -1 - x) is None
