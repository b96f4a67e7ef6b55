#include "simulation/link/burst_csi.h"

#include "channel/channel.h"
#include "core/memory.h"
#include "kernels/kernels.h"
#include "modulator/model.h"
#include "receiver/estimator.h"
#include "receiver/path_estimator.h"
#include "receiver/sync/synchronizer.h"

#include <math.h>
#include <string.h>

enum {
    SHORTEST_HOLD = 4 /* each takes a whole window */
};

struct burst_csi {
    const float *gains; /* the transmitter's, or NULL */
    const pskh_channel *truth;
    double n0;
    size_t width; /* the floats of a received sample */

    pskh_synchronizer *synchronizer; /* or NULL */
    float *gathered;                 /* without one */

    path_fit *fit; /* with an estimator */
    fitted_channel fitted;

    /* With neither, or for held paths: the true channel, at one sample for each symbol. */
    pskh_channel *replay;
    path_set told;

    /* For a further estimate at each step of held paths. */
    pskh_channel *frozen; /* or NULL: the true channel, without noise and without steps */
    float *sent_pilots;
    size_t sent_count;
    float *received_pilots;
};

static pskh_status prepare_replay(burst_csi *csi)
{
    TRY(pskh_channel_clone(PART(csi, replay), csi->truth));
    TRY(pskh_channel_set_samples_per_symbol(csi->replay, 1));
    csi->told.count = pskh_channel_path_count(csi->truth);
    TRY(ALLOCATE_PART(csi, told.delays, csi->told.count));
    return ALLOCATE_PART(csi, told.matrices, csi->told.count * csi->width * pskh_channel_tx(csi->truth));
}

static pskh_status prepare_estimates(burst_csi *csi, const link_settings *settings)
{
    TRY(estimator_create_fit(PART(csi, fit), settings->estimator, pskh_channel_rx(csi->truth)));
    if (!channel_steps_within(csi->truth,
                              settings->frame_length + modulator_model(settings->modulator)->tail))
        return PSKH_OK;
    const size_t sent =
        pskh_modulator_output_size(settings->modulator, pskh_estimator_pilots(settings->estimator));
    TRY(ALLOCATE_PART(csi, sent_pilots, 2 * sent * pskh_channel_tx(csi->truth)));
    TRY(ALLOCATE_PART(csi, received_pilots, channel_most_samples(csi->truth, sent) * csi->width));
    TRY(pskh_channel_clone(PART(csi, frozen), csi->truth));
    TRY(pskh_channel_set_n0(csi->frozen, 0));
    TRY(pskh_channel_set_hold(csi->frozen, 0));
    return prepare_replay(csi);
}

pskh_status burst_csi_create(burst_csi **csi, const link_settings *settings, const signal_format *format,
                             const pskh_channel *truth, double n0, burst_traits *traits)
{
    TRY(ALLOCATE(*csi, 1));
    burst_csi *self = *csi;
    const uint32_t rx = pskh_channel_rx(truth);
    *self = (burst_csi){.gains = format->gains, .truth = truth, .n0 = n0, .width = 2 * (size_t)rx};
    if (settings->synchronizes) {
        TRY(synchronizer_create(PART(self, synchronizer), settings->modulator, rx, settings->frame_length,
                                &settings->sync));
        *traits = (burst_traits){.layout = synchronizer_layout(self->synchronizer),
                                 .max_delay = sync_longest_delay(&settings->sync)};
        return PSKH_OK;
    }
    const size_t symbols = size_max(settings->frame_length, pskh_estimator_pilots(settings->estimator));
    const size_t samples =
        channel_most_samples(truth, pskh_modulator_output_size(settings->modulator, symbols));
    TRY(ALLOCATE_PART(self, gathered, samples * self->width));
    TRY(settings->estimator ? prepare_estimates(self, settings) : prepare_replay(self));
    const uint32_t coherence = self->replay ? channel_coherence(truth) : 0;
    *traits = (burst_traits){
        .max_delay = self->fit ? estimator_max_delay(settings->estimator) : channel_longest_delay(truth),
        .hold = coherence > 0 && coherence < SHORTEST_HOLD ? SHORTEST_HOLD : coherence,
        .distortion = self->fit ? 0 : distortion_per_antenna(format, pskh_channel_tx(truth)),
    };
    return PSKH_OK;
}

/* The first burst that is found counts, be it the right one or not. */
static pskh_status synchronize(burst_csi *csi, const signal_chunk *received, sample_view *samples)
{
    if (received->place->first)
        TRY(pskh_synchronizer_reset(csi->synchronizer));
    if (samples->count > 0)
        return PSKH_OK;
    pskh_burst burst = {.size = sizeof burst};
    size_t consumed = 0;
    const pskh_status status =
        pskh_synchronizer_process(csi->synchronizer, received->vectors, received->count, &consumed, &burst);
    if (status != PSKH_ERROR_NOT_FINITE) /* which only noise beyond all reason brings */
        TRY(status);
    if (burst.count == 0 && received->place->last)
        TRY(pskh_synchronizer_flush(csi->synchronizer, &burst));
    samples->rows = burst.samples;
    samples->count = burst.count;
    return PSKH_OK;
}

static void keep_sent_pilots(burst_csi *csi, const signal_chunk *pilots)
{
    const size_t width = 2 * (size_t)pskh_channel_tx(csi->truth);
    if (pilots->place->first)
        csi->sent_count = 0;
    memcpy(csi->sent_pilots + csi->sent_count * width, pilots->sent,
           pilots->sent_count * width * sizeof(float));
    csi->sent_count += pilots->sent_count;
}

pskh_status burst_csi_take(burst_csi *csi, const signal_chunk *received, sample_view *samples)
{
    if (received->place->first)
        *samples = (sample_view){.rows = csi->gathered, .width = csi->width};
    if (csi->synchronizer)
        return synchronize(csi, received, samples);
    memcpy(csi->gathered + samples->count * samples->width, received->vectors,
           received->count * samples->width * sizeof(float));
    samples->count += received->count;
    if (received->place->pilots && csi->frozen)
        keep_sent_pilots(csi, received);
    else if (received->place->pilots && received->place->last)
        fit_paths(csi->fit, samples, 0, 0, false, &csi->fitted);
    return PSKH_OK;
}

/* The true channel as it is at a symbol of the frame. */
static const pskh_channel *channel_at(burst_csi *csi, int64_t symbol)
{
    static const random_stream no_noise;
    if (!channel_varies(csi->truth))
        return csi->truth;
    if (channel_frame(csi->replay) != channel_frame(csi->truth))
        channel_start(csi->replay, channel_frame(csi->truth));
    channel_start_burst(csi->replay, &no_noise, -symbol);
    return csi->replay;
}

/* The transmitter would send the same burst again, so only the channel's part is repeated. */
static void train_again(burst_csi *csi, int64_t symbol)
{
    const uint64_t frame = channel_frame(csi->truth);
    const uint64_t step = symbol > 0 ? (uint64_t)symbol / channel_coherence(csi->truth) : 0;
    const random_stream noise = random_open(channel_seed(csi->truth), RANDOM_PILOT_NOISE, frame);
    channel_start(csi->frozen, frame);
    channel_replace_matrix(csi->frozen, channel_current_matrix(channel_at(csi, symbol)));
    sample_view pilots = {.rows = csi->received_pilots, .width = csi->width};
    pilots.count = channel_send(csi->frozen, csi->received_pilots, csi->sent_pilots, csi->sent_count, true);
    const size_t values = pilots.count * pilots.width;
    kernels()->random->gaussian(csi->received_pilots, csi->received_pilots, values, (float)sqrt(csi->n0 / 2),
                                &noise, step * values);
    fit_paths(csi->fit, &pilots, 0, 0, false, &csi->fitted);
}

/* The true paths, times the transmitter's linear gains. */
static void tell_paths(burst_csi *csi, int64_t symbol)
{
    const pskh_channel *channel = channel_at(csi, symbol);
    pskh_channel_paths(channel, csi->told.matrices, csi->told.delays, csi->told.count);
    const size_t tx = pskh_channel_tx(channel), entries = csi->told.count * tx * pskh_channel_rx(channel);
    for (size_t i = 0; csi->gains && i < entries; i++)
        store_pair(csi->told.matrices, i, load_pair(csi->told.matrices, i) * load_pair(csi->gains, i % tx));
}

const path_set *burst_csi_paths(burst_csi *csi, int64_t symbol, double *n0)
{
    if (!csi->synchronizer && !csi->fit) {
        tell_paths(csi, symbol);
        *n0 = csi->n0;
        return &csi->told;
    }
    if (csi->frozen)
        train_again(csi, symbol);
    const fitted_channel *fitted = csi->synchronizer ? synchronizer_channel(csi->synchronizer) : &csi->fitted;
    *n0 = fitted->n0 * (1 + fitted->error);
    return &fitted->paths;
}
