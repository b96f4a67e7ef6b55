#include "simulation/link/code_block.h"

#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/memory.h"
#include "kernels/kernels.h"

enum {
    WORD_BITS = 32
};

static size_t random_word_count(const code_block *block)
{
    return round_up(pskh_code_k(block->code), WORD_BITS) / WORD_BITS;
}

pskh_status code_block_create(code_block **block, const link_settings *settings)
{
    TRY(ALLOCATE(*block, 1));
    code_block *made = *block;
    made->constellation = settings->constellation;
    TRY(pskh_code_clone(PART(made, code), settings->code));
    TRY(interleaver_create(PART(made, order), settings->interleaver, settings->frame_length,
                           made->constellation->bits));
    TRY(ALLOCATE_PART(made, random_words, random_word_count(made)));
    TRY(ALLOCATE_PART(made, bits, pskh_code_k(made->code)));
    TRY(ALLOCATE_PART(made, word, (size_t)settings->frame_length * made->constellation->bits));
    return ALLOCATE_PART(made, symbols, settings->frame_length);
}

pskh_status code_block_draw(const code_block *block, const random_stream *stream)
{
    const size_t k = pskh_code_k(block->code), n = pskh_code_n(block->code);
    kernels()->random->words(block->random_words, random_word_count(block), WORD_BITS, stream, 0);
    for (size_t i = 0; i < k; i++)
        block->bits[i] = block->random_words[i / WORD_BITS] >> i % WORD_BITS & 1;
    TRY(code_encode_block(block->code, block->bits, block->word));
    map_word(block->symbols, symbols_of_word((uint32_t)n, block->constellation->bits), block->word,
             block->order, block->constellation);
    return PSKH_OK;
}

uint64_t code_block_errors(const code_block *block, const uint8_t *decoded)
{
    const size_t k = pskh_code_k(block->code);
    uint32_t errors = 0;
    for (size_t i = 0; i < k; i++)
        errors += block->bits[i] ^ decoded[i];
    return errors;
}
