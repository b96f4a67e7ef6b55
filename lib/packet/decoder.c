#include "packet/decoder.h"

#include "modulator/modulator.h"
#include "packet/blocks.h"
#include "receiver/layout.h"
#include "receiver/sync/synchronizer.h"

#include <math.h>
#include <string.h>

/* It keeps a packet's SNR within ±120 dB, and so finite. */
static const double least_ratio = 1e-12;

static uint32_t label_bits(const burst_decoder *self)
{
    return self->link->constellation->bits;
}

static size_t length_with(const burst_decoder *self, size_t payload_symbols)
{
    return sync_burst_length(&self->link->sync, header_shape(label_bits(self)).symbols + payload_symbols);
}

size_t decoder_wanted_symbols(const burst_decoder *self)
{
    return length_with(self, self->has_header ? payload_shape(&self->header, label_bits(self)).symbols
                                              : FEWEST_PAYLOAD_SYMBOLS);
}

pskh_status burst_decoder_create(burst_decoder **decoder, const link_settings *link, uint32_t rx)
{
    TRY(ALLOCATE(*decoder, 1));
    burst_decoder *self = *decoder;
    TRY(clone_memory(PART(self, link), link));
    self->tags = tags_of(link->modulator);
    self->rx = rx;
    self->header_end = length_with(self, 0);
    TRY(synchronizer_create(PART(self, synchronizer), link->modulator, rx, link->frame_length, &link->sync));
    TRY(sync_layout_create(PART(self, layout), &link->sync, link->modulator, link->frame_length));
    TRY(block_codec_create(PART(self, header_codec), link));
    TRY(block_codec_create(PART(self, payload_codec), link));
    const receiver_plan plan = {rx, link->frame_length, .is_coded = true, .estimates = true,
                                .equalizes = true};
    return receiver_create(PART(self, receiver), link, plan, NULL);
}

static void describe(const burst_decoder *self, const pskh_burst *burst, const fitted_channel *channel,
                     size_t length, pskh_packet *packet)
{
    const modulation_scheme *scheme = modulator_scheme(self->link->modulator);
    const size_t samples = (length + 2 * (size_t)scheme_delay(scheme)) * scheme->samples_per_symbol;
    const double ratio =
        channel->energy > 0 ? channel->energy / fmax(channel->n0, least_ratio * channel->energy) : 0;
    *packet = (pskh_packet){
        .start = burst->start,
        .duration = (double)samples * (1 + 1e-6 * burst->clock_ppm),
        .carrier = burst->carrier,
        .clock_ppm = burst->clock_ppm,
        .snr_db = 10 * log10(fmax(ratio, least_ratio)),
        .n0 = burst->n0,
        .matrices = burst->matrices,
        .delays = burst->delays,
        .paths = burst->paths,
    };
}

/* Whether the checksum of the block in `bytes` holds. */
static bool is_intact(const burst_decoder *self)
{
    return self->has_header ? payload_read(&(burst_payload){0}, self->bytes, &self->header)
                            : header_read(&(burst_header){0}, self->bytes, self->tags) != HEADER_UNREADABLE;
}

/* Leaves the block in `bytes`, be it right or not. A header's strong code does without the weaker paths. */
static pskh_status decode_block(burst_decoder *self, link_codec *codec, block_shape shape,
                                pskh_packet *packet)
{
    const bool is_payload = self->has_header;
    const size_t length = decoder_wanted_symbols(self);
    const burst_layout layout = {self->layout, length, self->link->constellation->layer_count};
    pskh_burst burst;
    synchronizer_recover(self->synchronizer, &layout, is_payload, &burst);
    const found_burst found = {{burst.samples, 0, burst.count, 2 * (size_t)self->rx},
                               layout,
                               self->synchronizer,
                               .first = true,
                               .last = true};
    describe(self, &burst, synchronizer_channel(self->synchronizer), is_payload ? length : self->header_end,
             packet);
    codec_resize(codec, shape.k, shape.n);
    TRY(receiver_guess(self->receiver, &found, codec));
    if (codec->valid) {
        descramble(self->bytes, codec->bits, shape);
        if (is_intact(self))
            return PSKH_OK;
    }
    TRY(receiver_decode(self->receiver, &found, &(channel_teller){0}, codec, &(decisions){0}));
    descramble(self->bytes, codec->bits, shape);
    return PSKH_OK;
}

/* A preamble without a header may have been none, or cut off, so a burst can follow at once. */
static pskh_status decode_header(burst_decoder *self, pskh_packet *packet)
{
    TRY(decode_block(self, self->header_codec, header_shape(label_bits(self)), packet));
    self->verdict = header_read(&self->header, self->bytes, self->tags);
    if (self->verdict == HEADER_GOOD)
        return PSKH_OK;
    packet->outcome = self->verdict == HEADER_UNREADABLE ? PSKH_OUTCOME_UNREADABLE : PSKH_OUTCOME_FOREIGN;
    synchronizer_pass(self->synchronizer, self->link->sync.preamble);
    return PSKH_OK;
}

/* A radio that drops samples shortens a burst, so the next may begin within a damaged one. */
static pskh_status decode_payload(burst_decoder *self, pskh_packet *packet)
{
    const burst_header *header = &self->header;
    const size_t length = decoder_wanted_symbols(self);
    link_codec *known = self->header_codec;
    header_write(self->bytes, header);
    TRY(block_encode(known, self->bytes, header_shape(label_bits(self))));
    layout_scatter((burst_layout){self->layout, length, self->link->constellation->layer_count}, self->layout,
                   known->mapped, known->symbols, symbol_bytes(self->link->constellation));
    TRY(decode_block(self, self->payload_codec, payload_shape(header, label_bits(self)), packet));

    burst_payload payload;
    const bool is_good = payload_read(&payload, self->bytes, header);
    packet->outcome = is_good ? PSKH_OUTCOME_GOOD : PSKH_OUTCOME_DAMAGED;
    packet->sequence = header->sequence;
    packet->count = header->count;
    packet->code_rate = (double)header->rate / RATE_STEPS;
    if (is_good) {
        packet->total = payload.total;
        packet->message = payload.message;
        packet->offset = (uint64_t)header->sequence * payload.packet_size;
        packet->bytes = payload.bytes;
    }
    synchronizer_pass(self->synchronizer, is_good ? length : self->header_end);
    return PSKH_OK;
}

pskh_status decoder_step(burst_decoder *self, pskh_packet *packet)
{
    /* The layout forgets the last burst's header. */
    memcpy(self->layout, synchronizer_layout(self->synchronizer),
           self->header_end * symbol_bytes(self->link->constellation));
    TRY(self->has_header ? decode_payload(self, packet) : decode_header(self, packet));
    self->has_header = packet->outcome == PSKH_OUTCOME_NONE;
    return PSKH_OK;
}
