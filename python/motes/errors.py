"""An exception for each status of the library. Each carries the library's message."""

from motes.estimates import Estimates


class MotesError(Exception):
    """Any failure in the library."""

    partial: Estimates | None = None
    """From `Filter.run`: the results of the rows before the one that failed."""


class ArgumentError(MotesError, ValueError):
    """A value is out of range, or has the wrong shape."""


class ArgumentTypeError(ArgumentError, TypeError):
    """A value is of a type that cannot stand for the number that is needed."""


class OutOfMemoryError(MotesError, MemoryError):
    """Host or device memory ran out."""


class DeviceError(MotesError):
    """CUDA failed. The filter cannot go on."""


class UnsupportedError(MotesError):
    """This model, filter, back end or build cannot do that."""


class DegenerateError(MotesError):
    """The observation was impossible under the belief. The step counts, and the filter goes on."""


class NumericError(MotesError, ArithmeticError):
    """The model produced NaN or infinity."""


class ExhaustedError(MotesError):
    """The rejection filter ran out of tries."""


class FileError(MotesError, OSError):
    """A file could not be opened, read or written."""


class FormatError(MotesError, ValueError):
    """A file is malformed, damaged, or made for something else."""


class CallbackError(MotesError):
    """A model's function failed earlier, and the filter has not been reset since."""


class MotesWarning(UserWarning):
    """Something in a file or an argument is odd, and may make a result wrong."""


BY_STATUS: dict[int, type[MotesError]] = {
    1: ArgumentError,
    2: OutOfMemoryError,
    3: DeviceError,
    4: UnsupportedError,
    5: DegenerateError,
    6: NumericError,
    7: ExhaustedError,
    8: FileError,
    9: FormatError,
    10: CallbackError,
}
