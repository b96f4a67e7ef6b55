#include "coding/interleaver.h"

#include "core/random.h"

/* Fisher and Yates's, from a stream that depends only on the length. */
static void shuffle(uint32_t *order, uint32_t count)
{
    random_stream random = random_open(0, RANDOM_INTERLEAVER, count);
    for (uint32_t i = 1; i < count; i++) {
        const uint32_t other = random_below(&random, i + 1), kept = order[i];
        order[i] = order[other];
        order[other] = kept;
    }
}

void interleaver_fill(uint32_t *order, pskh_interleaver kind, uint32_t symbols, uint32_t bits_per_symbol)
{
    const uint32_t count = symbols * bits_per_symbol;
    for (uint32_t i = 0; i < count; i++)
        order[i] = kind == PSKH_INTERLEAVER_NR ? i % bits_per_symbol * symbols + i / bits_per_symbol : i;
    if (kind == PSKH_INTERLEAVER_RANDOM)
        shuffle(order, count);
}

const char *interleaver_name(pskh_interleaver kind)
{
    static const char *const names[] = {"random", "nr", "none"};
    return (size_t)kind < sizeof names / sizeof *names ? names[kind] : NULL;
}
