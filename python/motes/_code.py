"""The code of a model in C. Copies share it, and a pickle carries its source."""

import ctypes
import hashlib
import os
import re
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from motes._library import Handle, function
from motes._reading import load
from motes.errors import FileError

# A file may also be named in a macro that is included later.
_QUOTED = re.compile(rb'^[ \t]*#[ \t]*(?:include|define[ \t]+\w+)[ \t]*"([^"\n\0]+)"', re.MULTILINE)


def _read(path: str) -> bytes | None:
    with suppress(OSError):
        if os.path.isfile(path):
            return Path(path).read_bytes()
    return None


def _sources(main: str) -> tuple[dict[str, bytes], list[str]]:
    """Return a file and all that it includes in quotes, and the paths that it gives in full."""
    files: dict[str, bytes] = {}
    fixed, waiting = [], [main]
    while waiting:
        path = waiting.pop()
        if os.path.normpath(path) in files or (text := _read(path)) is None:
            continue
        files[os.path.normpath(path)] = text
        for name in map(os.fsdecode, _QUOTED.findall(text)):
            waiting += [os.path.join(os.path.dirname(each), name) for each in (path, main)]
            fixed += [os.path.normpath(name)] if os.path.isabs(name) else []
    return files, fixed


def _write_below(root: Path, files: Mapping[str, bytes]) -> None:
    """Other processes may be writing the same files, or compiling them."""
    for path, text in files.items():
        target = root / path.lstrip("/")
        if _read(str(target)) != text:
            target.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=target.parent, delete=False) as draft:
                draft.write(text)
            os.replace(draft.name, target)


def _lasting_folder(files: Mapping[str, bytes]) -> Path:
    """Return the one place for these sources in the user's cache, so that they compile once."""
    parent = Path(os.environ.get("XDG_CACHE_HOME", ""))
    cache = (parent if parent.is_absolute() else Path.home() / ".cache") / "motes"
    cache.mkdir(0o700, parents=True, exist_ok=True)
    if cache.stat().st_uid != os.geteuid() or cache.stat().st_mode & 0o077:
        raise PermissionError(f"other users have access to {cache}")
    return cache / f"source-{hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()[:32]}"


def _compile_as_saved(main: str, files: Mapping[str, bytes], fixed: list[str]) -> Handle:
    changed = {path for path, text in files.items() if _read(path) != text}
    if not changed:
        return load("model_file", main)
    if lost := changed.intersection(fixed):
        raise FileError(f"{main} includes {min(lost)} by its full path, and that file has changed")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            _write_below(root := _lasting_folder(files), files)
        except (OSError, RuntimeError):  # There is no usable cache, or no home.
            _write_below(root := Path(scratch), files)
        return load("model_file", f"{root}{main}")


class Code:
    """Keeps compiled code loaded, with its sources as they were when it was compiled."""

    def __init__(self, file: Handle, source: bytes) -> None:
        folder, name = os.path.split(os.fsdecode(source))
        self._file = file
        self._main = os.path.join(os.path.realpath(folder), name)
        self._files, self._fixed = _sources(self._main)

    @classmethod
    def of(cls, file: Handle) -> "Code | None":
        """Return the code of a motes_model_file that has just been read, if its model is in C."""
        source = function("makeup_source", ctypes.c_char_p)(file.pointer)
        return None if source is None else cls(file, source)

    def new_model(self) -> Handle:
        """Return a model with the code's defaults."""
        definition = function("makeup_code", ctypes.c_void_p)(self._file.pointer)
        model = Handle("model", "create", ctypes.c_void_p(definition))
        model.borrowed.append(self._file)
        return model

    def __deepcopy__(self, _: object) -> "Code":
        return self

    def __getstate__(self) -> tuple[Any, ...]:
        return self._main, self._files, self._fixed

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._main, self._files, self._fixed = state
        self._file = _compile_as_saved(*state)
