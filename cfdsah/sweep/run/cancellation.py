"""The note that `cancel` leaves in a study folder."""

import secrets

from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.storage import write_record


def request_cancellation(layout: Layout) -> None:
    """Ask the runs that are under way, on any host, to stop. Later runs are not affected."""
    write_record(layout.cancellation, {"token": secrets.token_hex(8)})


def last_cancellation(layout: Layout) -> bytes:
    """Changes with each request."""
    try:
        return layout.cancellation.read_bytes()
    except FileNotFoundError:
        return b""
