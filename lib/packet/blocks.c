#include "packet/blocks.h"

#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/memory.h"
#include "core/random.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "modulator/moments.h"

enum {
    HEADER_WORD_BITS = 640,
    /* A short block with very few cannot be decoded even without noise. */
    FEWEST_PARITY_BITS = 128,
};

static block_shape shape_for(size_t bytes, uint32_t symbols, uint32_t bits_per_symbol, uint64_t scrambler)
{
    return (block_shape){8 * (uint32_t)bytes, symbols * bits_per_symbol, symbols, scrambler};
}

block_shape header_shape(uint32_t bits_per_symbol)
{
    return shape_for(HEADER_BYTES, symbols_of_word(HEADER_WORD_BITS, bits_per_symbol), bits_per_symbol, 0);
}

block_shape payload_shape(const burst_header *header, uint32_t bits_per_symbol)
{
    const size_t k = 8 * payload_bytes(header);
    const size_t n = size_max((RATE_STEPS * k + header->rate - 1) / header->rate, k + FEWEST_PARITY_BITS);
    const size_t symbols = size_max(symbols_of_word((uint32_t)n, bits_per_symbol), FEWEST_PAYLOAD_SYMBOLS);
    return shape_for(payload_bytes(header), (uint32_t)symbols, bits_per_symbol,
                     header->sequence + UINT64_C(1));
}

uint32_t most_data_symbols(uint32_t bits_per_symbol)
{
    return header_shape(bits_per_symbol).symbols + symbols_of_word(RESIZABLE_CODE_BITS, bits_per_symbol);
}

/* With these, packets would be lost at any SNR. */
static pskh_status check_can_be_synchronized(const pskh_modulator *modulator)
{
    const pskh_constellation *constellation = modulator_model(modulator)->constellation;
    /* The points' mean goes on the air as a tone, which hides a preamble. */
    const double share = energy_of_mean(constellation);
    if (share > 0.4)
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "modulator has %.0f %% of its power in the mean of its points, and packets allow 40 %%; "
            "take more points or fewer antennas",
            100 * share);
    if (constellation->points == 2 && modulator_scheme(modulator)->curved)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "modulator sends arcs between only two points, which hardly show the "
                      "clock; take more points, or RRC");
    return PSKH_OK;
}

pskh_status burst_sync_settings(sync_settings *settings, const pskh_modulator *modulator, double max_delay)
{
    TRY(check_real("max_delay", max_delay, 0, 24));
    const uint32_t preamble = (uint32_t)size_max(96, 24 * (size_t)pskh_modulator_antennas(modulator));
    TRY(sync_settings_init(settings, modulator, preamble, 32, max_delay));
    return check_can_be_synchronized(modulator);
}

/* Without it, a file of zeros would send one point again and again: a tone, which has no timing. */
static uint32_t next_mask(random_stream *scrambler, uint32_t mask, size_t byte)
{
    return byte % 4 == 0 ? random_word(scrambler) : mask << 8;
}

static void scramble(uint8_t *bits, const uint8_t *bytes, block_shape shape)
{
    random_stream scrambler = random_open(0, RANDOM_SCRAMBLER, shape.scrambler);
    uint32_t mask = 0;
    for (size_t i = 0; i < shape.k / 8; i++) {
        mask = next_mask(&scrambler, mask, i);
        for (int bit = 7; bit >= 0; bit--)
            *bits++ = (bytes[i] ^ mask >> 24) >> bit & 1;
    }
}

void descramble(uint8_t *bytes, const uint8_t *bits, block_shape shape)
{
    random_stream scrambler = random_open(0, RANDOM_SCRAMBLER, shape.scrambler);
    uint32_t mask = 0;
    for (size_t i = 0; i < shape.k / 8; i++) {
        mask = next_mask(&scrambler, mask, i);
        uint32_t byte = 0;
        for (int bit = 7; bit >= 0; bit--)
            byte |= (uint32_t)*bits++ << bit;
        bytes[i] = (uint8_t)(byte ^ mask >> 24);
    }
}

struct block_encoder {
    uint32_t *order;
    uint32_t ordered_symbols; /* what the order is for */
    uint8_t bits[8 * MAX_PAYLOAD_BYTES];
    uint8_t *word;
    uint32_t *symbols;
};

pskh_status block_encoder_create(block_encoder **encoder, uint32_t bits_per_symbol)
{
    const size_t symbols = symbols_of_word(RESIZABLE_CODE_BITS, bits_per_symbol);
    TRY(ALLOCATE(*encoder, 1));
    TRY(ALLOCATE_PART(*encoder, order, symbols * bits_per_symbol));
    TRY(ALLOCATE_PART(*encoder, word, symbols * bits_per_symbol));
    return ALLOCATE_PART(*encoder, symbols, symbols);
}

pskh_status block_encode(block_encoder *self, pskh_code *code, uint32_t *burst, const uint8_t *bytes,
                         block_shape shape, const pskh_constellation *constellation)
{
    code_resize(code, shape.k, shape.n);
    if (self->ordered_symbols != shape.symbols)
        interleaver_fill(self->order, PSKH_INTERLEAVER_RANDOM, shape.symbols, constellation->bits);
    self->ordered_symbols = shape.symbols;
    scramble(self->bits, bytes, shape);
    TRY(code_encode_block(code, self->bits, self->word));
    map_word(self->symbols, shape.symbols, self->word, self->order, constellation);
    for (size_t k = 0; k < shape.symbols; burst++)
        if (*burst == PSKH_PAYLOAD)
            *burst = self->symbols[k++];
    return PSKH_OK;
}
