"""Bayes filters on CUDA and SIMD threads, behind one interface."""

from motes._callbacks import Batch
from motes._library import text as _text
from motes.errors import (
    ArgumentError,
    CallbackError,
    DegenerateError,
    DeviceError,
    ExhaustedError,
    FileError,
    FormatError,
    MotesError,
    MotesWarning,
    NumericError,
    OutOfMemoryError,
    UnsupportedError,
)
from motes.estimates import Estimates
from motes.filter import Diagnostics, Filter, Mode
from motes.localizer import Localization, Localizer, Map, Scan
from motes.model import Model, Simulation
from motes.options import FilterOptions, LocalizerOptions
from motes.tools import resample, unscented_transform

__version__ = _text("version")

__all__ = [
    "ArgumentError",
    "Batch",
    "CallbackError",
    "DegenerateError",
    "DeviceError",
    "Diagnostics",
    "Estimates",
    "ExhaustedError",
    "FileError",
    "Filter",
    "FilterOptions",
    "FormatError",
    "Localization",
    "Localizer",
    "LocalizerOptions",
    "Map",
    "Mode",
    "Model",
    "MotesError",
    "MotesWarning",
    "NumericError",
    "OutOfMemoryError",
    "Scan",
    "Simulation",
    "UnsupportedError",
    "resample",
    "unscented_transform",
]
