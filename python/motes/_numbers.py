"""The numbers in whatever holds them. What is missing becomes NaN, and what is no number an error.

NumPy's own conversion will not do: it reads through masks within a list, and counts dates and
durations in whatever unit they happen to be stored.
"""

import datetime
import reprlib
from array import array as TypedArray
from collections import deque
from collections.abc import Iterator, Mapping, Sequence, Set, ValuesView
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motes._tables import Table, index_of, table_of, unwrapped
from motes.errors import ArgumentError, ArgumentTypeError

Numbers = NDArray[Any]
"""Of booleans, integers or floats."""

_REAL_KINDS = frozenset("biuf")
_PLAIN_TYPES = frozenset(
    {type(None), bool, int, float, *(np.dtype(code).type for code in "?bBhHiIlLqQefdg")}
)
_LIST_TYPES = frozenset({list, tuple, deque, range})
_MISSING_TYPES = frozenset({"NoneType", "NAType", "NaTType", "MaskedConstant"})
_TIME_TYPES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
_ROUNDING = 1e-12  # Of imaginary parts beside the largest value, as an eigensolver leaves them.


def is_plain(values: Any) -> bool:
    """Whether NumPy reads these rightly: bare numbers, None and arrays, in lists to any depth."""
    if type(values) is np.ndarray:
        return values.dtype.kind in _REAL_KINDS
    if type(values) is TypedArray:  # As a ROS 2 message holds its ranges.
        return values.typecode not in "uw"
    if type(values) not in _LIST_TYPES:
        return type(values) in _PLAIN_TYPES
    level = values
    for _ in range(8):  # A list may hold itself.
        types = set(map(type, level))
        if types <= _PLAIN_TYPES:
            return True
        if types == {np.ndarray}:
            return {array.dtype.kind for array in level} <= _REAL_KINDS
        if not types <= _LIST_TYPES:
            break
        level = list(chain.from_iterable(level))
    return False


def is_listing(values: Any) -> bool:
    """Whether these are items in order, each of which may be a container of its own."""
    is_text = isinstance(values, str | bytes | bytearray | memoryview)
    return isinstance(values, Sequence | Iterator | ValuesView) and not is_text


def _refuse_times(name: str, kind: object) -> ArgumentError:
    return ArgumentTypeError(
        f"{name} holds dates or durations ({kind}), which have no unit as numbers: "
        "divide durations by the unit that you mean, as in gaps / np.timedelta64(1, 's')"
    )


def _single(value: Any, name: str) -> float:
    if type(value).__name__ in _MISSING_TYPES:
        return np.nan
    if isinstance(value, _TIME_TYPES):
        if value != value:
            return np.nan
        raise _refuse_times(name, type(value).__name__)
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError) as error:
        refusal = ArgumentTypeError if isinstance(error, TypeError) else ArgumentError
        shown = reprlib.repr(value.item() if isinstance(value, np.generic) else value)
        raise refusal(f"{name} holds {shown}, which is not a number") from None


def stacked(items: Sequence[Numbers], name: str) -> Numbers:
    """Return items as the rows of one array. A lone NaN among them is a whole missing row."""
    shapes = {item.shape for item in items}
    if len(shapes) > 1:
        shapes = {item.shape for item in items if item.ndim or not np.isnan(item)}
        if len(shapes) > 1:
            first, second = sorted(shapes)[:2]
            raise ArgumentError(f"{name} has rows of different shapes: {first} and {second}")
        items = [np.broadcast_to(item, min(shapes)) for item in items]
    return np.array(items)


def side_by_side(table: Table, positions: Sequence[int], name: str) -> Numbers:
    """Return some columns of a table as one array."""
    given = {k: table.column(k) for k in positions}
    indexes = [index for index in map(index_of, given.values()) if index is not None]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ArgumentError(f"{name} has columns whose indexes disagree: join them in a DataFrame")
    columns = [numbers(each, f"{table.labels[k]!r} in {name}") for k, each in given.items()]
    lengths = {column.shape[:1] for column in columns}
    if len(lengths) > 1:
        raise ArgumentError(f"{name} has columns of different lengths")
    if not columns or lengths == {()}:
        return np.array(columns)
    return np.column_stack(columns)


def _real_part(array: NDArray[Any], name: str) -> Numbers:
    largest = np.abs(array[np.isfinite(array)]).max(initial=0)
    if (np.abs(array.imag) > _ROUNDING * largest).any():
        raise ArgumentTypeError(
            f"{name} holds complex numbers: give their real parts, or two values"
        )
    return array.real


def _from_array(array: NDArray[Any], name: str) -> Numbers:
    kind = array.dtype.kind
    if kind in _REAL_KINDS:
        return array
    if kind == "c":
        return _real_part(array, name)
    if kind in "mM":
        if np.isnat(array).all():
            return np.full(array.shape, np.nan)
        raise _refuse_times(name, array.dtype)
    if array.ndim == 0:
        return np.array(_single(array[()], name))
    items = numbers(array.ravel().tolist(), name)
    return items.reshape(array.shape + items.shape[1:])


def _from_masked(array: Any, name: str) -> Numbers:
    shown = ~np.ma.getmaskarray(array)
    present = _from_array(np.asarray(array.data)[shown], name)
    if shown.all():
        return present.reshape(array.shape)
    filled = np.full(array.shape, np.nan)
    filled[shown] = present
    return filled


def _from_other(values: Any, name: str) -> Numbers:
    if isinstance(values, Set):
        raise ArgumentTypeError(f"{name} is a set, whose values have no order")
    if isinstance(values, Mapping) and len(values) > 1:
        raise ArgumentTypeError(
            f"{name} is a mapping, and its keys match no known names: give a list or an array"
        )
    if table := table_of(values):
        dtypes = values.dtypes if hasattr(values, "iloc") else [None]
        if all(isinstance(each, np.dtype) and each.kind in _REAL_KINDS for each in set(dtypes)):
            return _from_array(np.asarray(values), name)
        return side_by_side(table, range(len(table.labels)), name)
    if isinstance(values, np.ma.MaskedArray):
        return _from_masked(values, name)
    if hasattr(values, "as_py"):  # One of Arrow's scalars.
        return numbers(values.as_py(), name)
    return _from_array(np.asarray(values), name)


def numbers(values: Any, name: str) -> Numbers:
    """Return what any container holds. Messages call it `name`."""
    if is_plain(values):
        try:
            return values if type(values) is np.ndarray else np.array(values, np.float64)
        except (ValueError, OverflowError):
            pass  # The slow way names the cause.
    if is_listing(values):
        return stacked([numbers(item, name) for item in values], name)
    try:
        return _from_other(unwrapped(values), name)
    except ArgumentError:
        raise
    except (TypeError, ValueError) as error:
        kind = type(values).__name__
        raise ArgumentTypeError(f"{name} is a {kind} that gives no array: {error}") from error
