"""The struct of python/series.c."""

from typing import Any

import motes._structs as _structs
from motes._arrays import Array
from motes._structs import Address


class Series:
    """motes_series."""

    rows: int
    done: int
    control_count: int
    observation_count: int
    state_count: int
    probability_count: int
    controls: Address
    observations: Address
    states: Address
    covariances: Address
    probabilities: Address
    log_likelihoods: Address
    effective_sample_sizes: Address
    rewards: Address


def describe(**arrays: Array | None) -> Any:
    """Return a motes_series that points to the arrays that are not empty. It borrows them."""
    present = {name: array for name, array in arrays.items() if array is not None and array.size}
    widths = [
        present[name].shape[1] if name in present else 0
        for name in ("controls", "observations", "states", "probabilities")
    ]
    rows = len(present.get("states", ()))
    addresses = {name: array.ctypes.data for name, array in present.items()}
    return _structs.layout(Series, sized=False)(rows, 0, *widths, **addresses)
