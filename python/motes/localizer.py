"""Localization on an occupancy map. A pose is x and y in metres, then the yaw."""

import ctypes
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import motes._structs as _structs
from motes._arrays import Array, doubles, optional, shaped
from motes._library import FilePath, Handle, call, reported_warnings, whole
from motes._structs import Address, Count32
from motes.errors import ArgumentError
from motes.filter import Mode, find_modes
from motes.options import AllOptions, FilterOptions, LocalizerOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Pose = ctypes.c_double * 3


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
        values = np.asarray(cells)
        if values.ndim != 2 or values.dtype == bool:
            raise ArgumentError("cells must be rows of numbers: 0 is free, and 100 is occupied")
        narrow = np.full(values.shape, -1, np.int8)
        np.copyto(narrow, values, casting="unsafe", where=(values >= 0) & (values <= 100))
        grid = _structs.new(Grid, cells=narrow.ctypes.data, resolution=resolution)
        grid.origin = _Pose(*shaped(origin, (3,), "origin"))
        grid.height, grid.width = (whole(side, "a side", 32) for side in values.shape)
        self._handle = Handle("map", "create", grid)

    @classmethod
    def load(cls, path: FilePath) -> "Map":
        """Read a map_server YAML file and its image."""
        loaded = cls.__new__(cls)
        with reported_warnings() as warnings:
            loaded._handle = Handle("map", "load", path, warnings)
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
    """

    def __init__(
        self, map: Map, params: FilePath | None = None, **options: "Unpack[AllOptions]"
    ) -> None:
        own, filters = _structs.new(LocalizerOptions), _structs.new(FilterOptions)
        call("localizer_defaults", own, ctypes.sizeof(own), filters, ctypes.sizeof(filters))
        start = np.full(3, np.nan)
        if params is not None:
            with reported_warnings() as warnings:
                call("nav2_load", params, warnings, own, filters, start)
        _structs.assign(options, (LocalizerOptions, own), (FilterOptions, filters))
        if "min_particle_count" not in options:
            filters.min_particle_count = min(filters.min_particle_count, filters.particle_count)
        self._handle = Handle("localizer", "create", map._handle.pointer, own, filters)
        self._handle.borrowed.append(map)
        if not np.isnan(start).any():
            self.reset(start, np.zeros((3, 3)))

    def reset(self, pose: ArrayLike | None = None, covariance: ArrayLike | None = None) -> None:
        """Start again: around a pose (by default within 0.25 m and 0.2 rad), or anywhere."""
        spread = optional(covariance, (3, 3), "covariance")
        self._handle.call("localizer_reset", optional(pose, (3,), "pose"), spread)

    def set_map(self, map: Map) -> None:
        """Go on, with the same belief, on another map of the same frame."""
        self._handle.borrowed.append(map)
        self._handle.call("localizer_set_map", map._handle.pointer)
        del self._handle.borrowed[:-1]

    def feed(self, odometry: ArrayLike, scan: Scan | None = None) -> Localization:
        """Take the robot's pose by odometry at the moment of a scan, and return the estimate."""
        raw = None
        if scan is not None:
            ranges = doubles(scan.ranges)
            mount = shaped(scan.mount, (3,), "mount")
            fields = {"ranges": ranges.ctypes.data, "count": ranges.size, "mount": mount}
            raw = _structs.new(RawScan)
            _structs.assign(vars(scan) | fields, (RawScan, raw))
        self._handle.call("localizer_feed", shaped(odometry, (3,), "odometry"), raw)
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
        """Draw equally weighted poses from the particles, without changing them."""
        poses = np.empty((whole(count, "count"), 3))
        self._handle.call("localizer_sample", len(poses), poses)
        return poses

    def save(self, path: FilePath) -> None:
        """Write a checkpoint, atomically."""
        self._handle.call("localizer_save", path)

    def load(self, path: FilePath) -> None:
        """Continue, bit for bit, from a checkpoint of a localizer with this map and options."""
        self._handle.call("localizer_load", path)
