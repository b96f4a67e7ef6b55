/* Samples through a channel. */
#include "modulator/stream.h"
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

/* With Doppler and a sample or two for each symbol, a kernel would spend its time on taking each H. */
INLINE void mix_singly(pskh_channel *channel, float *restrict received, const float *samples, size_t count,
                       float *matrices, size_t tx_dims, size_t rx_dims)
{
    for (size_t steady = channel_steady_samples(channel); count > 0; count--, samples += tx_dims) {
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
        const size_t run = size_min(count, channel_steady_samples(channel));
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

/* How far each of the next samples lies on the way from one node to the next. */
static void find_shares(float *shares, size_t count, const pskh_channel *channel)
{
    const int64_t period = channel->samples_per_symbol, spacing = channel->doppler.spacing;
    int64_t symbol = channel->symbol - channel->node * spacing;
    int64_t left = channel->origin + (channel->symbol + 1) * period - (int64_t)channel->position;
    for (size_t n = 0; n < count; symbol++, left = period)
        for (const float share = (float)symbol / (float)spacing; left > 0 && n < count; left--)
            shares[n++] = share;
}

/* Sends samples, or zeros for NULL, along the paths. Gives the number of outputs. */
static size_t spread(pskh_channel *channel, float *out, const float *samples, size_t count)
{
    const size_t ready = delay_line_take(channel->line, samples, count);
    for (size_t done = 0; done < ready;) {
        const size_t run = size_min(ready - done, channel_steady_samples(channel));
        float shares[LINE_BLOCK];
        if (channel_glides(channel))
            find_shares(shares, run, channel);
        delay_line_give(channel->line, out + 2 * done * channel->rx, run,
                        channel_glides(channel) ? channel->nodes : channel->matrix,
                        channel_glides(channel) ? shares : NULL);
        channel_advance(channel, run);
        done += run;
    }
    return ready;
}

static void add_noise(pskh_channel *channel, float *received, size_t count)
{
    const size_t width = 2 * (size_t)channel->rx;
    if (channel->sigma > 0 && count > 0)
        kernels()->random->gaussian(received, received, count * width, channel->sigma, &channel->noise,
                                    channel->emitted * width);
    channel->emitted += count;
    channel->passed += count;
}

/* For a channel that moves samples. Only multipath takes NULL. Gives the number of outputs. */
static size_t propagate(pskh_channel *channel, float *received, const float *samples, size_t count)
{
    _Static_assert((int)LINE_BLOCK <= (int)OFFSET_BLOCK, "the offsets must take what the line gives");
    size_t written = 0;
    for (size_t done = 0, run = 0; done < count; done += run) {
        const float *next = samples ? samples + 2 * done * channel->tx : NULL;
        float *out = received + 2 * written * channel->rx;
        float *faded = channel->offsets ? offset_stage_input(channel->offsets) : out;
        run = size_min(count - done,
                       channel_has_paths(channel) ? delay_line_room(channel->line) : OFFSET_BLOCK);
        size_t ready = run;
        if (channel_has_paths(channel))
            ready = spread(channel, faded, next, run);
        else if (next)
            mix(channel, faded, next, run, NULL);
        if (channel->offsets)
            ready = offset_stage_run(channel->offsets, out, ready, false);
        add_noise(channel, out, ready);
        written += ready;
    }
    return written;
}

static size_t end_burst(pskh_channel *channel, float *received)
{
    size_t written =
        propagate(channel, received, NULL, delay_line_tail(channel->line) + delay_line_lag(channel->line));
    if (channel->offsets) {
        float *out = received + 2 * written * channel->rx;
        const size_t rest = offset_stage_run(channel->offsets, out, 0, true);
        add_noise(channel, out, rest);
        written += rest;
    }
    channel_clear_burst(channel);
    return written;
}

size_t channel_send(pskh_channel *channel, float *received, const float *samples, size_t count, bool last)
{
    if (!channel_moves_samples(channel)) {
        channel_apply(channel, received, samples, count, NULL);
        return count;
    }
    const size_t written = propagate(channel, received, samples, count);
    channel->taken += count;
    return written +
           (last && channel->taken > 0 ? end_burst(channel, received + 2 * written * channel->rx) : 0);
}

/* What channel_send() will write. */
static size_t outputs_for(const pskh_channel *channel, size_t count, bool last)
{
    const size_t taken = size_sum(channel->taken, count);
    if (!channel_moves_samples(channel) || taken == 0 || taken == SIZE_MAX)
        return taken == SIZE_MAX ? SIZE_MAX : count;
    size_t total = last ? size_sum(taken, delay_line_tail(channel->line))
                        : size_excess(taken, delay_line_lag(channel->line));
    if (channel->offsets)
        total = offset_stage_outputs(channel->offsets, total, last);
    return size_excess(total, channel->passed);
}

size_t channel_most_samples(const pskh_channel *channel, size_t count)
{
    count += delay_line_tail(channel->line) + delay_line_lag(channel->line);
    if (!channel->offsets)
        return count;
    return offset_stage_most_outputs(channel->offsets, count + channel->offsets->interpolator->reach);
}

size_t pskh_channel_output_size(const pskh_channel *channel, size_t count)
{
    return channel ? outputs_for(channel, count, true) : 0;
}

/* channel_send() with 0 in place of the values that are not finite. */
static void send_cleaned(pskh_channel *channel, float *received, const float *samples, size_t count)
{
    float cleaned[CLEANED_VALUES];
    const size_t width = 2 * (size_t)channel->tx;
    for (size_t done = 0; done < count;) {
        const size_t run = size_min(count - done, CLEANED_VALUES / width);
        memcpy(cleaned, samples + done * width, run * width * sizeof *cleaned);
        zero_beyond(cleaned, run * width, FLT_MAX);
        received += 2 * channel_send(channel, received, cleaned, run, false) * channel->rx;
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
    const size_t needed = outputs_for(channel, count, false);
    TRY(check_capacity(capacity, needed, "samples"));
    TRY(check_samples(samples, count, count));
    if ((uintptr_t)samples < (uintptr_t)received + 2 * needed * channel->rx * sizeof(float) &&
        (uintptr_t)received < (uintptr_t)samples + 2 * count * channel->tx * sizeof(float))
        return REFUSE(PSKH_ERROR_ARGUMENT, "received overlaps samples; it must be a buffer of its own");

    const pskh_status status = report_not_finite(samples, count, 2 * (size_t)channel->tx);
    if (status != PSKH_OK)
        send_cleaned(channel, received, samples, count);
    else if (count > 0)
        channel_send(channel, received, samples, count, false);
    *written = needed;
    return status;
}

pskh_status pskh_channel_flush(pskh_channel *channel, float *received, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(channel);
    const size_t needed = outputs_for(channel, 0, true);
    REQUIRE_OUTPUT(received, capacity, written, needed);
    if (needed > 0)
        end_burst(channel, received);
    else
        channel_clear_burst(channel);
    *written = needed;
    return PSKH_OK;
}
