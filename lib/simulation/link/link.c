#include "simulation/link/link.h"

#include "core/memory.h"
#include "simulation/link/receiver.h"
#include "simulation/link/transport.h"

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
    link_transport *transport;
    link_receiver *receiver;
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

pskh_status link_create(link_chain **link, const link_settings *settings, double n0,
                        const importance_sampler *sampler)
{
    TRY(ALLOCATE(*link, 1));
    link_chain *made = *link;
    made->settings = settings;
    const size_t chunk_length = choose_chunk_length(settings);
    TRY(source_create(PART(made, source), settings, chunk_length));
    TRY(transport_create(PART(made, transport), settings, chunk_length, n0, sampler));
    return receiver_create(PART(made, receiver), settings, transport_format(made->transport),
                           transport_channel(made->transport), n0);
}

pskh_status link_run_frame(link_chain *link, uint64_t frame, frame_outcome *outcome, link_poll poll,
                           void *context)
{
    if (link->settings->random_matrices)
        frame = channel_random_frame(link->settings->channel, frame);
    TRY(source_start(link->source, frame));
    *outcome = (frame_outcome){.weight = transport_start(link->transport, frame)};
    receiver_start(link->receiver);

    symbol_chunk symbols;
    while (source_next(link->source, &symbols)) {
        signal_chunk received;
        decision_chunk decisions;
        TRY(transport_send(link->transport, &symbols, &received));
        TRY(receiver_process(link->receiver, &received, &decisions));
        source_check(link->source, &decisions, &outcome->errors);
        if (!symbols.place->last)
            TRY(poll(context));
    }
    return PSKH_OK;
}
