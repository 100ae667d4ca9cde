"""One run, step by step: up a ladder of grids, gathering samples and mean fields."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdsah.resolved.gpu.march import CardMarch
from cfdsah.resolved.run.record import GRADIENT, RUNG, STEPS, WALLS
from cfdsah.resolved.run.stopping import Verdict, is_calm, judge, settling_samples
from cfdsah.resolved.scheme import start
from cfdsah.resolved.scheme.flow import Flow
from cfdsah.resolved.scheme.march import March
from cfdsah.resolved.scheme.means import Means
from cfdsah.resolved.setup.ends import fitted_grid
from cfdsah.resolved.setup.grid import Array
from cfdsah.resolved.setup.ladder import LADDER, turnovers_on
from cfdsah.resolved.setup.problem import Problem
from cfdsah.resolved.setup.surface import surface_of

_SHORTEST_STEP = 1e-7
"""Of a sample. A flow that asks for less has blown up."""


class DivergedError(Exception):
    """The fields have blown up."""


class Simulation:
    """Every decision follows from what `saved` holds, so a restored run equals an unbroken one."""

    def __init__(
        self, problem: Problem, threads: int, saved: Mapping[str, NDArray[Any]] | None = None
    ) -> None:
        self.problem, self._threads = problem, threads
        self.rung = int(saved["rung"]) if saved else 0
        self.samples = np.empty((0, WALLS + 2 * len(problem.heatings)))
        self._open = np.zeros(self.samples.shape[1])
        """The sample under way."""
        self._take_grid()
        if saved:
            self.samples = saved["samples"]
            self._before = saved["before"].copy()
            for name, array in self._arrays().items():
                array[...] = saved[name]
            self.flow.restore(saved["state"], saved["p"])
            self._march.load()
        else:
            start.guess(self.flow, problem)
            self._begin(disturbed=problem.may_be_turbulent)

    def saved(self) -> dict[str, NDArray[Any]]:
        self._march.unload()
        fields = {"state": self.flow.state, "p": self.flow.p}
        return {"rung": np.array(self.rung), "samples": self.samples, **fields, **self._arrays()}

    def finish(self) -> None:
        """Bring `flow` and `means` up to date, and free what only stepping needs."""
        self._march.unload()
        self.release()

    def release(self) -> None:
        self._march.release()

    @property
    def is_on_final_grid(self) -> bool:
        return self.rung == len(LADDER) - 1

    @property
    def own_samples(self) -> Array:
        """Those of the present grid."""
        return np.asarray(self.samples[self.samples[:, RUNG] == self.rung])

    def advance(self) -> Verdict | None:
        """A step, or a card's batch of them. If that ends a sample, the verdict on this grid's so far."""
        if not self.flow.stable_step > _SHORTEST_STEP * self.problem.sample_time:
            raise DivergedError
        steps, has_ended = self._march.advance(self._open[GRADIENT:])
        self._open[STEPS] += steps
        return self._close_sample() if has_ended else None

    def climb_if_due(self, verdict: Verdict) -> None:
        """Move to the next grid once this one has done its share."""
        problem, samples = self.problem, self.own_samples
        spent = len(samples) * problem.sample_time
        if problem.may_be_turbulent:
            turnover = problem.turnover(float(samples[-1, GRADIENT]))
            due = spent >= turnovers_on(self.rung, problem.span) * turnover
        else:
            due = verdict.state == "settled" or spent > 10 * problem.diffusion_time
        if due or len(self.samples) >= problem.case.solver.max_iterations // 2:
            self.finish()
            coarser, self.rung = self.flow, self.rung + 1
            self._take_grid()
            start.carry_over(coarser, self.flow)
            # Turbulence that died on a coarse grid gets another chance.
            self._begin(disturbed=problem.may_be_turbulent and is_calm(samples))

    def _take_grid(self) -> None:
        problem = self.problem
        surface = surface_of(problem, fitted_grid(problem, LADDER[self.rung].share))
        self.flow = Flow(surface, problem.viscosity, problem.diffusivity, problem.heatings, self._threads)
        self.means = Means(self.flow)
        kind = CardMarch if problem.case.solver.device == "gpu" else March
        self._march = kind(self.flow, self.means, problem.sample_time)

    def _begin(self, disturbed: bool) -> None:
        if disturbed:
            start.disturb(self.flow, self.problem.case.solver.seed)
        self.flow.start()
        self._march.load()
        self._before = self._probe()

    def _probe(self) -> NDArray[np.float32]:
        """The speed in a few planes."""
        count = self.flow.grid.ny
        return self._march.speeds(range(count // 8, count, max(1, count // 4)))

    def _close_sample(self) -> Verdict:
        now, contents = self._probe(), self.flow.contents
        unrest = math.sqrt(float(np.mean(np.square(now - self._before), dtype=np.float64)))
        self._open[:GRADIENT] = self.rung, self._open[STEPS], unrest, contents[0], contents[3]
        if not np.isfinite(self._open).all():
            raise DivergedError
        self.samples = np.vstack([self.samples, self._open])
        self._open[:], self._before = 0, now
        own = self.own_samples
        if self.is_on_final_grid:
            self._march.add_to_means(afresh=is_calm(own) or len(own) <= settling_samples(self.problem, own))
        return judge(self.problem, own)

    def _arrays(self) -> dict[str, NDArray[Any]]:
        flow = self.flow
        return {
            "drives": flow.drives, "targets": flow.targets, "open": self._open, "clock": self._march.clock,
            "before": self._before, "sums": self.means.sums, "count": self.means.count,
        }  # fmt: skip
