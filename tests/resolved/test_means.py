"""Second moments of made-up fields, against their closed forms."""

import numpy as np
from pytest import approx

from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.scheme.means import Means
from cfdsah.resolved.setup.grid import Grid
from cfdsah.resolved.setup.problem import Heating
from cfdsah.resolved.setup.surface import Surface


def test_a_travelling_wave_has_the_covariances_of_its_amplitudes_and_phases():
    grid = Grid(1.0, 1.0, 64, 4, np.linspace(0, 1, 7), (4, 2))
    flow = Flow(Surface(grid, lambda x, y, z: y, 0.0), 1.0, 1.0, [Heating(isothermal=False)])
    means, state = Means(flow), grid.inside(flow.state)
    levels, waves = [1, 0.2, -0.1, 50], np.array([0.3, 0.1j, -0.2 + 0.1j, 4 * np.exp(1j)])
    for time in np.arange(5) / 5:
        for index, (level, wave) in enumerate(zip(levels, waves, strict=True)):
            x = grid.positions(index if index < 3 else None, state.shape[1:])[0]
            state[index] = level + (wave * np.exp(2j * np.pi * (x - time))).real
        means.add(flow)

    exact = np.outer(waves, waves.conj()).real / 2
    # The top layer of cells has a wall for one face.
    stresses, fluxes, variance = (each[:-1] for each in means.covariances())
    assert means.velocity[:-1] == approx(np.broadcast_to(levels[:3], fluxes.shape), abs=1e-6)
    order = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
    assert stresses == approx(np.broadcast_to(exact[order], stresses.shape), rel=0.002, abs=1e-6)
    assert fluxes == approx(np.broadcast_to(exact[3, :3], fluxes.shape), rel=0.002)
    assert variance == approx(8, rel=0.002)
