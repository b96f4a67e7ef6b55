#include "simulation/link/link.h"

#include "core/memory.h"
#include "simulation/link/burst_receiver.h"
#include "simulation/link/flat_receiver.h"
#include "simulation/link/transmitter.h"

/* A frame goes through in chunks that stay in the cache, and that end soon enough to be cancelled. */
enum {
    LONGEST_CHUNK = 512,
    SHORTEST_CHUNK = 16,
    CHUNK_VALUES = 1 << 14,
    CHUNK_BRANCHES = 1 << 28,
};

struct link_chain {
    const link_settings *settings;
    link_source *source;
    link_transmitter *transmitter;
    flat_receiver *flat; /* one of these two is NULL */
    burst_receiver *burst;

    pskh_channel *channel;
    const importance_sampler *sampler;
    float *sampler_scratch;
    /* Apart, so that the data meet the same noise with and without pilots. */
    random_stream data_noise;
    random_stream pilot_noise;
    signal_format format; /* of the received signal */
    float *received;
    float *matrices; /* or NULL */
};

/* In symbols. */
static size_t choose_chunk_length(const link_settings *settings)
{
    const size_t period = link_transport_kind(settings) == TRANSPORT_MODEL
                              ? pskh_modulator_vectors_per_observation(settings->modulator)
                              : pskh_modulator_samples_per_symbol(settings->modulator);
    const size_t antennas = size_max(pskh_channel_tx(settings->channel), pskh_channel_rx(settings->channel));
    const size_t cached = CHUNK_VALUES / (period * antennas);
    const size_t prompt = (size_t)(CHUNK_BRANCHES / pskh_detector_branches_per_symbol(settings->detector));
    return size_max(size_min(size_min(cached, prompt), LONGEST_CHUNK), SHORTEST_CHUNK);
}

/* Adds the channel behind the transmitter, and what it does to the signal's format. */
static pskh_status add_channel(link_chain *link, double n0)
{
    const link_settings *settings = link->settings;
    const size_t rx = pskh_channel_rx(settings->channel), tx = pskh_channel_tx(settings->channel);
    signal_format *format = &link->format;
    TRY(pskh_channel_clone(PART(link, channel), settings->channel));
    TRY(pskh_channel_set_n0(link->channel, n0));
    TRY(pskh_channel_set_samples_per_symbol(link->channel, format->period));
    link->data_noise = random_open(channel_seed(link->channel), RANDOM_NOISE, 0);
    link->pilot_noise = random_open(channel_seed(link->channel), RANDOM_PILOT_NOISE, 0);
    format->capacity = channel_most_samples(link->channel, format->capacity);
    format->with_matrices = link_transport_kind(settings) == TRANSPORT_MODEL && !settings->estimator &&
                            channel_tells_matrices(link->channel);
    if (format->with_matrices)
        TRY(ALLOCATE_PART(link, matrices, format->capacity / format->period * 2 * rx * tx));
    if (link->sampler)
        TRY(ALLOCATE_PART(link, sampler_scratch, importance_scratch_size(link->sampler)));
    return ALLOCATE_PART(link, received, 2 * format->capacity * rx);
}

pskh_status link_create(link_chain **link, const link_settings *settings, double n0,
                        const importance_sampler *sampler)
{
    TRY(ALLOCATE(*link, 1));
    link_chain *made = *link;
    *made = (link_chain){.settings = settings, .sampler = sampler};
    const size_t chunk_length = choose_chunk_length(settings);
    TRY(source_create(PART(made, source), settings, chunk_length));
    TRY(transmitter_create(PART(made, transmitter), settings, link_transport_kind(settings), chunk_length,
                           &made->format));
    TRY(add_channel(made, n0));
    return link_equalizes(settings)
               ? burst_receiver_create(PART(made, burst), settings, &made->format, made->channel, n0)
               : flat_receiver_create(PART(made, flat), settings, made->format, made->channel, n0);
}

static signal_chunk pass_channel(link_chain *link, const signal_chunk *sent)
{
    const chunk_place *place = sent->place;
    if (place->first)
        channel_start_burst(link->channel, place->pilots ? &link->pilot_noise : &link->data_noise,
                            link->format.origin + (int64_t)place->ahead * link->format.period);
    size_t count = sent->count;
    if (link->matrices)
        channel_apply(link->channel, link->received, sent->vectors, count, link->matrices);
    else
        count = channel_send(link->channel, link->received, sent->vectors, count, place->last);
    return (signal_chunk){link->received, count, place, link->matrices, sent->vectors, sent->count};
}

pskh_status link_run_frame(link_chain *link, uint64_t frame, frame_outcome *outcome, link_poll poll,
                           void *context)
{
    if (link->settings->random_matrices)
        frame = channel_random_frame(link->settings->channel, frame);
    TRY(source_start(link->source, frame));
    channel_start(link->channel, frame);
    *outcome = (frame_outcome){
        .weight = link->sampler ? importance_bias(link->sampler, link->channel, link->sampler_scratch) : 1};

    symbol_chunk symbols;
    while (source_next(link->source, &symbols)) {
        signal_chunk sent;
        decision_chunk decisions = {0};
        TRY(transmitter_send(link->transmitter, &symbols, &sent));
        signal_chunk received = pass_channel(link, &sent);
        TRY(link->flat ? flat_receiver_process(link->flat, &received, &decisions)
                       : burst_receiver_process(link->burst, &received, &decisions));
        source_check(link->source, &decisions, &outcome->errors);
        if (!symbols.place->last)
            TRY(poll(context));
    }
    return PSKH_OK;
}
