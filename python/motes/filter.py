"""Every filter, behind one class."""

import ctypes
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

import motes._pickling as _pickling
import motes._series as _series
import motes._structs as _structs
from motes._arrays import Array, doubles, optional, rows
from motes._callbacks import initial_replaced_by
from motes._library import FilePath, Handle, text, whole
from motes._names import Names, arranged, square, vector
from motes._numbers import is_plain
from motes._structs import Count32
from motes._times import check_pairing, check_times
from motes._warnings import warn
from motes.errors import MotesError
from motes.estimates import Estimates
from motes.model import NO_CONTROLS, Model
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

    A copy or a pickle goes on by itself, bit for bit as this one would. `copy.copy` shares the
    model, as two filters may; `copy.deepcopy` and pickle copy that too.
    """

    _OWN = ("model", "_options", "_handle", "_sizes", "_kind", "_takes_controls", "_told")

    def __init__(self, model: Model, **options: "Unpack[FilterOptions]") -> None:
        self.model = model
        self._options: Any = type(model._options).from_buffer_copy(model._options)
        _structs.assign(options, (FilterOptions, self._options))
        with model._guard():
            self._handle = Handle("filter", "create", model._pointer, self._options)
        self._handle.borrowed.append(model._handle)
        self._sizes = model._info()
        self._kind = self.diagnostics.filter
        self._takes_controls = model._takes_controls()
        self._told: str | None = None  # The latest of the library's warnings that was passed on.

    def __getstate__(self) -> dict[str, Any]:
        options = _pickling.filter_options(self._options, "filter")
        return _pickling.versioned(
            model=self.model,
            options=options | {"seed": self.diagnostics.seed},
            checkpoint=_pickling.checkpoint(partial(self._call, "filter_save")),
            attributes=_pickling.attributes(self, self._OWN),
        )

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        _pickling.check_version(state, "filter")
        model, options = state["model"], state["options"]
        on_grid = np.add(options["grid_lower"], options["grid_upper"])[: model.states] / 2
        with initial_replaced_by(on_grid if options["filter"] == "histogram" else 0):
            Filter.__init__(self, model, **options)
        _pickling.resume(partial(self._call, "filter_load"), state["checkpoint"])
        _pickling.restore_attributes(self, state["attributes"])

    def _call(self, name: str, *arguments: object) -> None:
        with self.model._guard():
            self._handle.call(name, *arguments)

    def _advance(self, name: str, *arguments: object) -> None:
        self._call(name, *arguments)
        if self._kind not in ("particle", "rejection", "rao-blackwellised", "histogram"):
            return
        earlier, self._told = self._told, self.warning
        if self._told and self._told != earlier:
            warn(self._told)

    def _control(self, values: ArrayLike | None) -> Array | None:
        if values is not None:
            return self.model._vector(values, self._sizes.controls, "the control", "controls")
        if self._takes_controls:
            warn(NO_CONTROLS)
        return None

    def _observation(self, values: ArrayLike | None) -> Array | None:
        if values is None:
            return None
        return self.model._vector(values, self._sizes.observations, "the observation", "observed")

    def _series(
        self, observations: ArrayLike, controls: ArrayLike | None
    ) -> tuple[Array, Array | None]:
        ordered = self.model._rows(observations, "observations", "observed")
        readings = rows(ordered, self._sizes.observations, "observations")
        if controls is None:
            inputs = self._control(None)
        else:
            inputs = self.model._controls(controls, len(readings))
        if is_plain(observations) and is_plain(controls):
            return readings, inputs
        check_pairing(observations, "observations", controls, "controls")
        if self._kind != "binary":  # Its cells never change, so time is nothing to it.
            taken = self.model._columns()
            warned = check_times(observations, readings.shape, "observations", inputs, taken)
            if inputs is not None and not warned:
                check_times(controls, inputs.shape, "controls", inputs, taken)
        return readings, inputs

    def predict(self, control: ArrayLike | None = None) -> None:
        """Move the belief one step."""
        self._advance("filter_predict", self._control(control))

    def update(self, observation: ArrayLike | None) -> None:
        """Weigh the belief by an observation, in which NaN marks a missing component."""
        self._advance("filter_update", self._observation(observation))

    def step(self, observation: ArrayLike | None, control: ArrayLike | None = None) -> None:
        """Predict, then update: in one pass over the particles."""
        self._advance("filter_step", self._control(control), self._observation(observation))

    def run(
        self, observations: ArrayLike, controls: ArrayLike | None = None, *, covariance: bool = True
    ) -> Estimates:
        """Take a step for each row, in C and without the GIL. Ctrl-C stops it between steps."""
        readings, inputs = self._series(observations, controls)
        count, states = len(readings), self._sizes.states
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
                self._advance("series_filter", series)
        except MotesError as error:
            error.args = (f"row {series.done}: {error}",)
            error.partial = Estimates(*(array[: series.done] for array in vars(estimates).values()))
            raise
        return estimates

    def reset(self, *, seed: int | None = None) -> None:
        """Start again from the model's initial belief.

        Like every other reset, it gives a particle filter fresh draws. With a `seed`, the filter is
        exactly as if just made with that seed, so the same seed repeats a run.
        """
        if seed is None:
            self._advance("filter_reset")
        else:
            self._advance("filter_reset_seed", whole(seed, "seed"))

    def reset_gaussian(self, mean: ArrayLike, covariance: ArrayLike | None = None) -> None:
        """Start again from a Gaussian, or without a covariance from a point."""
        names, size = self.model._along("components"), self._sizes.states
        centre = vector(mean, size, "mean", names)
        spread = None if covariance is None else square(covariance, size, "covariance", names)
        self._advance("filter_reset_gaussian", centre, spread)

    def reset_box(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Start again from the uniform belief over a box."""
        names, size = self.model._along("components"), self._sizes.states
        corners = vector(lower, size, "lower", names), vector(upper, size, "upper", names)
        self._advance("filter_reset_box", *corners)

    def reset_ring(self, landmark: ArrayLike, sighting: ArrayLike, variances: ArrayLike) -> None:
        """Start again from the poses that see a landmark (x, y) at a sighting (range, bearing)."""
        polar = Names(usual=[("range", "bearing")])
        self._advance(
            "filter_reset_ring",
            vector(landmark, 2, "landmark", Names(usual=[("x", "y")])),
            vector(sighting, 2, "sighting", polar),
            vector(variances, 2, "variances", polar),
        )

    def reset_probabilities(self, probabilities: ArrayLike) -> None:
        """Start again from probabilities of a discrete model's states, or of the cells."""
        if self._kind == "histogram":
            values = doubles(probabilities, "probabilities")
        else:
            values = arranged(probabilities, "probabilities", self.model._along("states"))
        self._advance("filter_reset_probabilities", values, values.size)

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
    def warning(self) -> str | None:
        """Why this run's results may be wrong although no call failed. It is also issued once."""
        return text("filter_warning", self._handle.pointer)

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
        values = rows(
            self.model._rows(states, "states", "components"), self._sizes.states, "states"
        )
        weights = optional(log_weights, (len(values),), "log_weights")
        check_pairing(states, "states", log_weights, "log_weights")
        self._call("filter_set_particles", len(values), values, weights)

    def sample(self, count: int) -> Array:
        """Pick equally weighted states from the particles, without changing them.

        It uses no noise, so a second call gives the same states. For fresh picks, pass the weights
        from `particles` to `motes.resample` with a new seed.
        """
        states = np.empty((whole(count, "count"), self._sizes.states))
        self._call("filter_sample", len(states), states)
        return states

    def resample(self, count: int = 0, injected: int = 0) -> None:
        """Resample now, to `count` particles (0: as many as there are). Each call uses fresh noise.

        The last `injected` particles are drawn anew from the model.
        """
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
