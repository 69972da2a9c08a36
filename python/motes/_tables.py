"""The tables of other libraries, known by what they can do, so that none need be installed."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np


class Table(NamedTuple):
    """Labelled columns, or the labelled values of one row."""

    labels: list[Any]
    column: Callable[[int], Any]
    """Returns the column at a position."""


def unwrapped(values: Any) -> Any:
    """Return a sparse matrix as an array, xarray's objects as pandas', and the rest as it is."""
    if hasattr(values, "todense"):
        return np.asarray(values.todense())
    if hasattr(values, "to_pandas") and len(getattr(values, "dims", ())) in (1, 2):
        is_flat = len(values.dims) == 1 or hasattr(values, "ndim")
        return values.to_pandas() if is_flat else values
    return values


def index_of(values: Any) -> Any:
    """Return the labels of the rows of a Series or a DataFrame, or else None."""
    return values.index if hasattr(values, "iloc") else None


def row_labels(values: Any) -> Any:
    """As `index_of`, but also for a mapping of Series."""
    return index_of(next(iter(values.values()), None) if isinstance(values, Mapping) else values)


def layers_of(values: Any) -> Table | None:
    """Return the labelled matrices of a mapping, or of a DataArray with three axes."""
    if hasattr(values, "coords") and getattr(values, "ndim", 0) == 3:
        return Table(values[values.dims[0]].values.tolist(), values.__getitem__)
    return table_of(values) if isinstance(values, Mapping) else None


def table_of(values: Any) -> Table | None:
    """Return the columns of a DataFrame, an Arrow table, a structured array or a mapping."""
    if hasattr(values, "iloc"):
        is_frame = values.ndim == 2
        return Table(list(values.columns), lambda k: values.iloc[:, k]) if is_frame else None
    if isinstance(values, np.ndarray | np.void):
        labels = values.dtype.names
    elif isinstance(values, Mapping):
        labels = values
    elif hasattr(values, "column_names"):
        return Table(list(values.column_names), values.column)
    else:
        labels = getattr(values, "columns", None)
    if labels is None:
        return None
    keys = list(labels)
    return Table(keys, lambda k: values[keys[k]])


def record_of(values: Any) -> Table | None:
    """As `table_of`, but take a Series or a named tuple for one row."""
    if index_of(values) is not None and values.ndim == 1:
        return Table(list(values.index), lambda k: values.iloc[k])
    if isinstance(values, tuple) and hasattr(values, "_fields"):
        return Table(list(values._fields), values.__getitem__)
    return table_of(values)
