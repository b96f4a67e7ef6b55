/* What can be set on a channel once it exists. */
#include "channel/state.h"
#include "core/hash.h"
#include "core/memory.h"
#include "core/sized.h"

#include <math.h>
#include <string.h>

/* Room for correlations that were written down with four or five decimals. */
static const double correlation_tolerance = 1e-4;

pskh_status pskh_channel_set_n0(pskh_channel *channel, double n0)
{
    REQUIRE_POINTER(channel);
    TRY(check_real("n0", n0, 0, 1e30));
    channel->sigma = (float)sqrt(n0 / 2);
    return PSKH_OK;
}

static pskh_status require_scatter(const pskh_channel *channel, const char *setting)
{
    REQUIRE_POINTER(channel);
    if (channel->scatter == 0)
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "channel is %s; %s needs rayleigh, rician or multipath",
                      channel_name(channel->kind), setting);
    return PSKH_OK;
}

static pskh_status check_correlation(const char *name, const float *matrix, size_t side)
{
    TRY(check_finite(name, matrix, 2 * side * side));
    for (size_t i = 0; i < side; i++) {
        const double complex diagonal = load_pair(matrix, i * side + i);
        if (cabs(diagonal - 1) > correlation_tolerance)
            return REFUSE(PSKH_ERROR_ARGUMENT, "%s[%zu][%zu] is %g%+gj; the diagonal must be 1", name, i, i,
                          creal(diagonal), cimag(diagonal));
        for (size_t j = 0; j < i; j++)
            if (cabs(load_pair(matrix, i * side + j) - conj(load_pair(matrix, j * side + i))) >
                correlation_tolerance)
                return REFUSE(PSKH_ERROR_ARGUMENT,
                              "%s[%zu][%zu] is not the conjugate of [%zu][%zu]; it must be Hermitian", name,
                              i, j, j, i);
    }
    return PSKH_OK;
}

/* The Hermitian square root Σ √λ·u·uᴴ, over the eigenvectors u. Unlike a Cholesky factor, it exists for full
 * correlation too. */
static pskh_status find_root(double complex **root, float **copy, uint64_t *hash, const char *name,
                             const float *matrix, uint32_t side)
{
    const size_t entries = (size_t)side * side;
    *hash = hash_bytes(hash_bytes(*hash, name, 1), matrix, matrix ? 2 * entries * sizeof *matrix : 0);
    if (!matrix)
        return PSKH_OK;
    TRY(check_correlation(name, matrix, side));
    TRY(ALLOCATE(*copy, 2 * entries));
    memcpy(*copy, matrix, 2 * entries * sizeof *matrix);
    TRY(ALLOCATE(*root, entries));
    SCOPED double complex *vectors = NULL;
    TRY(ALLOCATE(vectors, entries + side));
    load_vector(vectors, matrix, entries);
    double values[MAX_SIDE];
    TRY(diagonalize(vectors, values, side));
    if (values[0] < -correlation_tolerance * side)
        return REFUSE(PSKH_ERROR_ARGUMENT, "%s has the eigenvalue %g; it must be positive semidefinite", name,
                      values[0]);
    for (size_t k = 0; k < side; k++) {
        const double complex *vector = vectors + k * side;
        for (size_t i = 0; i < side; i++)
            for (size_t j = 0; j < side; j++)
                (*root)[i * side + j] += sqrt(fmax(values[k], 0)) * vector[i] * conj(vector[j]);
    }
    return PSKH_OK;
}

pskh_status pskh_channel_set_correlation(pskh_channel *channel, const float *tx_correlation,
                                         const float *rx_correlation)
{
    TRY(require_scatter(channel, "correlation"));
    SCOPED double complex *tx_root = NULL;
    SCOPED double complex *rx_root = NULL;
    SCOPED float *tx_copy = NULL;
    SCOPED float *rx_copy = NULL;
    uint64_t hash = HASH_START;
    TRY(find_root(&tx_root, &tx_copy, &hash, "tx_correlation", tx_correlation, channel->tx));
    TRY(find_root(&rx_root, &rx_copy, &hash, "rx_correlation", rx_correlation, channel->rx));
    HAND_OVER(*PART(channel, tx_root), tx_root);
    HAND_OVER(*PART(channel, rx_root), rx_root);
    HAND_OVER(*PART(channel, tx_correlation), tx_copy);
    HAND_OVER(*PART(channel, rx_correlation), rx_copy);
    channel->correlation_hash = hash;
    channel_start(channel, channel->frame);
    return PSKH_OK;
}

static pskh_status check_one_way_to_vary(double doppler, uint32_t hold)
{
    if (doppler > 0 && hold > 0)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "doppler is %g and hold is %u; H either drifts or is held, so leave out one", doppler,
                      hold);
    return PSKH_OK;
}

pskh_status pskh_channel_set_doppler(pskh_channel *channel, double doppler)
{
    TRY(require_scatter(channel, "doppler"));
    TRY(check_real("doppler", doppler, 0, 0.5));
    TRY(check_one_way_to_vary(doppler, channel->hold));
    if (doppler > 0 && !channel->doppler.amplitudes)
        TRY(ALLOCATE_PART(channel, doppler.amplitudes, doppler_floats(channel->doppler.values)));
    if (doppler > 0 && channel_has_paths(channel) && !channel->nodes)
        TRY(ALLOCATE_PART(channel, nodes, 2 * channel_values(channel)));
    channel->doppler.shift = doppler;
    channel->doppler.spacing = doppler > 0 && channel_has_paths(channel) ? channel_coherence(channel) : 1;
    channel_start(channel, channel->frame);
    return PSKH_OK;
}

pskh_status pskh_channel_set_hold(pskh_channel *channel, uint32_t symbols)
{
    REQUIRE_POINTER(channel);
    if (channel->kind == CHANNEL_MULTIPATH && symbols > 0)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "channel is multipath, whose echoes would mix the draws of a held H; use doppler");
    if (channel->kind != CHANNEL_SEQUENCE && channel->kind != CHANNEL_PATHS && channel->scatter == 0)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "channel is %s; hold needs a sequence, rayleigh or rician, or paths of your own",
                      channel_name(channel->kind));
    TRY(check_one_way_to_vary(channel->doppler.shift, symbols));
    channel->hold = symbols;
    channel_start(channel, channel->frame);
    return PSKH_OK;
}

pskh_status channel_retime(pskh_channel *channel, uint32_t samples_per_symbol, const pskh_offsets *offsets)
{
    SCOPED delay_line *line = NULL;
    SCOPED offset_stage *stage = NULL;
    if (channel_has_paths(channel)) {
        const delay_line plan = {channel->tx, channel->rx, channel->paths,
                                 .samples_per_symbol = samples_per_symbol};
        const double *delays = channel->kind == CHANNEL_PATHS ? channel->given->delays : channel->delays;
        TRY(delay_line_create(&line, plan, delays, (size_t)channel_pass_frames(channel) * channel->paths));
        delay_line_tune(line, channel->delays);
    }
    if (offsets)
        TRY(offset_stage_create(&stage, offsets, channel->rx, samples_per_symbol));
    HAND_OVER(*PART(channel, line), line);
    HAND_OVER(*PART(channel, offsets), stage);
    channel->samples_per_symbol = samples_per_symbol;
    channel_start(channel, channel->frame);
    return PSKH_OK;
}

pskh_status pskh_channel_set_samples_per_symbol(pskh_channel *channel, uint32_t samples_per_symbol)
{
    REQUIRE_POINTER(channel);
    TRY(check_integer("samples_per_symbol", samples_per_symbol, 1, 1024));
    return channel_retime(channel, samples_per_symbol, channel_wanted_offsets(channel));
}

pskh_status pskh_channel_set_offsets(pskh_channel *channel, const pskh_offsets *offsets)
{
    REQUIRE_POINTER(channel);
    if (!offsets)
        return channel_retime(channel, channel->samples_per_symbol, NULL);
    pskh_offsets ours;
    TRY(sized_check("offsets", offsets, FIRST_OFFSETS_SIZE));
    sized_read(&ours, sizeof ours, offsets);
    TRY(check_real("delay", ours.delay, 0, 1e5));
    TRY(check_real("carrier", ours.carrier, -0.5, 0.5));
    TRY(check_real("phase", ours.phase, -2 * M_PI, 2 * M_PI));
    TRY(check_real("clock_ppm", ours.clock_ppm, -1e4, 1e4));
    TRY(check_real("phase_noise", ours.phase_noise, 0, 1));
    TRY(check_real("dc_real", ours.dc_real, -1e9, 1e9));
    TRY(check_real("dc_imaginary", ours.dc_imaginary, -1e9, 1e9));
    return channel_retime(channel, channel->samples_per_symbol, &ours);
}

uint32_t pskh_channel_tx(const pskh_channel *channel)
{
    return channel ? channel->tx : 0;
}

uint32_t pskh_channel_rx(const pskh_channel *channel)
{
    return channel ? channel->rx : 0;
}
