"""What a filter gives for a series."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Estimates:
    """A row for each step, from after its update. What a filter does not give has no columns."""

    mean: NDArray[np.float64]
    covariance: NDArray[np.float64]
    probabilities: NDArray[np.float64]
    """Of a discrete model's states, or of a binary filter's cells."""
    log_likelihood: NDArray[np.float64]
    """0 where the whole observation was missing."""
    effective_sample_size: NDArray[np.float64]

    @property
    def log_evidence(self) -> float:
        """The log-density of all these rows."""
        return float(self.log_likelihood.sum())
