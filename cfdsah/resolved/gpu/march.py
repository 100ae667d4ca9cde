"""A flow's way from one sample to the next, on a card that also chooses the steps and holds the drives."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.gpu import cuda
from cfdsah.resolved.gpu.source import constants, source
from cfdsah.resolved.scheme.flow import STAGES, SWEEPS, Flow
from cfdsah.resolved.scheme.march import March
from cfdsah.resolved.scheme.means import Means
from cfdsah.resolved.scheme.poisson import elimination
from cfdsah.resolved.scheme.sums import ALONG, CROSSING
from cfdsah.resolved.setup.grid import Array, Field

_MOST_STEPS, _MOST_CELL_STEPS = 500, 1e9
"""Of a batch. A signal to stop waits for its end."""


def _book(fields: int) -> NDArray[Any]:
    """`Book` of kernels.cu."""
    numbers = [(name, "f8", ()) for name in ("span", "clock", "dt", "planned", "taken")]
    lists = [(name, "f8", (fields,)) for name in ("drives", "targets", "held", "before", "offsets")]
    rest = [("tally", "f8", (2 * fields - 5,)), ("step", "f4", ()), ("pace", "f4", (fields,))]
    return np.zeros(1, np.dtype([*numbers, *lists, *rest], align=True))


class CardMarch(March):
    """Raises MissingToolError if the card fails."""

    def __init__(self, flow: Flow, means: Means, span: float) -> None:
        super().__init__(flow, means, span)
        self._card, self._book = cuda.Cuda(), _book(len(flow.drives))
        self._on: dict[str, Any] = {}
        """The arrays on the card."""
        self.works: dict[str, list[cuda.Work]] = {}
        """What it runs."""
        with self._card.in_use():
            sizes = constants(flow, means, self._card.warp)
            self._card.compile(source(sizes))
            self._allocate(sizes)
            self._plan(sizes)

    def load(self) -> None:
        card, on, flow = self._card, self._on, self.flow
        with card.in_use():
            for target, field in zip([*on["buffers"][0], on["p"]], [*flow.state, flow.p], strict=True):
                card.put(target, np.ascontiguousarray(flow.grid.planes(field)))
            card.put(on["means"], self.means.sums)
            # The sums must have the digits that they had after the last step. So correct by nothing.
            card.put(on["potential"], np.zeros(on["potential"].shape, np.float32))
            self._book["step"] = 1
            card.put(on["book"], self._book.view(np.uint8))
            self._run("measure")
            self._read_sums()

    def unload(self) -> None:
        card, on, flow = self._card, self._on, self.flow
        with card.in_use():
            for stored, field in zip([*on["buffers"][0], on["p"]], [*flow.state, flow.p], strict=True):
                flow.grid.planes(field)[...] = card.get(stored)
            self.means.sums[...] = card.get(on["means"])

    def release(self) -> None:
        super().release()
        self.works.clear()
        self._on.clear()
        self._card.trim()

    def advance(self, tally: Array) -> tuple[int, bool]:
        """As many steps as the sample seems to need. Any that it does not need do nothing."""
        card, flow, book = self._card, self.flow, self._book
        book["span"], book["clock"], book["planned"], book["taken"], book["step"] = (
            self.span,
            self.clock,
            1,
            0,
            0,
        )
        book["drives"], book["targets"], book["held"], book["tally"] = (
            flow.drives,
            flow.targets,
            flow.held,
            tally,
        )
        book["offsets"][0, : len(flow.walls)] = [wall.step for wall in flow.walls]
        most = min(_MOST_STEPS, _MOST_CELL_STEPS / flow.grid.cells)
        with card.in_use():
            card.put(self._on["book"], book.view(np.uint8))
            self._run("control")
            for _ in range(math.ceil(min((self.span - self.clock[0]) / flow.stable_step, most))):
                self._run("graph")
            (after,) = card.get(self._on["book"]).view(book.dtype)
            self._read_sums()
        has_ended = bool(after["planned"] == 0)
        flow.drives[:], tally[:], self.clock[0] = (
            after["drives"],
            after["tally"],
            0 if has_ended else after["clock"],
        )
        return int(after["taken"]), has_ended

    def speeds(self, planes: range) -> Field:
        with self._card.in_use():
            return np.stack([self._card.get(self._on["buffers"][0, 0, j + 1]) for j in planes])

    def add_to_means(self, afresh: bool) -> None:
        with self._card.in_use():
            self._run("means afresh" if afresh else "means")
        self.means.count[:] = 1 if afresh else self.means.count + 1

    def _run(self, name: str) -> None:
        for work in self.works[name]:
            work()

    def _read_sums(self) -> None:
        sums = self.flow.sums
        sums[:] = self._card.get(self._on["sums"])[:, : sums.shape[1]]
        sums[:, CROSSING] += 0 * sums[:, ALONG]

    def _allocate(self, sizes: dict[str, int]) -> None:
        card, flow, grid = self._card, self.flow, self.flow.grid
        (air, heat, rows), field = flow.terms, (grid.ny + 2, grid.nz, grid.nx)
        columns = flow.sums.shape[1] + len(flow.walls)
        below, above, pivots = elimination(grid, grid.nx // 2 + 1, grid.nz)
        thermometers = grid.zeros(max(sizes["THERMOMETERS"], 1))
        for weights, wall in zip(thermometers, flow.walls, strict=False):
            weights[wall.cells] = wall.weights
        given: dict[str, NDArray[Any]] = {
            "weights": np.hstack([air, heat]), "kinds": rows.kinds, "table": rows.table, "sizes": flow.sizes,
            "below": below, "above": above, "pivots": pivots, "thermometers": grid.planes(thermometers),
            "heights": grid.dy, "spreading": flow.spreading, "book": self._book.view(np.uint8),
        }  # fmt: skip
        for name, values in given.items():
            self._on[name] = card.zeros(values.shape, values.dtype)
            card.put(self._on[name], np.ascontiguousarray(values))
        shapes = {
            "buffers": (3, len(flow.drives), *field), "p": field, "potential": field,
            "parts": (grid.ny, columns, sizes["PARTS"]), "means": self.means.sums.shape,
        }  # fmt: skip
        self._on |= {name: card.zeros(shape, np.float32) for name, shape in shapes.items()}
        self._on["spectrum"] = card.zeros(pivots.shape, np.complex64)
        self._on["sums"] = card.zeros((grid.ny, columns), np.float64)

    def _plan(self, sizes: dict[str, int]) -> None:
        card, on, grid, block = self._card, self._on, self.flow.grid, sizes["BLOCK"]

        def kernel(name: str, threads: int, rows: int, each: int, *arguments: Any) -> cuda.Work:
            """In so many rows of so many threads, with `each` in a block. A text names an array."""
            values = (on[value] if isinstance(value, str) else value for value in arguments)
            return card.kernel(name, (-(-threads // each), rows), each, *values)

        warp, buffers, columns = card.warp, on["buffers"], on["sums"].shape[1]
        planes = sizes["PARTS"] * warp, grid.ny, block
        slabs = grid.nx * grid.nz, -(-grid.ny // sizes["DEPTH"]), sizes["STAGE_BLOCK"]
        there, back = card.transforms(on["potential"][1:-1], on["spectrum"])
        numbers = 2 * on["pivots"][0].size, 1, 2 * warp
        solve = [there, kernel("eliminate", *numbers, "spectrum", "pivots", "below", "above", "book"), back]
        measuring = buffers[0], "p", "potential", "sizes", "thermometers", "parts", "book"
        measure = [
            kernel("correct_and_measure", *planes, *measuring),
            kernel("gather", columns * warp, grid.ny, warp, "parts", "sums"),
        ]
        control = [kernel("control", warp, 1, warp, "sums", "heights", "spreading", "book")]
        step: list[cuda.Work] = []
        for sweep in SWEEPS:
            for share, read, written in (STAGES[stage] for stage in sweep):
                fields, part = (buffers[0], buffers[read], buffers[written], "p"), np.float32(share)
                step.append(kernel("advance", *slabs, *fields, part, "weights", "kinds", "table", "book"))
            step += [kernel("divergence", *planes, buffers[written], "potential", "sizes", "book"), *solve]
            if written:
                step.append(
                    kernel("correct", *planes, buffers[written], "p", "potential", part, "sizes", "book")
                )
        step += [*measure, *control]
        self.works |= {"step": step, "measure": measure, "control": control}
        self._run("step")  # it does nothing yet, but whatever loads on first use must not be recorded
        self.works["graph"] = [card.recorded(step)]
        module = sizes["PERIOD"] * sizes["ACROSS_MODULE"] * sizes["TEAM"], grid.ny, block
        for name, afresh in (("means", 0), ("means afresh", 1)):
            self.works[name] = [kernel("add_to_means", *module, buffers[0], "p", "means", np.int32(afresh))]
