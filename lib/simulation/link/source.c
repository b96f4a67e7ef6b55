#include "simulation/link/source.h"

#include "channel/channel.h"
#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/memory.h"
#include "kernels/kernels.h"
#include "receiver/estimator.h"

#include <string.h>

enum {
    WORD_BITS = 32
};

struct link_source {
    const pskh_constellation *constellation;
    size_t chunk_length;
    size_t frame_length;
    const uint32_t *pilots;
    size_t pilot_count;
    uint32_t pilot_periods; /* the length of their burst, with its overhead */
    uint32_t *layout;       /* of a synchroniser's burst, or NULL */
    size_t burst_length;
    uint32_t *framed; /* [chunk_length]: a chunk of that burst */
    uint64_t frame_bits;

    /* With a code, a frame is random information bits, encoded, interleaved and mapped to symbols. */
    pskh_code *code;
    uint32_t *order; /* of the interleaver */
    uint32_t *random_words;
    uint8_t *bits;
    uint8_t *word;   /* with its padding */
    uint32_t *block; /* [frame_length] symbols */

    random_stream stream;
    size_t pilots_sent;
    size_t burst_sent;
    size_t data_sent;
    size_t data_checked;
    chunk_place place;

    uint32_t *drawn; /* [chunk_length]: the frame's data symbols from drawn_first to drawn_end − 1 */
    size_t drawn_first;
    size_t drawn_end;
};

static pskh_status add_code(link_source *source, const link_settings *settings)
{
    const uint32_t bits_per_symbol = source->constellation->bits;
    TRY(pskh_code_clone(PART(source, code), settings->code));
    TRY(interleaver_create(PART(source, order), settings->interleaver, settings->frame_length,
                           bits_per_symbol));
    TRY(ALLOCATE_PART(source, random_words, round_up(source->frame_bits, WORD_BITS) / WORD_BITS));
    TRY(ALLOCATE_PART(source, bits, source->frame_bits));
    TRY(ALLOCATE_PART(source, word, source->frame_length * bits_per_symbol));
    return ALLOCATE_PART(source, block, source->frame_length);
}

pskh_status source_create(link_source **source, const link_settings *settings, size_t chunk_length)
{
    TRY(ALLOCATE(*source, 1));
    link_source *made = *source;
    made->constellation = settings->constellation;
    made->chunk_length = chunk_length;
    made->frame_length = settings->frame_length;
    made->stream = random_open(channel_seed(settings->channel), RANDOM_SYMBOLS, 0);
    if (settings->estimator) {
        made->pilots = estimator_pilot_symbols(settings->estimator);
        made->pilot_count = pskh_estimator_pilots(settings->estimator);
        made->pilot_periods = (uint32_t)made->pilot_count + pskh_modulator_overhead(settings->modulator);
    }
    made->burst_length = link_burst_length(settings);
    made->frame_bits = link_frame_bits(settings);
    if (settings->synchronizes) {
        TRY(sync_layout_create(PART(made, layout), &settings->sync, settings->modulator,
                               settings->frame_length));
        TRY(ALLOCATE_PART(made, framed, chunk_length));
    }
    if (settings->code)
        TRY(add_code(made, settings));
    return ALLOCATE_PART(made, drawn, chunk_length);
}

static pskh_status draw_block(const link_source *source)
{
    const size_t k = source->frame_bits;
    kernels()->random->words(source->random_words, round_up(k, WORD_BITS) / WORD_BITS, WORD_BITS,
                             &source->stream, 0);
    for (size_t i = 0; i < k; i++)
        source->bits[i] = source->random_words[i / WORD_BITS] >> i % WORD_BITS & 1;
    TRY(code_encode_block(source->code, source->bits, source->word));
    map_word(source->block, source->frame_length, source->word, source->order, source->constellation);
    return PSKH_OK;
}

pskh_status source_start(link_source *source, uint64_t frame)
{
    source->stream.index = frame;
    source->pilots_sent = source->burst_sent = source->data_sent = source->data_checked = 0;
    return source->code ? draw_block(source) : PSKH_OK;
}

static void draw(link_source *source, size_t first, size_t count)
{
    if (source->block)
        memcpy(source->drawn, source->block + first, count * sizeof *source->drawn);
    else
        kernels()->random->words(source->drawn, count, source->constellation->bits, &source->stream, first);
    source->drawn_first = first;
    source->drawn_end = first + count;
}

/* Sizes the next chunk of a burst, and counts it as sent. */
static void cut_chunk(link_source *source, symbol_chunk *chunk, size_t *sent, size_t burst_length)
{
    chunk->count = size_min(source->chunk_length, burst_length - *sent);
    chunk->place = &source->place;
    source->place = (chunk_place){.first = *sent == 0, .last = *sent + chunk->count == burst_length};
    *sent += chunk->count;
}

static void fill_layout(link_source *source, const uint32_t *layout, size_t count)
{
    draw(source, source->data_sent, size_min(count, source->frame_length - source->data_sent));
    for (size_t k = 0; k < count; k++)
        source->framed[k] =
            layout[k] == PSKH_PAYLOAD ? source->drawn[source->data_sent++ - source->drawn_first] : layout[k];
}

bool source_next(link_source *source, symbol_chunk *chunk)
{
    if (source->pilots_sent < source->pilot_count) {
        chunk->symbols = source->pilots + source->pilots_sent;
        cut_chunk(source, chunk, &source->pilots_sent, source->pilot_count);
        source->place.pilots = true;
        source->place.ahead = source->pilot_periods;
        return true;
    }
    const size_t first = source->burst_sent;
    if (first == source->burst_length)
        return false;
    cut_chunk(source, chunk, &source->burst_sent, source->burst_length);
    chunk->symbols = source->layout ? source->framed : source->drawn;
    if (source->layout)
        fill_layout(source, source->layout + first, chunk->count);
    else
        draw(source, first, chunk->count);
    return true;
}

static void compare(const uint32_t *labels, const uint32_t *sent, const uint32_t *decided, size_t count,
                    frame_errors *errors)
{
    if (memcmp(sent, decided, count * sizeof *sent) == 0)
        return;
    for (size_t k = 0; k < count; k++)
        if (sent[k] != decided[k]) {
            errors->symbols++;
            errors->bits += __builtin_popcount(labels[sent[k]] ^ labels[decided[k]]);
        }
}

/* The stream can start anywhere, so symbols that are decided late are drawn again instead of being kept. */
void source_check(link_source *source, const decision_chunk *decisions, frame_errors *errors)
{
    if (decisions->missed) /* a guess gets half the bits right */
        *errors = (frame_errors){source->frame_length, (source->frame_bits + 1) / 2};
    for (size_t done = 0; done < decisions->count;) {
        const size_t first = source->data_checked;
        const size_t count = size_min(decisions->count - done, source->chunk_length);
        if (first != source->drawn_first || first + count > source->drawn_end)
            draw(source, first, count);
        compare(source->constellation->labels, source->drawn, decisions->symbols + done, count, errors);
        source->data_checked += count;
        done += count;
    }
    if (decisions->bits) { /* in place of those ahead of the decoder */
        uint32_t wrong = 0;
        for (size_t i = 0; i < source->frame_bits; i++)
            wrong += source->bits[i] ^ decisions->bits[i];
        errors->bits = wrong;
    }
}
