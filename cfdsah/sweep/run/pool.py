"""Hands cases to long-lived workers, and outlives whatever happens to them."""

import time
from collections import Counter, deque
from collections.abc import Callable

from cfdsah.base.notices import Notice
from cfdsah.base.resources import machine_memory
from cfdsah.base.signals import Stopped
from cfdsah.base.workers import MOST_WORKERS, Death, Workers
from cfdsah.solution import Cost, Solution
from cfdsah.sweep.run.cancellation import last_cancellation
from cfdsah.sweep.run.worker import serve
from cfdsah.sweep.solvers import Tools, openfoam_version, solver_for
from cfdsah.sweep.store import locks
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import record_outcome

_TICK_SECONDS = 1.0
_CHECKPOINT_SECONDS = 25.0
"""How long a worker may take to stop; Slurm kills after 30 s."""
_MOST_DEATHS = 3

Watcher = Callable[[list[Job], int], None]
"""Gets the jobs that have just finished and the number under way, at least once a second."""


class _Jobs(list[Job]):
    """Reaches a new interpreter as records, since that lacks the shapes that a notebook has defined."""

    def __reduce__(self) -> tuple[type, tuple[list[Job]]]:
        return list, ([Job(**job.to_dict()) for job in self],)


class Pool:
    """Solves jobs in their order. Waits for those that another run holds, and takes over if it dies."""

    def __init__(self, layout: Layout, jobs: list[Job], toolchain: Tools, cores: int, ranks: int) -> None:
        self._layout, self._jobs, self._toolchain, self._cores = layout, jobs, toolchain, cores
        self._ranks = [job.ranks(ranks) for job in jobs]
        self._costs: dict[int, Cost] = {}
        self._queue = deque(range(len(jobs)))
        self._held_elsewhere: list[int] = []
        # A fork of a process that has used a card cannot use one.
        fork = not any(job.settings["solver"].get("device") == "gpu" for job in jobs)
        self._workers = Workers[tuple[int, int]](
            serve, layout, _Jobs(jobs), toolchain, patience=_CHECKPOINT_SECONDS, fork=fork
        )
        self._deaths: Counter[int] = Counter()

    def run(self, watch: Watcher, cancellation: bytes) -> None:
        """No child is left when this returns or raises."""
        next_try = time.monotonic() + _TICK_SECONDS
        try:
            while self._queue or self._held_elsewhere or self._workers.orders:
                if last_cancellation(self._layout) != cancellation:
                    raise Stopped
                self._hand_out()
                answers = [
                    self._hear(index, answer) for (index, _), answer in self._workers.answers(_TICK_SECONDS)
                ]
                if time.monotonic() >= next_try:
                    self._queue.extend(self._held_elsewhere)
                    self._held_elsewhere.clear()
                    next_try = time.monotonic() + _TICK_SECONDS
                self._hand_out()
                watch([job for job in answers if job], len(self._workers.orders))
        finally:
            self._workers.close()

    def _hand_out(self) -> None:
        while self._queue:
            running = [index for index, _ in self._workers.orders]
            if running and not self._fit_together([*running, self._queue[0]]):
                return
            index = self._queue.popleft()
            self._workers.give((index, self._ranks[index]))

    def _fit_together(self, indices: list[int]) -> bool:
        for index in set(indices) - self._costs.keys():
            case = self._jobs[index].case
            self._costs[index] = solver_for(case).cost(case)
        costs = [self._costs[each] for each in indices]
        return (
            sum(cost.memory for cost in costs) <= machine_memory()
            and sum(cost.card_share for cost in costs) <= 1
            and sum(self._ranks[each] for each in indices) <= self._cores
            and len(indices) <= MOST_WORKERS
        )

    def _hear(self, index: int, answer: object) -> Job | None:
        """The job, if it is finished."""
        if isinstance(answer, Death):
            return self._bury(index, answer)
        if isinstance(answer, InterruptedError):
            raise Stopped
        if isinstance(answer, Exception):
            raise answer
        if answer == "busy":
            self._held_elsewhere.append(index)
            return None
        return self._jobs[index]

    def _bury(self, index: int, death: Death) -> Job | None:
        """A case resumes after its worker's death, and fails only if that keeps happening."""
        self._deaths[index] += 1
        job = self._jobs[index]
        if self._deaths[index] < _MOST_DEATHS or not (lock := locks.acquire(self._layout.locks, job.key)):
            self._held_elsewhere.append(index)
            return None
        try:
            if not self._layout.outcome(job.key).exists():
                note = (
                    f"its worker process was killed {_MOST_DEATHS} times (status {death.status}); "
                    "the machine may be short of memory"
                )
                failure = Solution("failed", None, 0, 0, 0.0, Notice("killed", note, "note"))
                version = openfoam_version(job.case, self._toolchain)
                record_outcome(self._layout, job, failure, version, self._ranks[index])
        finally:
            lock.release()
        return job
