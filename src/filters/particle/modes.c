/* Modes: clusters of touching bins. The engine bins a fixed number of draws, so the work here does
 * not grow with the particle count, and bins are taken in the order of their keys, so the result
 * has the same bits on every back end. */
#include "base/memory.h"
#include "base/status.h"
#include "filters/particle/particles.h"

#include <stdlib.h>

enum { AXES = MOTES_GRID_AXES, MOST_BINS_ON_AN_AXIS = 1 << MOTES_BIN_INDEX_BITS };

typedef struct motes_cluster_bin {
    uint64_t key;
    const motes_bin_sums *sums;
    double corner[AXES]; /* In bins from the origin. */
    uint32_t parent;     /* Towards its cluster's first bin. */
    uint32_t draws;      /* In a first bin: those of the whole cluster. */
    uint32_t next;       /* The cluster's next bin, or 0. */
} bin;

motes_grid_axes motes_particles_axes(const motes_model *model, const motes_options *options) {
    motes_grid_axes axes = {0};
    if (model->discrete_states > 0) {
        axes.axis[axes.count++] = (motes_grid_axis){1, 0.5, model->discrete_states, false, false};
        return axes;
    }
    for (; axes.count < AXES && options->bin_size[axes.count] > 0; ++axes.count) {
        const double size = options->bin_size[axes.count];
        const double around = fmin(fmax(round(2 * MOTES_PI / size), 1), MOST_BINS_ON_AN_AXIS);
        axes.axis[axes.count] = model->state_angles[axes.count]
                                    ? (motes_grid_axis){around / (2 * MOTES_PI), around / 2,
                                                        (uint32_t)around, true, false}
                                    : (motes_grid_axis){1 / size, MOST_BINS_ON_AN_AXIS / 2.0,
                                                        MOST_BINS_ON_AN_AXIS, false, true};
    }
    return axes;
}

bin *motes_cluster_bins_allocate(uint32_t count) {
    return motes_allocate(count, sizeof(bin), "modes");
}

static int by_key(const void *a, const void *b) {
    const uint64_t left = ((const bin *)a)->key, right = ((const bin *)b)->key;
    return (left > right) - (left < right);
}

static uint32_t first_of_cluster(bin *bins, uint32_t index) {
    while (bins[index].parent != index) {
        bins[index].parent = bins[bins[index].parent].parent;
        index = bins[index].parent;
    }
    return index;
}

/* The key one step away, where `direction` has a digit in base 3 for each axis. */
static uint64_t neighbour_key(const motes_grid_axes *axes, uint64_t key, int direction) {
    uint64_t neighbour = MOTES_BIN_KEY_MARK;
    for (int k = 0; k < axes->count; ++k, direction /= 3) {
        const int64_t count = axes->axis[k].bins;
        int64_t index = (int64_t)motes_bin_index(key, k) + direction % 3 - 1;
        if (index < 0 || index >= count) index += index < 0 ? count : -count;
        neighbour |= (uint64_t)index << (k * MOTES_BIN_INDEX_BITS);
    }
    return neighbour;
}

static void join_neighbours(const motes_grid_axes *axes, bin *bins, uint32_t count) {
    int directions = 1;
    for (int k = 0; k < axes->count; ++k) directions *= 3;
    /* Half of the directions meet every pair. Neighbours' keys rise with the bins' own, except
     * where an axis wraps, so one cursor that walks to each in turn stays linear. */
    for (int direction = 0; direction < directions / 2; ++direction) {
        uint32_t other = 0;
        for (uint32_t index = 0; index < count; ++index) {
            const uint64_t key = neighbour_key(axes, bins[index].key, direction);

            while (other + 1 < count && bins[other].key < key) ++other;
            while (other > 0 && bins[other].key > key) --other;
            if (bins[other].key != key) continue;
            const uint32_t a = first_of_cluster(bins, index), b = first_of_cluster(bins, other);
            bins[a > b ? a : b].parent = a > b ? b : a;
        }
    }
    for (uint32_t index = count; index-- > 0;) {
        bin *first = &bins[first_of_cluster(bins, index)];
        first->draws += (uint32_t)bins[index].sums->sum[MOTES_BIN_DRAWS];
        if (first == &bins[index]) continue;
        bins[index].next = first->next;
        first->next = index;
    }
}

/* One bin as a mode of its own, with its draws as the mass. */
static motes_mode bin_moments(const motes_grid_axes *axes, const bin *one) {
    const uint64_t *sum = one->sums->sum;
    motes_mode mode = {.mass = (double)sum[MOTES_BIN_DRAWS]};
    const double unit = 1.0 / (1 << MOTES_BIN_OFFSET_BITS);
    double offset[AXES];
    for (int i = 0; i < axes->count; ++i) {
        const motes_grid_axis *axis = &axes->axis[i];
        offset[i] = (double)sum[MOTES_BIN_OFFSETS + i] / mode.mass;
        mode.mean[i] = (one->corner[i] + offset[i] * unit) / axis->density;
        for (int j = 0; j <= i; ++j) {
            const double product =
                (double)sum[MOTES_BIN_PRODUCTS + motes_triangle(i, j)] / mode.mass;
            mode.covariance[i * AXES + j] = (product - offset[i] * offset[j]) * unit * unit /
                                            (axis->density * axes->axis[j].density);
        }
    }
    return mode;
}

static const bin *next_bin(const bin *bins, const bin *one) {
    return one->next ? &bins[one->next] : NULL;
}

/* Writes the cluster's mean, and for each angle -2 ln R. A bin's own R is that of a Gaussian. */
static void cluster_mean(const motes_grid_axes *axes, const bin *bins, const bin *first,
                         double *mean, double *circular) {
    double cosines[AXES] = {0}, sines[AXES] = {0};
    for (const bin *one = first; one; one = next_bin(bins, one)) {
        const motes_mode part = bin_moments(axes, one);
        const double share = part.mass / first->draws;
        for (int i = 0; i < axes->count; ++i) {
            mean[i] += share * part.mean[i];
            if (!axes->axis[i].is_angle) continue;
            const double length = share * motes_exp(-part.covariance[i * AXES + i] / 2);
            double sine, cosine;
            motes_sincos(part.mean[i], &sine, &cosine);
            cosines[i] += length * cosine;
            sines[i] += length * sine;
        }
    }
    for (int i = 0; i < axes->count; ++i) {
        if (!axes->axis[i].is_angle) continue;
        mean[i] = motes_atan2(sines[i], cosines[i]);
        const double squared = cosines[i] * cosines[i] + sines[i] * sines[i];
        circular[i] = motes_max(-motes_log(motes_max(squared, 0x1p-24)), 0.0);
    }
}

static motes_mode cluster_moments(const motes_particles *particles, const bin *first) {
    const motes_grid_axes *axes = &particles->axes;
    const bin *bins = particles->cluster_bins;
    motes_mode mode = {.mass = (double)first->draws / MOTES_MOST_SUMMED_DRAWS};
    double circular[AXES] = {0}, *covariance = mode.covariance;
    cluster_mean(axes, bins, first, mode.mean, circular);
    for (const bin *one = first; one; one = next_bin(bins, one)) {
        const motes_mode part = bin_moments(axes, one);
        double gap[AXES];
        for (int i = 0; i < axes->count; ++i) {
            gap[i] = part.mean[i] - mode.mean[i];
            if (axes->axis[i].is_angle) gap[i] = motes_wrap_angle(gap[i]);
            for (int j = 0; j <= i; ++j) {
                covariance[i * AXES + j] +=
                    part.mass / first->draws * (part.covariance[i * AXES + j] + gap[i] * gap[j]);
            }
        }
    }

    double stretch[AXES]; /* Gives each angle its circular variance, and keeps the correlations. */
    for (int i = 0; i < axes->count; ++i) {
        const double variance = covariance[i * AXES + i];
        stretch[i] = !(variance > 0)          ? 0
                     : axes->axis[i].is_angle ? sqrt(circular[i] / variance)
                                              : 1;
        for (int j = 0; j <= i; ++j) {
            covariance[j * AXES + i] = covariance[i * AXES + j] *= stretch[i] * stretch[j];
        }
        mode.mean[i] += particles->model->origin[i];
    }
    return mode;
}

/* Of all the places that wind onto a bin, takes the nearest to the heaviest particle. */
static motes_status place_bins(motes_particles *particles, bin *bins, uint32_t count) {
    motes_engine *engine = particles->engine;
    const motes_span heaviest = {particles->summary.heaviest, 1};
    for (int k = 0; k < particles->axes.count; ++k) {
        const motes_grid_axis *axis = &particles->axes.axis[k];
        int64_t first = 0, mask = -1;
        if (axis->is_endless) {
            MOTES_TRY(engine->ops->read(engine, (uint32_t)k, heaviest, particles->staging));
            const double value =
                motes_get_value(particles->staging, 0, particles->plan.code->value_size);
            first = (int64_t)motes_bin_place(axis, value) - axis->bins / 2;
            mask = axis->bins - 1;
        }
        for (bin *one = bins; one < bins + count; ++one) {
            one->corner[k] =
                (double)(first + ((motes_bin_index(one->key, k) - first) & mask)) - axis->zero;
        }
    }
    return MOTES_OK;
}

motes_status motes_particles_modes(motes_particles *particles, motes_mode *modes, size_t capacity,
                                   size_t *count) {
    MOTES_REQUIRE(particles->model->discrete_states == 0,
                  "a discrete model has probabilities, not modes");
    MOTES_REQUIRE(particles->axes.count > 0, "modes need the option bin_size");
    const motes_comb comb = motes_particles_comb(particles, MOTES_MOST_SUMMED_DRAWS, 0.5);
    motes_tally tally;
    MOTES_TRY(particles->engine->ops->tally(particles->engine, &comb, &particles->axes,
                                            MOTES_TALLY_SUMS, &tally));
    bin *bins = particles->cluster_bins;
    for (uint32_t k = 0; k < tally.count; ++k)
        bins[k] = (bin){.key = tally.keys[k], .sums = &tally.sums[k]};
    qsort(bins, tally.count, sizeof *bins, by_key);
    for (uint32_t k = 0; k < tally.count; ++k) bins[k].parent = k;
    join_neighbours(&particles->axes, bins, tally.count);
    MOTES_TRY(place_bins(particles, bins, tally.count));

    for (*count = 0; *count < capacity; ++*count) {
        bin *heaviest = bins;
        for (bin *one = bins; one < bins + tally.count; ++one) {
            if (one->draws > heaviest->draws) heaviest = one;
        }
        if (heaviest->draws == 0) break;
        modes[*count] = cluster_moments(particles, heaviest);
        heaviest->draws = 0;
    }
    return MOTES_OK;
}
