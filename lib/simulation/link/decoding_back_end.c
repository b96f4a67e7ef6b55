/* A demapper and a decoder, for a link with a code. A frame is one code block. */
#include "core/memory.h"
#include "receiver/block_receiver.h"
#include "simulation/link/back_end.h"

typedef struct decoding_back_end {
    back_end base;
    block_receiver *receiver;
    size_t frame_length;
    size_t observation_size; /* in floats */
    size_t matrix_size;
} decoding_back_end;

static pskh_status take(back_end *base, const float *observations, size_t count, const float *matrices,
                        bool varying)
{
    const decoding_back_end *self = (decoding_back_end *)base;
    if (!varying)
        return block_receiver_take(self->receiver, observations, count, matrices);
    for (size_t k = 0; k < count; k++)
        TRY(block_receiver_take(self->receiver, observations + k * self->observation_size, 1,
                                matrices + k * self->matrix_size));
    return PSKH_OK;
}

static pskh_status give(back_end *base, bool last, decision_chunk *decisions)
{
    const decoding_back_end *self = (decoding_back_end *)base;
    received_block block = {0};
    if (last)
        TRY(block_receiver_decode(self->receiver, NULL, &block));
    *decisions = (decision_chunk){block.symbols, last ? self->frame_length : 0, .bits = block.bits};
    return PSKH_OK;
}

pskh_status decoding_back_end_create(back_end **created, const link_settings *settings,
                                     const signal_format *observations, double n0)
{
    const uint32_t rx = pskh_channel_rx(settings->channel), tx = pskh_channel_tx(settings->channel);
    decoding_back_end *self = NULL;
    TRY(ALLOCATE(self, 1));
    *self = (decoding_back_end){.base = {take, give},
                                .frame_length = settings->frame_length,
                                .observation_size = 2 * (size_t)rx * observations->period,
                                .matrix_size = 2 * (size_t)rx * tx};
    *created = &self->base;
    const block_settings parts = link_block_settings(
        settings, rx, n0, distortion_per_antenna(observations, tx) / observations->period);
    return block_receiver_create(PART(self, receiver), &parts);
}
