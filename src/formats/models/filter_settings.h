/* The fields of motes_options as text, for model files and for the command line alike. */
#ifndef MOTES_FORMATS_MODELS_FILTER_SETTINGS_H
#define MOTES_FORMATS_MODELS_FILTER_SETTINGS_H

#include "formats/text/choice.h"
#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

/* X(field, kind, value's name or choices, help). */
#define MOTES_FILTER_SETTINGS(X)                                                                   \
    X(filter, CHOICE, MOTES_FILTER_CHOICES,                                                        \
      "Default: the model's exact filter if it has one and --particles is absent, else particle")  \
    X(resampler, CHOICE, MOTES_RESAMPLER_CHOICES, "Default systematic")                            \
    X(resample_policy, CHOICE, MOTES_POLICY_CHOICES, "When to resample (default ess)")             \
    X(resample_below, NUMBER, "SHARE", "The ess policy's share of the count (default 0.5)")        \
    X(resample_interval, COUNT32, "K", "The periodic policy's number of updates (default 1)")      \
    X(injection, CHOICE, MOTES_INJECTION_CHOICES, "Fresh particles at updates (default none)")     \
    X(injection_share, NUMBER, "SHARE", "For fixed injection (default 0.01)")                      \
    X(alpha_slow, NUMBER, "RATE", "Of adaptive injection's slow average (default 0.001)")          \
    X(alpha_fast, NUMBER, "RATE", "Of its fast average (default 0.1)")                             \
    X(injection_nu, NUMBER, "NU", "It injects the share 1 - NU w_fast / w_slow (default 2)")       \
    X(initial_w_slow, NUMBER, "W", "Where w_slow starts (default: at the first likelihood)")       \
    X(initial_w_fast, NUMBER, "W", "Where w_fast starts")                                          \
    X(bin_size, NUMBERS, "W,...", "Bin widths along the first states, for --particles MIN:MAX")    \
    X(kld_error, NUMBER, "E", "KLD sampling's bound (default 0.05)")                               \
    X(kld_quantile, NUMBER, "Z", "Its normal quantile (default 2.326348)")                         \
    X(rejection_tries, COUNT, "K", "The rejection filter's limit a particle (default 1e6)")        \
    X(ukf_alpha, NUMBER, "A", "Spread of the sigma points (default 1)")                            \
    X(ukf_beta, NUMBER, "B", "Default 0")                                                          \
    X(ukf_kappa, NUMBER, "K", "Default 2")                                                         \
    X(variance_floor, NUMBER, "V", "Kalman family: no variance falls below it")                    \
    X(innovation_gate, NUMBER, "G", "Kalman family: ignore a normalised innovation above it")      \
    X(grid_lower, NUMBERS, "X,...", "Histogram filter: where each state's axis begins")            \
    X(grid_upper, NUMBERS, "X,...", "Where it ends")                                               \
    X(grid_cells, COUNTS, "N,...", "How many cells it has")

/* Sets the field `name`. A refusal says what the field takes, as in `takes a number, not "x"`. */
motes_status motes_set_filter_setting(motes_options *options, const char *name, const char *text);

/* What else these options lack for the field `name` to have an effect; NULL if nothing. */
const char *motes_filter_setting_needs(const motes_options *options, const char *name);

/* Sets the field that the node's key names. */
motes_status motes_read_filter_setting(motes_options *options, const motes_yaml_node *node);

#ifdef __cplusplus
}
#endif
#endif
