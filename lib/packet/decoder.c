#include "packet/decoder.h"

#include "link/receiver.h"
#include "modulator/modulator.h"
#include "packet/blocks.h"
#include "receiver/layout.h"
#include "receiver/sync/synchronizer.h"

#include <math.h>
#include <string.h>

/* It keeps a packet's SNR within ±120 dB, and so finite. */
static const double least_ratio = 1e-12;

struct burst_decoder {
    const link_settings *link;
    pskh_synchronizer *synchronizer;
    link_receiver *receiver;
    link_codec *header_codec, *payload_codec;
    link_tags tags;
    uint32_t rx;
    size_t header_end; /* in symbols from the burst's start */
    uint32_t *layout;  /* of the longest burst, with this one's header once that is known */
    uint8_t bytes[MAX_PAYLOAD_BYTES];
};

static uint32_t label_bits(const burst_decoder *self)
{
    return self->link->constellation->bits;
}

static size_t length_with(const burst_decoder *self, size_t payload_symbols)
{
    return sync_burst_length(&self->link->sync, header_shape(label_bits(self)).symbols + payload_symbols);
}

size_t symbols_for_header(const burst_decoder *decoder)
{
    return length_with(decoder, FEWEST_PAYLOAD_SYMBOLS);
}

size_t symbols_for_payload(const burst_decoder *decoder, const burst_header *header)
{
    return length_with(decoder, payload_shape(header, label_bits(decoder)).symbols);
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

pskh_synchronizer *decoder_synchronizer(const burst_decoder *decoder)
{
    return decoder->synchronizer;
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

/* Leaves the block in `bytes`, be it right or not. A header's strong code does without the weaker paths. */
static pskh_status decode_block(burst_decoder *self, link_codec *codec, block_shape shape, size_t length,
                                pskh_packet *packet)
{
    const bool is_payload = codec == self->payload_codec;
    const burst_layout layout = {self->layout, length};
    pskh_burst burst;
    synchronizer_recover(self->synchronizer, &layout, is_payload, &burst);
    const found_burst found = {{burst.samples, 0, burst.count, 2 * (size_t)self->rx},
                               layout,
                               synchronizer_channel(self->synchronizer),
                               .first = true,
                               .last = true};
    describe(self, &burst, found.channel, is_payload ? length : self->header_end, packet);
    codec_resize(codec, shape.k, shape.n);
    TRY(receiver_decode(self->receiver, &found, &(channel_teller){0}, codec, &(decisions){0}));
    descramble(self->bytes, codec->bits, shape);
    return PSKH_OK;
}

static void forget_header(const burst_decoder *self)
{
    memcpy(self->layout, synchronizer_layout(self->synchronizer), self->header_end * sizeof *self->layout);
}

/* A preamble without a header may have been none, or cut off, so a burst can follow at once. */
pskh_status decode_header(burst_decoder *decoder, burst_header *header, header_verdict *verdict,
                          pskh_packet *packet)
{
    forget_header(decoder);
    TRY(decode_block(decoder, decoder->header_codec, header_shape(label_bits(decoder)),
                     symbols_for_header(decoder), packet));
    *verdict = header_read(header, decoder->bytes, decoder->tags);
    if (*verdict == HEADER_GOOD)
        return PSKH_OK;
    packet->outcome = *verdict == HEADER_UNREADABLE ? PSKH_OUTCOME_UNREADABLE : PSKH_OUTCOME_FOREIGN;
    synchronizer_pass(decoder->synchronizer, decoder->link->sync.preamble);
    return PSKH_OK;
}

/* A radio that drops samples shortens a burst, so the next may begin within a damaged one. */
pskh_status decode_payload(burst_decoder *decoder, const burst_header *header, pskh_packet *packet)
{
    const block_shape shape = payload_shape(header, label_bits(decoder));
    const size_t length = symbols_for_payload(decoder, header);
    forget_header(decoder);
    header_write(decoder->bytes, header);
    link_codec *known = decoder->header_codec;
    TRY(block_encode(known, decoder->bytes, header_shape(label_bits(decoder))));
    layout_scatter((burst_layout){decoder->layout, length}, decoder->layout, known->mapped, known->symbols,
                   sizeof *known->mapped);
    TRY(decode_block(decoder, decoder->payload_codec, shape, length, packet));

    burst_payload payload;
    const bool is_good = payload_read(&payload, decoder->bytes, header);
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
    synchronizer_pass(decoder->synchronizer, is_good ? length : decoder->header_end);
    return PSKH_OK;
}
