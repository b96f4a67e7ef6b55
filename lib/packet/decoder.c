#include "packet/decoder.h"

#include "coding/code.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "packet/blocks.h"
#include "receiver/block_receiver.h"
#include "receiver/equalizer/window.h"
#include "receiver/sync/synchronizer.h"

#include <math.h>
#include <string.h>

enum {
    DEMAPPINGS = 3
};

struct burst_decoder {
    pskh_synchronizer *synchronizer;
    const pskh_modulator *modulator;
    const signal_model *model;
    sync_settings sync;
    link_tags tags;
    uint32_t rx;
    size_t header_end; /* in symbols from the burst's start */
    uint32_t *layout;  /* of the longest burst, with this one's header once that is known */
    pskh_code *code;
    block_encoder *header_encoder;
    block_receiver *header_receiver, *payload_receiver;
    equalizer_window *window;
    float *observations;
    uint8_t bytes[MAX_PAYLOAD_BYTES];
};

/* What the equaliser works on in each round of demapping. */
typedef struct burst_view {
    const burst_decoder *decoder;
    block_receiver *receiver;
    sample_view samples;
    size_t length;
} burst_view;

static uint32_t label_bits(const burst_decoder *self)
{
    return self->model->constellation->bits;
}

static size_t length_with(const burst_decoder *self, size_t payload_symbols)
{
    return sync_burst_length(&self->sync, header_shape(label_bits(self)).symbols + payload_symbols);
}

size_t symbols_for_header(const burst_decoder *decoder)
{
    return length_with(decoder, FEWEST_PAYLOAD_SYMBOLS);
}

size_t symbols_for_payload(const burst_decoder *decoder, const burst_header *header)
{
    return length_with(decoder, payload_shape(header, label_bits(decoder)).symbols);
}

/* The equaliser gives as many values as there are transmit antennas, in noise of variance 1. */
static pskh_status create_receivers(burst_decoder *self, const pskh_detector *detector, size_t longest)
{
    block_settings settings = {
        .modulator = self->modulator,
        .detector = detector,
        .code = self->code,
        .interleaver = PSKH_INTERLEAVER_RANDOM,
        .demappings = DEMAPPINGS,
        .rx = self->model->constellation->antennas,
        .n0 = 1,
        .layout = self->layout,
        .burst_length = longest,
    };
    TRY(block_receiver_create(PART(self, payload_receiver), &settings));
    const block_shape header = header_shape(label_bits(self));
    code_resize(self->code, header.k, header.n);
    settings.burst_length = symbols_for_header(self);
    return block_receiver_create(PART(self, header_receiver), &settings);
}

pskh_status burst_decoder_create(burst_decoder **decoder, pskh_synchronizer *synchronizer, uint32_t rx)
{
    SCOPED burst_decoder *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->synchronizer = synchronizer;
    self->modulator = synchronizer_modulator(synchronizer);
    self->model = modulator_model(self->modulator);
    self->sync = *synchronizer_settings(synchronizer);
    self->tags = tags_of(self->modulator);
    self->rx = rx;
    self->header_end = length_with(self, 0);
    const size_t longest = pskh_synchronizer_burst_length(synchronizer);
    TRY(ALLOCATE_PART(self, layout, longest));
    TRY(pskh_synchronizer_layout(synchronizer, self->layout, longest));
    TRY(code_create_resizable(PART(self, code)));
    TRY(block_encoder_create(PART(self, header_encoder), label_bits(self)));
    TRY(equalizer_window_create(PART(self, window), self->modulator, rx, sync_longest_delay(&self->sync),
                                longest));
    TRY(ALLOCATE_PART(self, observations,
                      window_next_count(self->window, 0, INT32_MAX, 0) * signal_model_vectors(self->model) *
                          model_dimensions(self->model)));
    SCOPED pskh_detector *detector = NULL;
    TRY(pskh_detector_create_default(&detector, self->modulator));
    TRY(create_receivers(self, detector, longest));
    *decoder = self;
    self = NULL;
    return PSKH_OK;
}

static pskh_status equalize(void *context, const float *priors)
{
    const burst_view *view = context;
    const burst_decoder *self = view->decoder;
    const received_burst burst = {view->samples, (int64_t)view->length, priors, priors ? view->length : 0};
    const int64_t end = (int64_t)view->length + self->model->tail;
    float matrix[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];
    for (int64_t first = -(int64_t)self->model->lead; first < end;) {
        const size_t count = window_next_count(self->window, first, end, 0);
        window_equalize(self->window, &burst, first, count, self->observations, matrix);
        TRY(block_receiver_take(view->receiver, self->observations, count, matrix));
        first += (int64_t)count;
    }
    return PSKH_OK;
}

static void describe(const burst_decoder *self, const pskh_burst *burst, const fitted_channel *channel,
                     size_t length, pskh_packet *packet)
{
    const modulation_scheme *scheme = modulator_scheme(self->modulator);
    const size_t samples = (length + 2 * (size_t)scheme_delay(scheme)) * scheme->samples_per_symbol;
    const double ratio =
        channel->energy > 0 ? channel->energy / fmax(channel->n0, 1e-12 * channel->energy) : 0;
    *packet = (pskh_packet){
        .start = burst->start,
        .duration = (double)samples * (1 + 1e-6 * burst->clock_ppm),
        .carrier = burst->carrier,
        .clock_ppm = burst->clock_ppm,
        .snr_db = 10 * log10(fmax(ratio, 1e-12)),
        .n0 = burst->n0,
        .matrices = burst->matrices,
        .delays = burst->delays,
        .paths = burst->paths,
    };
}

/* Leaves the block in `bytes`, be it right or not. A header's strong code does without the weaker paths. */
static pskh_status decode_block(burst_decoder *self, block_receiver *receiver, block_shape shape,
                                size_t length, pskh_packet *packet)
{
    const bool is_payload = receiver == self->payload_receiver;
    pskh_burst burst;
    synchronizer_recover(self->synchronizer, &(burst_layout){self->layout, length}, is_payload, &burst);
    const fitted_channel *channel = synchronizer_channel(self->synchronizer);
    describe(self, &burst, channel, is_payload ? length : self->header_end, packet);
    window_set_paths(self->window, &channel->paths, channel->n0 * (1 + channel->error), 0);
    burst_view view = {self, receiver, {burst.samples, 0, burst.count, 2 * (size_t)self->rx}, length};
    received_block block;
    TRY(block_receiver_decode(receiver, &(block_observer){equalize, &view, paths_disperse(&channel->paths)},
                              &block));
    descramble(self->bytes, block.bits, shape);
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
    TRY(decode_block(decoder, decoder->header_receiver, header_shape(label_bits(decoder)),
                     symbols_for_header(decoder), packet));
    *verdict = header_read(header, decoder->bytes, decoder->tags);
    if (*verdict == HEADER_GOOD)
        return PSKH_OK;
    packet->outcome = *verdict == HEADER_UNREADABLE ? PSKH_OUTCOME_UNREADABLE : PSKH_OUTCOME_FOREIGN;
    synchronizer_pass(decoder->synchronizer, decoder->sync.preamble);
    return PSKH_OK;
}

/* A radio that drops samples shortens a burst, so the next may begin within a damaged one. */
pskh_status decode_payload(burst_decoder *decoder, const burst_header *header, pskh_packet *packet)
{
    const block_shape shape = payload_shape(header, label_bits(decoder));
    const size_t length = symbols_for_payload(decoder, header);
    forget_header(decoder);
    header_write(decoder->bytes, header);
    TRY(block_encode(decoder->header_encoder, decoder->code, decoder->layout, decoder->bytes,
                     header_shape(label_bits(decoder)), decoder->model->constellation));
    block_receiver_resize(decoder->payload_receiver, shape.k, shape.n, length);
    TRY(decode_block(decoder, decoder->payload_receiver, shape, length, packet));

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
