/* From the caller's bits to a frame's samples or vectors. */
#include "coding/code.h"
#include "link/handle.h"
#include "modulator/stream.h"

#include <inttypes.h>
#include <string.h>

enum {
    PIECE = 4096 /* the symbols that are mapped at once, so that a long frame needs no buffer of its length */
};

static size_t symbols_for(const link_settings *settings, size_t count)
{
    return settings->frame_length > 0 ? settings->frame_length : count / settings->constellation->bits;
}

static pskh_status check_frame(const pskh_link *link, const uint8_t *bits, size_t count)
{
    REQUIRE_POINTER(link);
    const link_settings *settings = link->settings;
    if (settings->frame_length > 0 && count != link_frame_bits(settings))
        return REFUSE(PSKH_ERROR_ARGUMENT, "the count of bits is %zu; a frame of this link has %" PRIu64,
                      count, link_frame_bits(settings));
    if (settings->frame_length == 0 && (count == 0 || count % settings->constellation->bits != 0))
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the count of bits is %zu; it must fill one symbol or more, of %u bits each", count,
                      settings->constellation->bits);
    REQUIRE_POINTER(bits);
    return PSKH_OK;
}

size_t pskh_link_output_size(const pskh_link *link, size_t count)
{
    if (!link)
        return 0;
    const link_settings *settings = link->settings;
    const size_t symbols = symbols_for(settings, count);
    const signal_format ramps = waveform_format(settings->modulator, 0);
    const size_t length = settings->synchronizes ? sync_burst_length(&settings->sync, symbols) : symbols;
    return size_sum(size_product(length, ramps.period), ramps.capacity + link_pilot_samples(settings));
}

typedef struct frame_record {
    signal_record record;
    size_t data_start;
} frame_record;

static pskh_status record_frame(void *context, signal_chunk *chunk)
{
    frame_record *frame = context;
    signal_record *record = &frame->record;
    if (chunk->first && !chunk->pilots) {
        memset(record->vectors + record->count * record->width, 0,
               (frame->data_start - record->count) * record->width * sizeof(float));
        record->count = frame->data_start;
    }
    return record_chunk(record, chunk);
}

/* Gives the frame's samples to the sink, or else its points to `vectors`. */
static pskh_status send_frame(pskh_link *link, const uint8_t *bits, size_t count, signal_sink sink,
                              float *vectors)
{
    const link_settings *settings = link->settings;
    const pskh_constellation *points = settings->constellation;
    const size_t length = symbols_for(settings, count);
    const size_t most = link->codec || settings->synchronizes ? length : PIECE;
    TRY(check_bits("bits", bits, count));
    if (!link->codec && !link->symbols)
        TRY(ALLOCATE_PART(link, symbols, most * points->layer_count));
    const uint32_t *symbols = link->codec ? link->codec->mapped : link->symbols;
    for (size_t done = 0; done < length; done += most) {
        const size_t piece = size_min(length - done, most);
        TRY(link->codec ? codec_encode(link->codec, bits)
                        : pskh_constellation_bits_to_symbols(points, bits + done * points->bits,
                                                             piece * points->bits, link->symbols, piece));
        if (sink.take)
            TRY(transmitter_send(link->transmitter, symbols, piece, done + piece == length, sink));
        else
            rows_of_symbols(vectors + 2 * done * points->antennas, points, symbols, piece);
    }
    return PSKH_OK;
}

pskh_status pskh_link_transmit(pskh_link *link, const uint8_t *bits, size_t count, float *samples,
                               size_t capacity, size_t *written)
{
    TRY(check_frame(link, bits, count));
    REQUIRE_OUTPUT(samples, capacity, written, pskh_link_output_size(link, count));
    const link_settings *settings = link->settings;
    if (!link->transmitter) {
        SCOPED link_transmitter *transmitter = NULL;
        TRY(transmitter_create(&transmitter, settings, SIGNAL_WAVEFORM, 0));
        HAND_OVER(*PART(link, transmitter), transmitter);
    }
    frame_record frame = {{NULL, 2 * (size_t)settings->constellation->antennas, 0},
                          link_pilot_samples(settings)};
    frame.record.vectors = samples;
    TRY(send_frame(link, bits, count, (signal_sink){record_frame, &frame}, NULL));
    *written = frame.record.count;
    return PSKH_OK;
}

pskh_status pskh_link_map(pskh_link *link, const uint8_t *bits, size_t count, float *vectors, size_t capacity,
                          size_t *written)
{
    TRY(check_frame(link, bits, count));
    REQUIRE_OUTPUT(vectors, capacity, written, symbols_for(link->settings, count));
    TRY(send_frame(link, bits, count, (signal_sink){0}, vectors));
    *written = symbols_for(link->settings, count);
    return PSKH_OK;
}
