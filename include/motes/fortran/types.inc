! The constants and structs of motes.h and models.h. Every component starts as zero.

enum, bind(c) ! motes_status
    enumerator :: MOTES_OK = 0
    enumerator :: MOTES_ERR_ARGUMENT = 1
    enumerator :: MOTES_ERR_MEMORY = 2
    enumerator :: MOTES_ERR_DEVICE = 3
    enumerator :: MOTES_ERR_UNSUPPORTED = 4
    enumerator :: MOTES_ERR_DEGENERATE = 5
    enumerator :: MOTES_ERR_NUMERIC = 6
    enumerator :: MOTES_ERR_EXHAUSTED = 7
    enumerator :: MOTES_ERR_IO = 8
    enumerator :: MOTES_ERR_FORMAT = 9
    enumerator :: MOTES_ERR_CALLBACK = 10
end enum

enum, bind(c) ! motes_filter_kind
    enumerator :: MOTES_PARTICLE = 0
    enumerator :: MOTES_DISCRETE = 1
    enumerator :: MOTES_HISTOGRAM = 2
    enumerator :: MOTES_BINARY = 3
    enumerator :: MOTES_KALMAN = 4
    enumerator :: MOTES_EKF = 5
    enumerator :: MOTES_UKF = 6
    enumerator :: MOTES_REJECTION = 7
    enumerator :: MOTES_RAO_BLACKWELLISED = 8
end enum

enum, bind(c) ! motes_backend
    enumerator :: MOTES_BACKEND_AUTO = 0
    enumerator :: MOTES_BACKEND_CPU = 1
    enumerator :: MOTES_BACKEND_CUDA = 2
end enum

enum, bind(c) ! motes_cpu_level
    enumerator :: MOTES_CPU_AUTO = 0
    enumerator :: MOTES_CPU_BASELINE = 1
    enumerator :: MOTES_CPU_AVX2 = 2
    enumerator :: MOTES_CPU_AVX512 = 3
end enum

enum, bind(c) ! motes_resampler
    enumerator :: MOTES_SYSTEMATIC = 0
    enumerator :: MOTES_STRATIFIED = 1
    enumerator :: MOTES_MULTINOMIAL = 2
    enumerator :: MOTES_RESIDUAL = 3
end enum

enum, bind(c) ! motes_resample_policy
    enumerator :: MOTES_RESAMPLE_ESS = 0
    enumerator :: MOTES_RESAMPLE_ALWAYS = 1
    enumerator :: MOTES_RESAMPLE_NEVER = 2
    enumerator :: MOTES_RESAMPLE_PERIODIC = 3
end enum

enum, bind(c) ! motes_injection
    enumerator :: MOTES_INJECT_NONE = 0
    enumerator :: MOTES_INJECT_FIXED = 1
    enumerator :: MOTES_INJECT_ADAPTIVE = 2
end enum

integer, parameter :: MOTES_GRID_AXES = 3

type, bind(c) :: motes_model_info
    integer(c_int32_t) :: struct_size = 0
    integer(c_int32_t) :: states = 0
    integer(c_int32_t) :: controls = 0
    integer(c_int32_t) :: observations = 0
    integer(c_int32_t) :: discrete_states = 0
    type(c_ptr) :: name = c_null_ptr
end type

type, bind(c) :: motes_options
    integer(c_int32_t) :: struct_size = 0
    ! Written by scripts/mirrors.py from src/filters/option_list.c.
    integer(c_int) :: filter = 0
    integer(c_int64_t) :: seed = 0
    integer(c_int) :: backend = 0
    integer(c_int) :: cpu_level = 0
    integer(c_int32_t) :: threads = 0
    integer(c_int32_t) :: device = 0
    type(c_ptr) :: stream = c_null_ptr
    type(c_ptr) :: ranks = c_null_ptr
    integer(c_int64_t) :: particle_count = 0
    integer(c_int64_t) :: min_particle_count = 0
    real(c_double) :: kld_error = 0
    real(c_double) :: kld_quantile = 0
    real(c_double) :: bin_size(MOTES_GRID_AXES) = 0
    integer(c_int) :: resampler = 0
    integer(c_int) :: resample_policy = 0
    real(c_double) :: resample_below = 0
    integer(c_int32_t) :: resample_interval = 0
    integer(c_int) :: injection = 0
    real(c_double) :: injection_share = 0
    real(c_double) :: alpha_slow = 0
    real(c_double) :: alpha_fast = 0
    real(c_double) :: injection_nu = 0
    real(c_double) :: initial_w_slow = 0
    real(c_double) :: initial_w_fast = 0
    integer(c_int64_t) :: rejection_tries = 0
    real(c_double) :: ukf_alpha = 0
    real(c_double) :: ukf_beta = 0
    real(c_double) :: ukf_kappa = 0
    real(c_double) :: variance_floor = 0
    real(c_double) :: innovation_gate = 0
    real(c_double) :: grid_lower(MOTES_GRID_AXES) = 0
    real(c_double) :: grid_upper(MOTES_GRID_AXES) = 0
    integer(c_int64_t) :: grid_cells(MOTES_GRID_AXES) = 0
    ! End of what scripts/mirrors.py writes.
end type

type, bind(c) :: motes_diagnostics
    integer(c_int32_t) :: struct_size = 0
    integer(c_int) :: filter = 0
    integer(c_int) :: backend = 0
    integer(c_int) :: cpu_level = 0
    integer(c_int32_t) :: threads = 0
    integer(c_int32_t) :: ranks = 0
    integer(c_int64_t) :: seed = 0
    integer(c_int64_t) :: steps = 0
    integer(c_int64_t) :: updates = 0
    real(c_double) :: log_evidence = 0
    real(c_double) :: log_likelihood = 0
    integer(c_int64_t) :: particle_count = 0
    real(c_double) :: effective_sample_size = 0
    integer(c_int64_t) :: resample_count = 0
    integer(c_int64_t) :: injected = 0
    integer(c_int64_t) :: occupied_bins = 0
    integer(c_int64_t) :: invalid_count = 0
    real(c_double) :: log_w_slow = 0
    real(c_double) :: log_w_fast = 0
    real(c_double) :: normalised_innovation = 0
    integer(c_int64_t) :: gated = 0
end type

type, bind(c) :: motes_mode
    real(c_double) :: mass = 0
    real(c_double) :: mean(MOTES_GRID_AXES) = 0
    real(c_double) :: covariance(MOTES_GRID_AXES, MOTES_GRID_AXES) = 0
end type

type, bind(c) :: motes_particle_view
    integer(c_int32_t) :: struct_size = 0
    integer(c_int32_t) :: value_size = 0
    integer(c_int64_t) :: count = 0
    integer(c_int64_t) :: first = 0
    integer(c_int64_t) :: stride = 0
    type(c_ptr) :: states = c_null_ptr
    type(c_ptr) :: ancestors = c_null_ptr
    type(c_ptr) :: stream = c_null_ptr
    integer(c_int) :: backend = 0
    integer(c_int32_t) :: device = 0
end type

type, bind(c) :: motes_batch
    integer(c_int32_t) :: struct_size = 0
    integer(c_int32_t) :: count = 0
    integer(c_int64_t) :: step = 0
    type(c_ptr) :: control = c_null_ptr
    type(c_ptr) :: observation = c_null_ptr
    type(c_ptr) :: states = c_null_ptr
    type(c_ptr) :: normals = c_null_ptr
    type(c_ptr) :: uniforms = c_null_ptr
end type

type, bind(c) :: motes_callbacks
    integer(c_int32_t) :: struct_size = 0
    integer(c_int32_t) :: states = 0
    integer(c_int32_t) :: controls = 0
    integer(c_int32_t) :: observations = 0
    integer(c_int32_t) :: normals = 0
    integer(c_int32_t) :: uniforms = 0
    type(c_ptr) :: user = c_null_ptr
    type(c_funptr) :: initial = c_null_funptr
    type(c_funptr) :: transition = c_null_funptr
    type(c_funptr) :: log_likelihood = c_null_funptr
    type(c_funptr) :: observe = c_null_funptr
    type(c_funptr) :: dynamics = c_null_funptr
    type(c_funptr) :: measurement = c_null_funptr
    type(c_funptr) :: dynamics_jacobian = c_null_funptr
    type(c_funptr) :: measurement_jacobian = c_null_funptr
end type
