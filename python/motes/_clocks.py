"""Finds what tells the time of a table's rows, and reads it."""

import datetime
from collections.abc import Collection, Iterator
from contextlib import suppress
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motes._library import function
from motes._names import folded
from motes._tables import row_labels, table_of

Part = IntEnum("Part", "NONE YEAR QUARTER MONTH WEEK DAY HOUR MINUTE SECOND TIME STEP", start=0)
"""motes_time_part."""

PERIODS = {Part.QUARTER: 4, Part.MONTH: 12, Part.HOUR: 24, Part.MINUTE: 60, Part.SECOND: 60}
_DATE_FORMS = ("%Y", "%Y-%m", "%Y%m", "%Y%m%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y")
_CLOCK_FORMS = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f")
_DAY = 86400e6  # In microseconds.


class Clock(NamedTuple):
    """An index, a level of one, or a column."""

    words: str
    """What a message calls it."""
    part: Part
    times: Any


def are_row_numbers(index: Any) -> bool:
    """Whether an index only tells where its rows once stood, as after sorting or joining."""
    if index.name is not None or index.dtype.kind not in "iu":
        return False
    is_shuffled = not (index.is_monotonic_increasing or index.is_monotonic_decreasing)
    return bool(is_shuffled or not index.is_unique or index.max() < len(index))


def _part(label: object, times: Any) -> Part:
    if folded(label) == "t":  # Beside another time, it often only numbers the rows.
        return Part.STEP
    part = Part(function("time_part_named")(str(label).encode(errors="replace")))
    dtype = getattr(times, "dtype", None) or getattr(times, "type", "")
    is_dated = str(dtype).lower().startswith(("date", "timestamp", "period"))
    return Part.TIME if is_dated else part


def find_clocks(values: Any, width: int, taken: Collection[str]) -> list[Clock]:
    """Return those that tell best. A table has `width` columns of values, and `taken` are none."""
    index, table, clocks = row_labels(values), table_of(values), []
    if index is not None and index.nlevels > 1:
        for level, label in enumerate(index.names):
            times = index.get_level_values(level)
            words = f"the index level {level if label is None else label!r}"
            if part := Part.TIME if times.dtype.kind == "m" else _part(label, times):
                clocks.append(Clock(words, part, times))
    elif index is not None and not are_row_numbers(index):
        words = "the index" if index.name is None else f"the index {index.name!r}"
        clocks.append(Clock(words, _part(index.name, index), index))
    if table and len(table.labels) > width:
        for position, label in enumerate(table.labels):
            times = table.column(position)
            if folded(label) not in map(folded, taken) and (part := _part(label, times)):
                clocks.append(Clock(f"the column {label!r}", part, times))
    named = [clock for clock in clocks if clock.part]
    return [clock for clock in named if clock.part != Part.STEP] or named or clocks


def readings(times: Any) -> Iterator[NDArray[Any]]:
    """Yield times as numbers, durations or dates. Those with a zone come in UTC, then as shown."""
    times = getattr(times, "array", times)
    if hasattr(times, "asi8") and hasattr(times, "to_timestamp"):  # Periods.
        yield np.where(times.isna(), np.nan, times.asi8)
    elif getattr(times, "tz", None) is not None:
        yield np.asarray(times.tz_convert(None))
        yield np.asarray(times.tz_localize(None))
    elif (array := np.asarray(times)).ndim == 1:
        if array.dtype.kind in "iufmM":
            yield array.astype(np.int64) if array.dtype.kind == "u" else array
        if array.dtype.kind not in "fmM":
            yield from _spelled_times(list(map(str, array)))


def _spelled_times(labels: list[str]) -> Iterator[NDArray[Any]]:
    """Yield labels as dates or as times of day, in each form that all of them have."""
    for form in (None, *_DATE_FORMS):
        with suppress(ValueError):
            yield np.array([_date(label, form) for label in labels], "M8[us]")
    for form in _CLOCK_FORMS:
        with suppress(ValueError):
            of_day = np.array([_date(label, form) for label in labels], "M8[us]").astype(np.int64)
            yield of_day
            yield np.unwrap(of_day, period=_DAY)


def _date(label: str, form: str | None) -> datetime.datetime:
    if form:
        return datetime.datetime.strptime(label, form)
    date = datetime.datetime.fromisoformat(label.replace("Z", "+00:00"))
    return (date - (date.utcoffset() or datetime.timedelta())).replace(tzinfo=None)
