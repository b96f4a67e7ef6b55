/* The matrix of a frame, or of one symbol in it. */
#include "channel/state.h"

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

static void draw_gaussian(pskh_channel *channel, int64_t symbol)
{
    const size_t values = 2 * channel_entries(channel);
    if (channel->doppler.shift > 0)
        doppler_sample(&channel->doppler, channel->matrix, &channel->fading, symbol);
    else
        kernels()->random->gaussian(channel->matrix, NULL, values, (float)M_SQRT1_2, &channel->fading,
                                    steps_before(channel, symbol) * round_up(values, RANDOM_BLOCK));
}

static void draw_scattered(pskh_channel *channel, int64_t symbol)
{
    float *matrix = channel->matrix;
    draw_gaussian(channel, symbol);
    correlate(matrix, channel->rx_root, channel->rx, channel->tx, channel->tx, 1, false);
    correlate(matrix, channel->tx_root, channel->tx, 1, channel->rx, channel->tx, true);
    for (size_t i = 0; channel->given && i < 2 * channel_entries(channel); i++)
        matrix[i] = channel->given->values[i] + (float)channel->scatter * matrix[i];
}

/* Frame f starts at matrix f mod count. */
static void play_given(pskh_channel *channel, int64_t symbol)
{
    const matrix_list *given = channel->given;
    const size_t index = (channel->frame % given->count + steps_before(channel, symbol)) % given->count;
    const size_t values = 2 * channel_entries(channel);
    memcpy(channel->matrix, given->values + index * values, values * sizeof(float));
}

bool channel_is_constant(const pskh_channel *channel)
{
    return channel->kind == CHANNEL_AWGN || channel->kind == CHANNEL_FIXED;
}

uint32_t channel_pass_frames(const pskh_channel *channel)
{
    return channel->kind == CHANNEL_SEQUENCE ? (uint32_t)channel->given->count : 1;
}

bool channel_redraws(const pskh_channel *channel)
{
    return channel->scatter > 0 && channel->hold > 0;
}

bool channel_steps_within(const pskh_channel *channel, uint32_t symbols)
{
    return (channel_pass_frames(channel) > 1 || channel_redraws(channel)) && channel->hold > 0 &&
           channel->hold < symbols;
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
        draw_gaussian(channel, symbol);
        orthonormalize(channel->matrix, channel->rx, channel->tx);
        break;
    case CHANNEL_RAYLEIGH:
    case CHANNEL_RICIAN:
        draw_scattered(channel, symbol);
        break;
    case CHANNEL_FIXED:
    case CHANNEL_SEQUENCE:
        play_given(channel, symbol);
        break;
    }
}

void channel_replace_matrix(pskh_channel *channel, const float *matrix)
{
    memcpy(channel->matrix, matrix, 2 * channel_entries(channel) * sizeof *matrix);
}

const float *channel_current_matrix(const pskh_channel *channel)
{
    return channel->matrix;
}
