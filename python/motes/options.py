"""Keyword options. They have the names, meanings and order of the fields of the C structs."""

from ctypes import c_double, c_uint64
from typing import Annotated, Literal, TypedDict

from numpy.typing import ArrayLike

from motes._structs import Address, Count32

# Written by scripts/mirrors.py from src/filters/option_list.c.
FilterKind = Literal[
    "particle",
    "discrete",
    "histogram",
    "binary",
    "kalman",
    "ekf",
    "ukf",
    "rejection",
    "rao-blackwellised",
]
Backend = Literal["auto", "cpu", "cuda"]
CpuLevel = Literal["auto", "baseline", "avx2", "avx512"]
# End of what scripts/mirrors.py writes.


class FilterOptions(TypedDict, total=False):
    """motes_options, in motes/motes.h."""

    # Written by scripts/mirrors.py from src/filters/option_list.c.
    filter: FilterKind
    seed: int
    backend: Backend
    cpu_level: CpuLevel
    threads: Count32
    device: Count32
    stream: Address
    ranks: Address
    particle_count: int
    min_particle_count: int
    kld_error: float
    kld_quantile: float
    bin_size: Annotated[ArrayLike, c_double * 3]
    resampler: Literal["systematic", "stratified", "multinomial", "residual"]
    resample_policy: Literal["ess", "always", "never", "periodic"]
    resample_below: float
    resample_interval: Count32
    injection: Literal["none", "fixed", "adaptive"]
    injection_share: float
    alpha_slow: float
    alpha_fast: float
    injection_nu: float
    initial_w_slow: float
    initial_w_fast: float
    rejection_tries: int
    ukf_alpha: float
    ukf_beta: float
    ukf_kappa: float
    variance_floor: float
    innovation_gate: float
    grid_lower: Annotated[ArrayLike, c_double * 3]
    grid_upper: Annotated[ArrayLike, c_double * 3]
    grid_cells: Annotated[ArrayLike, c_uint64 * 3]
    # End of what scripts/mirrors.py writes.


class LocalizerOptions(TypedDict, total=False):
    """motes_localizer_options, in motes/localize.h."""

    # Written by scripts/mirrors.py from src/localize/planar/option_list.c.
    motion_model: Literal["robust", "differential", "omni"]
    laser_model: Literal["field", "nav2_field", "nav2_field_prob", "nav2_beam"]
    max_beams: Count32
    alpha: Annotated[ArrayLike, c_double * 5]
    update_min_d: float
    update_min_a: float
    z_hit: float
    z_rand: float
    z_short: float
    z_max: float
    sigma_hit: float
    lambda_short: float
    laser_likelihood_max_dist: float
    laser_min_range: float
    laser_max_range: float
    beam_skip_distance: float
    beam_skip_threshold: float
    beam_skip_error_threshold: float
    do_beamskip: bool
    recovery: Literal["fit", "nav2", "none"]
    recovery_alpha_slow: float
    recovery_alpha_fast: float
    lost_below: float
    # End of what scripts/mirrors.py writes.


class AllOptions(LocalizerOptions, FilterOptions, total=False):
    """A localizer takes its own options and those of its filter."""
