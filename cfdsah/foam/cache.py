"""The user's cache folder, whose entries are made once and appear whole or not at all."""

import contextlib
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from cfdsah.base.errors import MissingToolError
from cfdsah.base.resources import cache_folder
from cfdsah.foam.install import is_plain

__all__ = ["cache_folder", "ensure_entry"]


def ensure_entry(entry: Path, is_whole: Callable[[Path], bool], fill: Callable[[Path], None]) -> None:
    """Unless the folder `entry` is whole, have `fill` make it. One process works and the rest wait."""
    if is_whole(entry):
        return
    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
        lock = (entry.parent / f"{entry.name}.lock").open("a")
    except OSError as error:
        raise MissingToolError(
            f"cannot write to the cache folder {entry.parent}: {error.strerror}. "
            "Set XDG_CACHE_HOME to a folder that you can write to."
        ) from None
    with lock:
        # Some cluster file systems have no locks. Work may then be done twice, but the rename keeps it safe.
        with contextlib.suppress(OSError, ImportError):
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
            for abandoned in entry.parent.glob(f"{entry.name}.partial-*"):
                shutil.rmtree(abandoned, ignore_errors=True)
        if is_whole(entry):
            return
        shutil.rmtree(entry, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=f"{entry.name}.partial-", dir=entry.parent) as partial:
            made = Path(partial, "entry")
            made.mkdir()
            fill(made)
            try:
                made.rename(entry)
            except OSError:
                if not is_whole(entry):
                    raise


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder with a path that `make`, `wmake` and `apt-get` can take."""
    parent = Path(tempfile.gettempdir()).resolve()
    with tempfile.TemporaryDirectory(
        prefix="cfdsah-", dir=parent if is_plain(parent) else "/tmp", ignore_cleanup_errors=True
    ) as folder:
        yield Path(folder)
