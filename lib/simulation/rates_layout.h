/* What the words of pskh_error_rates.internal hold. Callers store them, as in pickles, so none may move. */
#ifndef PSKH_SIMULATION_RATES_LAYOUT_H
#define PSKH_SIMULATION_RATES_LAYOUT_H

#include "simulation/exact_sum.h"

#include <pskh/error_rates.h>

/* Where the exact sums start: Σ e and then Σ e² over the frames, for e = weight·errors. Those of blocks are
 * in pskh_error_rates.block_internal. */
enum {
    MOMENT_WORDS = 2 * SUM_WORDS,
    SYMBOL_SUMS = 0,
    BIT_SUMS = MOMENT_WORDS,
    ALL_SUM_WORDS = 2 * MOMENT_WORDS,
};

/* Halves of the two words behind the sums, the lower first. */
typedef enum rates_detail {
    LARGEST_WEIGHT,
    GAP_CHECKSUM,      /* 0 if there are no gaps, or if it is not known */
    INDEPENDENT_PARTS, /* of a frame */
    PASS_FRAMES,       /* the frames that go once through a sequence of matrices; 0 or 1 for other channels */
} rates_detail;

static inline uint32_t detail_of(const pskh_error_rates *rates, rates_detail detail)
{
    return (uint32_t)(rates->internal[ALL_SUM_WORDS + detail / 2] >> (detail % 2 * 32));
}

static inline void set_detail(pskh_error_rates *rates, rates_detail detail, uint32_t value)
{
    const uint64_t change = detail_of(rates, detail) ^ value;
    rates->internal[ALL_SUM_WORDS + detail / 2] ^= change << (detail % 2 * 32);
}

#endif
