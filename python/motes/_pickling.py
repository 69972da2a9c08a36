"""What the copies and pickles of all objects have in common."""

import tempfile
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from types import MemberDescriptorType
from typing import Any

import motes._structs as _structs
from motes.errors import CallbackError, FormatError, UnsupportedError
from motes.options import FilterOptions

VERSION = 1
"""Of what a pickle holds. Users store pickles: a change raises this, and still reads the older."""


def versioned(**state: object) -> dict[str, Any]:
    """Return a state to pickle."""
    return {"version": VERSION, **state}


def check_version(state: Mapping[str, Any], kind: str) -> None:
    """Refuse a state that a later Motes wrote."""
    if state["version"] > VERSION:
        raise FormatError(
            f"this {kind} was pickled by a later Motes, in version {state['version']} of the "
            f"format; this one reads up to version {VERSION}"
        )


def _slots(owner: object) -> list[str]:
    members = (member for base in type(owner).__mro__ for member in vars(base).items())
    return [name for name, member in members if isinstance(member, MemberDescriptorType)]


def attributes(owner: object, own: Collection[str]) -> dict[str, Any]:
    """Return what a user or a subclass has added to an object."""
    in_slots = {name: getattr(owner, name) for name in _slots(owner) if hasattr(owner, name)}
    return {name: value for name, value in vars(owner).items() if name not in own} | in_slots


def restore_attributes(owner: object, saved: Mapping[str, Any]) -> None:
    """Give an object the `attributes` of another."""
    slots = _slots(owner)
    for name, value in saved.items():
        if name in slots:
            object.__setattr__(owner, name, value)
        else:
            vars(owner)[name] = value


def filter_options(struct: Any, kind: str) -> dict[str, Any]:
    """Return a motes_options by name, unless it borrows what a copy could outlive."""
    options = _structs.values_of(FilterOptions, struct)
    for name in ("stream", "ranks"):
        if options.pop(name):
            raise UnsupportedError(
                f"a {kind} with the option {name!r} cannot be copied or pickled, since it only "
                "borrows that: save a checkpoint, and load it into another"
            )
    return options


def checkpoint(save: Callable[[Path], None]) -> bytes:
    """Return the checkpoint that `save` writes."""
    with tempfile.TemporaryDirectory(prefix="motes-") as folder:
        path = Path(folder, "copy")
        try:
            save(path)
        except CallbackError as error:
            raise CallbackError(str(error).replace(f"save {path}", "copy or pickle")) from None
        return path.read_bytes()


def resume(load: Callable[[Path], None], content: bytes) -> None:
    """Have `load` read a checkpoint."""
    with tempfile.TemporaryDirectory(prefix="motes-") as folder:
        (path := Path(folder, "copy")).write_bytes(content)
        load(path)
