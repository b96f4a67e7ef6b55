/* A byte holds an LLR well only if the steps suit the word. Near its threshold, the weakest bits of any code
 * have LLRs below 1, and get the finest steps. If they are far stronger, the steps grow with them. The check
 * rule follows, so that it stays right for true LLRs, and becomes min-sum for ones that are far too large. */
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
    MOST_SAMPLES = 1024,  /* enough up to a rate of 0.96 */
    BIAS = 127,           /* of a float's exponent */
    OCTAVES = 66,         /* from 1 to LARGEST_LDPC_LLR */
    LEAST_EXPONENT = 7,   /* for which the steps are a normal number */
    OCTAVES_OF_SIGNS = 2, /* LLRs that spread over no more are hardly more than their signs */
};

/* 6·ln(1 + e^(−d/6)), times 0.9 and 0.7. The rule underrates most messages, and these shares lose least at
 * rates from 1/5 to 9/10. */
static const check_rule finest_rule = {
    .corrections = {4, 3, 3, 3, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 0},
    .last_corrections = {3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0},
};

/* The exponents of the strongest weak LLR, and of the strongest of all. Zeros say nothing of the scale. */
typedef struct llr_range {
    int weak, strong;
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
    uint8_t exponents[MOST_SAMPLES], highest = 0;
    const size_t wanted = size_min((size_t)WEAK_SAMPLES * WEAK_PART * count / (count - k + 1), MOST_SAMPLES);
    const size_t samples = size_min(wanted, count);
    /* Steps of the golden ratio spread over the word, and over the positions of any label. */
    const uint32_t step = samples < count ? 0x9E3779B9 : (uint32_t)(UINT32_MAX / count + 1);
    for (uint32_t i = 0, turn = 0; i < samples; i++, turn += step) {
        uint32_t bits = 0;
        memcpy(&bits, llrs + ((uint64_t)turn * count >> 32), sizeof bits);
        exponents[i] = (uint8_t)(bits >> 23);
    }
    for (size_t i = 0; i < samples; i++)
        highest = exponents[i] > highest ? exponents[i] : highest;
    if (highest == 0)
        return (llr_range){0, 0};

    const size_t zeros = count_up_to(exponents, samples, 0);
    const size_t weak_ones = zeros + (samples - zeros) * (count - k) / (WEAK_PART * count);
    /* It makes no difference how far the weak ones lie below both 1 and the range of signs. */
    int weak = (int)size_min(size_max(highest, OCTAVES_OF_SIGNS + 1) - OCTAVES_OF_SIGNS - 1, BIAS);
    while (weak < BIAS + OCTAVES && count_up_to(exponents, samples, (uint8_t)weak) <= weak_ones)
        weak++;
    return (llr_range){weak - BIAS, (highest > LEAST_EXPONENT ? highest : LEAST_EXPONENT) - BIAS};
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
    llr_steps steps = {FINEST_STEPS, finest_rule};
    /* Signs alone, such as ±1, may be too weak for a check to pass anything on to the bits that were not
     * sent. */
    steps.rule.least_message = (int8_t)(range.strong - range.weak <= OCTAVES_OF_SIGNS);
    if (range.weak > 0) {
        steps.factor = ldexpf(FINEST_STEPS, -range.weak);
        coarsen(steps.rule.corrections, range.weak);
        coarsen(steps.rule.last_corrections, range.weak);
    } else if (range.strong < 0) {
        /* If they were true, nothing could be decoded. So they are taken for scaled ones, up to 4 or 8. */
        steps.factor = ldexpf(FINEST_STEPS, 2 - range.strong);
    }
    return steps;
}
