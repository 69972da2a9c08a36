"""Which of a model's names lie along each axis of an argument."""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import motes._makeup as _makeup
from motes._names import Names

Axis = Literal["components", "states", "actions", "observations", "controls", "observed"]
"""A state has `components`. The `states` of a discrete model are the values of its one component,
and those of any other model are its components. `observations` are to `observed` likewise."""

Labels = Mapping[Axis, Sequence[Sequence[str]]]
"""The labels that a model's settings first had along each axis. They stand in for names."""

_OF_SETTINGS: dict[str, tuple[Axis, ...]] = {
    "transition": ("states", "states"),
    "control": ("states", "controls"),
    "observation": ("observed", "states"),
    "process_noise": ("states", "states"),
    "observation_noise": ("observed", "observed"),
    "initial_mean": ("states",),
    "initial_covariance": ("states", "states"),
    "prior": ("states",),
}
_OF_DISCRETE_SETTINGS: dict[str, tuple[Axis, ...]] = {
    "transition": ("actions", "states", "states"),
    "observation": ("actions", "states", "observations"),
    "reward": ("actions", "states"),
    "initial_belief": ("states",),
}
_POINT_TABLES = ("beacons", "landmarks")  # Of built-in models.
_COLUMNS = {
    "controls": ("control_columns", "controls", "u"),
    "observed": ("observed_columns", "observations", "y"),
}


def of_setting(name: str, model: ctypes.c_void_p) -> tuple[Axis, ...]:
    """Return the axes of a model's setting, or none if they have no names."""
    is_discrete = _makeup.info(model).discrete_states > 0
    return (_OF_DISCRETE_SETTINGS if is_discrete else _OF_SETTINGS).get(name, ())


def holds_points(name: str, model: ctypes.c_void_p) -> bool:
    """Whether a model's setting has a row of x and y for each of some points."""
    return name in _POINT_TABLES and _makeup.describe(model)["states"] is not None


def _known(names: Mapping[str, Sequence[str]], model: Any, key: str, count: int) -> Sequence[str]:
    """A built-in model's name for a lone component, such as y, is too slight to insist on."""
    built_in = _makeup.describe(model)[key]
    return names.get(key) or (built_in.decode().split("|") if built_in and count > 1 else ())


def names_along(
    axis: Axis, model: ctypes.c_void_p, names: Mapping[str, Sequence[str]], labels: Labels
) -> Names:
    """Return the names of an axis, from those that a model's file or its user gave."""
    sizes = _makeup.info(model)
    if axis in _COLUMNS:
        key, size, letter = _COLUMNS[axis]
        count = getattr(sizes, size)
        own = _known(names, model, key, count)
        return Names(count, own, labels.get(axis, ()), prefixes=(letter, f"{letter}_"))
    if not sizes.discrete_states:
        own = _known(names, model, "states", sizes.states)
        return Names(sizes.states, own, labels.get("states", ()))
    if axis == "components":
        return Names(1)
    count = _makeup.discrete_sizes(model)[axis]
    return Names(count, names.get(axis, ()), labels.get(axis, ()), prefixes=("",))
