"""Warnings that point at the caller's own line."""

import inspect
import warnings

from motes.errors import MotesWarning


def warn(message: str) -> None:
    """Issue a MotesWarning from the first frame outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MotesWarning, stacklevel=level)
