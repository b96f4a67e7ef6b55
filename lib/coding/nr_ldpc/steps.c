/* A byte holds an LLR well only if the steps suit the word. Near its threshold, the weakest bits of any code
 * have LLRs below 1, and get the finest steps. If they are far stronger, the steps grow with them. The check
 * rule follows, so that it stays right for true LLRs, and becomes min-sum for ones that are far too large.
 * LLRs that are far too small, such as ±1 for hard decisions, get min-sum too. */
#include "coding/nr_ldpc/ldpc.h"

#include <math.h>
#include <string.h>

enum {
    FINEST_STEPS =
        6, /* in an LLR of 1. With more, the corrections would not have ended within their table. */
    /* The weak bits are this part of the redundancy, which the code could lose altogether. The sample has so
     * many of them that it misjudges less than one word in a million by more than the code can bear. */
    WEAK_PART = 4,
    WEAK_SAMPLES = 10,
    MOST_SAMPLES = 1024, /* enough up to a rate of 0.96 */
    BIAS = 127,          /* of a float's exponent */
    OCTAVES = 66,        /* from 1 to LARGEST_LDPC_LLR */
};

static const float least_scaled = 1e-35F; /* for which the steps are finite */

/* 6·ln(1 + e^(−d/6)), times 0.9 and 0.7. The rule underrates most messages, and these shares lose least at
 * rates from 1/5 to 9/10. */
static const check_rule finest_rule = {
    .corrections = {4, 3, 3, 3, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 0},
    .last_corrections = {3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0},
};

/* The largest magnitude of a sample, and the exponent of its strongest weak LLR if that is above 0. */
typedef struct llr_range {
    float largest;
    int weak;
} llr_range;

static size_t count_up_to(const uint8_t *exponents, size_t count, uint8_t most)
{
    uint16_t found = 0;
    for (size_t i = 0; i < count; i++)
        found = (uint16_t)(found + (exponents[i] <= most));
    return found;
}

static llr_range sample_range(const float *llrs, size_t count, size_t k)
{
    uint8_t exponents[MOST_SAMPLES];
    const size_t wanted = size_min((size_t)WEAK_SAMPLES * WEAK_PART * count / (count - k + 1), MOST_SAMPLES);
    const size_t samples = size_min(wanted, count);
    /* Steps of the golden ratio spread over the word, and over the positions of any label. */
    const uint32_t step = samples < count ? 0x9E3779B9 : (uint32_t)(UINT32_MAX / count + 1);
    uint32_t largest = 0;
    for (uint32_t i = 0, turn = 0; i < samples; i++, turn += step) {
        uint32_t bits = 0;
        memcpy(&bits, llrs + ((uint64_t)turn * count >> 32), sizeof bits);
        exponents[i] = (uint8_t)(bits >> 23);
        largest = bits << 1 > largest ? bits << 1 : largest;
    }
    llr_range range = {0};
    largest >>= 1;
    memcpy(&range.largest, &largest, sizeof largest);

    const size_t zeros = count_up_to(exponents, samples, 0); /* which say nothing of the scale */
    const size_t weak = zeros + (samples - zeros) * (count - k) / (WEAK_PART * count);
    while (zeros < samples && range.weak < OCTAVES &&
           count_up_to(exponents, samples, (uint8_t)(BIAS + range.weak)) <= weak)
        range.weak++;
    return range;
}

/* Whether the code could not be decoded if the LLRs were true, even if all were as large as that. Up to 4,
 * a bit with the LLR L carries a little more than 0.75·tanh²(L/2). */
static bool are_too_weak(float largest, size_t count, size_t k)
{
    return largest >= least_scaled && largest < 4 &&
           0.75F * powf(tanhf(largest / 2), 2) * (float)count < (float)k;
}

static void coarsen(int8_t *corrections, int octaves)
{
    for (int d = 0; d < LDPC_CORRECTIONS; d++)
        corrections[d] = (int8_t)(octaves < 3 && d << octaves < LDPC_CORRECTIONS
                                      ? (corrections[d << octaves] + (1 << octaves) / 2) >> octaves
                                      : 0);
}

llr_steps ldpc_choose_steps(const float *llrs, size_t count, size_t k)
{
    const llr_range range = sample_range(llrs, count, k);
    if (are_too_weak(range.largest, count, k))
        return (llr_steps){.factor = LARGEST_LDPC_INPUT / (2 * range.largest)};
    llr_steps steps = {ldexpf(FINEST_STEPS, -range.weak), finest_rule};
    if (range.weak > 0) {
        coarsen(steps.rule.corrections, range.weak);
        coarsen(steps.rule.last_corrections, range.weak);
    }
    return steps;
}
