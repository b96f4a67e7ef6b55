#include "simulation/trial/source.h"

#include "core/random.h"
#include "kernels/kernels.h"

#include <string.h>

enum {
    WORD_BITS = 32
};

struct trial_source {
    const link_settings *link;
    random_stream stream;
    size_t piece;
    size_t checked; /* the frame's symbols so far */

    /* With a code, a frame is random information bits. */
    link_codec *codec;
    uint32_t *random_words;
    uint8_t *bits;

    uint32_t *drawn; /* [piece]: without one, its symbols from drawn_first to drawn_end − 1 */
    size_t drawn_first;
    size_t drawn_end;
};

pskh_status source_create(trial_source **source, const link_settings *link, link_codec *codec, uint64_t seed,
                          size_t piece)
{
    TRY(ALLOCATE(*source, 1));
    **source = (trial_source){link, random_open(seed, RANDOM_SYMBOLS, 0), piece, .codec = codec};
    if (!codec)
        return ALLOCATE_PART(*source, drawn, piece * link->constellation->layer_count);
    TRY(ALLOCATE_PART(*source, random_words, link_frame_bits(link) / WORD_BITS + 1));
    return ALLOCATE_PART(*source, bits, link_frame_bits(link));
}

pskh_status source_start(trial_source *source, uint64_t frame)
{
    source->stream.index = frame;
    source->checked = source->drawn_end = 0;
    if (!source->codec)
        return PSKH_OK;
    const size_t k = link_frame_bits(source->link);
    kernels()->random->words(source->random_words, round_up(k, WORD_BITS) / WORD_BITS, WORD_BITS,
                             &source->stream, 0);
    for (size_t i = 0; i < k; i++)
        source->bits[i] = source->random_words[i / WORD_BITS] >> i % WORD_BITS & 1;
    return codec_encode(source->codec, source->bits);
}

/* The stream can start anywhere, so symbols that are decided late are drawn again instead of being kept. */
const uint32_t *source_symbols(trial_source *source, size_t first, size_t count)
{
    if (source->codec)
        return source->codec->mapped + first * source->link->constellation->layer_count;
    if (first != source->drawn_first || first + count > source->drawn_end) {
        symbols_draw(source->drawn, source->link->constellation, count, &source->stream, first);
        source->drawn_first = first;
        source->drawn_end = first + count;
    }
    return source->drawn;
}

static void compare(const pskh_constellation *points, const uint32_t *sent, const uint32_t *decided,
                    size_t count, frame_errors *errors)
{
    if (memcmp(sent, decided, count * symbol_bytes(points)) == 0)
        return;
    for (size_t i = 0, counted = SIZE_MAX; i < count * points->layer_count; i++)
        if (sent[i] != decided[i]) {
            const uint32_t *labels = points->layers[i % points->layer_count].table->labels;
            errors->symbols += counted != i / points->layer_count;
            errors->bits += __builtin_popcount(labels[sent[i]] ^ labels[decided[i]]);
            counted = i / points->layer_count;
        }
}

void source_check(trial_source *source, const decisions *decided, frame_errors *errors)
{
    const link_settings *link = source->link;
    if (decided->missed) /* a guess gets half the bits right */
        *errors = (frame_errors){link->frame_length, (link_frame_bits(link) + 1) / 2};
    for (size_t done = 0, count = 0; done < decided->count; done += count, source->checked += count) {
        count = size_min(decided->count - done, source->piece);
        compare(link->constellation, source_symbols(source, source->checked, count),
                decided->symbols + done * link->constellation->layer_count, count, errors);
    }
    if (source->codec && decided->count > 0) { /* in place of those ahead of the decoder */
        uint32_t wrong = 0;
        for (size_t i = 0, k = link_frame_bits(link); i < k; i++)
            wrong += source->bits[i] ^ source->codec->bits[i];
        errors->bits = wrong;
    }
}
