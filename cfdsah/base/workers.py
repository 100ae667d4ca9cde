"""The process pool: long-lived workers that answer orders, any of which may die.

A worker is a fork on Linux, and a new interpreter on Windows and macOS. None outlives its parent.
"""

import _thread
import contextlib
import ctypes
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from types import ModuleType
from typing import Any, Generic, TypeVar

from cfdsah.base.signals import Stopped, stop_on_signals, stop_signals_held

MOST_WORKERS = 60 if sys.platform == "win32" else math.inf
"""Windows waits on at most 63 pipes at a time."""
_PR_SET_PDEATHSIG = 1

Order = TypeVar("Order")


@dataclass(frozen=True)
class Death:
    """Stands in for the answer of a worker that has ended."""

    status: int | None
    """Its exit status, or the negative of a signal's number."""


@dataclass(eq=False)
class _Worker:
    process: BaseProcess
    pipe: Connection
    lifeline: Connection | None
    """A spawned worker stops once this is closed, as it also is by our death."""

    def end(self, patience: float) -> None:
        """Kill it if it has not ended within these seconds."""
        self.process.join(patience)
        if self.process.is_alive():
            self.process.kill()
            self.process.join()
        for end in filter(None, (self.pipe, self.lifeline)):
            end.close()


class Workers(Generic[Order]):
    """Each runs `serve(pipe, *arguments, parent)`, and has `patience` seconds to stop when it is told to."""

    def __init__(
        self, serve: Callable[..., None], *arguments: object, patience: float, fork: bool = True
    ) -> None:
        self._serve, self._arguments, self._patience = serve, arguments, patience
        # A fork imports nothing again. macOS has one too, but its system libraries do not survive it.
        can_fork = hasattr(os, "fork") and "fork" in multiprocessing.get_all_start_methods()
        self._forks = fork and can_fork and sys.platform == "linux"
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Order] = {}

    @property
    def orders(self) -> list[Order]:
        """Those in hand."""
        return list(self._busy.values())

    def give(self, order: Order) -> None:
        """To an idle worker, or else to a new one."""
        # So no signal arrives before a new worker can take it, or before we know of that worker.
        with stop_signals_held():
            worker = self._idle.pop() if self._idle else self._start()
            self._busy[worker] = order
        with contextlib.suppress(ConnectionError):  # a dead worker is found when its answer is due
            worker.pipe.send(order)

    def answers(self, seconds: float | None = None) -> list[tuple[Order, Any]]:
        """Wait for the first answer, and give all that are ready, each with its order."""
        ready, found = wait([worker.pipe for worker in self._busy], seconds), []
        for worker in [each for each in self._busy if each.pipe in ready]:
            try:
                answer = worker.pipe.recv()
                self._idle.append(worker)
            except (EOFError, ConnectionError):
                worker.end(self._patience)
                answer = Death(worker.process.exitcode)
            found.append((self._busy.pop(worker), answer))
        return found

    def close(self) -> None:
        """No worker is left after this."""
        with stop_signals_held():
            for worker in self._busy:
                # Windows' `terminate` would leave no time for a checkpoint.
                worker.lifeline.close() if worker.lifeline else worker.process.terminate()
            for worker in (everyone := dict.fromkeys([*self._busy, *self._idle])):
                with contextlib.suppress(ConnectionError):
                    worker.pipe.send(None)
            deadline = time.monotonic() + self._patience
            for worker in everyone:
                worker.end(max(0.0, deadline - time.monotonic()))

    def _start(self) -> _Worker:
        ours, theirs = multiprocessing.Pipe()
        work, lifeline = (theirs, *self._arguments, os.getpid()), None
        with theirs, contextlib.ExitStack() as undo:
            # A worker of the user's own pool may have no children, lest they be orphaned. Ours never are.
            if (we := multiprocessing.current_process()).daemon:
                we.daemon = False
                undo.callback(setattr, we, "daemon", True)
            process: BaseProcess
            if self._forks:
                process = multiprocessing.get_context("fork").Process(target=self._serve, args=work)
            else:
                watched, lifeline = multiprocessing.Pipe(duplex=False)
                undo.enter_context(watched)
                spawn = multiprocessing.get_context("spawn")
                process = spawn.Process(target=_serve_spawned, args=(watched, self._serve, *work))
                # Otherwise the worker would first run the user's script again, and its call of us too.
                undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
                sys.modules["__main__"] = ModuleType("__main__")
            process.start()
        return _Worker(process, ours, lifeline)


def answer_orders(pipe: Connection, parent: int, work: Callable[[Any], object]) -> None:
    """A worker's life: answer each order that comes down the pipe, until None does."""
    with contextlib.suppress(Stopped, EOFError, ConnectionError), stop_on_signals():
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
        with stop_signals_held(False):
            while os.getppid() == parent and (order := pipe.recv()) is not None:
                pipe.send(work(order))


def _serve_spawned(lifeline: Connection, serve: Callable[..., None], *arguments: object) -> None:
    def watch() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        # Until `serve` has set its handler, this does nothing.
        while True:
            _thread.interrupt_main(signal.SIGTERM)
            threading.Event().wait(0.1)

    threading.Thread(target=watch, daemon=True).start()
    serve(*arguments)
