/* PCG XSL RR 128/64 (O'Neill, Harvey Mudd College report HMC-CS-2014-0905), seeded as NumPy's SeedSequence
 * does. The constants are theirs. */
#include "analysis/pcg.h"

static uint32_t scrambled(uint32_t value, uint32_t *key, uint32_t factor)
{
    value ^= *key;
    *key *= factor;
    value *= *key;
    return value ^ value >> 16;
}

static __uint128_t wide(uint64_t high, uint64_t low)
{
    return (__uint128_t)high << 64 | low;
}

static void step(pcg *random)
{
    random->state = random->state * wide(0x2360ED051FC65DA4, 0x4385DF649FCCF645) + random->increment;
}

pcg pcg_open(uint64_t seed)
{
    uint32_t pool[4] = {(uint32_t)seed, (uint32_t)(seed >> 32)}, key = 0x43B0D7E5, out_key = 0x8B51F9DD;
    for (size_t i = 0; i < 4; i++)
        pool[i] = scrambled(pool[i], &key, 0x931E8875);
    for (size_t from = 0; from < 4; from++)
        for (size_t to = 0; to < 4; to++)
            if (to != from) {
                const uint32_t mixed =
                    0xCA01F9DD * pool[to] - 0x4973F715 * scrambled(pool[from], &key, 0x931E8875);
                pool[to] = mixed ^ mixed >> 16;
            }
    uint64_t words[4] = {0};
    for (size_t i = 0; i < 8; i++)
        words[i / 2] |= (uint64_t)scrambled(pool[i % 4], &out_key, 0x58F38DED) << i % 2 * 32;
    pcg random = {.increment = wide(words[2], words[3]) << 1 | 1};
    random.state = random.increment + wide(words[0], words[1]);
    step(&random);
    return random;
}

void pcg_words(pcg *random, uint32_t *words, size_t count, uint32_t bits)
{
    for (size_t i = 0; i < count; i += 2) {
        step(random);
        const uint64_t folded = (uint64_t)(random->state >> 64 ^ random->state);
        const uint32_t turn = (uint32_t)(random->state >> 122);
        const uint64_t value = folded >> turn | folded << (-turn & 63);
        words[i] = (uint32_t)value >> (32 - bits);
        words[i + 1] = (uint32_t)(value >> (64 - bits));
    }
}
