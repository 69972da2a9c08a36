"""Parts of the filters that are useful alone."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motes._arrays import Array, doubles, shaped
from motes._callbacks import callback, calling_back, view
from motes._library import call, whole
from motes._names import Names, arranged, square
from motes.model import default_options
from motes.options import FilterOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


def resample(
    weights: ArrayLike, draws: int | None = None, **options: "Unpack[FilterOptions]"
) -> NDArray[np.uint32]:
    """Pick ascending indices into weights, by the options `resampler` and `seed`.

    Equal seeds give equal picks, and the default is 0: pass a new seed for fresh ones.
    """
    values = doubles(weights, "weights")
    ancestors = np.empty(values.size if draws is None else whole(draws, "draws"), np.uint32)
    call("resample", default_options(options), values, values.size, ancestors, ancestors.size)
    return ancestors


def unscented_transform(
    function: Callable[[Array], ArrayLike],
    mean: ArrayLike,
    covariance: ArrayLike,
    **options: "Unpack[FilterOptions]",
) -> tuple[Array, Array]:
    """Return the mean and covariance of a function of a Gaussian, by the `ukf_` options."""
    names = Names()
    centre = arranged(mean, "mean", names).ravel()
    inputs, outputs = centre.size, doubles(function(centre.copy()), "the function's result").size
    spread = square(covariance, inputs, "covariance", names)

    def work(source: int, target: int) -> None:
        result = function(view(source, (inputs,)).copy())
        view(target, (outputs,))[:] = shaped(result, (outputs,), "the function's result")

    results = np.empty(outputs), np.empty((outputs, outputs))
    settings, at_point = default_options(options), callback(work)
    with calling_back():
        call(
            "unscented_transform",
            settings,
            at_point,
            None,
            inputs,
            centre,
            spread,
            outputs,
            *results,
        )
    return results
