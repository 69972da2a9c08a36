/* motes_covariance_form(), to be inlined where the sizes are constants. */
#ifndef MOTES_FILTERS_GAUSSIAN_COVARIANCE_SIZED_H
#define MOTES_FILTERS_GAUSSIAN_COVARIANCE_SIZED_H

#include "filters/gaussian/covariance_step.h"
#include "filters/gaussian/matrix.h"

/* The sizes, as states and observed components, that get loops of fixed length. */
#define MOTES_COMMON_SIZES(X) X(1, 1) X(2, 1) X(2, 2) X(3, 1) X(3, 2) X(4, 1) X(4, 2) X(6, 3)

/* result = matrix P matrix' + noise, exactly symmetric. Leaves matrix P in `product`. */
MOTES_FUNCTION void motes_project(const motes_blas *blas, size_t rows, size_t states,
                                  const double *matrix, const double *covariance,
                                  const double *noise, double *transposed, double *product,
                                  double *result) {
    motes_transpose(rows, states, matrix, transposed);
    motes_multiply(blas, rows, states, states, matrix, covariance, product, states);
    motes_multiply(blas, rows, states, rows, product, transposed, result, rows);
    motes_add_scaled(rows * rows, 1, noise, result);
    motes_mirror(rows, result);
}

/* result += sign matrix mean, from the transposed matrix. `product` is scratch. */
MOTES_FUNCTION void motes_project_mean(size_t rows, size_t states, const double *transposed,
                                       const double *mean, double sign, double *product,
                                       double *result) {
    motes_multiply(NULL, 1, states, rows, mean, transposed, product, rows);
    motes_add_scaled(rows, sign, product, result);
}

/* With S = L L' the innovation's covariance and G = L \ H P, the update takes G' G from P and adds
 * G' (L \ residual) to the mean. Factoring the result then shows whether it kept its digits. */
MOTES_FUNCTION bool motes_covariance_form_sized(const motes_blas *blas, size_t states,
                                                size_t observed, double *scratch,
                                                const motes_covariance_step *step,
                                                const motes_gaussian *from,
                                                const motes_gaussian *to) {
    if (!motes_keeps_digits(states, from->root, from->covariance)) return false;
    const size_t square = states * states;
    double *prior = motes_take(&scratch, square);
    if (step->transition) {
        motes_project(blas, states, states, step->transition, from->covariance, step->process_noise,
                      scratch + square, scratch, prior);
        if (step->readings)
            motes_project_mean(states, states, scratch + square, from->mean, 1, scratch, to->mean);
    } else {
        motes_copy(square, from->covariance, prior);
    }
    if (observed == 0) {
        motes_copy(square, prior, to->covariance);
        return motes_cholesky(blas, states, prior, prior, to->root, NULL);
    }

    const motes_innovation *innovation = step->innovation;
    double *gain = motes_take(&scratch, observed * states);
    double *spread = motes_take(&scratch, observed * observed);
    motes_project(blas, observed, states, step->observation, prior, step->observation_noise,
                  scratch, gain, spread);
    if (step->readings) {
        motes_copy(observed, step->readings, innovation->residual);
        motes_project_mean(observed, states, scratch, to->mean, -1, scratch + observed * states,
                           innovation->residual);
    }
    double *spread_root = motes_take(&scratch, observed * observed);
    double *white = motes_take(&scratch, observed), *inverses = motes_take(&scratch, observed);
    if (!motes_cholesky(blas, observed, spread, spread, spread_root, inverses)) return false;
    motes_solve(blas, observed, states, spread_root, inverses, gain);
    motes_copy(observed, innovation->residual, white);
    motes_solve(blas, observed, 1, spread_root, inverses, white);

    double *posterior = motes_take(&scratch, square), *root = motes_take(&scratch, square);
    motes_copy(square, prior, posterior);
    motes_subtract_gram(blas, observed, states, gain, posterior);
    if (!motes_cholesky(blas, states, posterior, prior, root, NULL)) return false;

    motes_copy(square, posterior, to->covariance);
    motes_copy(square, root, to->root);
    motes_copy(observed * observed, spread_root, innovation->root);
    motes_copy(observed, white, innovation->white);
    for (size_t k = 0; k < observed; ++k)
        motes_add_scaled(states, white[k], gain + k * states, to->mean);
    return true;
}

#endif
