"""Calls into the shared libraries. ctypes releases the GIL for each."""

import ctypes
import functools
import operator
import os
import threading
import weakref
from pathlib import Path
from typing import Any

import numpy as np

from motes.errors import BY_STATUS, ArgumentError, ArgumentTypeError, MotesError

FilePath = str | os.PathLike[str]

# It holds its own copy of libmotes and libmotes_io, whatever other builds the loader could find.
_LIBRARY = ctypes.CDLL(str(Path(__file__).parent / "lib" / "libmotes_python.so"))


@functools.cache
def function(name: str, result: Any = ctypes.c_int) -> Any:
    """Return the function motes_`name`."""
    found = _LIBRARY[f"motes_{name}"]
    found.restype = result
    return found


def text(name: str, *arguments: object) -> str | None:
    """Call a function that returns a string."""
    result: bytes | None = function(name, ctypes.c_char_p)(*map(_argument, arguments))
    return None if result is None else result.decode(errors="replace")


def whole(value: Any, name: str, bits: int = 64) -> int:
    """Return a count, which may be written as 1e6. ctypes would let one wrap around."""
    try:
        is_whole = isinstance(value, float | np.floating | np.bool_) and float(value).is_integer()
        number = int(value) if is_whole else operator.index(value)
    except TypeError:
        raise ArgumentTypeError(f"{name} must be a whole number, not {value!r}") from None
    if not 0 <= number < 1 << bits:
        raise ArgumentError(f"{name} must be from 0 to 2^{bits} - 1, not {value}")
    return number


def _argument(value: object) -> object:
    """Convert one argument. The interface passes only pointers and 64-bit counts."""
    if isinstance(value, np.ndarray):
        return ctypes.c_void_p(value.ctypes.data)
    if isinstance(value, int):
        return ctypes.c_uint64(value)
    if isinstance(value, ctypes.Structure):
        return ctypes.byref(value)
    if isinstance(value, str | os.PathLike):
        encoded = os.fsencode(value)
        if b"\0" in encoded:
            raise ArgumentError(f"{value!r} has a null character")
        return encoded
    return value


def call(name: str, *arguments: object) -> None:
    """Call a function that returns a status, and raise the exception for a failure."""
    if status := function(name)(*map(_argument, arguments)):
        raise BY_STATUS.get(status, MotesError)(text("error_message"))


def _destroy(kind: str, pointer: ctypes.c_void_p, _borrowed: list[object]) -> None:
    function(f"{kind}_destroy", None)(pointer)


class Handle:
    """Owns an object of the library, and keeps alive whatever that object borrows."""

    def __init__(self, kind: str, constructor: str, *arguments: object) -> None:
        self.kind = kind
        self.pointer = ctypes.c_void_p()
        self.borrowed: list[object] = []
        self._in_use = threading.Lock()
        finalizer = weakref.finalize(self, _destroy, kind, self.pointer, self.borrowed)
        finalizer.atexit = False  # Another thread may still be using it.
        call(f"{kind}_{constructor}", *arguments, ctypes.byref(self.pointer))

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"a {self.kind} cannot be copied or pickled")

    def call(self, name: str, *arguments: object) -> None:
        """Call a function of the object, unless that would corrupt a call under way."""
        if self._in_use.locked():
            raise ArgumentError(f"the {self.kind} is in use: give each thread its own")
        with self._in_use:
            call(name, self.pointer, *arguments)
