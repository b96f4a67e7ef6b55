#include "core/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

static philox4x32_ctr_t philox(uint64_t low, uint64_t high, const uint32_t key[2])
{
    const philox4x32_ctr_t counter = {
        {(uint32_t)low, (uint32_t)(low >> 32), (uint32_t)high, (uint32_t)(high >> 32)}};
    return philox4x32(counter, ((philox4x32_key_t){{key[0], key[1]}}));
}

random_stream random_open(uint64_t seed, random_purpose purpose, uint64_t index)
{
    const uint32_t seed_key[2] = {(uint32_t)seed, (uint32_t)(seed >> 32)};
    const philox4x32_ctr_t key = philox(purpose, 0, seed_key);
    return (random_stream){.key = {key.v[0], key.v[1]}, .index = index};
}

uint32_t random_word(random_stream *stream)
{
    if (stream->spare_count == 0) {
        const philox4x32_ctr_t words = philox(stream->counter++, stream->index, stream->key);
        memcpy(stream->spare, words.v, sizeof stream->spare);
        stream->spare_count = 4;
    }
    return stream->spare[4 - stream->spare_count--];
}

/* Lemire's multiply-and-reject method. */
uint32_t random_below(random_stream *stream, uint32_t bound)
{
    for (;;) {
        const uint64_t product = (uint64_t)random_word(stream) * bound;
        const uint32_t fraction = (uint32_t)product;
        if (fraction >= bound || fraction >= (0U - bound) % bound)
            return (uint32_t)(product >> 32);
    }
}

double random_uniform(random_stream *stream)
{
    const uint64_t high = random_word(stream);
    const uint64_t bits = (high << 20) | (random_word(stream) >> 12);
    return ((double)bits + 0.5) * 0x1p-52;
}

double random_normal(random_stream *stream)
{
    const double radius = sqrt(-2 * log(random_uniform(stream)));
    return radius * cos(2 * M_PI * random_uniform(stream));
}
