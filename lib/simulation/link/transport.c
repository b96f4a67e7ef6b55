#include "simulation/link/transport.h"

#include "core/memory.h"
#include "simulation/link/transmitter.h"

struct link_transport {
    transmitter *transmitter;
    signal_format format; /* of the received signal */
    pskh_channel *channel;
    const importance_sampler *sampler;
    float *sampler_scratch;
    /* Apart, so that the data meet the same noise with and without pilots. */
    random_stream data_noise;
    random_stream pilot_noise;
    float *received;
    float *matrices; /* or NULL */
};

static pskh_status (*const create_transmitter[])(transmitter **, const link_settings *, size_t) = {
    [TRANSPORT_MODEL] = model_transmitter_create,
    [TRANSPORT_WAVEFORM] = waveform_transmitter_create,
    [TRANSPORT_FILTERED] = filtered_transmitter_create,
};

pskh_status transport_create(link_transport **transport, const link_settings *settings, size_t chunk_length,
                             double n0, const importance_sampler *sampler)
{
    TRY(ALLOCATE(*transport, 1));
    link_transport *made = *transport;
    TRY(create_transmitter[link_transport_kind(settings)](PART(made, transmitter), settings, chunk_length));
    made->format = made->transmitter->format;
    signal_format *format = &made->format;

    TRY(pskh_channel_clone(PART(made, channel), settings->channel));
    TRY(pskh_channel_set_n0(made->channel, n0));
    TRY(pskh_channel_set_samples_per_symbol(made->channel, format->period));
    made->data_noise = random_open(channel_seed(made->channel), RANDOM_NOISE, 0);
    made->pilot_noise = random_open(channel_seed(made->channel), RANDOM_PILOT_NOISE, 0);
    format->capacity = channel_most_samples(made->channel, format->capacity);
    format->with_matrices = link_transport_kind(settings) == TRANSPORT_MODEL && !settings->estimator &&
                            channel_tells_matrices(made->channel);
    if (format->with_matrices)
        TRY(ALLOCATE_PART(made, matrices,
                          format->capacity / format->period * 2 * pskh_channel_rx(made->channel) *
                              pskh_channel_tx(made->channel)));
    made->sampler = sampler;
    if (sampler)
        TRY(ALLOCATE_PART(made, sampler_scratch, importance_scratch_size(sampler)));
    return ALLOCATE_PART(made, received, 2 * format->capacity * pskh_channel_rx(made->channel));
}

const signal_format *transport_format(const link_transport *transport)
{
    return &transport->format;
}

const pskh_channel *transport_channel(const link_transport *transport)
{
    return transport->channel;
}

double transport_start(link_transport *transport, uint64_t frame)
{
    channel_start(transport->channel, frame);
    return transport->sampler
               ? importance_bias(transport->sampler, transport->channel, transport->sampler_scratch)
               : 1;
}

pskh_status transport_send(link_transport *transport, const symbol_chunk *chunk, signal_chunk *received)
{
    const signal_format *format = transport_format(transport);
    if (chunk->place->first)
        channel_start_burst(transport->channel,
                            chunk->place->pilots ? &transport->pilot_noise : &transport->data_noise,
                            format->origin + (int64_t)chunk->place->ahead * format->period);
    signal_chunk sent;
    TRY(transport->transmitter->send(transport->transmitter, chunk, &sent));
    size_t count = sent.count;
    if (transport->matrices)
        channel_apply(transport->channel, transport->received, sent.vectors, count, transport->matrices);
    else
        count =
            channel_send(transport->channel, transport->received, sent.vectors, count, chunk->place->last);
    *received = (signal_chunk){transport->received, count,        chunk->place,
                               transport->matrices, sent.vectors, sent.count};
    return PSKH_OK;
}
