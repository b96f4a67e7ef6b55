/* The numbers of numpy.random.default_rng(seed).
 *
 * A measured peak is one extreme sample, so it depends on the symbols. With these, a published peak stays the
 * same for its seed, and a user can draw the same symbols. */
#ifndef PSKH_ANALYSIS_PCG_H
#define PSKH_ANALYSIS_PCG_H

#include <stddef.h>
#include <stdint.h>

typedef struct pcg {
    __uint128_t state;
    __uint128_t increment;
} pcg;

pcg pcg_open(uint64_t seed);

/* Those of integers(2^bits). The count is even. */
void pcg_words(pcg *random, uint32_t *words, size_t count, uint32_t bits);

#endif
