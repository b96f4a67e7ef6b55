/* Work on all points for a batch of symbols, with one symbol in each lane. A table is [label][SYMBOL_BATCH],
 * with its rows rounded up to KERNEL_LANES, and holds costs, −ln p. */
#ifndef PSKH_KERNELS_BATCH_H
#define PSKH_KERNELS_BATCH_H

#include "kernels/points.h"
#include "kernels/varying.h"

#include <stdbool.h>

enum {
    SYMBOL_BATCH = 16,
    MAX_LABEL_BITS = 16,
    MAX_FORM_ANTENNAS = 8,
    LARGE_LLR = 140,
};

/* The cost of a point x is scale·xᴴ·G·x − 2·Re(bᴴ·x). That is a weighted sum of its features: its 2·tx real
 * components, and then the tx² real parts of x·xᴴ. For s = 0, 1, … those are |x_s|², and for each t > s the
 * real and the imaginary part of 2·x_s·conj(x_t). */
typedef struct quadratic_form {
    matrix_planes gram;       /* G */
    const float *correlation; /* b, as planes with the same stride */
    const float *scale;       /* [SYMBOL_BATCH], or NULL for 1 */
} quadratic_form;

typedef struct point_features {
    float *values; /* [label][feature] */
    uint32_t bits;
    uint32_t antennas;
    float peak_energy;
} point_features;

static inline size_t feature_count(size_t antennas)
{
    return antennas * (antennas + 2);
}

typedef struct llr_batch {
    float *costs;        /* without the symbols' own priors; they are used up */
    const float *scale;  /* [SYMBOL_BATCH]: what they must be multiplied by, or NULL for 1 */
    const float *priors; /* [bit][SYMBOL_BATCH], of any size; NULL if all are 0 */
    uint32_t bits;
    size_t symbols; /* the lanes that count */
    bool max_log;
    bool expects_large; /* whether to skip the quick way, which fails beyond LARGE_LLR */
    float *scratch;     /* a table of llr_scratch_rows() */
} llr_batch;

/* Observations of a model without memory, as planes, and the points that they are compared with. */
typedef struct observed_batch {
    const float *observations;
    uint32_t dimensions;
    const point_set *received; /* by label, with the energies as one more plane; NULL unless all have one H */
    const quadratic_form *form; /* otherwise Hᴴ·H and Hᴴ·y */
    const point_features *features;
} observed_batch;

static inline size_t llr_scratch_rows(uint32_t bits)
{
    return ((size_t)1 << bits) + ((size_t)6 << (bits + 1) / 2);
}

typedef struct batch_kernels {
    /* costs = ‖y − point‖² for the planes y, in the lanes first … end − 1. Later lanes may change too. */
    void (*distances)(float *costs, const float *observations, const point_set *set, const uint32_t *labels,
                      size_t first, size_t end);

    /* The same, with the same rounding, for points that pass through a matrix of each lane's own. */
    void (*distances_through)(float *costs, const float *observations, const point_set *sent,
                              const uint32_t *labels, const matrix_planes *channels);

    void (*quadratic_costs)(float *costs, const quadratic_form *form, const point_features *points);

    /* costs = (costs − the lowest)·scale, up to HIGHEST_COST. */
    void (*rescale)(float *costs, const float *scale, uint32_t bits);

    /* ranks = costs + the prior costs, less a constant. A prior far above all costs overrules them whatever
     * its size. It is cut down to that, so that the costs still rank the points that it speaks against. */
    void (*add_priors)(float *ranks, const float *costs, const float *priors, uint32_t bits);

    /* The prior cost of one label for each symbol. No bit adds more than HIGHEST_COST. */
    void (*prior_costs)(float *costs, const uint32_t *labels, const float *priors, uint32_t bits);

    /* The label of the lowest rank, and by how much the next one is higher. The lowest label wins a tie. */
    void (*lowest)(uint32_t *labels, float *margins, const float *ranks, uint32_t bits);

    /* Planes of the labels of the `few` lowest ranks, in order. Ranks that differ only in the last `bits`
     * places of their distance from the lowest count as equal. */
    void (*lowest_few)(uint32_t *labels, size_t stride, const float *ranks, uint32_t bits, size_t few);

    /* With weights in proportion to e^−rank: planes of the mean point, and one more of the mean cost. */
    void (*means)(float *means, size_t stride, const float *ranks, const float *costs,
                  const point_features *points);

    /* llrs[bit][SYMBOL_BATCH], each without that bit's own prior. */
    void (*extrinsic_llrs)(float *llrs, const llr_batch *batch);

    /* The same for the costs ‖y − H·x‖² of 16 points or more, for which their table is only scratch, and not
     * in max-log. It gives false where that would be less exact, as at a high SNR. */
    bool (*direct_llrs)(float *llrs, const observed_batch *observed, const llr_batch *batch);

    /* In bits, for the posterior e^(−scale·cost): its entropy, or the sum of those of the label's bits. The
     * costs are used up. */
    void (*entropies)(float *entropies, float *costs, float scale, uint32_t bits, bool bitwise);
} batch_kernels;

#endif
