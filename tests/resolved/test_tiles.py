"""The order of a step's work changes its speed, and never its digits."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cfdsah.resolved.scheme import team, tiles
from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.setup.grid import Grid
from cfdsah.resolved.setup.problem import Heating
from cfdsah.resolved.setup.surface import Surface


def box(nx, ny, nz):
    return Grid(1.0, 1.0, nx, nz, np.linspace(0, 1, ny + 1), (1, 1))


def beside(values, j, rows):
    """Of those rows of plane j, and of the rows around them; the span is periodic."""
    return values[max(j - 1, 0) : j + 2][:, np.arange(rows[0] - 1, rows[-1] + 2) % values.shape[1]]


@given(st.integers(1, 2000), st.integers(1, 6), st.integers(1, 70), st.integers(1, 3), st.integers(1, 5))
def test_each_stage_reaches_each_row_once_and_after_what_it_needs(half, ny, nz, depth, members):
    done = np.zeros((ny, nz), dtype=int)
    for work in tiles.plan_tiles(box(2 * half, ny, nz), range(depth), members):
        assert len(work) == members
        # A member cannot count on what another does in the same round.
        seen = [done.copy() for _ in work]
        for own, given_tiles in zip(seen, work, strict=True):
            for stage, j, first, last in given_tiles:
                assert (own[j, first:last] == stage).all()
                assert (beside(own, j, range(first, last)) >= stage).all()
                own[j, first:last] += 1
        done += sum(own - done for own in seen)
    assert (done == depth).all()


def one_stage_at_a_time(grid, stages, members):
    return [[np.array([(stage, j, 0, grid.nz) for stage in stages for j in range(grid.ny)])]]


def stepped(grid, threads):
    """Three steps over a bumpy wall, with a flux wall and an isothermal one."""

    def distance(x, y, z):
        return (y - 0.2 - 0.1 * np.sin(2 * np.pi * x) * np.cos(2 * np.pi * z)) / 1.2

    walls = [Heating(isothermal=False), Heating(isothermal=True)]
    flow = Flow(Surface(grid, distance, 0.3), 0.01, 0.01, walls, threads)
    state = grid.inside(flow.state)
    state[:] = np.random.default_rng(0).normal(size=state.shape)
    state[1, 0] = 0
    flow.start()
    for _ in range(3):
        flow.step(flow.stable_step / 2)
    flow.release()
    return np.concatenate([flow.state, [flow.p]])


@settings(max_examples=15)
@example(7, 1, 1)
@example(8, 25, 3)
@given(st.integers(2, 12), st.integers(1, 40), st.integers(1, 3))
def test_tiles_and_threads_give_the_digits_of_one_stage_at_a_time(half, nz, threads):
    grid = box(2 * half, 12, nz)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(team, "_LEAST_SHARE", 1)
        patch.setattr(tiles, "_POINTS", 1)
        tiled = stepped(grid, threads)
        patch.setattr("cfdsah.resolved.scheme.flow.plan_tiles", one_stage_at_a_time)
        plain = stepped(grid, 1)
    assert np.isfinite(plain).all()
    assert np.array_equal(tiled, plain)
