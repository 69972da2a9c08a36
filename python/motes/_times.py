"""A filter takes rows for even steps, in their order. This warns where their labels disagree."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motes._arrays import Array
from motes._names import folded
from motes._tables import row_labels, table_of, unwrapped
from motes._warnings import warn

_TIME_NAME = re.compile(
    "t|times?|timestamp|stamp|seconds|date|datetime|year|quarter|month|week|day|hour"
)
_DATE_FORMS = ("%Y", "%Y-%m", "%Y%m", "%Y%m%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y")
_JITTER = 0.05  # The share of the usual gap by which another may differ.
_ROWS_PER_HOLIDAY = 10  # At least, among business days.


def _are_row_numbers(index: Any) -> bool:
    """Whether an index only tells where its rows once stood, as after sorting or joining."""
    if index.name is not None or index.dtype.kind not in "iu":
        return False
    is_shuffled = not (index.is_monotonic_increasing or index.is_monotonic_decreasing)
    return bool(is_shuffled or not index.is_unique or index.max() < len(index))


def _clocks(values: Any, width: int, name: str) -> Iterator[tuple[str, Any]]:
    """Yield what may be the times of the rows, each with the words that name it."""
    index = row_labels(values)
    if index is not None and index.nlevels > 1:
        for level, label in enumerate(index.names):
            times = index.get_level_values(level)
            if _TIME_NAME.fullmatch(folded(label)) or times.dtype.kind in "mM":
                yield f"the index level {level if label is None else label!r} of {name}", times
    elif index is not None and not _are_row_numbers(index):
        yield f"the index{'' if index.name is None else f' {index.name!r}'} of {name}", index
    table = table_of(values)
    for position, label in enumerate(table.labels if table and len(table.labels) > width else ()):
        if table and _TIME_NAME.fullmatch(folded(label)):
            yield f"the column {label!r} of {name}", table.column(position)


def _readings(times: Any) -> Iterator[NDArray[Any]]:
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
            yield from _spelled_dates(list(map(str, array)))


def _spelled_dates(labels: list[str]) -> Iterator[NDArray[Any]]:
    """Yield labels as dates, in each form that all of them have."""
    for form in (None, *_DATE_FORMS):
        with suppress(ValueError):
            yield np.array([_date(label, form) for label in labels], "M8[us]")


def _date(label: str, form: str | None) -> datetime.datetime:
    if form:
        return datetime.datetime.strptime(label, form)
    date = datetime.datetime.fromisoformat(label.replace("Z", "+00:00"))
    return (date - (date.utcoffset() or datetime.timedelta())).replace(tzinfo=None)


def _follow_the_calendar(dates: NDArray[Any]) -> bool:
    """Whether dates are a fixed number of months apart, or of business days."""
    days = dates.astype("M8[D]")
    months = np.diff(dates.astype("M8[M]").astype(np.int64))
    if months.min() == months.max() > 0 and np.ptp(np.diff(days)) <= np.timedelta64(7, "D"):
        return True
    if not np.is_busday(days).all() or np.ptp(dates - days) > np.timedelta64(1, "h"):
        return False
    steps = np.busday_count(days[:-1], days[1:])
    holidays = (steps - 1).sum()
    is_daily = steps.max() <= 3 and holidays * _ROWS_PER_HOLIDAY <= len(days)
    return bool(steps.min() > 0 and (is_daily or steps.min() == steps.max()))


def _are_told_the_gaps(gaps: Array, controls: Array | None) -> bool:
    """Whether some control is the time, or the length of each step, in any unit."""
    for column in () if controls is None else controls.T:
        for lengths in (column[1:], column[:-1], np.diff(column)):
            if lengths.sum() > 0 and np.allclose(
                lengths / lengths.sum(), gaps / gaps.sum(), _JITTER, 0
            ):
                return True
    return False


def _fault(times: NDArray[Any], controls: Array | None) -> str | None:
    """Return what is wrong with some times, if anything."""
    if (unknown := times != times).any():
        return f"has no time in row {unknown.argmax()}"
    gaps = np.diff(times).astype(np.float64)
    if (gaps < 0).any():
        return f"falls at row {(gaps < 0).argmax() + 1}"
    if gaps.any() and _are_told_the_gaps(gaps, controls):
        return None
    if not gaps.all():
        return f"repeats a time at row {gaps.argmin() + 1}"
    usual = np.sort(gaps)[(len(gaps) - 1) // 2]
    oddness = np.abs(gaps / usual - 1)
    if oddness.max() <= _JITTER or (times.dtype.kind == "M" and _follow_the_calendar(times)):
        return None
    return f"has uneven gaps, most of all before row {oddness.argmax() + 1}"


def _fault_by_every_reading(times: Any, controls: Array | None) -> str | None:
    rule = getattr(times, "freq", None)  # Such as business days less holidays.
    if rule is not None and rule.n > 0 and not hasattr(times, "to_timestamp"):
        return None
    first = None
    for reading in _readings(times):
        if not (fault := _fault(reading, controls)):
            return None
        first = first or fault
    return first


def check_times(values: Any, shape: tuple[int, ...], name: str, controls: Array | None) -> bool:
    """Warn if the times of rows that made an array of `shape` fall or are uneven, and say if so."""
    if shape[0] < 2:
        return False
    for words, times in _clocks(unwrapped(values), shape[1], name):
        if fault := _fault_by_every_reading(times, controls):
            warn(
                f"{words} {fault}, but each row is taken for one step, in this order: "
                "sort the rows, and give a row of NaN for each step that has no reading"
            )
            return True
    return False


def check_pairing(first: Any, first_name: str, second: Any, second_name: str) -> None:
    """Warn if two containers of as many rows label them differently."""
    indexes = [row_labels(unwrapped(values)) for values in (first, second)]
    if any(index is None for index in indexes) or indexes[0].equals(indexes[1]):
        return
    numbered = [index.dtype.kind in "iu" for index in indexes]
    if numbered[0] != numbered[1] and _are_row_numbers(indexes[numbered.index(True)]):
        return
    pairs = enumerate(zip(*indexes, strict=True))
    if difference := next(((row, pair) for row, pair in pairs if len(set(pair)) > 1), None):
        row, (one, other) = difference
        warn(
            f"the indexes of {first_name} and {second_name} disagree: row {row} is {one} in the "
            f"first and {other} in the second, but rows are paired by position"
        )
