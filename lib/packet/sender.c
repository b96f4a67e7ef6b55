/* The sender's handle: it cuts a message into packets, and takes each through the stages to its samples. */
#include "core/system/system.h"
#include "link/handle.h"
#include "modulator/stream.h"
#include "packet/blocks.h"
#include "packet/rate_change.h"

#include <pskh/packet.h>

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct message_state {
    uint32_t number;
    bool is_numbered; /* by the caller: this message, or one that it counts on from */
    uint64_t length;  /* as announced, or 0 */
    uint64_t taken;   /* bytes */
    uint32_t sequence;
    uint32_t waiting; /* the bytes of that packet */
    uint8_t bytes[MAX_PACKET_BYTES];
} message_state;

struct pskh_sender {
    uint32_t rate; /* in steps */
    uint32_t packet_size;
    message_state message;

    link_tags tags;
    const link_settings *link;
    link_codec *header_codec, *payload_codec;
    uint32_t *symbols; /* of both blocks */
    link_transmitter *transmitter;
    rate_change *to_radio;
    float *waveform; /* ahead of that */
};

static size_t burst_samples(const pskh_sender *self, uint32_t count)
{
    const link_settings *link = self->link;
    const uint32_t bits = link->constellation->bits;
    const block_shape payload = payload_shape(&(burst_header){.rate = self->rate, .count = count}, bits);
    const size_t symbols = sync_burst_length(&link->sync, header_shape(bits).symbols + payload.symbols);
    return rate_change_length(self->to_radio, waveform_format(link->modulator, symbols).capacity);
}

/* A peak reducer's default EVM follows the rate. */
static pskh_status take_link(pskh_sender *self, link_settings wanted, uint32_t rate)
{
    SCOPED const link_settings *link = NULL;
    SCOPED link_transmitter *transmitter = NULL;
    wanted.outer_rate = (double)rate / RATE_STEPS;
    TRY(link_make(&link, &wanted));
    TRY(transmitter_create(&transmitter, link, SIGNAL_WAVEFORM, 0));
    HAND_OVER(*PART(self, link), link);
    HAND_OVER(*PART(self, transmitter), transmitter);
    self->rate = rate;
    return PSKH_OK;
}

/* A receiver joins the packets that have one number, so no two senders may begin with the same. */
static pskh_status draw_number(uint32_t *number)
{
    return unpredictable_number(number)
               ? PSKH_OK
               : REFUSE(PSKH_ERROR_IO, "the system gives no random number, which a message needs");
}

static pskh_status create(pskh_sender **sender, link_settings wanted, double samples_per_symbol)
{
    const pskh_modulator *modulator = wanted.modulator;
    SCOPED pskh_sender *self = NULL;
    TRY(want_burst_format(&wanted, 0));
    TRY(ALLOCATE(self, 1));
    TRY(draw_number(&self->message.number));
    self->packet_size = PSKH_DEFAULT_PACKET_SIZE;
    self->tags = tags_of(modulator);
    TRY(rate_change_create(PART(self, to_radio), modulator, pskh_modulator_antennas(modulator),
                           samples_per_symbol, 0, TO_THE_RADIO));
    TRY(take_link(self, wanted, (uint32_t)round(PSKH_DEFAULT_CODE_RATE * RATE_STEPS)));
    TRY(block_codec_create(PART(self, header_codec), self->link));
    TRY(block_codec_create(PART(self, payload_codec), self->link));
    TRY(ALLOCATE_PART(self, symbols,
                      (size_t)self->link->frame_length * self->link->constellation->layer_count));
    const size_t longest = sync_burst_length(&wanted.sync, self->link->frame_length);
    if (self->to_radio->step != 1)
        TRY(ALLOCATE_PART(self, waveform,
                          waveform_format(modulator, longest).capacity * self->to_radio->width));
    HAND_OVER(*sender, self);
    return PSKH_OK;
}

pskh_status pskh_sender_create(pskh_sender **sender, const pskh_modulator *modulator,
                               const pskh_peak_reducer *reducer, double samples_per_symbol)
{
    REQUIRE_POINTER(sender);
    *sender = NULL;
    return create(sender, (link_settings){.modulator = modulator, .peak_reducer = reducer},
                  samples_per_symbol);
}

pskh_status pskh_sender_create_from_link(pskh_sender **sender, const pskh_link *link,
                                         double samples_per_symbol)
{
    REQUIRE_POINTER(sender);
    *sender = NULL;
    REQUIRE_POINTER(link);
    return create(sender, *link->settings, samples_per_symbol);
}

pskh_status pskh_sender_clone(pskh_sender **copy, const pskh_sender *original)
{
    REQUIRE_POINTER(copy);
    *copy = NULL;
    SCOPED pskh_sender *self = NULL;
    TRY(clone_handle(&self, original));
    if (!self->message.is_numbered && self->message.taken == 0)
        TRY(draw_number(&self->message.number));
    HAND_OVER(*copy, self);
    return PSKH_OK;
}

pskh_status pskh_sender_reset(pskh_sender *sender)
{
    REQUIRE_POINTER(sender);
    uint32_t number = 0;
    TRY(draw_number(&number));
    sender->message = (message_state){.number = number};
    return PSKH_OK;
}

void pskh_sender_destroy(pskh_sender *sender)
{
    deallocate(sender);
}

pskh_status pskh_sender_set_code_rate(pskh_sender *sender, double code_rate)
{
    REQUIRE_POINTER(sender);
    const double steps = round(code_rate * RATE_STEPS);
    if (!(steps >= LOWEST_RATE && steps <= HIGHEST_RATE))
        return REFUSE(PSKH_ERROR_ARGUMENT, "code_rate is %g; it must be 1/3 to 0.95", code_rate);
    return take_link(sender, *sender->link, (uint32_t)steps);
}

static pskh_status check_between_messages(const pskh_sender *sender, const char *setting)
{
    REQUIRE_POINTER(sender);
    if (sender->message.taken > 0)
        return REFUSE(PSKH_ERROR_STATE, "%s cannot change within a message; flush or reset first", setting);
    return PSKH_OK;
}

pskh_status pskh_sender_set_packet_size(pskh_sender *sender, uint32_t packet_size)
{
    TRY(check_between_messages(sender, "packet_size"));
    TRY(check_integer("packet_size", packet_size, 1, MAX_PACKET_BYTES));
    sender->packet_size = packet_size;
    return PSKH_OK;
}

pskh_status pskh_sender_set_message(pskh_sender *sender, uint32_t message, uint64_t length)
{
    TRY(check_between_messages(sender, "message"));
    TRY(check_integer("length", length, 0, UINT64_C(1) << 41));
    sender->message.number = message;
    sender->message.is_numbered = true;
    sender->message.length = length;
    return PSKH_OK;
}

/* FNV-1a of 32 bits. A CRC would give one number to all files that end with their own. */
uint32_t pskh_message_number(uint32_t start, const uint8_t *bytes, size_t count)
{
    uint32_t hash = start ^ UINT32_C(0x811C9DC5);
    for (size_t i = 0; bytes && i < count; i++)
        hash = (hash ^ bytes[i]) * UINT32_C(0x01000193);
    return hash ^ UINT32_C(0x811C9DC5);
}

/* Appends a block to the `*count` symbols that the sender has. */
static pskh_status add_block(pskh_sender *self, link_codec *codec, uint8_t *bytes, block_shape shape,
                             size_t *count)
{
    TRY(block_encode(codec, bytes, shape));
    const pskh_constellation *points = self->link->constellation;
    memcpy(self->symbols + *count * points->layer_count, codec->mapped, shape.symbols * symbol_bytes(points));
    *count += shape.symbols;
    return PSKH_OK;
}

/* Writes the burst of the bytes that are waiting. */
static pskh_status send_packet(pskh_sender *self, uint32_t total, float *samples)
{
    const message_state *message = &self->message;
    const uint32_t bits = self->link->constellation->bits;
    const burst_header header = {self->rate, message->waiting, message->sequence, self->tags};
    uint8_t bytes[MAX_PAYLOAD_BYTES];
    size_t count = 0;
    header_write(bytes, &header);
    TRY(add_block(self, self->header_codec, bytes, header_shape(bits), &count));
    payload_write(bytes, &(burst_payload){message->number, total, self->packet_size, message->bytes},
                  &header);
    TRY(add_block(self, self->payload_codec, bytes, payload_shape(&header, bits), &count));

    signal_record sent = {self->waveform ? self->waveform : samples, self->to_radio->width, 0};
    TRY(transmitter_send(self->transmitter, self->symbols, count, true, (signal_sink){record_chunk, &sent}));
    if (self->waveform)
        rate_change_burst(self->to_radio, samples, self->waveform, sent.count);
    self->message.sequence++;
    self->message.waiting = 0;
    return PSKH_OK;
}

/* Those of so many bytes that a further byte follows. */
static uint64_t packets_ahead_of_last(const pskh_sender *self, uint64_t bytes)
{
    return bytes > 0 ? (bytes - 1) / self->packet_size : 0;
}

static pskh_status check_length(const pskh_sender *self, size_t count)
{
    const message_state *message = &self->message;
    const uint64_t most = (uint64_t)UINT32_MAX * self->packet_size;
    if (message->length > 0 && count > message->length - message->taken)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "count is %zu; the message was announced with only %" PRIu64 " bytes more", count,
                      message->length - message->taken);
    if (message->length > most || count > most - message->taken)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "count or length is too large; in packets of this size a message has %" PRIu64
                      " bytes at most",
                      most);
    return PSKH_OK;
}

pskh_status pskh_sender_process(pskh_sender *sender, const uint8_t *bytes, size_t count, float *samples,
                                size_t capacity, size_t *written)
{
    REQUIRE_POINTER(sender);
    REQUIRE_BUFFER(bytes, count);
    TRY(check_length(sender, count));
    message_state *message = &sender->message;
    const size_t each = burst_samples(sender, sender->packet_size);
    const size_t needed =
        size_product(packets_ahead_of_last(sender, message->waiting + (uint64_t)count), each);
    REQUIRE_OUTPUT(samples, capacity, written, needed);
    const uint32_t total =
        message->length > 0 ? (uint32_t)packets_ahead_of_last(sender, message->length) + 1 : 0;
    for (size_t done = 0, piece = 0; done < count; done += piece) {
        if (message->waiting == sender->packet_size) {
            TRY(send_packet(sender, total, samples));
            samples += each * sender->to_radio->width;
        }
        piece = size_min(count - done, sender->packet_size - message->waiting);
        memcpy(message->bytes + message->waiting, bytes + done, piece);
        message->waiting += (uint32_t)piece;
    }
    message->taken += count;
    *written = needed;
    return PSKH_OK;
}

pskh_status pskh_sender_flush(pskh_sender *sender, float *samples, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(sender);
    const message_state *message = &sender->message;
    const size_t needed = burst_samples(sender, message->waiting);
    REQUIRE_OUTPUT(samples, capacity, written, needed);
    if (message->taken < message->length)
        return REFUSE(PSKH_ERROR_STATE,
                      "the message has %" PRIu64 " of the %" PRIu64
                      " bytes that were announced; go on, or reset",
                      message->taken, message->length);
    TRY(send_packet(sender, message->sequence + 1, samples));
    sender->message = (message_state){.number = message->number + 1, .is_numbered = message->is_numbered};
    *written = needed;
    return PSKH_OK;
}

size_t pskh_sender_output_size(const pskh_sender *sender, size_t count)
{
    if (!sender)
        return 0;
    const size_t bytes = size_sum(sender->message.waiting, count),
                 full = packets_ahead_of_last(sender, bytes);
    return size_sum(size_product(full, burst_samples(sender, sender->packet_size)),
                    burst_samples(sender, (uint32_t)(bytes - full * sender->packet_size)));
}
