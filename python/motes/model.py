"""Models: built in, from files, or from Python functions."""

import ctypes
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

import motes._callbacks as _callbacks
import motes._series as _series
import motes._structs as _structs
from motes._arrays import Array, Shape, doubles, optional, shaped
from motes._callbacks import BatchFunction
from motes._library import FilePath, Handle, call, function, reported_warnings, whole
from motes._structs import Count32
from motes.options import FilterKind, FilterOptions


class ModelInfo:
    """motes_model_info."""

    states: Count32
    controls: Count32
    observations: Count32
    discrete_states: Count32
    name: Annotated[bytes, ctypes.c_char_p]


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


class Model:
    """What a filter knows of the world. Make one with a class method."""

    def __init__(self, handle: Handle, kind: FilterKind = "particle") -> None:
        self.names: dict[str, list[str]] = {}
        """What a model's file calls its "states", "actions", "observations" and data columns."""
        self._handle = handle
        self._pointer = handle.pointer
        self._options = default_options({"filter": kind})
        self._shapes: dict[str, Shape] = {}  # The library sees only the number of values.
        self._callbacks: object = None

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
        states = len(np.atleast_2d(doubles(transition)))
        observations = len(np.atleast_2d(doubles(observation)))
        controls = 0 if control is None else np.size(control) // max(states, 1)
        model = cls(Handle("model", "create_linear", states, controls, observations), "kalman")
        model._shapes = _gaussian_shapes(states, observations) | {
            "transition": (states, states),
            "observation": (observations, states),
            "control": (states, controls),
        }
        model.set_angles(state_angles, observation_angles)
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
        sizes = [whole(size, "a size") for size in (states, actions, observations)]
        model = cls(Handle("model", "create_discrete", *sizes), "discrete")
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
        with reported_warnings() as warnings:
            model = cls(Handle("model_file", "load", path, warnings))
        file = model._handle.pointer
        model._pointer = ctypes.c_void_p(function("model_file_model", ctypes.c_void_p)(file))
        call("model_file_options", file, model._options, ctypes.sizeof(model._options))
        model.names = _names(file)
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
        callbacks = _callbacks.callbacks(sizes, functions)
        model = cls(Handle("model", "create_callbacks", callbacks))
        model._callbacks = callbacks
        model._shapes = _gaussian_shapes(states, observations)
        model.set_angles(state_angles, observation_angles)
        model.set(**settings)
        return model

    def _info(self) -> Any:
        info = _structs.new(ModelInfo)
        call("model_describe", self._pointer, info)
        return info

    def _guard(self) -> AbstractContextManager[None]:
        """Surround each call that may run the model."""
        return _callbacks.calling_back() if self._callbacks else nullcontext()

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
            shape = self._shapes.get(name)
            values = doubles(value) if shape is None else shaped(value, shape, name)
            call("model_set", self._pointer, name, values, values.size)

    def set_angles(self, states: Sequence[int] = (), observations: Sequence[int] = ()) -> None:
        """Say which components, counted from 0, are angles. Do it before making filters."""
        lists = [
            np.array([whole(index, "an angle's index", 32) for index in indices], np.uint32)
            for indices in (states, observations)
        ]
        call("model_set_angles", self._pointer, lists[0], len(states), lists[1], len(observations))

    def set_origin(self, origin: ArrayLike) -> None:
        """Store particles relative to a state, to keep large coordinates precise."""
        call("model_set_origin", self._pointer, shaped(origin, (self.states,), "origin"))

    def simulate(
        self, steps: int, controls: ArrayLike | None = None, *, seed: int = 0
    ) -> Simulation:
        """Draw a run. Equal seeds give equal runs."""
        steps, seed = whole(steps, "steps"), whole(seed, "seed")
        inputs = optional(controls, (steps, self.controls), "controls")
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

    def __repr__(self) -> str:
        info = self._info()
        sizes = f"{info.states} states, {info.controls} controls, {info.observations} observations"
        return f"<motes.Model {info.name.decode(errors='replace')}: {sizes}>"
