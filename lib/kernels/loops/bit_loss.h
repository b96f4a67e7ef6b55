/* With the difference d_j from point j to the one that is sent, G = Hᵀ·H and n = Hᵀ·w,
 *
 *     ln p_j = −d_j·(u_j + n) + const,    where u_j = G·d_j + n,    and ∂ln p_j/∂d_j = −2·u_j.
 *
 * The loss depends on ln p_j by p_j·(|U|/Z − Σ 1/S_i), summed over the bits i that point j has right. */
#include "kernels/loops/common.h"

/* Rows of one vector each, within the batch's scratch. */
typedef struct loss_rows {
    float *gram;        /* [dimension][dimension] */
    float *noise;       /* n */
    float *slopes;      /* u: [candidate][dimension] */
    float *likelihoods; /* [candidate] */
    float *sums;        /* [candidate] */
} loss_rows;

static loss_rows lay_out_loss_rows(const bit_loss_batch *batch)
{
    const size_t dimensions = batch->tx_dimensions, candidates = (size_t)1 << batch->unknown_bits;
    loss_rows rows = {.gram = batch->scratch};
    rows.noise = rows.gram + dimensions * dimensions * LANES;
    rows.slopes = rows.noise + dimensions * LANES;
    rows.likelihoods = rows.slopes + candidates * dimensions * LANES;
    rows.sums = rows.likelihoods + candidates * LANES;
    return rows;
}

static void match_channel(const loss_rows *rows, const bit_loss_batch *batch, size_t lane)
{
    const size_t dimensions = batch->tx_dimensions;
    for (size_t a = 0; a < dimensions; a++)
        for (size_t b = a; b <= dimensions; b++) { /* the last column is the noise */
            vfloat sum = vf_set(0);
            for (size_t r = 0; r < batch->rx_dimensions; r++) {
                const float *row = batch->channel + r * dimensions * KERNEL_LANES + lane;
                const float *other =
                    b < dimensions ? row + b * KERNEL_LANES : batch->noise + r * KERNEL_LANES + lane;
                sum = vf_fma(vf_load(row + a * KERNEL_LANES), vf_load(other), sum);
            }
            vf_store(rows->gram + (b * dimensions + a) * LANES, sum);
            if (b < dimensions)
                vf_store(rows->gram + (a * dimensions + b) * LANES, sum);
        }
}

INLINE void weigh_candidates(const loss_rows *rows, const bit_loss_batch *batch, size_t dimensions)
{
    const size_t candidates = (size_t)1 << batch->unknown_bits;
    const float *sent = batch->points + batch->labels[0] * dimensions;
    vfloat highest = vf_set(0);
    for (size_t c = 0; c < candidates; c++) {
        const float *point = batch->points + batch->labels[c] * dimensions;
        vfloat difference[MAX_DIMENSIONS];
        vfloat logarithm = vf_set(0);
        for (size_t a = 0; a < dimensions; a++)
            difference[a] = vf_set(sent[a] - point[a]);
        for (size_t a = 0; a < dimensions; a++) {
            const vfloat noise = vf_load(rows->noise + a * LANES);
            vfloat slope = noise;
            for (size_t b = 0; b < dimensions; b++)
                slope = vf_fma(vf_load(rows->gram + (a * dimensions + b) * LANES), difference[b], slope);
            vf_store(rows->slopes + (c * dimensions + a) * LANES, slope);
            logarithm = vf_fnma(difference[a], slope + noise, logarithm);
        }
        vf_store(rows->likelihoods + c * LANES, logarithm);
        highest = vf_max(highest, logarithm);
    }
    for (size_t c = 0; c < candidates; c++) {
        const vfloat likelihood =
            vf_exp(vf_max(vf_load(rows->likelihoods + c * LANES) - highest, vf_set(-40)));
        vf_store(rows->likelihoods + c * LANES, likelihood);
        vf_store(rows->sums + c * LANES, likelihood);
    }
}

/* The lower half of the sums has the highest bit right, and adding the halves leaves the same for the next
 * bit. Z remains in the first. */
static void sum_right_halves(vfloat *right, const loss_rows *rows, uint32_t bits)
{
    for (size_t bit = bits; bit-- > 0;) {
        const size_t half = (size_t)LANES << bit;
        vfloat sum = vf_set(0);
        for (float *lower = rows->sums; lower < rows->sums + half; lower += LANES) {
            sum += vf_load(lower);
            vf_store(lower, vf_load(lower) + vf_load(lower + half));
        }
        right[bit] = sum;
    }
}

/* Replaces the sums by factor·(|U|/Z − Σ 1/S_i) for each candidate. */
static void spread_derivatives(const loss_rows *rows, const vfloat *right, uint32_t bits, float factor)
{
    vf_store(rows->sums, factor * (float)bits / vf_load(rows->sums));
    for (size_t bit = 0; bit < bits; bit++) {
        const size_t half = (size_t)LANES << bit;
        const vfloat inverse = factor / right[bit];
        for (float *lower = rows->sums; lower < rows->sums + half; lower += LANES) {
            vf_store(lower + half, vf_load(lower));
            vf_store(lower, vf_load(lower) - inverse);
        }
    }
}

INLINE void add_loss_gradient(float *gradient, const loss_rows *rows, const bit_loss_batch *batch,
                              size_t dimensions)
{
    vfloat of_sent[MAX_DIMENSIONS];
    float *sent = gradient + batch->labels[0] * dimensions * KERNEL_LANES;
    for (size_t a = 0; a < dimensions; a++)
        of_sent[a] = vf_load(sent + a * KERNEL_LANES);
    for (size_t c = 1; c < (size_t)1 << batch->unknown_bits; c++) {
        const vfloat derivative = vf_load(rows->sums + c * LANES) * vf_load(rows->likelihoods + c * LANES);
        float *point = gradient + batch->labels[c] * dimensions * KERNEL_LANES;
        for (size_t a = 0; a < dimensions; a++) {
            const vfloat slope = vf_load(rows->slopes + (c * dimensions + a) * LANES);
            vf_store(point + a * KERNEL_LANES, vf_fma(derivative, slope, vf_load(point + a * KERNEL_LANES)));
            of_sent[a] = vf_fnma(derivative, slope, of_sent[a]);
        }
    }
    for (size_t a = 0; a < dimensions; a++)
        vf_store(sent + a * KERNEL_LANES, of_sent[a]);
}

INLINE vfloat binary_entropy(vfloat probability)
{
    const vfloat other = vf_max(1 - probability, vf_set(1e-30F));
    return vf_fnma(probability, vf_log(probability), vf_fnma(other, vf_log(other), vf_set(0)));
}

static float bit_loss(const bit_loss_batch *batch, float *gradient, float weight)
{
    const loss_rows rows = lay_out_loss_rows(batch);
    vfloat loss = vf_set(0);
    for (size_t lane = 0; lane < KERNEL_LANES; lane += LANES) {
        vfloat right[MAX_LABEL_BITS];
        match_channel(&rows, batch, lane);
        WITH_DIMENSIONS(batch->tx_dimensions, weigh_candidates, &rows, batch);
        sum_right_halves(right, &rows, batch->unknown_bits);
        for (size_t bit = 0; bit < batch->unknown_bits; bit++)
            loss += binary_entropy(right[bit] / vf_load(rows.sums));
        if (!gradient)
            continue;
        spread_derivatives(&rows, right, batch->unknown_bits, 2 * weight);
        WITH_DIMENSIONS(batch->tx_dimensions, add_loss_gradient, gradient + lane, &rows, batch);
    }
    return vf_total(loss);
}
