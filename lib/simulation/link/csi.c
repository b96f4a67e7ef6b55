#include "simulation/link/csi.h"

#include "channel/channel.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

struct link_csi {
    uint32_t tx;
    uint32_t rx;
    const float *current; /* `matrix`, or the true channel's own */
    float *matrix;

    const pskh_channel *truth;
    const float *gains;
    /* The true channel is a chunk ahead of the detector. If the receiver follows its H within a frame, this
     * copy replays it at one sample for each observation. */
    pskh_channel *replay;
    int64_t origin; /* the observation in which the first data symbol is strongest */

    /* For an estimate. */
    const pskh_estimator *estimator;
    double n0; /* with the transmitter's distortion, as it arrives on average */
    uint32_t vectors_per_observation;
    float *pilots;        /* the received burst */
    size_t pilot_vectors; /* of it so far */

    /* For a further estimate of each H that is held. */
    float *sent_pilots; /* or NULL */
    float sigma;
    uint64_t bursts; /* of pilots in this frame so far */
    bool is_stale;
};

static pskh_status prepare_estimates(link_csi *csi, const link_settings *settings, double *error)
{
    const size_t burst = pskh_estimator_pilots(csi->estimator) + pskh_modulator_overhead(settings->modulator);
    const size_t vectors = burst * csi->vectors_per_observation;
    TRY(pskh_estimator_mse(csi->estimator, csi->n0, error));
    *error /= csi->vectors_per_observation;
    if (channel_redraws(csi->truth) && link_transport_kind(settings) != TRANSPORT_WAVEFORM)
        TRY(ALLOCATE_PART(csi, sent_pilots, 2 * vectors * csi->tx));
    return ALLOCATE_PART(csi, pilots, 2 * vectors * csi->rx);
}

pskh_status csi_create(link_csi **csi, const link_settings *settings, const signal_format *observations,
                       const pskh_channel *truth, double n0, double *error)
{
    TRY(ALLOCATE(*csi, 1));
    link_csi *made = *csi;
    *made = (link_csi){
        .tx = pskh_channel_tx(truth),
        .rx = pskh_channel_rx(truth),
        .truth = truth,
        .gains = observations->gains,
        .origin = observations->origin / observations->period,
        .estimator = settings->estimator,
        .n0 = n0 + observations->reducer_distortion / observations->period * channel_entry_power(truth),
        .vectors_per_observation = observations->period,
        .sigma = (float)sqrt(n0 / 2),
    };
    if (made->estimator)
        TRY(prepare_estimates(made, settings, error));
    if (made->estimator ? made->sent_pilots != NULL : channel_varies(truth) && !observations->with_matrices) {
        TRY(pskh_channel_clone(PART(made, replay), truth));
        TRY(pskh_channel_set_samples_per_symbol(made->replay, 1));
    }
    TRY(ALLOCATE_PART(made, matrix, 2 * (size_t)made->rx * made->tx));
    made->current =
        made->estimator || made->replay || made->gains ? made->matrix : channel_current_matrix(truth);
    return PSKH_OK;
}

static void copy_matrix(link_csi *csi, const pskh_channel *channel)
{
    const size_t entries = (size_t)csi->rx * csi->tx;
    memcpy(csi->matrix, channel_current_matrix(channel), 2 * entries * sizeof(float));
    for (size_t i = 0; csi->gains && i < entries; i++)
        store_pair(csi->matrix, i, load_pair(csi->matrix, i) * load_pair(csi->gains, i % csi->tx));
}

static void start_frame(link_csi *csi)
{
    static const random_stream no_noise;
    csi->pilot_vectors = 0;
    csi->bursts = 0;
    if (csi->replay) {
        channel_start(csi->replay, channel_frame(csi->truth));
        channel_start_burst(csi->replay, &no_noise, csi->origin);
    } else if (csi->gains && !csi->estimator) {
        copy_matrix(csi, csi->truth);
    }
}

static pskh_status estimate(link_csi *csi)
{
    csi->bursts++;
    csi->is_stale = false;
    return pskh_estimator_estimate(csi->estimator, csi->pilots,
                                   csi->pilot_vectors / csi->vectors_per_observation, csi->rx, csi->n0,
                                   csi->matrix, (size_t)csi->rx * csi->tx, NULL);
}

static void append(float *burst, size_t before, const float *vectors, size_t count, size_t antennas)
{
    memcpy(burst + 2 * before * antennas, vectors, 2 * count * antennas * sizeof *burst);
}

pskh_status csi_take(link_csi *csi, const signal_chunk *observed)
{
    const chunk_place *place = observed->place;
    if (place->first && (place->pilots || !csi->estimator))
        start_frame(csi);
    if (!place->pilots)
        return PSKH_OK;
    append(csi->pilots, csi->pilot_vectors, observed->vectors, observed->count, csi->rx);
    if (csi->sent_pilots)
        append(csi->sent_pilots, csi->pilot_vectors, observed->sent, observed->count, csi->tx);
    csi->pilot_vectors += observed->count;
    return place->last ? estimate(csi) : PSKH_OK;
}

/* The transmitter would send the same burst again, so only the channel's part is repeated. */
static pskh_status train_again(link_csi *csi)
{
    const size_t values = 2 * csi->pilot_vectors * csi->rx;
    const random_stream noise =
        random_open(channel_seed(csi->replay), RANDOM_PILOT_NOISE, channel_frame(csi->replay));
    kernels()->signal->mix_rows(csi->pilots, csi->sent_pilots, csi->pilot_vectors,
                                channel_current_matrix(csi->replay), csi->rx, csi->tx);
    kernels()->random->gaussian(csi->pilots, csi->pilots, values, csi->sigma, &noise, csi->bursts * values);
    return estimate(csi);
}

pskh_status csi_next(link_csi *csi, const float **matrix, size_t *count)
{
    *matrix = csi->current;
    if (!csi->replay)
        return PSKH_OK;
    if (!csi->estimator)
        copy_matrix(csi, csi->replay);
    else if (csi->is_stale)
        TRY(train_again(csi));
    const uint64_t steady = channel_steady_samples(csi->replay);
    csi->is_stale = steady <= *count;
    *count = csi->is_stale ? (size_t)steady : *count;
    channel_advance(csi->replay, *count);
    return PSKH_OK;
}
