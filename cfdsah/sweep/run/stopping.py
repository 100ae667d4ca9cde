"""The ways in which a run is told to stop: signals, and a note that `cancel` leaves in the folder."""

import contextlib
import secrets
import signal
import threading
from collections.abc import Iterator
from types import FrameType

from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.storage import write_record

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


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

    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    numbers = [number for number in STOP_SIGNALS if not (under_nohup and number == signal.SIGHUP)]
    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


def request_cancellation(layout: Layout) -> None:
    """Ask the runs that are under way, on any host, to stop. Later runs are not affected."""
    write_record(layout.cancellation, {"token": secrets.token_hex(8)})


def last_cancellation(layout: Layout) -> bytes:
    """Changes with each request."""
    try:
        return layout.cancellation.read_bytes()
    except FileNotFoundError:
        return b""
