/* Counter-based random streams (Philox4x32-10). A stream is a pure function of its seed, purpose and index,
 * so any frame of a simulation can be drawn without the frames before it. */
#ifndef PSKH_CORE_RANDOM_H
#define PSKH_CORE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* These numbers decide what a seed gives. Never change one. */
typedef enum random_purpose {
    RANDOM_DESIGN = 0,
    RANDOM_LABELS = 1,
    RANDOM_SYMBOLS = 2,
    RANDOM_FADING = 3,
    RANDOM_NOISE = 4,
    RANDOM_PILOT_NOISE = 5,
    RANDOM_ANALYSIS = 6,
    RANDOM_PARTITION = 7,
    RANDOM_IMPORTANCE = 8,
    RANDOM_MATRIX_CHOICE = 9,
    RANDOM_INTERLEAVER = 10,
    RANDOM_OFFSETS = 11,
    RANDOM_PHASE_NOISE = 12,
    RANDOM_PREAMBLE = 13,
    RANDOM_SCRAMBLER = 14,
} random_purpose;

typedef struct random_stream {
    uint32_t key[2];
    uint64_t index;   /* the upper half of the counter */
    uint64_t counter; /* the lower half, which runs */
    uint32_t spare[4];
    uint32_t spare_count;
} random_stream;

random_stream random_open(uint64_t seed, random_purpose purpose, uint64_t index);
uint32_t random_word(random_stream *stream);

/* Uniform on 0 … bound − 1, without bias. */
uint32_t random_below(random_stream *stream, uint32_t bound);

/* Uniform on the open interval (0, 1). */
double random_uniform(random_stream *stream);

/* Standard normal. For many at once, see the gaussian kernel. */
double random_normal(random_stream *stream);

#endif
