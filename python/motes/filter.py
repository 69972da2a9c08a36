"""Every filter, behind one class."""

import ctypes
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

import motes._series as _series
import motes._structs as _structs
from motes._arrays import Array, doubles, optional, rows, shaped
from motes._library import FilePath, Handle, whole
from motes._structs import Count32
from motes.errors import MotesError
from motes.estimates import Estimates
from motes.model import Model
from motes.options import Backend, CpuLevel, FilterKind, FilterOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Diagnostics:
    """motes_diagnostics, in motes/motes.h. Fields of other families are 0."""

    filter: FilterKind
    backend: Backend
    cpu_level: CpuLevel
    threads: Count32
    ranks: Count32
    seed: int
    steps: int
    updates: int
    log_evidence: float
    log_likelihood: float
    particle_count: int
    effective_sample_size: float
    resample_count: int
    injected: int
    occupied_bins: int
    invalid_count: int
    log_w_slow: float
    log_w_fast: float
    normalised_innovation: float
    gated: int


@dataclass(frozen=True)
class Mode:
    """A cluster of particles, over the states that `bin_size` names. Other entries are 0."""

    mass: float
    mean: Annotated[Array, ctypes.c_double * 3]
    covariance: Annotated[Array, ctypes.c_double * 3 * 3]


def find_modes(call: Callable[..., None], name: str, limit: int) -> list[Mode]:
    """Call motes_filter_modes() or its like."""
    modes = (_structs.layout(Mode, sized=False) * whole(limit, "limit"))()
    count = ctypes.c_size_t()
    call(name, modes, len(modes), ctypes.byref(count))
    return [_structs.read(Mode, mode) for mode in modes[: count.value]]


class Filter:
    """A belief about a model's state. Use it from one thread at a time.

    Without the option `filter`, it is the model's exact filter if there is one, or else particles.
    """

    def __init__(self, model: Model, **options: "Unpack[FilterOptions]") -> None:
        self.model = model
        self._options: Any = type(model._options).from_buffer_copy(model._options)
        _structs.assign(options, (FilterOptions, self._options))
        with model._guard():
            self._handle = Handle("filter", "create", model._pointer, self._options)
        self._handle.borrowed.append(model._handle)
        self._sizes = model._info()
        self._kind = self.diagnostics.filter

    def _call(self, name: str, *arguments: object) -> None:
        with self.model._guard():
            self._handle.call(name, *arguments)

    def _state(self, values: ArrayLike, name: str) -> Array:
        return shaped(values, (self._sizes.states,), name)

    def _control(self, values: ArrayLike | None) -> Array | None:
        return optional(values, (self._sizes.controls,), "the control")

    def _observation(self, values: ArrayLike | None) -> Array | None:
        return optional(values, (self._sizes.observations,), "the observation")

    def predict(self, control: ArrayLike | None = None) -> None:
        """Move the belief one step."""
        self._call("filter_predict", self._control(control))

    def update(self, observation: ArrayLike | None) -> None:
        """Weigh the belief by an observation, in which NaN marks a missing component."""
        self._call("filter_update", self._observation(observation))

    def step(self, observation: ArrayLike | None, control: ArrayLike | None = None) -> None:
        """Predict, then update: in one pass over the particles."""
        self._call("filter_step", self._control(control), self._observation(observation))

    def run(
        self, observations: ArrayLike, controls: ArrayLike | None = None, *, covariance: bool = True
    ) -> Estimates:
        """Take a step for each row, in C and without the GIL. Ctrl-C stops it between steps."""
        readings = rows(observations, self._sizes.observations, "observations")
        count, states = len(readings), self._sizes.states
        inputs = optional(controls, (count, self._sizes.controls), "controls")
        side = states if covariance and self._kind != "binary" else 0
        listed = 0 if self._kind == "histogram" else self._probability_count()
        shapes = [(count, states), (count, side, side), (count, listed), (count,), (count,)]
        estimates = Estimates(*map(np.empty, shapes))
        series = _series.describe(
            controls=inputs,
            observations=readings,
            states=estimates.mean,
            covariances=estimates.covariance,
            probabilities=estimates.probabilities,
            log_likelihoods=estimates.log_likelihood,
            effective_sample_sizes=estimates.effective_sample_size,
        )
        try:
            while series.done < count:
                self._call("series_filter", series)
        except MotesError as error:
            error.args = (f"row {series.done}: {error}",)
            error.partial = Estimates(*(array[: series.done] for array in vars(estimates).values()))
            raise
        return estimates

    def reset(self) -> None:
        """Start again from the model's initial belief."""
        self._call("filter_reset")

    def reset_gaussian(self, mean: ArrayLike, covariance: ArrayLike | None = None) -> None:
        """Start again from a Gaussian, or without a covariance from a point."""
        matrix = optional(covariance, (self._sizes.states,) * 2, "covariance")
        self._call("filter_reset_gaussian", self._state(mean, "mean"), matrix)

    def reset_box(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Start again from the uniform belief over a box."""
        self._call("filter_reset_box", self._state(lower, "lower"), self._state(upper, "upper"))

    def reset_ring(self, landmark: ArrayLike, sighting: ArrayLike, variances: ArrayLike) -> None:
        """Start again from the poses that see a landmark (x, y) at a sighting (range, bearing)."""
        pairs = {"landmark": landmark, "sighting": sighting, "variances": variances}
        self._call("filter_reset_ring", *(shaped(pair, (2,), name) for name, pair in pairs.items()))

    def reset_probabilities(self, probabilities: ArrayLike) -> None:
        """Start again from probabilities of a discrete model's states, or of the cells."""
        values = doubles(probabilities)
        self._call("filter_reset_probabilities", values, values.size)

    @property
    def mean(self) -> Array:
        """The mean of the whole belief."""
        mean = np.empty(self._sizes.states)
        self._call("filter_estimate", mean, None)
        return mean

    @property
    def covariance(self) -> Array:
        """The covariance of the whole belief."""
        covariance = np.empty((self._sizes.states,) * 2)
        self._call("filter_estimate", None, covariance)
        return covariance

    def _probability_count(self) -> int:
        return int(self._sizes.states if self._kind == "binary" else self._sizes.discrete_states)

    @property
    def probabilities(self) -> Array:
        """Of a discrete model's states, a binary filter's cells, or a histogram's grid."""
        grid = self._options.grid_cells[: self._sizes.states]
        shape = grid if self._kind == "histogram" else [self._probability_count()]
        probabilities = np.empty(shape)
        self._call("filter_probabilities", probabilities, math.prod(shape))
        return probabilities

    @property
    def innovation(self) -> tuple[Array, Array]:
        """The Kalman family's latest residual, and its covariance."""
        size = self._sizes.observations
        residual, covariance = np.empty(size), np.empty((size, size))
        self._call("filter_innovation", residual, covariance)
        return residual, covariance

    @property
    def diagnostics(self) -> Diagnostics:
        """The log-evidence, the effective sample size, the back end in use, and more."""
        diagnostics = _structs.new(Diagnostics)
        self._handle.call("filter_diagnostics", diagnostics)
        return _structs.read(Diagnostics, diagnostics)

    @property
    def state_hash(self) -> int:
        """A hash of the particles, which is equal for equal runs on any back end."""
        value = ctypes.c_uint64()
        self._call("filter_hash", ctypes.byref(value))
        return value.value

    def particles(self) -> tuple[Array, Array]:
        """Return a copy of the particles, one a row, and their normalised log-weights."""
        count = self.diagnostics.particle_count
        states, log_weights = np.empty((count, self._sizes.states)), np.empty(count)
        self._call("filter_get_particles", 0, count, states, log_weights)
        return states, log_weights

    def set_particles(self, states: ArrayLike, log_weights: ArrayLike | None = None) -> None:
        """Replace the particles. The log-weights need no normalising."""
        values = rows(states, self._sizes.states, "states")
        weights = optional(log_weights, (len(values),), "log_weights")
        self._call("filter_set_particles", len(values), values, weights)

    def sample(self, count: int) -> Array:
        """Draw equally weighted states from the particles, without changing them."""
        states = np.empty((whole(count, "count"), self._sizes.states))
        self._call("filter_sample", len(states), states)
        return states

    def resample(self, count: int = 0, injected: int = 0) -> None:
        """Resample now, to `count` particles (0: as many as there are), with some fresh draws."""
        self._call("filter_resample", whole(count, "count"), whole(injected, "injected"))

    def modes(self, limit: int = 8) -> list[Mode]:
        """Return the heaviest clusters of particles. Needs the option `bin_size`."""
        return find_modes(self._call, "filter_modes", limit)

    def save(self, path: FilePath) -> None:
        """Write a checkpoint, atomically."""
        self._call("filter_save", path)

    def load(self, path: FilePath) -> None:
        """Continue, bit for bit, from a checkpoint of a filter with this model and options."""
        self._call("filter_load", path)
