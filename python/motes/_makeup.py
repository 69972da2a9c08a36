"""A model's content as plain data, read and put back through python/makeup.c.

It comes from the model itself, so it needs neither the model's file nor a record of its changes.
"""

import ctypes
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np

import motes._structs as _structs
from motes._library import call
from motes._structs import Address, Count32
from motes.errors import FormatError

_Text = Annotated[bytes | None, ctypes.c_char_p]


class ModelInfo:
    """motes_model_info."""

    states: Count32
    controls: Count32
    observations: Count32
    discrete_states: Count32
    name: _Text


class Makeup:
    """motes_makeup."""

    structure: Literal["general", "linear", "discrete", "binary", "callback"]
    setting_count: int
    state_angles: Address
    observation_angles: Address
    origin: Address
    states: _Text
    control_columns: _Text
    observed_columns: _Text


class StoredSetting:
    """motes_stored_setting."""

    name: _Text
    data: Address
    count: int
    element_size: int
    is_real: bool
    is_signed: bool


def info(model: ctypes.c_void_p) -> Any:
    """Return a motes_model_info."""
    struct = _structs.new(ModelInfo)
    call("model_describe", model, struct)
    return struct


def describe(model: ctypes.c_void_p) -> dict[str, Any]:
    """Return the fields of a motes_makeup."""
    struct = _structs.layout(Makeup, sized=False)()
    call("makeup_describe", model, struct)
    return _structs.values_of(Makeup, struct)


def discrete_sizes(model: ctypes.c_void_p) -> dict[str, int]:
    """Return how many states, actions and observations a discrete model has."""
    sizes, value = {}, ctypes.c_double()
    for thing in ("state", "action", "observation"):
        call("model_parameter", model, f"{thing}_count", ctypes.byref(value))
        sizes[f"{thing}s"] = int(value.value)
    return sizes


def _settings(model: ctypes.c_void_p) -> dict[str, Any]:
    settings = {}
    for index in range(describe(model)["setting_count"]):
        setting = _structs.layout(StoredSetting, sized=False)()
        call("makeup_setting", model, index, setting)
        settings[setting.name.decode()] = setting
    return settings


def _element_type(setting: Any) -> str:
    return f"{'f' if setting.is_real else 'i' if setting.is_signed else 'u'}{setting.element_size}"


def _bytes_at(address: int, size: int) -> bytes:
    return bytes((ctypes.c_char * size).from_address(address))


def _sizes(model: ctypes.c_void_p) -> list[int]:
    sizes = info(model)
    return [sizes.states, sizes.controls, sizes.observations]


def content(model: ctypes.c_void_p) -> dict[str, Any]:
    """Return all that can differ between two models of the same code."""
    makeup, sizes = describe(model), _sizes(model)
    flags = {"state_angles": sizes[0], "observation_angles": sizes[2]}
    return {
        "sizes": sizes,
        "angles": [
            np.flatnonzero(np.frombuffer(_bytes_at(makeup[key], count), bool)).tolist()
            for key, count in flags.items()
        ],
        "origin": _bytes_at(makeup["origin"], sizes[0] * ctypes.sizeof(ctypes.c_double)),
        "settings": {
            name: (_element_type(each), _bytes_at(each.data, each.count * each.element_size))
            for name, each in _settings(model).items()
            if each.data
        },
    }


def restore(model: ctypes.c_void_p, saved: Mapping[str, Any]) -> None:
    """Give a new model the `content` of another."""
    if _sizes(model) != saved["sizes"]:
        call("model_resize", model, *saved["sizes"])
    states, observations = (np.array(indices, np.uint32) for indices in saved["angles"])
    call("model_set_angles", model, states, states.size, observations, observations.size)
    call("model_set_origin", model, np.frombuffer(saved["origin"]))
    places = {
        (name, _element_type(each)): index
        for index, (name, each) in enumerate(_settings(model).items())
    }
    for name, (element_type, data) in saved["settings"].items():
        if (name, element_type) not in places:
            raise FormatError(f"the pickled model has the setting {name!r}, which its code lacks")
        call("makeup_restore", model, places[name, element_type], data, len(data))
