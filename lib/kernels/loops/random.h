/* Random words and Gaussian noise. Block b of a stream holds counters 16b … 16b + 15 of Philox4x32-10 (J. K.
 * Salmon and others, 2011), word by word, so that every vector width gives the same values. */
#include "kernels/loops/common.h"

enum {
    BLOCK_COUNTERS = RANDOM_BLOCK / 4
};

INLINE void philox_lanes(vint words[4], const random_stream *stream, uint64_t counter)
{
    words[0] = vi_counting((uint32_t)counter);
    words[1] = vi_set((uint32_t)(counter >> 32));
    words[2] = vi_set((uint32_t)stream->index);
    words[3] = vi_set((uint32_t)(stream->index >> 32));
#pragma GCC unroll 10
    for (uint32_t round = 0; round < 10; round++) {
        vint high[2];
        vint low[2];
        vi_mul_wide(words[0], 0xD2511F53, &high[0], &low[0]);
        vi_mul_wide(words[2], 0xCD9E8D57, &high[1], &low[1]);
        words[0] = high[1] ^ words[1] ^ (stream->key[0] + round * 0x9E3779B9);
        words[1] = low[1];
        words[2] = high[0] ^ words[3] ^ (stream->key[1] + round * 0xBB67AE85);
        words[3] = low[0];
    }
}

/* Up to this many blocks are drawn at once: short loops of independent work keep the pipelines full. */
enum {
    BATCH_BLOCKS = 8,
    BATCH_VALUES = BATCH_BLOCKS * RANDOM_BLOCK
};

/* Draws the blocks that hold values `first` onwards, and gives how many of the `wanted` they hold. */
static size_t draw_batch(uint32_t batch[BATCH_VALUES], const random_stream *stream, uint64_t first,
                         size_t wanted)
{
    const random_stream local = *stream;
    const size_t skipped = first % RANDOM_BLOCK;
    const size_t count = size_min(wanted, BATCH_VALUES - skipped);
    for (size_t block = 0; block * RANDOM_BLOCK < skipped + count; block++)
        for (size_t lane = 0; lane < BLOCK_COUNTERS; lane += LANES) {
            vint words[4];
            philox_lanes(words, &local, (first / RANDOM_BLOCK + block) * BLOCK_COUNTERS + lane);
            for (size_t word = 0; word < 4; word++)
                vi_store(batch + block * RANDOM_BLOCK + word * BLOCK_COUNTERS + lane, words[word]);
        }
    return count;
}

static void words(uint32_t *out, size_t count, uint32_t bits, const random_stream *stream, uint64_t first)
{
    _Alignas(64) uint32_t batch[BATCH_VALUES];
    for (size_t done = 0; done < count;) {
        const size_t drawn = draw_batch(batch, stream, first + done, count - done);
        const uint32_t *values = batch + (first + done) % RANDOM_BLOCK;
        for (size_t i = 0; i < drawn; i++)
            out[done + i] = values[i] >> (32 - bits);
        done += drawn;
    }
}

/* Box–Muller. The radius takes 39 random bits, which carries the tail out to 7.4σ. Of the other 24, one
 * mirrors the half circle that the remaining choose a point on. */
INLINE void box_muller(float *cosines, float *sines, vint radial, vint angular)
{
    static const float sine[] = {1, -1.0F / 6, 1.0F / 120, -1.0F / 5040, 1.0F / 362880, -1.0F / 39916800};
    static const float cosine[] = {
        1, -1.0F / 2, 1.0F / 24, -1.0F / 720, 1.0F / 40320, -1.0F / 3628800, 1.0F / 479001600};
    const vfloat fine = vf_fma(vi_to_float(angular & 0xFF), vf_set(0x1p-39F), vf_set(0x1p-40F));
    const vfloat uniform = vf_fma(vi_to_float(radial >> 1), vf_set(0x1p-31F), fine);
    const vfloat radius = vf_sqrt(vf_log(uniform) * -2);

    const vint odd_steps = (angular & 0xFFFFFE00) | 0x100;
    const vfloat angle = vi_to_float(odd_steps) * ((float)M_PI * 0x1p-32F);
    const vfloat square = angle * angle;
    const vint mirror = (angular << 23) & 0x80000000;
    vf_store(cosines, vf_from_bits(vf_bits(radius) ^ mirror) * vf_polynomial(square, cosine, 7));
    vf_store(sines, radius * angle * vf_polynomial(square, sine, 6));
}

static void gaussian(float *out, const float *in, size_t count, float sigma, const random_stream *stream,
                     uint64_t first)
{
    _Alignas(64) uint32_t batch[BATCH_VALUES];
    _Alignas(64) float normals[BATCH_VALUES];
    for (size_t done = 0; done < count;) {
        const size_t skipped = (first + done) % RANDOM_BLOCK;
        const size_t drawn = draw_batch(batch, stream, first + done, count - done);
        for (size_t pair = 0; pair < skipped + drawn; pair += 2 * (size_t)BLOCK_COUNTERS)
            for (size_t i = pair; i < pair + BLOCK_COUNTERS; i += LANES)
                box_muller(normals + i, normals + i + BLOCK_COUNTERS, vi_load(batch + i),
                           vi_load(batch + i + BLOCK_COUNTERS));

        size_t i = 0;
        for (; i + LANES <= drawn; i += LANES)
            vf_store(out + done + i, vf_fma(vf_set(sigma), vf_load(normals + skipped + i),
                                            in ? vf_load(in + done + i) : vf_set(0)));
        const size_t remaining = drawn - i;
        vf_store_first(out + done + i,
                       vf_fma(vf_set(sigma), vf_load_first(normals + skipped + i, remaining),
                              in ? vf_load_first(in + done + i, remaining) : vf_set(0)),
                       remaining);
        done += drawn;
    }
}
