"""Calls that read a file. They warn as Python does, and Ctrl-C stops them."""

import ctypes
import signal
from collections.abc import Callable
from contextlib import ExitStack
from typing import TypeVar

from motes._callbacks import callback, raise_waiting_error, signal_put_off
from motes._library import FilePath, Handle, call
from motes._warnings import warn

Result = TypeVar("Result")
_Report = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_char_p)


class Warnings(ctypes.Structure):
    """motes_warnings."""

    _fields_ = (("report", _Report), ("user", ctypes.c_void_p))


def read(reader: Callable[[Warnings], Result]) -> Result:
    """Run a reader, and issue its warnings once it has returned."""
    messages: list[bytes] = []
    with ExitStack() as stack:
        held = [stack.enter_context(signal_put_off(number)) for number in signal.valid_signals()]

        def run_handlers(*_: int) -> None:
            for run_handler in filter(None, held):
                run_handler()

        check = callback(run_handlers) if any(held) else None
        try:
            call("interrupt_loads_if", check)
            result = reader(Warnings(_Report(lambda _, message: messages.append(message))))
        finally:
            call("interrupt_loads_if", None)
            raise_waiting_error()
    for message in messages:
        warn(message.decode(errors="replace"))
    return result


def load(kind: str, path: FilePath) -> Handle:
    """Return the object that motes_`kind`_load() makes of a file."""
    return read(lambda warnings: Handle(kind, "load", path, warnings))
