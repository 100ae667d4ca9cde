"""Errors that a user can mend. Each message says what is wrong, where, and what to do."""


class CfdsahError(Exception):
    """Base of every error that the command line reports without a traceback."""


class InputError(CfdsahError, ValueError):
    """A file, argument or value is wrong."""


class MissingToolError(CfdsahError):
    """OpenFOAM, the compiler, Slurm or another program is absent or does not work."""
