#include "filters/discrete/grid.h"

#include "base/status.h"

static const double TURN = 2 * MOTES_PI;
static const double TURN_TOLERANCE = 0.01; /* Radians: enough for a grid from -3.14 to 3.14. */
static const double REACH = 8;             /* Standard deviations, where a density is 1e-14. */
/* In cells squared. From here up, a density at the centres has its sum and moments to 1e-4. */
static const double RESOLVED_VARIANCE = 0.5;

static motes_status lay_out_axis(motes_histogram_axis *axis, const motes_options *options, size_t k,
                                 bool is_angle) {
    const double lower = options->grid_lower[k], upper = options->grid_upper[k];
    const uint64_t cells = options->grid_cells[k];
    MOTES_REQUIRE(cells >= 1 && cells <= INT32_MAX,
                  "the histogram filter needs a grid: grid_cells[%zu] must be 1 to %d", k,
                  INT32_MAX);
    const double span = upper - lower;
    MOTES_REQUIRE(isfinite(span) && span / (double)cells > 0,
                  "grid_lower[%zu] is %g and grid_upper[%zu] is %g, which is not a range", k, lower,
                  k, upper);
    MOTES_REQUIRE(!is_angle || span <= TURN + TURN_TOLERANCE,
                  "state %zu is an angle, and its grid spans more than a circle", k);
    const bool wraps = is_angle && span >= TURN - TURN_TOLERANCE;
    *axis = (motes_histogram_axis){.lower = lower,
                                   .width = (wraps ? TURN : span) / (double)cells,
                                   .cells = (int64_t)cells,
                                   .is_angle = is_angle,
                                   .wraps = wraps};
    return MOTES_OK;
}

motes_status motes_histogram_lay_out(motes_histogram_grid *grid, const motes_model *model,
                                     const motes_options *options) {
    grid->axes = model->states;
    grid->cells = 1;
    for (size_t k = grid->axes; k-- > 0;) {
        MOTES_TRY(lay_out_axis(&grid->axis[k], options, k, model->state_angles[k]));
        grid->axis[k].stride = grid->cells;
        grid->cells *= options->grid_cells[k];
        MOTES_REQUIRE(grid->cells <= INT32_MAX, "grid_cells make more than %d cells", INT32_MAX);
    }
    return MOTES_OK;
}

void motes_histogram_centre(const motes_histogram_grid *grid, size_t cell, double *state) {
    for (size_t k = 0; k < grid->axes; ++k) {
        const motes_histogram_axis *axis = &grid->axis[k];
        const size_t index = cell / axis->stride % (size_t)axis->cells;
        state[k] = axis->lower + ((double)index + 0.5) * axis->width;
    }
}

/* `value`, or for an angle its equal that is nearest the middle of the axis. */
static double bring_near(const motes_histogram_axis *axis, double value) {
    const double middle = axis->lower + (double)axis->cells * axis->width / 2;
    return axis->is_angle ? middle + remainder(value - middle, TURN) : value;
}

/* In units of cells, with the first cell's centre at 0. */
typedef struct gaussian {
    double mean[MOTES_GRID_AXES];
    double covariance[MOTES_GRID_AXES][MOTES_GRID_AXES];
    bool has_tails;
} gaussian;

/* The cells that share their place along the earlier axes. */
typedef struct slice {
    motes_mass_array *masses, *cut;
    size_t first;
} slice;

static void spread(const motes_histogram_grid *grid, size_t k, const gaussian *shape,
                   motes_deep_mass mass, slice cells);

/* Gives `mass` to the cells at `index` along axis `k`, over which the mass has `variance`. The
 * later axes share it by their distribution given that index. */
static inline void deposit(const motes_histogram_grid *grid, size_t k, const gaussian *shape,
                           double variance, int64_t index, motes_deep_mass mass, slice cells) {
    const motes_histogram_axis *axis = &grid->axis[k];
    int64_t cell = index;
    if (cell < 0 || cell >= axis->cells) {
        const int64_t edge = cell < 0 ? 0 : axis->cells - 1;
        cell = axis->wraps ? (cell % axis->cells + axis->cells) % axis->cells : edge;
    }
    if (k + 1 >= grid->axes || k + 1 >= MOTES_GRID_AXES) {
        motes_mass_add(cells.masses, cells.first + (size_t)cell, mass);
        return;
    }
    gaussian given = *shape;
    for (size_t i = k + 1; i < grid->axes && variance > 0; ++i) {
        const double slope = shape->covariance[i][k] / variance;
        given.mean[i] += slope * ((double)index - shape->mean[k]);
        for (size_t j = k + 1; j <= i; ++j) {
            given.covariance[i][j] -= slope * shape->covariance[j][k];
        }
    }
    cells.first += (size_t)cell * axis->stride;
    spread(grid, k + 1, &given, motes_deep_settle(mass), cells);
}

/* A density this narrow would snap to one centre, and lose any drift of less than a cell. Three
 * cells can hold its mean exactly, and its variance down to the least that the grid allows. */
static void spread_narrow(const motes_histogram_grid *grid, size_t k, const gaussian *shape,
                          motes_deep_mass mass, slice cells) {
    const double nearest = floor(shape->mean[k] + 0.5), offset = shape->mean[k] - nearest;
    if (!grid->axis[k].wraps && !(nearest >= 0 && nearest < (double)grid->axis[k].cells)) return;
    const double square = fmax(shape->covariance[k][k] + offset * offset, fabs(offset));
    const double shares[] = {(square - offset) / 2, 1 - square, (square + offset) / 2};
    for (int side = 0; side < 3; ++side) {
        if (shares[side] == 0) continue;
        deposit(grid, k, shape, square - offset * offset, (int64_t)nearest + side - 1,
                motes_deep_times(mass, shares[side]), cells);
    }
}

/* The cells that are not from `first` to `last`. */
static void spread_tails(const motes_histogram_grid *grid, size_t k, const gaussian *shape,
                         motes_deep_mass mass, slice cells, double first, double last) {
    const motes_histogram_axis *axis = &grid->axis[k];
    const double mean = shape->mean[k], variance = shape->covariance[k][k];
    const double log_peak = motes_log(mass.value / sqrt(TURN * variance));
    const int64_t start = axis->wraps ? (int64_t)ceil(mean - (double)axis->cells / 2) : 0;
    for (int64_t index = start; index < start + axis->cells; ++index) {
        if (first <= (double)index && (double)index <= last) continue;
        const double distance = (double)index - mean;
        deposit(grid, k, shape, variance, index,
                motes_deep_exp(log_peak - distance * distance / (2 * variance), mass.level), cells);
    }
}

/* From one cell to the next a density changes by a ratio, and the ratio by a constant. */
typedef struct curve {
    motes_deep_mass mass;
    double ratio, bend;
} curve;

static inline void advance(curve *density) {
    density->mass.value *= density->ratio;
    density->ratio *= density->bend;
}

/* Along the last axis, where nearly all the time goes. Returns the density past the end. */
static curve add_run(motes_mass_array *masses, size_t begin, size_t end, curve density) {
    double *values = masses->values;
    if (!masses->is_deep && density.mass.level == 0) {
#pragma GCC unroll 4
        for (size_t cell = begin; cell < end; ++cell, advance(&density))
            values[cell] += density.mass.value;
        return density;
    }
    for (size_t cell = begin; cell < end; ++cell, advance(&density))
        motes_mass_add(masses, cell, density.mass);
    return density;
}

static void spread_wide(const motes_histogram_grid *grid, size_t k, const gaussian *shape,
                        motes_deep_mass mass, slice cells) {
    const motes_histogram_axis *axis = &grid->axis[k];
    const double mean = shape->mean[k], variance = shape->covariance[k][k];
    /* A deviation of a whole turn is already uniform on the circle. */
    const double count = (double)axis->cells;
    const double used = axis->wraps ? fmin(variance, count * count) : variance;
    double first = ceil(mean - REACH * sqrt(used)), last = floor(mean + REACH * sqrt(used));
    if (!axis->wraps) first = fmax(first, 0), last = fmin(last, count - 1);
    if (shape->has_tails) spread_tails(grid, k, shape, mass, cells, first, last);
    if (!(first <= last)) return;

    const double distance = first - mean;
    mass.value = mass.value * motes_exp(-distance * distance / (2 * used)) / sqrt(TURN * used);
    curve density = {mass, motes_exp(-(distance + 0.5) / used), motes_exp(-1 / used)};
    const motes_deep_mass before = {mass.value * density.bend / density.ratio, mass.level};
    if (k + 1 == grid->axes && first >= 0 && last < count) {
        density = add_run(cells.masses, cells.first + (size_t)first, cells.first + (size_t)last + 1,
                          density);
    } else {
        for (int64_t index = (int64_t)first; index <= (int64_t)last; ++index, advance(&density))
            deposit(grid, k, shape, variance, index, density.mass, cells);
    }
    if (!cells.cut) return;
    const slice cut = {cells.cut, NULL, cells.first};
    if (axis->wraps || first > 0) deposit(grid, k, shape, variance, (int64_t)first, before, cut);
    if (axis->wraps || last < count - 1)
        deposit(grid, k, shape, variance, (int64_t)last, density.mass, cut);
}

static void spread(const motes_histogram_grid *grid, size_t k, const gaussian *shape,
                   motes_deep_mass mass, slice cells) {
    if (grid->axis[k].wraps && !(fabs(shape->mean[k]) < 0x1p52)) return; /* No place is known. */
    if (shape->covariance[k][k] < RESOLVED_VARIANCE) {
        spread_narrow(grid, k, shape, mass, cells);
    } else if (isfinite(shape->mean[k] + shape->covariance[k][k])) {
        spread_wide(grid, k, shape, mass, cells);
    }
}

void motes_histogram_add_blob(const motes_histogram_grid *grid, motes_blob blob,
                              motes_deep_mass mass, motes_mass_array *masses) {
    const double *mean = blob.mean, *covariance = blob.covariance;
    gaussian shape = {.has_tails = blob.has_tails};
    for (size_t i = 0; i < grid->axes; ++i) {
        const motes_histogram_axis *axis = &grid->axis[i];
        shape.mean[i] = (bring_near(axis, mean[i]) - axis->lower) / axis->width - 0.5;
        for (size_t j = 0; covariance && j <= i; ++j) {
            shape.covariance[i][j] =
                covariance[i * grid->axes + j] / axis->width / grid->axis[j].width;
        }
    }
    spread(grid, 0, &shape, mass, (slice){masses, blob.cut, 0});
}

/* The share of the range from `lower` to `upper` that lies in the cell around `centre`. */
static double overlap(const motes_histogram_axis *axis, double centre, double lower, double upper) {
    const double least = axis->width * 1e-6; /* Gives a range of no width a place. */
    const double half =
        fmax(fmin(upper / 2 - lower / 2, axis->is_angle ? MOTES_PI : INFINITY), least);
    const double away = centre - (lower / 2 + upper / 2);
    const double distance = fabs(axis->is_angle ? remainder(away, TURN) : away);
    const double near = distance - axis->width / 2, far = distance + axis->width / 2;
    const double direct = fmax(fmin(far, half) - fmax(near, -half), 0);
    const double round_the_back = axis->is_angle ? fmax(far - (TURN - half), 0) : 0;
    return (direct + round_the_back) / half / 2;
}

void motes_histogram_add_box(const motes_histogram_grid *grid, const double *lower,
                             const double *upper, double *masses) {
    for (size_t cell = 0; cell < grid->cells; ++cell) {
        double centre[MOTES_GRID_AXES], share = 1;
        motes_histogram_centre(grid, cell, centre);
        for (size_t k = 0; k < grid->axes; ++k) {
            share *= overlap(&grid->axis[k], centre[k], lower[k], upper[k]);
        }
        masses[cell] += share;
    }
}

static void find_mean(const motes_histogram_grid *grid, const double *masses, double *mean) {
    double along[MOTES_GRID_AXES] = {0}, across[MOTES_GRID_AXES] = {0}, centre[MOTES_GRID_AXES];
    for (size_t cell = 0; cell < grid->cells; ++cell) {
        if (masses[cell] == 0) continue;
        motes_histogram_centre(grid, cell, centre);
        for (size_t k = 0; k < grid->axes; ++k) {
            double sine = 0, cosine = centre[k];
            if (grid->axis[k].is_angle) motes_sincos(centre[k], &sine, &cosine);
            along[k] += masses[cell] * cosine;
            across[k] += masses[cell] * sine;
        }
    }
    for (size_t k = 0; k < grid->axes; ++k) {
        mean[k] = grid->axis[k].is_angle ? motes_atan2(across[k], along[k]) : along[k];
    }
}

void motes_histogram_moments(const motes_histogram_grid *grid, const double *masses, double *mean,
                             double *covariance) {
    const size_t axes = grid->axes;
    double middle[MOTES_GRID_AXES], offset[MOTES_GRID_AXES];
    find_mean(grid, masses, middle);
    if (mean) memcpy(mean, middle, axes * sizeof *mean);
    if (!covariance) return;
    memset(covariance, 0, axes * axes * sizeof *covariance);
    for (size_t cell = 0; cell < grid->cells; ++cell) {
        if (masses[cell] == 0) continue;
        motes_histogram_centre(grid, cell, offset);
        for (size_t i = 0; i < axes; ++i) {
            offset[i] -= middle[i];
            if (grid->axis[i].is_angle) offset[i] = motes_wrap_angle(offset[i]);
            for (size_t j = 0; j <= i; ++j) {
                covariance[i * axes + j] += masses[cell] * offset[i] * offset[j];
                covariance[j * axes + i] = covariance[i * axes + j];
            }
        }
    }
}
