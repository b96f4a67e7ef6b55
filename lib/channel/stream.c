/* Samples through a channel, and the channel's place in its frame. */
#include "channel/state.h"
#include "core/memory.h"
#include "core/samples.h"
#include "kernels/finite.h"
#include "kernels/sizes.h"

#include <string.h>

enum {
    CLEANED_VALUES = 16 * MAX_DIMENSIONS,
    CACHED_SAMPLES = 1024, /* mixed at once, so that they are still in the cache when the noise is added */
};

uint64_t channel_seed(const pskh_channel *channel)
{
    return channel->seed;
}

void channel_set_seed(pskh_channel *channel, uint64_t seed)
{
    channel->seed = seed;
    channel->fading = random_open(seed, RANDOM_FADING, 0);
    channel->noise = random_open(seed, RANDOM_NOISE, 0);
}

void channel_start(pskh_channel *channel, uint64_t frame)
{
    channel->frame = frame;
    channel->fading.index = frame;
    channel->noise.index = frame;
    channel->origin = 0;
    channel->position = 0;
    channel->doppler.running = false;
    channel_draw(channel, 0);
}

uint64_t channel_frame(const pskh_channel *channel)
{
    return channel->frame;
}

bool channel_has_doppler(const pskh_channel *channel)
{
    return channel->doppler.shift > 0;
}

bool channel_varies(const pskh_channel *channel)
{
    return channel_has_doppler(channel) || channel->hold > 0;
}

/* Makes H that of the symbol in which the next sample lies. */
static void follow_position(pskh_channel *channel)
{
    if (!channel_varies(channel))
        return;
    const int64_t sample = (int64_t)channel->position - channel->origin;
    const int64_t period = channel->samples_per_symbol;
    const int64_t symbol = sample / period - (sample % period < 0);
    if (symbol != channel->symbol)
        channel_draw(channel, symbol);
}

void channel_start_burst(pskh_channel *channel, const random_stream *noise, int64_t origin)
{
    channel->noise = *noise;
    channel->noise.index = channel->frame;
    channel->origin = origin;
    channel->position = 0;
    follow_position(channel);
}

uint64_t channel_steady_samples(const pskh_channel *channel)
{
    if (!channel_varies(channel))
        return UINT64_MAX;
    int64_t change = channel->symbol + 1;
    if (channel->hold > 0)
        change = channel->symbol < 0 ? channel->hold : (channel->symbol / channel->hold + 1) * channel->hold;
    return (uint64_t)(channel->origin + change * channel->samples_per_symbol) - channel->position;
}

void channel_advance(pskh_channel *channel, size_t count)
{
    channel->position += count;
    follow_position(channel);
}

/* With Doppler and a sample or two for each symbol, a kernel would spend its time on taking each H. */
INLINE void mix_singly(pskh_channel *channel, float *restrict received, const float *samples, size_t count,
                       float *matrices, size_t tx_dims, size_t rx_dims)
{
    for (uint64_t steady = channel_steady_samples(channel); count > 0; count--, samples += tx_dims) {
        for (const float *row = channel->matrix; row < channel->matrix + tx_dims * rx_dims / 2;
             row += tx_dims) {
            float real = 0;
            float imaginary = 0;
            for (size_t d = 0; d < tx_dims; d += 2) {
                real += row[d] * samples[d] - row[d + 1] * samples[d + 1];
                imaginary += row[d] * samples[d + 1] + row[d + 1] * samples[d];
            }
            *received++ = real;
            *received++ = imaginary;
        }
        channel->position++;
        if (--steady > 0)
            continue;
        if (matrices) {
            memcpy(matrices, channel->matrix, tx_dims * rx_dims / 2 * sizeof *matrices);
            matrices += tx_dims * rx_dims / 2;
        }
        channel_draw(channel, channel->symbol + 1);
        steady = channel->samples_per_symbol;
    }
}

bool channel_tells_matrices(const pskh_channel *channel)
{
    return channel_has_doppler(channel) && channel->samples_per_symbol <= 2;
}

static void mix(pskh_channel *channel, float *received, const float *samples, size_t count, float *matrices)
{
    if (channel_tells_matrices(channel)) {
        WITH_BOTH_DIMENSIONS(2 * (size_t)channel->tx, 2 * (size_t)channel->rx, mix_singly, channel, received,
                             samples, count, matrices);
        return;
    }
    while (count > 0) {
        const uint64_t steady = channel_steady_samples(channel);
        const size_t run = steady < count ? (size_t)steady : count;
        kernels()->signal->mix_rows(received, samples, run, channel->matrix, channel->rx, channel->tx);
        channel_advance(channel, run);
        received += 2 * run * channel->rx;
        samples += 2 * run * channel->tx;
        count -= run;
    }
}

void channel_apply(pskh_channel *channel, float *received, const float *samples, size_t count,
                   float *matrices)
{
    const size_t width = 2 * (size_t)channel->rx;
    for (size_t done = 0; done < count; done += CACHED_SAMPLES) {
        const size_t run = size_min(count - done, CACHED_SAMPLES);
        const uint64_t first_value = channel->position * width;
        const float *clean = samples + 2 * done * channel->tx;
        float *out = received + done * width;
        if (channel->kind == CHANNEL_AWGN) {
            channel_advance(channel, run);
        } else {
            mix(channel, out, clean, run,
                matrices ? matrices + done / channel->samples_per_symbol * 2 * channel_entries(channel)
                         : NULL);
            clean = out;
        }
        if (channel->sigma > 0)
            kernels()->random->gaussian(out, clean, run * width, channel->sigma, &channel->noise,
                                        first_value);
        else if (clean != out)
            memcpy(out, clean, run * width * sizeof *out);
    }
}

/* channel_apply() with 0 in place of the values that are not finite. */
static void apply_cleaned(pskh_channel *channel, float *received, const float *samples, size_t count)
{
    float cleaned[CLEANED_VALUES];
    const size_t width = 2 * (size_t)channel->tx;
    for (size_t done = 0; done < count;) {
        const size_t run = size_min(count - done, CLEANED_VALUES / width);
        memcpy(cleaned, samples + done * width, run * width * sizeof *cleaned);
        zero_not_finite(cleaned, run * width);
        channel_apply(channel, received + 2 * done * channel->rx, cleaned, run, NULL);
        done += run;
    }
}

pskh_status pskh_channel_process(pskh_channel *channel, const float *samples, size_t count, float *received,
                                 size_t capacity, size_t *written)
{
    REQUIRE_POINTER(written);
    *written = 0;
    REQUIRE_POINTER(channel);
    REQUIRE_BUFFER(received, count);
    TRY(check_samples(samples, count, capacity));
    const size_t values = 2 * count * channel->tx;
    if ((uintptr_t)samples < (uintptr_t)received + 2 * count * channel->rx * sizeof(float) &&
        (uintptr_t)received < (uintptr_t)samples + values * sizeof(float))
        return REFUSE(PSKH_ERROR_ARGUMENT, "received overlaps samples; it must be a buffer of its own");

    const pskh_status status = report_not_finite(samples, count, 2 * (size_t)channel->tx);
    if (status == PSKH_OK)
        channel_apply(channel, received, samples, count, NULL);
    else
        apply_cleaned(channel, received, samples, count);
    *written = count;
    return status;
}

pskh_status pskh_channel_set_frame(pskh_channel *channel, uint64_t frame)
{
    REQUIRE_POINTER(channel);
    channel_start(channel, frame);
    return PSKH_OK;
}

pskh_status pskh_channel_reset(pskh_channel *channel)
{
    return pskh_channel_set_frame(channel, 0);
}

pskh_status pskh_channel_matrix(const pskh_channel *channel, float *matrix, size_t capacity)
{
    REQUIRE_POINTER(channel);
    REQUIRE_POINTER(matrix);
    TRY(check_capacity(capacity, channel_entries(channel), "complex entries"));
    memcpy(matrix, channel->matrix, 2 * channel_entries(channel) * sizeof *matrix);
    return PSKH_OK;
}
