"""Localization on an occupancy map. A pose is x and y in metres, then the yaw."""

import ctypes
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import motes._pickling as _pickling
import motes._reading as _reading
import motes._structs as _structs
from motes._arrays import Array, flat, number, shaped
from motes._library import FilePath, Handle, call, whole
from motes._names import Names, square, vector
from motes._numbers import is_plain, numbers
from motes._structs import Address, Count32
from motes._warnings import warn
from motes.errors import ArgumentError
from motes.filter import Mode, find_modes
from motes.options import AllOptions, FilterOptions, LocalizerOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Pose = ctypes.c_double * 3
_POSE_NAMES = [("x", "y", angle) for angle in ("yaw", "theta", "heading")]


def _pose(values: ArrayLike, name: str) -> Array:
    if is_plain(values):
        return shaped(values, (3,), name)
    return vector(values, 3, name, Names(usual=_POSE_NAMES))


def _cells(cells: ArrayLike) -> NDArray[np.int8]:
    values = numbers(cells, "cells")
    given = np.asarray(cells) if is_plain(cells) or isinstance(cells, np.ndarray) else values
    if values.ndim != 2 or given.dtype == bool:
        raise ArgumentError("cells must be rows of numbers: 0 is free, and 100 is occupied")
    narrow = np.full(values.shape, -1, np.int8)
    np.copyto(narrow, values, casting="unsafe", where=(values >= 0) & (values <= 100))
    narrow[(narrow == 0) & (values != 0)] = -1  # A probability of 0.9 is not free space.
    return narrow


class Grid:
    """motes_grid."""

    width: Count32
    height: Count32
    resolution: float
    origin: Annotated[Array, _Pose]
    cells: Address


class RawScan:
    """motes_scan."""

    laser: Count32
    upside_down: bool
    count: Count32
    ranges: Address
    angle_min: float
    angle_increment: float
    range_min: float
    range_max: float
    mount: Annotated[Array, _Pose]


@dataclass(frozen=True)
class Scan:
    """The content of a ROS LaserScan, and where its laser is."""

    ranges: ArrayLike
    """Metres. NaN, or one at or beyond a limit, found no obstacle."""
    angle_min: float
    angle_increment: float
    range_max: float
    range_min: float = 0.0
    mount: ArrayLike = (0.0, 0.0, 0.0)
    """Pose of the laser in the robot's frame."""
    upside_down: bool = False
    laser: int = 0
    """Tells a robot's lasers apart: 0 to 7."""


@dataclass(frozen=True)
class Localization:
    """motes_localization, in motes/localize.h."""

    updated: bool
    lost: bool
    updates: int
    pose: Annotated[Array, _Pose]
    covariance: Annotated[Array, _Pose * 3]
    mass: float
    fit: float
    particle_count: int
    injected: int
    effective_sample_size: float


class Map:
    """An occupancy map, which never changes."""

    def __init__(self, cells: ArrayLike, resolution: float, origin: ArrayLike = (0, 0, 0)) -> None:
        """Take rows of cells from the bottom up: 0 is free, 100 occupied, and the rest unknown."""
        narrow = _cells(cells)
        self._create(narrow, number(resolution, "resolution"), _pose(origin, "origin"))
        if not (narrow == 100).any():
            warn("the map has no obstacle, as no cell is 100: 0 is free, and the rest are unknown")

    def _create(self, cells: NDArray[np.int8], resolution: float, origin: Iterable[float]) -> None:
        grid = _structs.new(Grid, cells=cells.ctypes.data, resolution=resolution)
        grid.origin = _Pose(*origin)
        grid.height, grid.width = (whole(side, "a side", 32) for side in cells.shape)
        self._handle = Handle("map", "create", grid)

    def __getstate__(self) -> dict[str, Any]:
        cells = self.cells
        return _pickling.versioned(
            cells=cells.tobytes(),
            shape=cells.shape,
            resolution=self.resolution,
            origin=self.origin.tolist(),
            attributes=_pickling.attributes(self, ["_handle"]),
        )

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        _pickling.check_version(state, "map")
        cells = np.frombuffer(state["cells"], np.int8).reshape(state["shape"])
        self._create(cells, state["resolution"], state["origin"])
        _pickling.restore_attributes(self, state["attributes"])

    @classmethod
    def load(cls, path: FilePath) -> "Map":
        """Read a map_server YAML file and its image."""
        loaded = cls.__new__(cls)
        loaded._handle = _reading.load("map", path)
        return loaded

    def _grid(self) -> Any:
        grid = _structs.new(Grid)
        call("map_grid", self._handle.pointer, grid)
        return grid

    @property
    def cells(self) -> NDArray[np.int8]:
        """A read-only copy, with the bottom row first."""
        grid = self._grid()
        content = ctypes.string_at(grid.cells, grid.height * grid.width)
        return np.frombuffer(content, np.int8).reshape(grid.height, grid.width)

    @property
    def resolution(self) -> float:
        """The side of a cell, in metres."""
        return float(self._grid().resolution)

    @property
    def origin(self) -> Array:
        """The pose of the outer corner of the first cell."""
        return np.array(self._grid().origin)


class Localizer:
    """Finds and tracks a robot. It starts anywhere in free space, until `reset` says where.

    `params` is a nav2 parameter file, whose initial pose is used too. Options override it.

    A copy or a pickle goes on by itself, bit for bit as this one would.
    """

    _OWN = ("_options", "_filter_options", "_handle")

    def __init__(
        self, map: Map, params: FilePath | None = None, **options: "Unpack[AllOptions]"
    ) -> None:
        own, filters = _structs.new(LocalizerOptions), _structs.new(FilterOptions)
        call("localizer_defaults", own, ctypes.sizeof(own), filters, ctypes.sizeof(filters))
        start = np.full(3, np.nan)
        if params is not None:
            _reading.read(lambda warnings: call("nav2_load", params, warnings, own, filters, start))
        _structs.assign(options, (LocalizerOptions, own), (FilterOptions, filters))
        if "min_particle_count" not in options:
            filters.min_particle_count = min(filters.min_particle_count, filters.particle_count)
        self._options, self._filter_options = own, filters
        self._handle = self._new_handle(map, filters)
        if not np.isnan(start).any():
            self.reset(start, np.zeros((3, 3)))

    def _new_handle(self, map: Any, filter_options: Any) -> Handle:
        handle = Handle("localizer", "create", map._handle.pointer, self._options, filter_options)
        handle.borrowed.append(map)
        return handle

    def __getstate__(self) -> dict[str, Any]:
        filter_options = _pickling.filter_options(self._filter_options, "localizer")
        return _pickling.versioned(
            map=self._handle.borrowed[0],
            options=_structs.values_of(LocalizerOptions, self._options) | filter_options,
            checkpoint=_pickling.checkpoint(partial(self._handle.call, "localizer_save")),
            attributes=_pickling.attributes(self, self._OWN),
        )

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        _pickling.check_version(state, "localizer")
        Localizer.__init__(self, state["map"], **state["options"])
        _pickling.resume(partial(self._handle.call, "localizer_load"), state["checkpoint"])
        _pickling.restore_attributes(self, state["attributes"])

    def reset(
        self,
        pose: ArrayLike | None = None,
        covariance: ArrayLike | None = None,
        *,
        seed: int | None = None,
    ) -> None:
        """Start again: around a pose (by default within 0.25 m and 0.2 rad), or anywhere.

        The run has fresh draws. With a `seed`, the localizer is exactly as if just made with that
        seed and then given this pose, if any, so the same seed repeats a run. No reset goes back to
        the initial pose of a parameter file.
        """
        names = Names(usual=_POSE_NAMES)
        centre = None if pose is None else vector(pose, 3, "pose", names)
        spread = None if covariance is None else square(covariance, 3, "covariance", names)
        if seed is None:
            self._handle.call("localizer_reset", centre, spread)
            return
        options = type(self._filter_options).from_buffer_copy(self._filter_options)
        options.seed = whole(seed, "seed")
        handle = self._new_handle(self._handle.borrowed[0], options)
        if centre is not None:
            handle.call("localizer_reset", centre, spread)
        self._handle, self._filter_options = handle, options

    def set_map(self, map: Map) -> None:
        """Go on, with the same belief, on another map of the same frame."""
        self._handle.borrowed.append(map)
        self._handle.call("localizer_set_map", map._handle.pointer)
        del self._handle.borrowed[:-1]

    def feed(self, odometry: ArrayLike, scan: Scan | None = None) -> Localization:
        """Take the robot's pose by odometry at the moment of a scan, and return the estimate."""
        raw = None
        if scan is not None:
            if not hasattr(scan, "mount"):
                raise ArgumentError(f"scan must be a motes.Scan, not a {type(scan).__name__}")
            ranges, mount = flat(scan.ranges, "ranges"), _pose(scan.mount, "mount")
            fields = {"ranges": ranges.ctypes.data, "count": ranges.size, "mount": mount}
            raw = _structs.new(RawScan)
            _structs.assign(vars(scan) | fields, (RawScan, raw))
        self._handle.call("localizer_feed", _pose(odometry, "odometry"), raw)
        return self.estimate

    @property
    def estimate(self) -> Localization:
        """The best pose, and how far it can be trusted."""
        estimate = _structs.new(Localization)
        self._handle.call("localizer_estimate", estimate)
        return _structs.read(Localization, estimate)

    def modes(self, limit: int = 8) -> list[Mode]:
        """Return the places where the robot may be, the likeliest first."""
        return find_modes(self._handle.call, "localizer_modes", limit)

    def sample(self, count: int) -> Array:
        """Pick equally weighted poses from the particles. A second call gives the same ones."""
        poses = np.empty((whole(count, "count"), 3))
        self._handle.call("localizer_sample", len(poses), poses)
        return poses

    def save(self, path: FilePath) -> None:
        """Write a checkpoint, atomically."""
        self._handle.call("localizer_save", path)

    def load(self, path: FilePath) -> None:
        """Continue, bit for bit, from a checkpoint of a localizer with this map and options."""
        self._handle.call("localizer_load", path)
