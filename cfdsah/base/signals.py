"""Signals that tell a run to stop, and a timer that breaks into its work."""

import _thread
import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from types import FrameType

_HANG_UP = getattr(signal, "SIGHUP", None)  # Windows has none
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, *filter(None, [_HANG_UP]))


class Stopped(KeyboardInterrupt):
    """A run was stopped before its end. Its children have ended, and its folder resumes."""

    def __init__(self, number: int = signal.SIGTERM) -> None:
        super().__init__()
        self.exit_status = 128 + number


@contextlib.contextmanager
def stop_on_signals() -> Iterator[None]:
    """Raise `Stopped` at the first signal. Later ones must not cut the clearing up short."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    seen: list[int] = []

    def stop(number: int, _frame: FrameType | None) -> None:
        seen.append(number)
        if len(seen) == 1:
            raise Stopped(number)

    under_nohup = _HANG_UP and signal.getsignal(_HANG_UP) == signal.SIG_IGN
    numbers = [number for number in STOP_SIGNALS if not (under_nohup and number == _HANG_UP)]
    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


@contextlib.contextmanager
def stop_signals_held(held: bool = True) -> Iterator[None]:
    """Keep them waiting, or let them in, where the system can. A new process starts as its parent stood."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK if held else signal.SIG_UNBLOCK, STOP_SIGNALS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def every(seconds: float, action: Callable[[], None]) -> Iterator[None]:
    """Break into the main thread's work with `action`, whose exception then ends that work and the calls."""
    over = threading.Event()
    has_timer = hasattr(signal, "setitimer") and hasattr(signal, "SIGALRM")
    # Without a timer no signal is really sent, and any number that Windows knows will serve.
    number = signal.SIGALRM if has_timer else signal.SIGABRT

    def act(_number: int, _frame: FrameType | None) -> None:
        try:
            if not over.is_set():
                action()
        except BaseException:
            over.set()
            raise

    def tick() -> None:
        while not over.wait(seconds):
            _thread.interrupt_main(number)

    signal.signal(number, act)
    if has_timer:
        signal.setitimer(signal.ITIMER_REAL, seconds, seconds)
    else:
        threading.Thread(target=tick, daemon=True).start()
    try:
        yield
    finally:
        if has_timer:
            signal.setitimer(signal.ITIMER_REAL, 0)
        over.set()
