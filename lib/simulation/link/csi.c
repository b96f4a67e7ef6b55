#include "simulation/link/csi.h"

#include "channel/channel.h"
#include "core/matrix.h"
#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

struct link_csi {
    uint32_t tx;
    uint32_t rx;
    const float *current; /* `matrix`, or the true channel's own */
    float *matrix;

    /* For an estimate. */
    const pskh_estimator *estimator;
    double n0; /* with the transmitter's distortion, as it arrives on average */
    uint32_t vectors_per_observation;
    float *pilots;        /* the received burst */
    size_t pilot_vectors; /* of it so far */

    /* For perfect CSI. */
    const pskh_channel *truth;
    const float *gains;
    /* The true channel is a chunk ahead of the detector. If its H changes within a frame, this copy replays
     * it at one sample for each observation. */
    pskh_channel *replay;
    int64_t origin; /* the observation in which the first data symbol is strongest */
};

pskh_status csi_create(link_csi **csi, const link_settings *settings, const signal_format *observations,
                       const pskh_channel *truth, double n0)
{
    TRY(ALLOCATE(*csi, 1));
    link_csi *made = *csi;
    *made = (link_csi){
        .tx = pskh_channel_tx(truth),
        .rx = pskh_channel_rx(truth),
        .estimator = settings->estimator,
        .n0 = n0 + observations->distortion / observations->period * channel_entry_power(truth),
        .vectors_per_observation = observations->period,
        .truth = truth,
        .gains = observations->gains,
        .origin = observations->origin / observations->period,
    };
    if (made->estimator) {
        const size_t burst =
            pskh_estimator_pilots(made->estimator) + pskh_modulator_overhead(settings->modulator);
        TRY(ALLOCATE(made->pilots, 2 * burst * observations->period * made->rx));
    } else if (channel_varies(truth) && !observations->with_matrices) {
        TRY(pskh_channel_clone(&made->replay, truth));
        TRY(pskh_channel_set_samples_per_symbol(made->replay, 1));
    }
    TRY(ALLOCATE(made->matrix, 2 * (size_t)made->rx * made->tx));
    made->current =
        made->estimator || made->replay || made->gains ? made->matrix : channel_current_matrix(truth);
    return PSKH_OK;
}

void csi_destroy(link_csi *csi)
{
    if (!csi)
        return;
    pskh_channel_destroy(csi->replay);
    free(csi->pilots);
    free(csi->matrix);
    free(csi);
}

static void copy_matrix(link_csi *csi, const pskh_channel *channel)
{
    const size_t entries = (size_t)csi->rx * csi->tx;
    memcpy(csi->matrix, channel_current_matrix(channel), 2 * entries * sizeof(float));
    for (size_t i = 0; csi->gains && i < entries; i++)
        store_pair(csi->matrix, i, load_pair(csi->matrix, i) * load_pair(csi->gains, i % csi->tx));
}

void csi_start(link_csi *csi)
{
    static const random_stream no_noise;
    if (csi->estimator) {
        csi->pilot_vectors = 0;
    } else if (csi->replay) {
        channel_start(csi->replay, channel_frame(csi->truth));
        channel_start_burst(csi->replay, &no_noise, csi->origin);
    } else if (csi->gains) {
        copy_matrix(csi, csi->truth);
    }
}

pskh_status csi_train(link_csi *csi, const signal_chunk *pilots)
{
    const size_t width = 2 * (size_t)csi->rx;
    memcpy(csi->pilots + csi->pilot_vectors * width, pilots->vectors, pilots->count * width * sizeof(float));
    csi->pilot_vectors += pilots->count;
    if (!pilots->place->last)
        return PSKH_OK;
    return pskh_estimator_estimate(csi->estimator, csi->pilots,
                                   csi->pilot_vectors / csi->vectors_per_observation, csi->rx, csi->n0,
                                   csi->matrix, (size_t)csi->rx * csi->tx, NULL);
}

const float *csi_next(link_csi *csi, size_t *count)
{
    if (csi->replay) {
        const uint64_t steady = channel_steady_samples(csi->replay);
        *count = steady < *count ? (size_t)steady : *count;
        copy_matrix(csi, csi->replay);
        channel_advance(csi->replay, *count);
    }
    return csi->current;
}
