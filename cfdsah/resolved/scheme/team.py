"""Threads that share the planes of a grid. Any number cut the work alike, and give the same digits."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

from cfdsah.resolved.setup.grid import Grid

_LEAST_SHARE = 96_000
"""In cells. With fewer, a thread would mostly wait."""


class Team:
    """Each thread owns a run of planes."""

    def __init__(self, grid: Grid, threads: int) -> None:
        self.size = max(1, min(threads, grid.cells // _LEAST_SHARE, grid.ny // 4))
        self.shares = list(pairwise(grid.ny * member // self.size for member in range(self.size + 1)))
        """The first plane of each, and the one after its last."""
        self._others = ThreadPoolExecutor(self.size - 1) if self.size > 1 else None

    def close(self) -> None:
        if self._others:
            self._others.shutdown()

    def together(self, work: Callable[[int], None]) -> None:
        """Call `work` with each member's number, and wait for all."""
        pending = (
            [self._others.submit(work, member) for member in range(1, self.size)] if self._others else []
        )
        work(0)
        for each in pending:
            each.result()
