"""Python functions that the library calls. An exception cannot pass through C, so it waits here."""

import copy
import ctypes
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType, FunctionType
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

import motes._structs as _structs
from motes._arrays import Array, Shape, doubles, shaped
from motes._structs import Address, Count32
from motes.errors import ArgumentError

_CALLBACK_FAILED = 10


@dataclass(frozen=True)
class Batch:
    """What a model's function is given. It returns a row for each of the `count` rows here."""

    count: Count32
    step: int
    """Number of the state being produced or weighed; the initial state is 0."""
    control: Annotated[Array, ctypes.c_void_p]
    observation: Annotated[Array, ctypes.c_void_p]
    """NaN where missing."""
    states: Annotated[Array, ctypes.c_void_p]
    normals: Annotated[Array, ctypes.c_void_p]
    uniforms: Annotated[Array, ctypes.c_void_p]


BatchFunction = Callable[[Batch], ArrayLike]

Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
_Slot = Annotated[object, Callback]


class Callbacks:
    """motes_callbacks."""

    states: Count32
    controls: Count32
    observations: Count32
    normals: Count32
    uniforms: Count32
    user: Address
    initial: _Slot
    transition: _Slot
    log_likelihood: _Slot
    observe: _Slot
    dynamics: _Slot
    measurement: _Slot
    dynamics_jacobian: _Slot
    measurement_jacobian: _Slot


class _Waiting(threading.local):
    error: BaseException | None = None
    stand_in: ArrayLike | None = None


_waiting = _Waiting()


def view(address: int | None, shape: Shape) -> Array:
    """Return the library's doubles as an array, or for NULL an empty one."""
    if not address:
        return np.empty((*shape[:-1], 0))
    return np.ctypeslib.as_array(ctypes.cast(address, ctypes.POINTER(ctypes.c_double)), shape)


def callback(work: Callable[[int, int], None]) -> Any:
    """Return a C function of (user, input, output) which does `work` on the last two."""

    def guarded(_: int, source: int, target: int) -> int:
        try:
            work(source, target)
        except BaseException as error:
            _waiting.error = _waiting.error or error
            return _CALLBACK_FAILED
        return 0

    return Callback(guarded)


@contextmanager
def signal_put_off(number: int) -> Iterator[Callable[[], None] | None]:
    """Hold back a first signal, whose exception ctypes would swallow as a callback began.

    This gives a function that runs its handler before the end, or None if no handler can run.
    """
    previous = signal.getsignal(number)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield None
        return
    frames = []

    def put_off(_: int, frame: FrameType | None) -> None:
        frames.append(frame)
        signal.signal(number, previous)

    def see_to_it() -> None:
        if frames:
            signal.signal(number, put_off)
            previous(number, frames.pop())

    signal.signal(number, put_off)
    try:
        yield see_to_it
    finally:
        signal.signal(number, previous)
        if frames:
            previous(number, frames[0])


def raise_waiting_error() -> None:
    """Raise what a callback has raised, if anything."""
    error, _waiting.error = _waiting.error, None
    if error:
        raise error from error.__cause__


@contextmanager
def calling_back() -> Iterator[None]:
    """Surround a call that may reach a callback, and raise what the callback raised."""
    with signal_put_off(signal.SIGINT):
        try:
            yield
        finally:
            raise_waiting_error()


@contextmanager
def initial_replaced_by(state: ArrayLike) -> Iterator[None]:
    """Make a filter without its model's `initial`, for a checkpoint to be loaded into it.

    The function may have side effects, or belong to an object that is only half unpickled.
    """
    _waiting.stand_in = state
    try:
        yield
    finally:
        _waiting.stand_in = None


def _batch_callback(
    name: str, functions: Mapping[str, BatchFunction], sizes: Mapping[str, int]
) -> Any:
    states, observations = sizes["states"], sizes["observations"]
    result_shape = {
        "log_likelihood": (),
        "observe": (observations,),
        "measurement": (observations,),
        "dynamics_jacobian": (states, states),
        "measurement_jacobian": (observations, states),
    }.get(name, (states,))

    def work(source: int, target: int) -> None:
        raw = _structs.layout(Batch).from_address(source)
        shape = (raw.count, *result_shape)
        if name == "initial" and _waiting.stand_in is not None:
            view(target, shape)[...] = _waiting.stand_in
            return
        batch = Batch(
            raw.count,
            raw.step,
            view(raw.control, (sizes["controls"],)).copy(),
            view(raw.observation, (observations,)).copy(),
            *(
                view(getattr(raw, field), (raw.count, sizes[field])).copy()
                for field in ("states", "normals", "uniforms")
            ),
        )
        returned = functions[name](batch)
        if returned is None:
            raise ArgumentError(f"{name} returned None")
        results = doubles(returned, f"the result of {name}")
        if name.endswith("jacobian") and results.shape == result_shape:
            results = np.broadcast_to(results, shape)
        view(target, shape)[...] = shaped(results, shape, f"the result of {name}")

    return callback(work)


class Functions:
    """A motes_callbacks, which must outlive its model, and the functions that it calls."""

    def __init__(self, sizes: Mapping[str, int], names: Iterable[str]) -> None:
        self.sizes = dict(sizes)
        self.by_name: dict[str, BatchFunction] = {}
        """To be filled in, for each of `names`, before the model runs."""
        self.struct = _structs.new(Callbacks)
        _structs.assign(sizes, (Callbacks, self.struct))
        for name in names:
            setattr(self.struct, name, _batch_callback(name, self.by_name, self.sizes))


class Pickled:
    """A model's function on its way to a copy. It says which one pickle cannot take."""

    def __init__(self, name: str, function: BatchFunction) -> None:
        self.name, self.function = name, function

    def __deepcopy__(self, memo: dict[int, Any]) -> "Pickled":
        return Pickled(self.name, copy.deepcopy(self.function, memo))

    def __reduce__(self) -> tuple[Any, ...]:
        title = self.function.__qualname__ if isinstance(self.function, FunctionType) else ""
        can_pickle_any = any(name.endswith(("cloudpickle", "dill")) for name in list(sys.modules))
        if "<" in title and not can_pickle_any:
            raise pickle.PicklingError(
                f"the model cannot be pickled, since its {self.name} is {title}: pickle takes no "
                "lambda or local function, so define it at the top of a module"
            )
        return Pickled, (self.name, self.function)
