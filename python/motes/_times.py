"""A filter takes rows for even steps, in their order. This warns where their labels disagree."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motes._arrays import Array
from motes._clocks import PERIODS, Clock, Part, are_row_numbers, find_clocks, readings
from motes._tables import row_labels, unwrapped
from motes._warnings import warn

_JITTER = 0.05  # The share of the usual gap by which another may differ.
_MOST_JOININGS = 16  # A table may have a column for each of many dates.
_ROWS_PER_HOLIDAY = 10  # At least, among business days.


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


def _is_by_rule(times: Any) -> bool:
    """Whether pandas made these times by a rule, such as business days less holidays."""
    rule = getattr(times, "freq", None)
    return rule is not None and rule.n > 0 and not hasattr(times, "to_timestamp")


def _joinings(clocks: Sequence[Clock]) -> Iterator[list[Clock]]:
    """Yield the clocks that make one time, the coarsest first, as each of their readings."""
    choices = []
    for clock in sorted(clocks, key=lambda clock: clock.part):
        if ways := [clock._replace(times=times) for times in readings(clock.times)]:
            choices.append(ways)
        elif clock.part < Part.TIME:  # Without it, the other parts of the calendar tell nothing.
            return
    for read in product(*choices) if choices else ():
        dated = [each for each in read if each.times.dtype.kind == "M"]
        finer = [each for each in read if each.times.dtype.kind != "M" and each.part > Part.DAY]
        yield dated[:1] + finer if dated else list(read)


def _counted_together(clocks: Sequence[Clock]) -> Array:
    """Return the steps so far by clocks such as year and month, the coarsest first.

    Each gap is measured by the coarsest clock that moves, in the usual gaps of that clock.
    """
    steps = np.zeros(len(clocks[0].times) - 1)
    for _, part, times in clocks:
        counts = np.where(times == times, (times - times[0]).astype(np.float64), np.nan)
        gaps, carried = np.diff(counts), steps != 0
        rises = np.sort(gaps[~carried & (gaps > 0)])
        usual = rises[(len(rises) - 1) // 2] if len(rises) else np.ptp(counts) or 1
        # Where a coarser clock moves, this one should go from its last value to its first.
        skipped = (np.ptp(counts) + gaps) / usual if part in (*PERIODS, Part.TIME) else 0
        steps += np.where(carried, skipped * (steps > 0), gaps / usual)
    return np.cumsum([0, *steps])


def _interpretations(clocks: Sequence[Clock]) -> Iterator[tuple[str, NDArray[Any]]]:
    """Yield each way to take some clocks, with the words that name them. The likeliest is first."""
    if len(clocks) == 1:
        words, part, times = clocks[0]
        for reading in readings(times):
            yield words, reading
            if part in PERIODS and reading.dtype.kind in "if":
                yield words, np.unwrap(reading, period=PERIODS[part])
        return
    for joined in islice(_joinings(clocks), _MOST_JOININGS):
        yield " with ".join(clock.words for clock in joined), _counted_together(joined)
    for clock in clocks:
        if clock.part == Part.TIME:
            yield from _interpretations([clock])


def check_times(
    values: Any, shape: tuple[int, ...], name: str, controls: Array | None, taken: Collection[str]
) -> bool:
    """Warn if the times of rows that made an array of `shape` fall or are uneven, and say if so.

    The columns that are `taken` by the model are no times.
    """
    clocks = find_clocks(unwrapped(values), shape[1], taken) if shape[0] > 1 else []
    clocks = [clock for clock in clocks if np.shape(clock.times) == shape[:1]]
    if any(_is_by_rule(clock.times) for clock in clocks):
        return False
    first = None
    for words, times in _interpretations(clocks):
        if not (fault := _fault(times, controls)):
            return False
        first = first or f"{words} of {name} {fault}"
    if first:
        warn(
            f"{first}, but each row is taken for one step, in this order: "
            "sort the rows, and give a row of NaN for each step that has no reading"
        )
    return bool(first)


def check_pairing(first: Any, first_name: str, second: Any, second_name: str) -> None:
    """Warn if two containers of as many rows label them differently."""
    indexes = [row_labels(unwrapped(values)) for values in (first, second)]
    if any(index is None for index in indexes) or indexes[0].equals(indexes[1]):
        return
    if len(indexes[0]) != len(indexes[1]):  # One is a single row that stands for a column.
        return
    numbered = [index.dtype.kind in "iu" for index in indexes]
    if numbered[0] != numbered[1] and are_row_numbers(indexes[numbered.index(True)]):
        return
    pairs = enumerate(zip(*indexes, strict=True))
    if difference := next(((row, pair) for row, pair in pairs if len(set(pair)) > 1), None):
        row, (one, other) = difference
        warn(
            f"the indexes of {first_name} and {second_name} disagree: row {row} is {one} in the "
            f"first and {other} in the second, but rows are paired by position"
        )
