"""C structs, made from the annotations of the classes that stand for them.

A `float` is a double and an `int` a uint64_t. A `Literal` is an enum whose values count from 0, a
`bool` is a uint32_t, and `Annotated` names any other C type.
"""

import ctypes
import functools
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np

from motes._arrays import doubles, number
from motes._library import whole
from motes.errors import ArgumentError

Count32 = Annotated[int, ctypes.c_uint32]
Address = Annotated[int | None, ctypes.c_void_p]
Result = TypeVar("Result")

_PLAIN = {float: ctypes.c_double, int: ctypes.c_uint64, bool: ctypes.c_uint32}


@functools.cache
def fields_of(description: type) -> dict[str, Any]:
    """Return the annotations of a class, in order."""
    return get_type_hints(description, include_extras=True)


def _c_type(annotation: Any) -> Any:
    if get_origin(annotation) is Annotated:
        return get_args(annotation)[1]
    return ctypes.c_int if get_origin(annotation) is Literal else _PLAIN[annotation]


@functools.cache
def layout(description: type, sized: bool = True) -> type[ctypes.Structure]:
    """Return the struct that a class describes. One that is `sized` begins with struct_size."""
    fields = [(name, _c_type(each)) for name, each in fields_of(description).items()]
    head = [("struct_size", ctypes.c_uint32)] if sized else []
    return type(description.__name__, (ctypes.Structure,), {"_fields_": head + fields})


def new(description: type, **values: object) -> Any:
    """Return a sized struct, with zeros for the values that are not given."""
    struct = layout(description)
    return struct(ctypes.sizeof(struct), **values)


def _to_c(name: str, annotation: Any, value: Any) -> object:
    c_type = _c_type(annotation)
    if get_origin(annotation) is Literal:
        if not isinstance(value, str) or value not in get_args(annotation):
            raise ArgumentError(
                f"{name} is one of {', '.join(get_args(annotation))}; not {value!r}"
            )
        return get_args(annotation).index(value)
    if issubclass(c_type, ctypes.Array):
        items = doubles(value, name).ravel().tolist()
        if len(items) > len(c_type()):
            raise ArgumentError(f"{name} takes at most {len(c_type())} values")
        counts = isinstance(c_type()[0], int)
        return c_type(*(whole(item, name) if counts else item for item in items))
    if c_type is ctypes.c_double:
        return number(value, name)
    if value is None and c_type is ctypes.c_void_p:
        return None
    return whole(value, name, 8 * ctypes.sizeof(c_type))


def assign(settings: Mapping[str, object], *targets: tuple[type, ctypes.Structure]) -> None:
    """Put each setting into the struct that has a field of its name."""
    known = {
        name: (annotation, struct)
        for description, struct in targets
        for name, annotation in fields_of(description).items()
    }
    for name, value in settings.items():
        if name not in known:
            raise TypeError(f"there is no option {name!r}; the options are {', '.join(known)}")
        annotation, struct = known[name]
        setattr(struct, name, _to_c(name, annotation, value))


def _from_c(annotation: Any, value: Any) -> object:
    if get_origin(annotation) is Literal:
        return get_args(annotation)[value]
    if isinstance(value, ctypes.Array):
        return np.array(value)
    return bool(value) if annotation is bool else value


def values_of(description: type, struct: ctypes.Structure) -> dict[str, Any]:
    """Return the fields of a struct as plain data, which `assign` takes back."""
    fields = fields_of(description).items()
    values = {name: _from_c(annotation, getattr(struct, name)) for name, annotation in fields}
    return {
        name: value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in values.items()
    }


def read(description: type[Result], struct: ctypes.Structure) -> Result:
    """Copy a struct into the dataclass that describes it."""
    fields = fields_of(cast(type, description)).items()
    return description(*(_from_c(annotation, getattr(struct, name)) for name, annotation in fields))
