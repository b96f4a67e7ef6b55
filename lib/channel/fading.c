/* The matrix of a frame, or of one symbol in it. */
#include "channel/state.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

/* Multiplies H by a Hermitian root, one vector at a time: its columns from the left, or with `conjugate` its
 * rows from the right. A root of NULL is the identity. */
static void correlate(float *matrix, const double complex *root, size_t side, size_t entry_stride,
                      size_t count, size_t vector_stride, bool conjugate)
{
    double complex white[MAX_SIDE];
    double complex colored[MAX_SIDE];
    for (size_t v = 0; root && v < count; v++) {
        for (size_t i = 0; i < side; i++)
            white[i] = load_pair(matrix, v * vector_stride + i * entry_stride);
        for (size_t i = 0; conjugate && i < side; i++)
            white[i] = conj(white[i]);
        transform(colored, root, white, side);
        for (size_t i = 0; i < side; i++)
            store_pair(matrix, v * vector_stride + i * entry_stride,
                       conjugate ? conj(colored[i]) : colored[i]);
    }
}

/* How often a held H has changed by then. The first one also serves the symbols ahead of the frame. */
static uint64_t steps_before(const pskh_channel *channel, int64_t symbol)
{
    return channel->hold > 0 && symbol > 0 ? (uint64_t)symbol / channel->hold : 0;
}

/* With a Doppler shift, the symbol must be at a step of its process. */
static void draw_gaussian(pskh_channel *channel, float *matrix, int64_t symbol)
{
    const size_t values = channel_values(channel);
    if (channel->doppler.shift > 0)
        doppler_sample(&channel->doppler, matrix, &channel->fading,
                       channel_glides(channel) ? symbol / channel->doppler.spacing : symbol);
    else
        kernels()->random->gaussian(matrix, NULL, values, (float)M_SQRT1_2, &channel->fading,
                                    steps_before(channel, symbol) * round_up(values, RANDOM_BLOCK));
}

static void correlate_both_ends(const pskh_channel *channel, float *matrix)
{
    correlate(matrix, channel->rx_root, channel->rx, channel->tx, channel->tx, 1, false);
    correlate(matrix, channel->tx_root, channel->tx, 1, channel->rx, channel->tx, true);
}

/* Makes a flat channel's H of W. */
static void shape_gaussian(const pskh_channel *channel, float *matrix)
{
    if (channel->kind == CHANNEL_UNITARY) {
        orthonormalize(matrix, channel->rx, channel->tx);
        return;
    }
    correlate_both_ends(channel, matrix);
    for (size_t i = 0; channel->given && i < 2 * channel_entries(channel); i++)
        matrix[i] = channel->given->values[i] + (float)channel->scatter * matrix[i];
}

/* The line of sight has 0.7 of the largest Doppler shift (3GPP TR 38.901, section 7.7.2). */
static void draw_paths(pskh_channel *channel, float *matrices, int64_t symbol)
{
    const size_t entries = channel_entries(channel);
    draw_gaussian(channel, matrices, symbol);
    for (size_t path = 0; path < channel->paths; path++) {
        float *matrix = matrices + 2 * path * entries;
        const float gain = (float)channel->scatter * channel->gains[path];
        correlate_both_ends(channel, matrix);
        for (size_t i = 0; i < 2 * entries; i++)
            matrix[i] *= gain;
    }
    if (!channel->given)
        return;
    const double complex turn = unit_phasor(0.7 * channel->doppler.shift * (double)symbol);
    for (size_t i = 0; i < entries; i++)
        store_pair(matrices, i, load_pair(matrices, i) + turn * load_pair(channel->given->values, i));
}

static void glide(pskh_channel *channel, int64_t symbol)
{
    const size_t values = channel_values(channel);
    const int64_t spacing = channel->doppler.spacing, node = floor_quotient(symbol, spacing);
    float *before = channel->nodes, *behind = before + values;
    if (node == channel->node + 1)
        memcpy(before, behind, values * sizeof *before);
    else if (node != channel->node)
        draw_paths(channel, before, node * spacing);
    if (node != channel->node)
        draw_paths(channel, behind, (node + 1) * spacing);
    channel->node = node;
    const float share = (float)(symbol - node * spacing) / (float)spacing;
    kernels()->signal->filter(channel->matrix, before, values, (float[]){1 - share, share}, 2, values, false);
}

/* Frame f starts at set f mod count. A sequence goes on from there, and the last step of the caller's paths
 * lasts until the frame ends. */
static void play_given(pskh_channel *channel, int64_t symbol)
{
    const matrix_list *given = channel->given;
    const uint64_t first = channel->frame % given->count, step = steps_before(channel, symbol);
    const size_t index = given->delays ? first * given->steps + size_min(step, given->steps - 1)
                                       : (first + step) % given->count;
    channel_replace_matrix(channel, given->values + index * channel_values(channel));
}

bool channel_is_constant(const pskh_channel *channel)
{
    return channel->kind == CHANNEL_AWGN || channel->kind == CHANNEL_FIXED;
}

uint32_t channel_pass_frames(const pskh_channel *channel)
{
    const bool is_list = channel->kind == CHANNEL_SEQUENCE || channel->kind == CHANNEL_PATHS;
    return is_list ? (uint32_t)channel->given->count : 1;
}

bool channel_redraws(const pskh_channel *channel)
{
    if (channel->kind == CHANNEL_PATHS)
        return channel->hold > 0 && channel->given->steps > 1;
    return channel->hold > 0 && (channel->scatter > 0 || channel_pass_frames(channel) > 1);
}

bool channel_steps_within(const pskh_channel *channel, uint32_t symbols)
{
    return channel_redraws(channel) && channel->hold < symbols;
}

uint64_t channel_random_frame(const pskh_channel *channel, uint64_t pass)
{
    const uint32_t frames = channel_pass_frames(channel);
    if (frames == 1)
        return pass;
    random_stream choice = random_open(channel->seed, RANDOM_MATRIX_CHOICE, pass);
    return pass * frames + random_below(&choice, frames);
}

void channel_draw(pskh_channel *channel, int64_t symbol)
{
    channel->symbol = symbol;
    switch (channel->kind) {
    case CHANNEL_AWGN:
        break;
    case CHANNEL_UNITARY:
    case CHANNEL_RAYLEIGH:
    case CHANNEL_RICIAN:
        draw_gaussian(channel, channel->matrix, symbol);
        shape_gaussian(channel, channel->matrix);
        break;
    case CHANNEL_FIXED:
    case CHANNEL_SEQUENCE:
    case CHANNEL_PATHS:
        play_given(channel, symbol);
        break;
    case CHANNEL_MULTIPATH:
        if (channel_glides(channel))
            glide(channel, symbol);
        else
            draw_paths(channel, channel->matrix, symbol);
        break;
    }
}

void channel_sample(const pskh_channel *channel, float *matrices, uint64_t first, size_t count,
                    uint64_t total)
{
    const size_t values = channel_values(channel);
    const bool is_drawn = !channel_is_constant(channel) && channel->kind != CHANNEL_SEQUENCE;
    const random_stream stream = random_open(channel->seed, RANDOM_FADING, 0);
    if (is_drawn)
        kernels()->random->gaussian(matrices, NULL, count * values, (float)M_SQRT1_2, &stream,
                                    first * values);
    for (uint64_t sample = first; sample < first + count; sample++, matrices += values) {
        if (is_drawn) {
            shape_gaussian(channel, matrices);
        } else if (channel->kind == CHANNEL_SEQUENCE) {
            /* Samples that fill no whole pass must not all come from its start. */
            const size_t frames = channel->given->count;
            const uint64_t frame =
                sample < total - total % frames ? sample : channel_random_frame(channel, sample);
            memcpy(matrices, channel->given->values + frame % frames * values, values * sizeof *matrices);
        } else {
            memcpy(matrices, channel->matrix, values * sizeof *matrices);
        }
    }
}

void channel_replace_matrix(pskh_channel *channel, const float *matrix)
{
    memcpy(channel->matrix, matrix, channel_values(channel) * sizeof *matrix);
}

const float *channel_current_matrix(const pskh_channel *channel)
{
    return channel->matrix;
}
