#include "packet/blocks.h"

#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/memory.h"
#include "core/random.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "modulator/moments.h"

/* These belong to the burst format, and do not follow a synchroniser's defaults. */
enum {
    SHORTEST_PREAMBLE = 96,
    PREAMBLE_PER_ANTENNA = 24,
    PILOT_SPACING = 32,
    HEADER_WORD_BITS = 640,
    /* A short block with very few cannot be decoded even without noise. */
    FEWEST_PARITY_BITS = 128,
};

/* Of the power. The points' mean goes on the air as a tone, and a stronger one hides a preamble. */
static const double largest_mean_share = 0.4;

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
    const double share = energy_of_mean(constellation);
    if (share > largest_mean_share)
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "modulator has %.0f %% of its power in the mean of its points, and packets allow %.0f %%; "
            "take more points or fewer antennas",
            100 * share, 100 * largest_mean_share);
    if (constellation->points == 2 && modulator_scheme(modulator)->curved)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "modulator sends arcs between only two points, which hardly show the "
                      "clock; take more points, or RRC");
    return PSKH_OK;
}

pskh_status want_burst_format(link_settings *wanted, double max_delay)
{
    const pskh_modulator *modulator = wanted->modulator;
    REQUIRE_POINTER(modulator);
    if (wanted->frame_length > 0 || wanted->words > 1 || wanted->estimator ||
        wanted->interleaver != PSKH_INTERLEAVER_RANDOM)
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "the burst format fixes the code, the interleaver, the pilots and the frame of a packet; "
            "leave them out of its link");
    TRY(check_real("max_delay", max_delay, 0, SHORTEST_PREAMBLE / 4.0));
    const uint32_t preamble = (uint32_t)size_max(
        SHORTEST_PREAMBLE, PREAMBLE_PER_ANTENNA * (size_t)pskh_modulator_antennas(modulator));
    TRY(sync_settings_init(&wanted->sync, modulator, preamble, PILOT_SPACING, max_delay));
    wanted->synchronizes = true;
    wanted->uncoded_length = most_data_symbols(modulator_model(modulator)->constellation->bits);
    return check_can_be_synchronized(modulator);
}

/* Without it, a file of zeros would send one point again and again: a tone, which has no timing. */
static void scramble(uint8_t *bytes, block_shape shape)
{
    random_stream scrambler = random_open(0, RANDOM_SCRAMBLER, shape.scrambler);
    uint32_t mask = 0;
    for (size_t i = 0; i < shape.k / 8; i++) {
        mask = i % 4 == 0 ? random_word(&scrambler) : mask << 8;
        bytes[i] ^= (uint8_t)(mask >> 24);
    }
}

void descramble(uint8_t *bytes, const uint8_t *bits, block_shape shape)
{
    for (size_t i = 0; i < shape.k; i++) /* eight shifts push out what a byte held */
        bytes[i / 8] = (uint8_t)(bytes[i / 8] << 1 | bits[i]);
    scramble(bytes, shape);
}

pskh_status block_codec_create(link_codec **codec, const link_settings *link)
{
    SCOPED pskh_code *code = NULL;
    TRY(code_create_resizable(&code));
    return codec_create(codec, link, code);
}

pskh_status block_encode(link_codec *codec, uint8_t *bytes, block_shape shape)
{
    codec_resize(codec, shape.k, shape.n);
    scramble(bytes, shape);
    for (size_t i = 0; i < shape.k; i++)
        codec->bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
    return codec_encode(codec, codec->bits);
}
