"""The errors that a program may catch."""

from cfdsah.base.errors import CfdsahError, InputError, MissingToolError

__all__ = ["CfdsahError", "InputError", "MissingToolError"]
