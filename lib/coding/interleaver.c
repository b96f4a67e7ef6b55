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

/* A walk through the labels' bits: factor by factor, and within each symbol by symbol. */
typedef struct label_walk {
    const point_factor *factor;
    uint32_t symbol;
    uint32_t rank; /* the bit's place within its factor */
} label_walk;

/* Gives the bit's place in the frame and its rank, and moves on. */
static uint32_t walk_on(label_walk *walk, uint32_t *rank, uint32_t symbols, uint32_t bits_per_symbol)
{
    while (walk->rank == walk->factor->bits) {
        walk->rank = 0;
        walk->symbol = (walk->symbol + 1) % symbols;
        walk->factor += walk->symbol == 0;
    }
    *rank = walk->rank;
    return walk->symbol * bits_per_symbol + walk->factor->places[walk->rank++];
}

/* A step near the golden share of the count, which visits each number below that once. */
static uint32_t scattering_step(uint32_t count)
{
    for (uint32_t step = (uint32_t)((uint64_t)count * 618 / 1000) + 1;; step++) {
        uint32_t a = count, b = step;
        while (b > 0) {
            const uint32_t rest = a % b;
            a = b;
            b = rest;
        }
        if (a == 1)
            return step;
    }
}

/* Gives the walk's next `count` bits to the word from `first` on, in the order of their ranks. */
static void rank_word(uint32_t *order, label_walk *walk, uint32_t first, uint32_t count, uint32_t symbols,
                      uint32_t bits_per_symbol)
{
    uint32_t counts[MAX_LABEL_BITS] = {0}, starts[MAX_LABEL_BITS], steps[MAX_LABEL_BITS],
             next[MAX_LABEL_BITS] = {0};
    uint32_t rank = 0;
    label_walk ahead = *walk;
    for (uint32_t i = 0; i < count; i++) {
        walk_on(&ahead, &rank, symbols, bits_per_symbol);
        counts[rank]++;
    }
    for (rank = 0; rank < MAX_LABEL_BITS; first += counts[rank++]) {
        starts[rank] = first;
        steps[rank] = scattering_step(counts[rank]);
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t place = walk_on(walk, &rank, symbols, bits_per_symbol);
        order[place] = starts[rank] + next[rank];
        next[rank] = (next[rank] + steps[rank]) % counts[rank];
    }
}

void interleaver_fill(uint32_t *order, pskh_interleaver kind, uint32_t symbols,
                      const pskh_constellation *constellation, uint32_t word_bits)
{
    const uint32_t bits = constellation->bits, count = symbols * bits;
    for (uint32_t i = 0; i < count; i++)
        order[i] = kind == PSKH_INTERLEAVER_NR ? i % bits * symbols + i / bits : i;
    if (kind == PSKH_INTERLEAVER_RANDOM)
        shuffle(order, count);
    label_walk walk = {constellation->factors, 0, 0};
    for (uint32_t first = 0; kind == PSKH_INTERLEAVER_RANKED && first < count; first += word_bits)
        rank_word(order, &walk, first, (uint32_t)size_min(word_bits, count - first), symbols, bits);
}

const char *interleaver_name(pskh_interleaver kind)
{
    static const char *const names[] = {"random", "nr", "none", "ranked"};
    return (size_t)kind < sizeof names / sizeof *names ? names[kind] : NULL;
}
