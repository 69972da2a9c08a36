"""Puts labelled values into the order of a model's names."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from motes._arrays import Array, doubles, shaped
from motes._numbers import is_listing, is_plain, numbers, side_by_side, stacked
from motes._tables import Table, index_of, layers_of, record_of, row_labels, table_of, unwrapped
from motes._warnings import warn
from motes.errors import ArgumentError


def folded(label: object) -> str:
    """Return a name as the command compares it: case, spaces and hyphens do not count."""
    return str(label).strip().lower().replace(" ", "_").replace("-", "_")


def _are_words(labels: Iterable[Any]) -> bool:
    return any(isinstance(label, str) for label in labels)


class Names:
    """What the components along one axis are called, for the arguments of one call.

    Labels that are not the model's `own` names get a warning or an error. The `usual` lists count
    only where labels match one, as do numbers from 0 or 1 after one of the `prefixes`. With none
    of these, the first labels that come set the order. A `count` of 0 is not known yet.
    """

    def __init__(
        self,
        count: int = 0,
        own: Sequence[str] = (),
        usual: Sequence[Sequence[str]] = (),
        prefixes: Sequence[str] = (),
    ) -> None:
        self.count = count
        self.own = list(own)
        self.usual = list(usual)
        self._prefixes = prefixes
        self._orders: dict[tuple[str, ...], list[int] | None] = {}

    def order(self, labels: Sequence[Any], name: str, in_order: bool = True) -> list[int] | None:
        """Return the position of each component among labels, or None to take them as they come."""
        key = tuple(map(str, labels))
        if key not in self._orders:
            order = self._match(key, name)
            if order is None and _are_words(labels):
                self._do_without(key, name, in_order)
            self._orders[key] = order
        return self._orders[key]

    def are_among(self, labels: Sequence[Any]) -> bool:
        """Whether the model has names, and labels hold them all."""
        return bool(self.own) and set(map(folded, self.own)) <= set(map(folded, labels))

    def _candidates(self, count: int) -> Iterator[Sequence[str]]:
        yield self.own
        yield from (names for names in self.usual if len(names) == count)
        for prefix, first in product(self._prefixes, (0, 1)):
            yield [f"{prefix}{first + k}" for k in range(count)]

    def _match(self, labels: Sequence[str], name: str) -> list[int] | None:
        for names in self._candidates(len(labels)):
            for spell in (str, folded):
                wanted, given = list(map(spell, names)), list(map(spell, labels))
                places = {label: place for place, label in enumerate(given)}
                if not wanted or not places.keys() >= set(wanted):
                    continue
                if twice := {each for k, each in enumerate(given) if places[each] != k} & {*wanted}:
                    raise ArgumentError(f"{name} has the label {min(twice)!r} more than once")
                return [places[each] for each in wanted]
        return None

    def _do_without(self, labels: Sequence[str], name: str, in_order: bool) -> None:
        given = list(map(folded, labels))
        misplaced = (
            names
            for names in self.usual
            if len(names) == len(given)
            and any(each in given and given[k] != each for k, each in enumerate(map(folded, names)))
        )
        if expected := self.own or list(next(misplaced, ())):
            lacking = next(each for each in expected if folded(each) not in given)
            problem = (
                f"{name} has the labels {reprlib.repr(list(labels))}, and lacks {lacking!r} "
                f"of {reprlib.repr(expected)}"
            )
            if len(labels) != len(expected) or not in_order:
                raise ArgumentError(problem)
            warn(f"{problem}, so its values are taken in the order in which they come")
        elif len(set(given)) == len(given):
            self.usual.append(labels)


def _picked(values: Any, table: Table | None, names: Names, name: str) -> Any:
    order = table and names.order(table.labels, name, not isinstance(values, Mapping))
    if not table or not order:
        return values
    if index_of(values) is not None:
        return values.take(order, axis=values.ndim - 1)
    return side_by_side(table, order, name)


def _one_row(values: Any, names: Names, name: str) -> Any:
    """Return a vector in the order of its names. What has no labels comes back as it is."""
    values = unwrapped(values)
    if type(values) in (list, tuple) and len(values) == 1:
        return _one_row(values[0], names, name)
    if index_of(values) is not None and values.shape[1:] == (1,) and len(values) > 1:
        values = values.iloc[:, 0]
    return _picked(values, record_of(values), names, name)


def _many_rows(values: Any, names: Names, name: str) -> Any:
    """Return a table, or a list of rows, with its columns in the order of their names."""
    if is_plain(values):
        return values
    if is_listing(values):
        return stacked([numbers(_one_row(row, names, name), name) for row in values], name)
    values = unwrapped(values)
    return _picked(values, table_of(values), names, name)


def table_rows(values: Any, names: Names, name: str) -> Any:
    """As `_many_rows`, for rows that are steps or particles, and so have none of the names."""
    values = unwrapped(values)
    index = index_of(values)
    if index is not None and len(index) == names.count > 1 and names.are_among(list(index)):
        raise ArgumentError(f"{name} has a row for each name, but needs a column: transpose it")
    return _many_rows(values, names, name)


def _check_square(index: Any, table: Table | None, names: Names, name: str) -> None:
    """Refuse to reorder one axis of a square matrix when the other may or may not follow it."""
    sides = [[] if index is None else list(index), table.labels if table else []]
    labelled = list(filter(_are_words, sides))
    if len(labelled) == 1 and (order := names.order(labelled[0], name)) and order != sorted(order):
        raise ArgumentError(
            f"{name} has its labels in another order than the model's, and on one axis only: "
            "label both the rows and the columns"
        )


def _matrix(values: Any, row_names: Names, column_names: Names, name: str) -> Any:
    """As `_many_rows`, and put labelled rows in order too."""
    values = unwrapped(values)
    if is_listing(values) and len(values := list(values)) == 1 and index_of(values[0]) is not None:
        values = values[0]
    if index_of(values) is not None and values.ndim == 1:
        return _one_row(values, column_names if row_names.count <= 1 else row_names, name)
    index = row_labels(values)
    order = None if index is None else row_names.order(list(index), name)
    if row_names is column_names:
        _check_square(index, table_of(values), row_names, name)
    matrix = _many_rows(values, column_names, name)
    return numbers(matrix, name)[order] if order else matrix


def _matrices(values: Any, layer_names: Names, axes: Sequence[Names], name: str) -> Any:
    """Return a matrix for each of `layer_names`. They may also come as one, row after row."""
    if (layers := layers_of(values)) and not axes[1].are_among(layers.labels):
        order = layer_names.order(layers.labels, name)
        if order is None and len(layers.labels) > 1 and isinstance(values, Mapping):
            raise ArgumentError(f"{name} is a mapping, and its keys are not the model's actions")
        values = list(map(layers.column, order or range(len(layers.labels))))
    if is_listing(values) and len(values := list(values)) == layer_names.count:
        return stacked([arranged(each, name, *axes) for each in values], name)
    return arranged(values, name, *axes)


def arranged(values: Any, name: str, *axes: Names) -> Array:
    """Return an array in the order of the names of its one, two or three axes."""
    if is_plain(values):
        return doubles(values, name)
    if len(axes) == 1:
        return doubles(_one_row(values, axes[0], name), name)
    if len(axes) == 2:
        return doubles(_matrix(values, axes[0], axes[1], name), name)
    return doubles(_matrices(values, axes[0], axes[1:], name), name)


def vector(values: Any, size: int, name: str, names: Names) -> Array:
    """Return a vector of a size, in the order of its names."""
    return shaped(arranged(values, name, names), (size,), name)


def square(values: Any, size: int, name: str, names: Names) -> Array:
    """Return a square matrix, with both axes in the order of the same names."""
    return shaped(arranged(values, name, names, names), (size, size), name)
