"""Threads that share the planes of a grid. Any number cut the work alike, and give the same digits."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

from cfdsah.resolved.setup.grid import Grid

_BLOCK_CELLS = 24_000
"""Few enough to stay in a core's cache from one kernel to the next."""


class Team:
    """Each thread owns a run of blocks, and each block a run of planes."""

    def __init__(self, grid: Grid, threads: int) -> None:
        self.planes = min(grid.ny, max(1, round(_BLOCK_CELLS / (grid.nx * grid.nz))))
        self.blocks = [range(j, min(j + self.planes, grid.ny)) for j in range(0, grid.ny, self.planes)]
        self.size = max(1, min(threads, len(self.blocks) // 4))
        ends = [len(self.blocks) * member // self.size for member in range(self.size + 1)]
        self.shares = [range(start, stop) for start, stop in pairwise(ends)]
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

    def chain(self, first: Callable[[int], None], second: Callable[[int], None]) -> None:
        """Do both to every block, the second while the block is still in the cache.

        The second also needs the first done to the block below.
        """

        def own_blocks(member: int) -> None:
            share = self.shares[member]
            for block in share:
                first(block)
                if block > share.start:
                    second(block)

        self.together(own_blocks)
        self.together(lambda member: second(self.shares[member].start))
