/* A channel's place in its frame, and what the next sample will meet there. */
#include "channel/state.h"
#include "core/sized.h"

#include <math.h>
#include <string.h>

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

bool channel_has_paths(const pskh_channel *channel)
{
    return channel->delays != NULL;
}

const pskh_offsets *channel_wanted_offsets(const pskh_channel *channel)
{
    return channel->offsets ? &channel->offsets->wanted : NULL;
}

const double *channel_delays(const pskh_channel *channel)
{
    static const double none = 0;
    return channel->delays ? channel->delays : &none;
}

double channel_longest_delay(const pskh_channel *channel)
{
    return channel->longest_delay;
}

void channel_clear_burst(pskh_channel *channel)
{
    channel->taken = channel->passed = 0;
    if (channel_has_paths(channel))
        delay_line_clear(channel->line);
    if (channel->offsets)
        offset_stage_clear(channel->offsets);
}

static void start_frame(pskh_channel *channel, uint64_t frame)
{
    channel->frame = channel->fading.index = channel->noise.index = frame;
    channel->origin = 0;
    channel->position = channel->emitted = 0;
    channel->node = INT64_MIN;
    channel_draw(channel, 0);
    const matrix_list *given = channel->given;
    if (channel->kind == CHANNEL_PATHS && given->count > 1) {
        memcpy(channel->delays, given->delays + frame % given->count * channel->paths,
               channel->paths * sizeof(double));
        delay_line_tune(channel->line, channel->delays);
    }
    if (channel->offsets)
        offset_stage_draw(channel->offsets, channel->seed, frame);
    channel_clear_burst(channel);
}

void channel_start(pskh_channel *channel, uint64_t frame)
{
    channel->doppler.end = 0;
    start_frame(channel, frame);
}

void channel_start_as(pskh_channel *channel, const pskh_channel *other)
{
    if (channel_has_doppler(channel))
        doppler_share(&channel->doppler, &other->doppler);
    start_frame(channel, other->frame);
}

uint64_t channel_frame(const pskh_channel *channel)
{
    return channel->frame;
}

bool channel_has_doppler(const pskh_channel *channel)
{
    return channel->doppler.shift > 0;
}

double channel_doppler(const pskh_channel *channel)
{
    return channel->doppler.shift;
}

bool channel_varies(const pskh_channel *channel)
{
    return channel_has_doppler(channel) || channel->hold > 0;
}

uint32_t channel_coherence(const pskh_channel *channel)
{
    /* Within ±0.005 cycles, Clarke's process changes by −33 dB at most. */
    if (channel_has_doppler(channel))
        return (uint32_t)fmin(ceil(0.01 / channel->doppler.shift), 1e9);
    return channel->kind == CHANNEL_PATHS && channel->given->steps == 1 ? 0 : channel->hold;
}

/* Makes H that of the symbol in which the next sample lies. */
static void follow_position(pskh_channel *channel)
{
    if (!channel_varies(channel))
        return;
    const int64_t symbol =
        floor_quotient((int64_t)channel->position - channel->origin, channel->samples_per_symbol);
    if (symbol != channel->symbol)
        channel_draw(channel, symbol);
}

void channel_start_burst(pskh_channel *channel, const random_stream *noise, int64_t origin)
{
    channel->noise = *noise;
    channel->noise.index = channel->frame;
    channel->origin = origin;
    channel->position = channel->emitted = 0;
    follow_position(channel);
}

size_t channel_steady_samples(const pskh_channel *channel)
{
    if (!channel_varies(channel))
        return SIZE_MAX;
    int64_t change = channel->symbol + 1;
    if (channel_glides(channel))
        change = (channel->node + 1) * channel->doppler.spacing;
    if (channel->hold > 0)
        change = channel->symbol < 0 ? channel->hold : (channel->symbol / channel->hold + 1) * channel->hold;
    return (uint64_t)(channel->origin + change * channel->samples_per_symbol) - channel->position;
}

void channel_advance(pskh_channel *channel, size_t count)
{
    channel->position += count;
    follow_position(channel);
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
    if (channel_has_paths(channel))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "channel has multipath, and so no single matrix; ask for its paths");
    TRY(check_capacity(capacity, channel_entries(channel), "complex entries"));
    memcpy(matrix, channel->matrix, 2 * channel_entries(channel) * sizeof *matrix);
    return PSKH_OK;
}

uint32_t pskh_channel_path_count(const pskh_channel *channel)
{
    return channel ? channel->paths : 0;
}

pskh_status pskh_channel_paths(const pskh_channel *channel, float *matrices, double *delays, size_t capacity)
{
    REQUIRE_POINTER(channel);
    REQUIRE_POINTER(matrices);
    REQUIRE_POINTER(delays);
    TRY(check_capacity(capacity, channel->paths, "paths"));
    memcpy(matrices, channel->matrix, channel_values(channel) * sizeof *matrices);
    memcpy(delays, channel_delays(channel), channel->paths * sizeof *delays);
    return PSKH_OK;
}

pskh_status pskh_channel_offsets(const pskh_channel *channel, pskh_offsets *offsets)
{
    REQUIRE_POINTER(channel);
    TRY(sized_check("offsets", offsets, FIRST_OFFSETS_SIZE));
    sized_write(offsets, channel->offsets ? &channel->offsets->drawn : &(pskh_offsets){0},
                sizeof(pskh_offsets));
    return PSKH_OK;
}
