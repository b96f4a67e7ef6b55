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

static size_t piece_length(const link_settings *settings)
{
    return settings->code || settings->synchronizes ? settings->frame_length : PIECE;
}

/* Checks the bits, and gives the number of their symbols. */
static pskh_status start_frame(pskh_link *link, const uint8_t *bits, size_t count, size_t *symbols)
{
    REQUIRE_POINTER(link);
    const link_settings *settings = link->settings;
    *symbols = symbols_for(settings, count);
    if (settings->frame_length > 0 && count != link_frame_bits(settings))
        return REFUSE(PSKH_ERROR_ARGUMENT, "the count of bits is %zu; a frame of this link has %" PRIu64,
                      count, link_frame_bits(settings));
    if (settings->frame_length == 0 && (count == 0 || count % settings->constellation->bits != 0))
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the count of bits is %zu; it must fill one symbol or more, of %u bits each", count,
                      settings->constellation->bits);
    REQUIRE_POINTER(bits);
    if (!link->symbols)
        TRY(ALLOCATE_PART(link, symbols, piece_length(settings)));
    return link_prepare_codec(link);
}

/* Leaves the symbols from `first` on in the link's buffer, and lowers `*count` to those that fit. */
static pskh_status map_piece(pskh_link *link, const uint8_t *bits, size_t first, size_t *count)
{
    const pskh_constellation *points = link->settings->constellation;
    *count = size_min(*count, piece_length(link->settings));
    if (!link->codec)
        return pskh_constellation_bits_to_symbols(points, bits + first * points->bits, *count * points->bits,
                                                  link->symbols, *count);
    TRY(codec_encode(link->codec, bits));
    memcpy(link->symbols, link->codec->mapped, *count * sizeof *link->symbols);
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

pskh_status pskh_link_transmit(pskh_link *link, const uint8_t *bits, size_t count, float *samples,
                               size_t capacity, size_t *written)
{
    size_t symbols = 0;
    TRY(start_frame(link, bits, count, &symbols));
    REQUIRE_OUTPUT(samples, capacity, written, pskh_link_output_size(link, count));
    TRY(check_bits("bits", bits, count));
    const link_settings *settings = link->settings;
    if (!link->transmitter) {
        SCOPED link_transmitter *transmitter = NULL;
        TRY(transmitter_create(&transmitter, settings, SIGNAL_WAVEFORM, 0));
        HAND_OVER(*PART(link, transmitter), transmitter);
    }
    frame_record frame = {{NULL, 2 * (size_t)settings->constellation->antennas, 0},
                          link_pilot_samples(settings)};
    frame.record.vectors = samples;
    for (size_t done = 0, piece = 0; done < symbols; done += piece) {
        piece = symbols - done;
        TRY(map_piece(link, bits, done, &piece));
        TRY(transmitter_send(link->transmitter, link->symbols, piece, done + piece == symbols,
                             (signal_sink){record_frame, &frame}));
    }
    *written = frame.record.count;
    return PSKH_OK;
}

pskh_status pskh_link_map(pskh_link *link, const uint8_t *bits, size_t count, float *vectors, size_t capacity,
                          size_t *written)
{
    size_t symbols = 0;
    TRY(start_frame(link, bits, count, &symbols));
    REQUIRE_OUTPUT(vectors, capacity, written, symbols);
    TRY(check_bits("bits", bits, count));
    const pskh_constellation *points = link->settings->constellation;
    for (size_t done = 0, piece = 0; done < symbols; done += piece) {
        piece = symbols - done;
        TRY(map_piece(link, bits, done, &piece));
        rows_of_symbols(vectors + 2 * done * points->antennas, points, link->symbols, piece);
    }
    *written = symbols;
    return PSKH_OK;
}
