"""Models: built in, from files, or from Python functions."""

import copy
import ctypes
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import motes._axes as _axes
import motes._callbacks as _callbacks
import motes._makeup as _makeup
import motes._pickling as _pickling
import motes._reading as _reading
import motes._series as _series
import motes._structs as _structs
from motes._arrays import Array, Shape, doubles, shaped
from motes._callbacks import BatchFunction, Functions, Pickled
from motes._code import Code
from motes._library import FilePath, Handle, call, function, whole
from motes._names import Names, arranged, table_rows
from motes._numbers import is_plain
from motes._times import check_times
from motes._warnings import warn
from motes.errors import ArgumentError
from motes.options import FilterKind, FilterOptions

NO_CONTROLS = "the model takes controls and was given none, so they are 0: pass zeros to say so"


@dataclass(frozen=True)
class Simulation:
    """A row for each step. The initial state is not among them."""

    states: Array
    observations: Array
    rewards: Array


def default_options(settings: Mapping[str, object]) -> Any:
    """Return a motes_options with some settings changed."""
    options = _structs.new(FilterOptions)
    call("options_defaults", options, ctypes.sizeof(options))
    _structs.assign(settings, (FilterOptions, options))
    return options


def _names(file: ctypes.c_void_p) -> dict[str, list[str]]:
    lists = ("states", "actions", "observations", "control_columns", "observed_columns")
    find = function("model_file_names", ctypes.POINTER(ctypes.c_char_p))
    names, count = {}, ctypes.c_size_t()
    for number, key in enumerate(lists):
        if items := find(file, number, ctypes.byref(count)):
            names[key] = [item.decode(errors="replace") for item in items[: count.value]]
    return names


def _gaussian_shapes(states: int, observations: int) -> dict[str, Shape]:
    return {
        "process_noise": (states, states),
        "observation_noise": (observations, observations),
        "initial_mean": (states,),
        "initial_covariance": (states, states),
    }


def _indices(values: Any, name: str) -> NDArray[np.uint32]:
    items = list(values) if np.iterable(values) else [values]
    if any(isinstance(item, bool | np.bool_) for item in items):
        raise ArgumentError(f"{name} takes indices, not a flag for each component")
    return np.array([whole(item, f"an index in {name}", 32) for item in items], np.uint32)


class Model:
    """What a filter knows of the world. Make one with a class method.

    A copy has settings of its own. A pickle needs none of the files that the model came from.
    """

    _OWN = ("names", "_handle", "_pointer", "_options", "_shapes", "_functions", "_code")

    def __init__(self, handle: Handle, kind: FilterKind = "particle") -> None:
        self.names: dict[str, list[str]] = {}
        """What a model's file calls its "states", "actions", "observations" and data columns."""
        self._handle = handle
        self._pointer = handle.pointer
        self._options = default_options({"filter": kind})
        self._shapes: dict[str, Shape] = {}  # The library sees only the number of values.
        self._labels: _axes.Labels = {}  # Replaced and never changed, so copies may share it.
        self._functions: Functions | None = None
        self._code: Code | None = None

    @classmethod
    def linear_gaussian(
        cls,
        *,
        transition: ArrayLike,
        observation: ArrayLike,
        control: ArrayLike | None = None,
        state_angles: Sequence[int] = (),
        observation_angles: Sequence[int] = (),
        **settings: ArrayLike,
    ) -> "Model":
        """Make x' = transition x + control u + noise, y = observation x + noise.

        The settings are the covariances `process_noise`, `observation_noise` and
        `initial_covariance`, each the identity by default, and `initial_mean`, zero by default.
        """
        axes: dict[_axes.Axis, Names] = {
            "states": Names(),
            "observed": Names(),
            "controls": Names(),
        }
        transition = arranged(transition, "transition", axes["states"], axes["states"])
        observation = arranged(observation, "observation", axes["observed"], axes["states"])
        if control is not None:
            control = arranged(control, "control", axes["states"], axes["controls"])
        states, observations = (len(np.atleast_2d(each)) for each in (transition, observation))
        controls = 0 if control is None else control.size // max(states, 1)
        model = cls(Handle("model", "create_linear", states, controls, observations), "kalman")
        model._shapes = _gaussian_shapes(states, observations) | {
            "transition": (states, states),
            "observation": (observations, states),
            "control": (states, controls),
        }
        model.set_angles(state_angles, observation_angles)
        model._keep_labels(axes)
        model.set(transition=transition, observation=observation, **settings)
        if control is not None:
            model.set(control=control)
        return model

    @classmethod
    def discrete(
        cls, states: int, actions: int, observations: int, **settings: ArrayLike
    ) -> "Model":
        """Make a hidden Markov model or a POMDP, whose values are indices from 0.

        `transition` is actions by states by next states, and `observation` is actions by next
        states by observations. motes/models.h has the other settings, and the sparse forms.
        """
        states, actions = whole(states, "states"), whole(actions, "actions")
        observations = whole(observations, "observations")
        model = cls(Handle("model", "create_discrete", states, actions, observations), "discrete")
        model._shapes = {
            "transition": (actions, states, states),
            "observation": (actions, states, observations),
            "reward": (actions, states),
        }
        model.set(**settings)
        return model

    @classmethod
    def binary(cls, cells: int, **settings: ArrayLike) -> "Model":
        """Make independent cells that are true or false, with a `prior` for all or for each."""
        model = cls(Handle("model", "create_binary", whole(cells, "cells")), "binary")
        model.set(**settings)
        return model

    @classmethod
    def builtin(cls, name: str, **settings: ArrayLike) -> "Model":
        """Make a nonlinear model by name, such as "growth" or "stochastic_volatility"."""
        model = cls(Handle("model", "create_builtin", name))
        model.set(**settings)
        return model

    @classmethod
    def load(cls, path: FilePath, **settings: ArrayLike) -> "Model":
        """Read a YAML or .pomdp file, or compile a C file. Its options become the defaults."""
        model = cls(_reading.load("model_file", path))
        file = model._handle.pointer
        model._pointer = ctypes.c_void_p(function("model_file_model", ctypes.c_void_p)(file))
        call("model_file_options", file, model._options, ctypes.sizeof(model._options))
        model.names = _names(file)
        model._code = Code.of(model._handle)
        model.set(**settings)
        return model

    @classmethod
    def from_functions(
        cls,
        *,
        states: int,
        observations: int,
        controls: int = 0,
        normals: int | None = None,
        uniforms: int = 0,
        initial: BatchFunction | None = None,
        transition: BatchFunction | None = None,
        log_likelihood: BatchFunction | None = None,
        observe: BatchFunction | None = None,
        dynamics: BatchFunction | None = None,
        measurement: BatchFunction | None = None,
        dynamics_jacobian: BatchFunction | None = None,
        measurement_jacobian: BatchFunction | None = None,
        state_angles: Sequence[int] = (),
        observation_angles: Sequence[int] = (),
        **settings: ArrayLike,
    ) -> "Model":
        """Make a model of vectorised functions of a `Batch`, which runs on the CPU.

        Give `transition` or `dynamics`, and `log_likelihood` or `measurement`. The second of each
        pair adds Gaussian noise, with the settings of `linear_gaussian`, and also serves the EKF
        and the UKF. Each row of a batch has `normals` normal draws, by default one for each state.
        """
        sizes = {
            "states": states,
            "controls": controls,
            "observations": observations,
            "normals": states if normals is None else normals,
            "uniforms": uniforms,
        }
        functions = {
            "initial": initial,
            "transition": transition,
            "log_likelihood": log_likelihood,
            "observe": observe,
            "dynamics": dynamics,
            "measurement": measurement,
            "dynamics_jacobian": dynamics_jacobian,
            "measurement_jacobian": measurement_jacobian,
        }
        given = {name: each for name, each in functions.items() if each is not None}
        callbacks = Functions(sizes, given)
        callbacks.by_name.update(given)
        model = cls(Handle("model", "create_callbacks", callbacks.struct))
        model._functions = callbacks
        model._shapes = _gaussian_shapes(model.states, model.observations)
        model.set_angles(state_angles, observation_angles)
        model.set(**settings)
        return model

    def _info(self) -> Any:
        return _makeup.info(self._pointer)

    def _along(self, axis: _axes.Axis) -> Names:
        return _axes.names_along(axis, self._pointer, self.names, self._labels)

    def _vector(self, values: ArrayLike, size: int, name: str, axis: _axes.Axis) -> Array:
        ordered = values if is_plain(values) else arranged(values, name, self._along(axis))
        return shaped(ordered, (size,), name)

    def _rows(self, values: ArrayLike, name: str, axis: _axes.Axis) -> Any:
        return values if is_plain(values) else table_rows(values, self._along(axis), name)

    def _columns(self) -> list[str]:
        return self._along("observed").own + self._along("controls").own

    def _takes_controls(self) -> bool:
        if self._info().discrete_states:
            return _makeup.discrete_sizes(self._pointer)["actions"] > 1
        return self.controls > 0

    def _controls(self, values: ArrayLike | None, steps: int) -> Array | None:
        if values is None:
            if self._takes_controls():
                warn(NO_CONTROLS)
            return None
        ordered = self._rows(values, "controls", "controls")
        return shaped(ordered, (steps, self.controls), "controls")

    def _guard(self) -> AbstractContextManager[None]:
        """Surround each call that may run the model."""
        return _callbacks.calling_back() if self._functions else nullcontext()

    @property
    def states(self) -> int:
        """Values in a state. A discrete model has one: the state's index."""
        return int(self._info().states)

    @property
    def controls(self) -> int:
        """Values in a control."""
        return int(self._info().controls)

    @property
    def observations(self) -> int:
        """Values in an observation."""
        return int(self._info().observations)

    def set(self, **settings: ArrayLike) -> None:
        """Change parameters and tables by name. Filters see the change at their next step."""
        for name, value in settings.items():
            axes: dict[_axes.Axis, Names] = {}
            if not is_plain(value):
                kinds = _axes.of_setting(name, self._pointer)
                if axes := {kind: self._along(kind) for kind in kinds}:
                    value = arranged(value, name, *(axes[kind] for kind in kinds))
                elif _axes.holds_points(name, self._pointer):
                    value = table_rows(value, Names(usual=[("x", "y")]), name)
            shape = self._shapes.get(name)
            values = doubles(value, name) if shape is None else shaped(value, shape, name)
            call("model_set", self._pointer, name, values, values.size)
            self._keep_labels(axes)

    def _keep_labels(self, axes: Mapping[_axes.Axis, Names]) -> None:
        if first := {axis: names.usual for axis, names in axes.items() if names.usual}:
            self._labels = {**first, **self._labels}

    def set_angles(self, states: Sequence[int] = (), observations: Sequence[int] = ()) -> None:
        """Say which components, counted from 0, are angles. Do it before making filters."""
        first = _indices(states, "state_angles")
        second = _indices(observations, "observation_angles")
        call("model_set_angles", self._pointer, first, first.size, second, second.size)

    def set_origin(self, origin: ArrayLike) -> None:
        """Store particles relative to a state, to keep large coordinates precise."""
        point = self._vector(origin, self.states, "origin", "components")
        call("model_set_origin", self._pointer, point)

    def simulate(
        self, steps: int, controls: ArrayLike | None = None, *, seed: int = 0
    ) -> Simulation:
        """Draw a run. Equal seeds give equal runs, so pass another seed for fresh draws."""
        steps, seed = whole(steps, "steps"), whole(seed, "seed")
        inputs = self._controls(controls, steps)
        if inputs is not None and not is_plain(controls):
            check_times(controls, inputs.shape, "controls", inputs, self._columns())
        run = Simulation(
            np.empty((steps, self.states)), np.empty((steps, self.observations)), np.empty(steps)
        )
        series = _series.describe(controls=inputs, **vars(run))
        state = np.empty(self.states)
        with self._guard():
            call("simulate_initial", self._pointer, seed, state)
        while series.done < steps:
            with self._guard():
                call("series_simulate", self._pointer, seed, state, series)
        return run

    def steady_state(self) -> tuple[Array, Array]:
        """Return the gain that a Kalman filter settles on, and the covariance after its update."""
        gain = np.empty((self.states, self.observations))
        covariance = np.empty((self.states, self.states))
        call("steady_state", self._pointer, gain, covariance)
        return gain, covariance

    def _recipe(self) -> tuple[Any, ...]:
        """Return what makes a new model of this one's code."""
        info, structure = self._info(), _makeup.describe(self._pointer)["structure"]
        if self._code:
            return "compiled", self._code
        if self._functions:
            return "callbacks", self._functions.sizes, list(self._functions.by_name)
        if structure == "discrete":
            return structure, *_makeup.discrete_sizes(self._pointer).values()
        if structure == "linear":
            return structure, info.states, info.controls, info.observations
        return (structure, info.states) if structure == "binary" else ("builtin", info.name)

    @classmethod
    def _restore(cls, state: Mapping[str, Any]) -> "Model":
        """Pickles name this method."""
        _pickling.check_version(state, "model")
        kind, *arguments = state["recipe"]
        code = arguments[0] if kind == "compiled" else None
        functions = Functions(*arguments) if kind == "callbacks" else None
        given = [functions.struct] if functions else arguments
        model = cls.__new__(cls)
        Model.__init__(
            model, code.new_model() if code else Handle("model", f"create_{kind}", *given)
        )
        _makeup.restore(model._pointer, state["content"])
        _structs.assign(state["options"], (FilterOptions, model._options))
        model.names, model._shapes = copy.deepcopy(state["names"]), state["shapes"]
        model._functions, model._code = functions, code
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        state = _pickling.versioned(
            recipe=self._recipe(),
            content=_makeup.content(self._pointer),
            options=_pickling.filter_options(self._options, "model"),
            names=self.names,
            shapes=self._shapes,
        )
        return type(self)._restore, (state,), self.__getstate__()

    def __getstate__(self) -> tuple[list[Pickled], dict[str, Any]]:
        """These come second, as they may lead back to this model, or to a filter that needs it."""
        functions = self._functions.by_name if self._functions else {}
        attributes = _pickling.attributes(self, self._OWN)
        return [Pickled(*each) for each in functions.items()], attributes

    def __setstate__(self, later: tuple[list[Pickled], dict[str, Any]]) -> None:
        functions, attributes = later
        if self._functions:
            self._functions.by_name.update({each.name: each.function for each in functions})
        _pickling.restore_attributes(self, attributes)

    def __repr__(self) -> str:
        info = self._info()
        sizes = f"{info.states} states, {info.controls} controls, {info.observations} observations"
        return f"<motes.Model {info.name.decode(errors='replace')}: {sizes}>"
