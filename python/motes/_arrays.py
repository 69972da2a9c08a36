"""Arrays on their way into the library, which trusts their sizes."""

import reprlib

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motes._numbers import numbers
from motes.errors import ArgumentError, ArgumentTypeError

Array = NDArray[np.float64]
Shape = tuple[int, ...]


def doubles(values: ArrayLike, name: str) -> Array:
    """Return contiguous doubles, with NaN for what is missing."""
    array = np.asarray(numbers(values, name), np.float64, "C")
    return array if array.flags.aligned else array.copy()


def _squeezed(shape: Shape) -> Shape:
    return tuple(size for size in shape if size != 1)


def shaped(values: ArrayLike, shape: Shape, name: str) -> Array:
    """Return an array of a shape, give or take axes of length 1."""
    array = doubles(values, name)
    if array.shape != shape and _squeezed(array.shape) != _squeezed(shape):
        raise ArgumentError(f"{name} has the shape {array.shape}, but needs {shape}")
    return array.reshape(shape)


def optional(values: ArrayLike | None, shape: Shape, name: str) -> Array | None:
    """As `shaped`, but let None through."""
    return None if values is None else shaped(values, shape, name)


def rows(values: ArrayLike, width: int, name: str) -> Array:
    """Return any number of rows of a width. A lone NaN stands for a whole row."""
    array = np.atleast_1d(doubles(values, name))
    if len(array) == 0 or (array.ndim == 1 and width > 1 and np.isnan(array).all()):
        return np.full((len(array), width), np.nan)
    return shaped(array, (len(array), width), name)


def flat(values: ArrayLike, name: str) -> Array:
    """Return one row of any length."""
    array = doubles(values, name)
    return shaped(array, (array.size,), name)


def number(value: ArrayLike, name: str) -> float:
    """Return one value."""
    if type(value) is float:
        return value
    array = doubles(value, name)
    if value is None or array.size != 1:
        raise ArgumentTypeError(f"{name} must be one number, not {reprlib.repr(value)}")
    return float(array.item())
