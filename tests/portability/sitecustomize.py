"""Takes from Python, in every process that it starts, what Windows and macOS lack.

`test_portability.py` puts this folder on PYTHONPATH. How those systems differ otherwise does not show.
"""

import ctypes
import multiprocessing.context
import os
import posix
import signal
import sys

for module in ("fcntl", "pwd", "grp", "resource", "termios", "pty", "tty"):
    sys.modules[module] = None
for name in (
    "fork", "killpg", "setsid", "setpgid", "getpgid", "getuid", "geteuid", "sched_getaffinity", "sysconf",
    "mkfifo", "chown", "nice", "O_DIRECTORY", "O_NOFOLLOW", "O_NONBLOCK",
):  # fmt: skip
    delattr(os, name)
for name in dir(signal):
    unknown = name.startswith("SIG") and name[3:] not in "ABRT FPE ILL INT SEGV TERM _DFL _IGN".split()  # noqa: SIM905
    if unknown or name in ("pthread_sigmask", "pthread_kill", "setitimer", "alarm", "pause", "sigwait"):
        delattr(signal, name)
for method in ("fork", "forkserver"):
    del multiprocessing.context._concrete_contexts[method]
multiprocessing.set_start_method("spawn")


def _sysconf_for_asyncio(name):
    """It asks for this wherever sockets are Unix's, as they still are here."""
    if name == "sysconf" and sys._getframe(1).f_globals["__name__"].startswith("asyncio"):
        return posix.sysconf
    raise AttributeError(f"module 'os' has no attribute {name!r}")


os.__getattr__ = _sysconf_for_asyncio


class _WithoutPrctl(ctypes.CDLL):
    def prctl(self, *_):
        """A worker must notice its parent's death by itself."""


ctypes.CDLL = _WithoutPrctl


def _hide_the_kernels_files(event, arguments):
    if event in ("open", "os.scandir", "os.listdir") and str(arguments[0]).startswith(("/proc", "/sys")):
        raise FileNotFoundError(2, "No such file or directory", arguments[0])


sys.addaudithook(_hide_the_kernels_files)
