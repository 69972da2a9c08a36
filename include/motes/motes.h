/** Motes: Bayes filters behind one interface.
 *
 *  Conventions for every header:
 *  - Values cross the interface as double; matrices are row-major; angles are radians.
 *  - Arrays are read or written only during the call, unless the declaration says otherwise.
 *  - Structs that begin with `struct_size` grow at the end, so old programs keep working.
 *  - Use each object from one thread at a time. Filters on different threads are independent, and
 *    may share a model that nobody changes meanwhile. */
#ifndef MOTES_MOTES_H
#define MOTES_MOTES_H

#include <stddef.h>
#include <stdint.h>

#define MOTES_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Statuses ------------------------------------------------------------------------------- */

/* The numbers of every enum are ABI: append, never renumber. */

/** A call that fails leaves its objects as they were, except where a status says otherwise. */
typedef enum motes_status {
    MOTES_OK = 0,
    MOTES_ERR_ARGUMENT = 1,    /**< A required pointer is NULL, or a value is out of range. */
    MOTES_ERR_MEMORY = 2,      /**< Host or device memory ran out. */
    MOTES_ERR_DEVICE = 3,      /**< CUDA or MPI failed. The filter can only be destroyed. */
    MOTES_ERR_UNSUPPORTED = 4, /**< This model, filter, back end or build cannot do that. */
    /** The observation was impossible under the belief. The step counts and the filter goes on:
     *  with the predicted particles, or from the uniform belief if it is discrete. */
    MOTES_ERR_DEGENERATE = 5,
    /** The model produced NaN or infinity. A particle filter gives those particles zero weight and
     *  completes the step; any other filter stays as it was. */
    MOTES_ERR_NUMERIC = 6,
    MOTES_ERR_EXHAUSTED = 7, /**< The rejection filter ran out of tries. */
    MOTES_ERR_IO = 8,        /**< A file could not be opened, read or written. */
    MOTES_ERR_FORMAT = 9,    /**< A file is malformed, damaged, or made for something else. */
    /** A model's callback failed. A particle filter must be reset or loaded before it goes on. */
    MOTES_ERR_CALLBACK = 10
} motes_status;

/** The cause of this thread's latest failure. Valid until the thread's next call into Motes. */
MOTES_API const char *motes_error_message(void);

/** Sets this thread's message, as printf would, and returns `status`. For use in callbacks. */
MOTES_API motes_status motes_fail(motes_status status, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/** "MAJOR.MINOR.PATCH" of the library in use. */
MOTES_API const char *motes_version(void);

/* ---- Models (motes/models.h has the built-in ones; motes/model.h is for writing one) --------- */

typedef struct motes_model motes_model;
/** Compiled code. CMake's `motes_add_model(target NAME file.c)` makes `motes_NAME_definition`. */
typedef struct motes_model_definition motes_model_definition;

typedef struct motes_model_info {
    uint32_t struct_size;  /**< Set it to `sizeof` before the call. */
    uint32_t states;       /**< Values in a state. A discrete model has one: the state's index. */
    uint32_t controls;     /**< Values in a control. */
    uint32_t observations; /**< Values in an observation. */
    uint32_t discrete_states; /**< Size of a discrete model's state space; otherwise 0. */
    const char *name;         /**< Owned by the model. */
} motes_model_info;

/** Makes a model with its default parameters. The caller owns `*out`, which is NULL on failure. */
MOTES_API motes_status motes_model_create(const motes_model_definition *definition,
                                          motes_model **out);
/** Accepts NULL. Destroy the model's filters first. */
MOTES_API void motes_model_destroy(motes_model *model);
MOTES_API motes_status motes_model_describe(const motes_model *model, motes_model_info *info);

/** Sets a parameter (`count` 1) or a table by name. Filters see the change at their next call. */
MOTES_API motes_status motes_model_set(motes_model *model, const char *name, const double *values,
                                       size_t count);
/** Reads a parameter, such as a discrete model's `discount`. */
MOTES_API motes_status motes_model_parameter(const motes_model *model, const char *name,
                                             double *value);
/** Sets a table from `size` bytes that already have the table's element type. Copies them. */
MOTES_API motes_status motes_model_set_bytes(motes_model *model, const char *name, const void *data,
                                             size_t size);

/* The next three shape a model: call them before creating its filters. */

/** Uses fewer values than a model declares, if it was written to allow that. */
MOTES_API motes_status motes_model_resize(motes_model *model, size_t states, size_t controls,
                                          size_t observations);
/** Replaces the lists of components, counted from 0, that are angles. */
MOTES_API motes_status motes_model_set_angles(motes_model *model, const uint32_t *states,
                                              size_t state_count, const uint32_t *observations,
                                              size_t observation_count);
/** Stores particles relative to `origin` (one value a state), so that large coordinates keep their
 *  precision. The model's functions see relative states; the interface has absolute ones. */
MOTES_API motes_status motes_model_set_origin(motes_model *model, const double *origin);

/** Draws a first state. Equal seeds give equal runs. */
MOTES_API motes_status motes_simulate_initial(const motes_model *model, uint64_t seed,
                                              double *state);
/** Moves `state` through step number `step` (from 1). `observation` and `reward` may be NULL; a
 *  model without rewards gives 0. */
MOTES_API motes_status motes_simulate_step(const motes_model *model, uint64_t seed, uint64_t step,
                                           const double *control, double *state,
                                           double *observation, double *reward);

/* ---- Options -------------------------------------------------------------------------------- */

typedef enum motes_filter_kind {
    MOTES_PARTICLE = 0, /**< Bootstrap, or guided where the model has a proposal. */
    MOTES_DISCRETE = 1,
    MOTES_HISTOGRAM = 2,
    MOTES_BINARY = 3,
    MOTES_KALMAN = 4,
    MOTES_EKF = 5,
    MOTES_UKF = 6,
    MOTES_REJECTION = 7,
    MOTES_RAO_BLACKWELLISED = 8
} motes_filter_kind;

typedef enum motes_backend {
    MOTES_BACKEND_AUTO = 0, /**< CUDA if a device works and the model has kernels, else the CPU. */
    MOTES_BACKEND_CPU = 1,
    MOTES_BACKEND_CUDA = 2
} motes_backend;

typedef enum motes_cpu_level {
    MOTES_CPU_AUTO = 0, /**< The best that this processor has. */
    MOTES_CPU_BASELINE = 1,
    MOTES_CPU_AVX2 = 2,
    MOTES_CPU_AVX512 = 3
} motes_cpu_level;

typedef enum motes_resampler {
    MOTES_SYSTEMATIC = 0,
    MOTES_STRATIFIED = 1,
    MOTES_MULTINOMIAL = 2,
    MOTES_RESIDUAL = 3
} motes_resampler;

typedef enum motes_resample_policy {
    MOTES_RESAMPLE_ESS = 0, /**< When the effective sample size falls below `resample_below`. */
    MOTES_RESAMPLE_ALWAYS = 1,
    MOTES_RESAMPLE_NEVER = 2,   /**< Sequential importance sampling, or resampling by the caller. */
    MOTES_RESAMPLE_PERIODIC = 3 /**< Every `resample_interval` updates. */
} motes_resample_policy;

typedef enum motes_injection {
    MOTES_INJECT_NONE = 0,
    MOTES_INJECT_FIXED = 1,   /**< `injection_share` of the particles at every update. */
    MOTES_INJECT_ADAPTIVE = 2 /**< The share max(0, 1 - nu w_fast / w_slow). */
} motes_injection;

/** Bins and histogram grids span the first states of a model: at most this many. */
#define MOTES_GRID_AXES 3

/** The processes that share a filter: see motes/mpi.h. */
typedef struct motes_ranks motes_ranks;

/** A filter ignores the settings of other families. A default is 0 unless it is given here. */
typedef struct motes_options {
    uint32_t struct_size; /**< Set by motes_options_defaults(). */
    /* Written by scripts/mirrors.py from src/filters/option_list.c. */

    /* The filter. */
    /** The kind of filter. */
    motes_filter_kind filter;
    /** Equal seeds and input give equal bits anywhere. */
    uint64_t seed;

    /* Where particles run. */
    /** The back end. auto takes CUDA if a device works and the model has kernels. */
    motes_backend backend;
    /** The instruction set. Every level gives the same bits. */
    motes_cpu_level cpu_level;
    /** The number of CPU threads. 0 takes all that OpenMP offers. */
    uint32_t threads;
    /** The CUDA device. CUDA also keeps a context on the thread's current device. */
    uint32_t device;
    /** A borrowed cudaStream_t of that device, such as cudaStreamLegacy. NULL makes one. */
    void *stream;
    /** Borrowed ranks, which spread the filter over processes. */
    motes_ranks *ranks;

    /* How many particles there are. */
    /** The first and largest count. From 1 to 2e9. Default 65536. */
    uint64_t particle_count;
    /** Above 0, KLD sampling adapts the count between this and `particle_count`. */
    uint64_t min_particle_count;

    /* KLD sampling. */
    /** The bound on the Kullback-Leibler divergence. Above 0. Default 0.05. */
    double kld_error;
    /** How surely it holds, as a normal quantile (2.33 for 99%), not as a probability.
     *  Default 2.326348. */
    double kld_quantile;
    /** Bin widths along the first states, which also serve to find modes. The first 0 ends the
     *  list. The belief must lie within 2^20 bins of its heaviest particle. */
    double bin_size[MOTES_GRID_AXES];

    /* Resampling. */
    /** How ancestors are drawn. */
    motes_resampler resampler;
    /** When to resample. An update decides on it and the next predict or update carries it out, so
     *  estimates always come from the weighted particles. */
    motes_resample_policy resample_policy;
    /** The ess policy resamples when the effective sample size is below this share. From 0 to 1.
     *  Default 0.5. */
    double resample_below;
    /** The periodic policy resamples after this many updates. At least 1. Default 1. */
    uint32_t resample_interval;

    /* Injection of fresh particles. */
    /** Whether updates replace some particles with fresh draws, which forces a resampling. */
    motes_injection injection;
    /** The share that fixed injection replaces. From 0 to 1. Default 0.01. */
    double injection_share;
    /** The rate of w_slow, the slower of two running averages of the likelihood. From 0 to 1.
     *  Default 0.001. */
    double alpha_slow;
    /** The rate of w_fast, the faster one. Above 0, and at most 1. Default 0.1. */
    double alpha_fast;
    /** Adaptive injection replaces the share 1 - nu w_fast / w_slow. At least 1. Default 2. */
    double injection_nu;
    /** Where w_slow starts. With 0, it starts at the first likelihood. At least 0. */
    double initial_w_slow;
    /** The same for w_fast. At least 0. */
    double initial_w_fast;

    /* The rejection filter. */
    /** The most tries for each particle. From 1 to 1e8. Default 1e6. */
    uint64_t rejection_tries;

    /* The Kalman family. */
    /** The spread of the UKF's sigma points: lambda = alpha^2 (n + kappa) - n. Above 0.
     *  Default 1. */
    double ukf_alpha;
    /** Extra weight on the central point in a covariance. */
    double ukf_beta;
    /** The kappa in lambda, which must be above -n for n states. Default 2. */
    double ukf_kappa;
    /** No variance falls below this. At least 0. */
    double variance_floor;
    /** Above 0, an observation whose normalised innovation squared is larger is ignored. */
    double innovation_gate;

    /* The histogram filter. */
    /** Where the grid begins, for each state. */
    double grid_lower[MOTES_GRID_AXES];
    /** Where the grid ends, for each state. */
    double grid_upper[MOTES_GRID_AXES];
    /** The number of cells, for each state. */
    uint64_t grid_cells[MOTES_GRID_AXES];
    /* End of what scripts/mirrors.py writes. */
} motes_options;

/** Writes the defaults, touching at most `size` bytes: pass `sizeof *options`. */
MOTES_API motes_status motes_options_defaults(motes_options *options, size_t size);

/* ---- Filters -------------------------------------------------------------------------------- */

typedef struct motes_filter motes_filter;

/** Allocates all the memory that the filter will use, and starts from the model's initial belief.
 *  Copies `options` (NULL: the defaults) and borrows `model`, which must outlive the filter.
 *  The caller owns `*out`, which is NULL on failure. */
MOTES_API motes_status motes_filter_create(const motes_model *model, const motes_options *options,
                                           motes_filter **out);
/** Accepts NULL. */
MOTES_API void motes_filter_destroy(motes_filter *filter);

/** Moves the belief one step. A NULL `control` is all zeros. */
MOTES_API motes_status motes_filter_predict(motes_filter *filter, const double *control);
/** Weighs the belief by an observation. NaN marks a missing component; with none left, or with
 *  NULL, nothing changes. The model sees the control of the latest predict. */
MOTES_API motes_status motes_filter_update(motes_filter *filter, const double *observation);
/** Predicts, then updates: in one pass over the particles, and by the model's proposal if any. */
MOTES_API motes_status motes_filter_step(motes_filter *filter, const double *control,
                                         const double *observation);

/* Each reset starts a new run: steps, evidence and injection averages begin again, and a particle
 * filter returns to `particle_count` particles. Its noise goes on, so the new run has fresh draws:
 * only motes_filter_reset_seed() rewinds it. A histogram filter's draws depend on the seed and the
 * step's number alone, so they repeat after any reset that keeps the seed. */

/** Back to the model's initial belief. */
MOTES_API motes_status motes_filter_reset(motes_filter *filter);
/** Back to the model's initial belief, exactly as if the filter had just been created with `seed`,
 *  which its diagnostics and checkpoints then carry. The same seed repeats a run, and another gives
 *  an independent one. Every rank must pass the same seed. */
MOTES_API motes_status motes_filter_reset_seed(motes_filter *filter, uint64_t seed);
/** To a Gaussian, or with a NULL `covariance` to a point. */
MOTES_API motes_status motes_filter_reset_gaussian(motes_filter *filter, const double *mean,
                                                   const double *covariance);
/** To the uniform belief over a box. The Kalman family takes its mean and variances. */
MOTES_API motes_status motes_filter_reset_box(motes_filter *filter, const double *lower,
                                              const double *upper);
/** To the ring of poses (x, y, heading) that see `landmark` (x, y) as `sighting` (range, bearing),
 *  which has the two `variances`. Particle filters only. */
MOTES_API motes_status motes_filter_reset_ring(motes_filter *filter, const double *landmark,
                                               const double *sighting, const double *variances);
/** To `count` given probabilities: of a discrete model's states, or of the filter's cells. */
MOTES_API motes_status motes_filter_reset_probabilities(motes_filter *filter,
                                                        const double *probabilities, size_t count);

/** The mean and covariance of the whole belief; either may be NULL. Between two modes the mean lies
 *  on neither: see motes_filter_modes(). Among particles an angle has the variance -2 ln R, with R
 *  the length of the mean unit vector. Particles that a transition has made NaN give
 *  MOTES_ERR_NUMERIC, with the results written, until an update takes their weight. */
MOTES_API motes_status motes_filter_estimate(motes_filter *filter, double *mean,
                                             double *covariance);
/** The `count` probabilities of a discrete model's states (under any filter), or of the cells of a
 *  histogram (last axis fastest) or a binary filter. */
MOTES_API motes_status motes_filter_probabilities(motes_filter *filter, double *probabilities,
                                                  size_t count);
/** Kalman family: the latest update's residual and its covariance, NaN where a component was
 *  missing. Either may be NULL. */
MOTES_API motes_status motes_filter_innovation(motes_filter *filter, double *innovation,
                                               double *covariance);

/** Fields of other families are 0. */
typedef struct motes_diagnostics {
    uint32_t struct_size; /**< Set it to `sizeof` before the call. */
    motes_filter_kind filter;
    motes_backend backend; /**< The one in use; never AUTO. */
    motes_cpu_level cpu_level;
    uint32_t threads;
    uint32_t ranks; /**< Processes that share the filter; 1 without MPI. */
    uint64_t seed;
    uint64_t steps;        /**< Predictions since the latest reset. */
    uint64_t updates;      /**< Updates since then. */
    double log_evidence;   /**< Log-density of all their observations. */
    double log_likelihood; /**< The latest update's part of that. */

    uint64_t particle_count;
    double effective_sample_size;
    uint64_t resample_count; /**< Particles after the resampling that is due; 0 if none is. */
    uint64_t injected;       /**< How many of those will be fresh draws. */
    uint64_t occupied_bins;  /**< As KLD sampling last counted them. */
    uint64_t invalid_count;  /**< Particles whose latest log-likelihood was NaN or +infinity. */
    double log_w_slow;       /**< Logs of adaptive injection's averages; NaN until they start. */
    double log_w_fast;

    double normalised_innovation; /**< Squared Mahalanobis length of the latest innovation. */
    uint64_t gated;               /**< Observations that `innovation_gate` has turned away. */
} motes_diagnostics;

MOTES_API motes_status motes_filter_diagnostics(const motes_filter *filter,
                                                motes_diagnostics *diagnostics);

/** Why the results of this run may be wrong although no call failed, such as steps that a model in
 *  float loses to rounding; NULL if nothing is known. It costs nothing and is the same on all
 * ranks. The filter owns the text, until it is next reset, loaded or destroyed. */
MOTES_API const char *motes_filter_warning(motes_filter *filter);

/** Writes the filter's whole state. `path` holds either its old content or the complete new one. */
MOTES_API motes_status motes_filter_save(motes_filter *filter, const char *path);
/** Continues a saved run, bit for bit. The model and the options that shape results must match
 *  those of the saved filter; the back end, threads and ranks need not. */
MOTES_API motes_status motes_filter_load(motes_filter *filter, const char *path);

/* ---- Particles ------------------------------------------------------------------------------ */

/** Copies particles `first` to `first + count - 1`: a row of `states` each, and its log-weight,
 *  normalised over all particles. Either array may be NULL. */
MOTES_API motes_status motes_filter_get_particles(motes_filter *filter, size_t first, size_t count,
                                                  double *states, double *log_weights);
/** Replaces all particles with `count` (at most `particle_count`) given ones, and cancels any
 *  resampling that is due. `log_weights` need no normalising; NULL makes them equal. */
MOTES_API motes_status motes_filter_set_particles(motes_filter *filter, size_t count,
                                                  const double *states, const double *log_weights);
/** Draws `count` (at most `particle_count`) equally weighted states. It takes evenly spaced
 *  picks and uses no noise, so it changes nothing, and a second call gives the same states. For
 *  fresh picks, pass the particles' weights to motes_resample() with a new seed. */
MOTES_API motes_status motes_filter_sample(motes_filter *filter, size_t count, double *states);
/** The state of the first particle that has the largest weight. */
MOTES_API motes_status motes_filter_heaviest(motes_filter *filter, double *state);
/** A hash of the particles, log-weights and log-evidence: equal for equal runs on any back end. */
MOTES_API motes_status motes_filter_hash(motes_filter *filter, uint64_t *hash);

/** A cluster of touching bins, over the states that `bin_size` names; other entries are 0. */
typedef struct motes_mode {
    double mass; /**< Share of the belief, to 2^-16. */
    double mean[MOTES_GRID_AXES];
    double covariance[MOTES_GRID_AXES * MOTES_GRID_AXES];
} motes_mode;

/** Writes up to `capacity` modes, heaviest first, and how many it wrote. Needs `bin_size`. */
MOTES_API motes_status motes_filter_modes(motes_filter *filter, motes_mode *modes, size_t capacity,
                                          size_t *count);

/** Resamples now, in place of any resampling that is due, to `count` particles (0: as many as there
 *  are), of which the last `injected` are drawn anew from the model. Each call uses fresh noise. */
MOTES_API motes_status motes_filter_resample(motes_filter *filter, size_t count, size_t injected);

/* ---- The caller's own loop ------------------------------------------------------------------ */

/** The particles where they live. Valid until the filter next predicts, updates, weighs, resamples,
 *  samples, resets or loads. On CUDA these are device pointers: use them on `stream`. */
typedef struct motes_particle_view {
    uint32_t struct_size; /**< Set it to `sizeof` before the call. */
    uint32_t value_size;  /**< Bytes in a value: 4 for float, 8 for double. */
    uint64_t count;       /**< Particles in this process. */
    uint64_t first;       /**< Index of the first among all ranks; 0 without MPI. */
    uint64_t stride;      /**< State s of particle i is value number s * stride + i. */
    void *states;         /**< Writable; relative to the model's origin. */
    /** If the particles were resampled since they last moved or were weighed, each one's index
     *  before that (UINT32_MAX if injected); otherwise NULL. */
    const uint32_t *ancestors;
    void *stream;          /**< The filter's cudaStream_t; NULL on the CPU. */
    motes_backend backend; /**< MOTES_BACKEND_CPU or MOTES_BACKEND_CUDA. */
    uint32_t device;
} motes_particle_view;

/** Carries out any resampling that is due, then lends out the particles. A built-in model turns to
 *  double far from its origin, so read `value_size`. After a view, only a load can change it. */
MOTES_API motes_status motes_filter_view(motes_filter *filter, motes_particle_view *view);
/** An update by the caller's own log-likelihoods: `view.count` values of the particles' type, in
 *  the memory where the particles live. On CUDA they are read on `view.stream`. */
MOTES_API motes_status motes_filter_weigh(motes_filter *filter, const void *log_likelihoods);

/** Resampling alone: picks `draws` ascending indices into `count` weights, which need no
 *  normalising. Takes the resampler, seed and back end from `options` (NULL: the defaults).
 *  It keeps no state, so equal seeds give equal picks: pass a new seed for fresh ones. */
MOTES_API motes_status motes_resample(const motes_options *options, const double *weights,
                                      size_t count, uint32_t *ancestors, size_t draws);

/* ---- Gaussian tools ------------------------------------------------------------------------- */

/** The gain (states by observations) that a linear Gaussian model's Kalman filter settles on, and
 *  the covariance after an update there. Either may be NULL. */
MOTES_API motes_status motes_steady_state(const motes_model *model, double *gain,
                                          double *covariance);

typedef void (*motes_vector_function)(void *user, const double *input, double *output);

/** The mean and covariance of `function` of a Gaussian, from 2 `inputs` + 1 sigma points that the
 *  `ukf_` settings of `options` (NULL: the defaults) place. */
MOTES_API motes_status motes_unscented_transform(const motes_options *options,
                                                 motes_vector_function function, void *user,
                                                 size_t inputs, const double *mean,
                                                 const double *covariance, size_t outputs,
                                                 double *output_mean, double *output_covariance);

#ifdef __cplusplus
}
#endif
#endif
