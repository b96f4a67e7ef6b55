/* Counting into a pskh_error_rates. Callers store its internal words, as in pickles, so none may move. */
#ifndef PSKH_SIMULATION_RATES_H
#define PSKH_SIMULATION_RATES_H

#include "simulation/exact_sum.h"

#include <pskh/error_rates.h>

#include <stdbool.h>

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

/* Count the errors of a frame, but not the frame itself. */
void rates_count_errors(pskh_error_rates *rates, uint64_t symbol_errors, uint64_t bit_errors, bool is_block,
                        double weight);
void rates_add_errors(pskh_error_rates *total, const pskh_error_rates *part);

/* Works out the rates and their intervals from the counts. */
void rates_update(pskh_error_rates *rates);

/* The rate that stops a run, and that a search aims at: the SER, or with a code the BLER. */
typedef struct leading_rate {
    double value, low, high;
    uint64_t trials;
    uint64_t bad_frames;
} leading_rate;

leading_rate rates_leading(const pskh_error_rates *rates);

/* `theirs` is a caller's struct, which may have another size; see core/sized.h. */
pskh_status rates_check(const char *name, const pskh_error_rates *theirs);
pskh_status rates_read(pskh_error_rates *ours, const char *name, const pskh_error_rates *theirs);

#endif
