/* A coded link on Rayleigh fading: libfec's convolutional code (rate 1/2, constraint length 7), with hard and
 * with soft decisions. It finds the Eb/N0 at which each has a BER of 1e-4, and fails if the LLRs gain less
 * than 1.5 dB.
 *
 *     coded [BLOCKS]    the most code blocks at each Eb/N0
 */
#include <pskh/pskh.h>

#include <fec.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    ANTENNAS = 3,
    BITS_PER_SYMBOL = 6,
    DATA_BITS = 3024,
    STEPS = DATA_BITS + 6, /* the code's tail brings it back to state 0 */
    CODE_BITS = 2 * STEPS,
    BURSTS = 10, /* in a code block */
    BURST_BITS = CODE_BITS / BURSTS,
    BURST = BURST_BITS / BITS_PER_SYMBOL,
    ROOM = BURST + 64, /* observations, with any modulator's overhead */
    STRIDE = 197,      /* of the interleaver; it has no factor in common with CODE_BITS */
    ENOUGH_ERRORS = 400,
};

static const double target_ber = 1e-4;
static const double step_db = 0.5;

typedef struct coded_link {
    pskh_constellation *points;
    pskh_symbol_model *model;
    pskh_channel *channel;
    pskh_demapper *demapper;
    void *decoder;
} coded_link;

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(EXIT_FAILURE);
    }
}

static size_t interleaved(size_t place)
{
    return place * STRIDE % CODE_BITS;
}

static void encode(const uint8_t data[DATA_BITS], uint8_t code[CODE_BITS])
{
    int state = 0;
    for (size_t i = 0; i < STEPS; i++) {
        state = (state << 1 | (i < DATA_BITS && data[i])) & 0x7F;
        code[interleaved(2 * i)] = (uint8_t)__builtin_parity(state & V27POLYA);
        code[interleaved(2 * i + 1)] = (uint8_t)__builtin_parity(state & V27POLYB);
    }
}

/* Each burst meets a new H, which the receiver knows. */
static void transmit(const coded_link *link, uint64_t frame, const uint8_t bits[BURST_BITS],
                     float llrs[BURST_BITS])
{
    uint32_t symbols[BURST];
    float sent[ROOM][2 * ANTENNAS];
    float received[ROOM][2 * ANTENNAS];
    float matrix[ANTENNAS][2 * ANTENNAS];
    size_t head = 0;
    size_t tail = 0;
    size_t observed = 0;
    check(pskh_constellation_bits_to_symbols(link->points, bits, BURST_BITS, symbols, BURST));
    check(pskh_symbol_model_process(link->model, symbols, BURST, sent[0], ROOM, &head));
    check(pskh_symbol_model_flush(link->model, sent[head], ROOM - head, &tail));
    check(pskh_channel_set_frame(link->channel, frame));
    check(pskh_channel_process(link->channel, sent[0], head + tail, received[0], ROOM, &observed));

    check(pskh_channel_matrix(link->channel, matrix[0], (size_t)ANTENNAS * ANTENNAS));
    check(pskh_demapper_set_channel(link->demapper, matrix[0], ANTENNAS));
    check(pskh_demapper_process(link->demapper, received[0], observed, NULL, 0, llrs, BURST, &head));
    check(pskh_demapper_flush(link->demapper, llrs + head * BITS_PER_SYMBOL, BURST - head, &tail));
}

/* libfec takes 0 for a certain 0 and 255 for a certain 1. A hard decision keeps only the LLR's sign. */
static long count_errors(void *decoder, const float llrs[CODE_BITS], int soft, const uint8_t data[DATA_BITS])
{
    unsigned char levels[CODE_BITS];
    unsigned char decoded[DATA_BITS / 8];
    for (size_t i = 0; i < CODE_BITS; i++) {
        const float llr = llrs[interleaved(i)];
        levels[i] = (unsigned char)fminf(fmaxf(128 - (soft ? 10 * llr : copysignf(128, llr)), 0), 255);
    }
    init_viterbi27(decoder, 0);
    update_viterbi27_blk(decoder, levels, STEPS);
    chainback_viterbi27(decoder, decoded, DATA_BITS, 0);
    long errors = 0;
    for (size_t i = 0; i < DATA_BITS; i++)
        errors += (decoded[i / 8] >> (7 - i % 8) & 1) != data[i];
    return errors;
}

static double measure_ber(const coded_link *link, int soft, double ebn0_db, long most_blocks)
{
    /* The library counts the energy of a code bit; here Eb is that of a data bit. */
    double n0 = 0;
    check(pskh_channel_ebn0_to_n0(link->channel, link->points,
                                  ebn0_db + 10 * log10((double)DATA_BITS / CODE_BITS), &n0));
    check(pskh_channel_set_n0(link->channel, n0));
    check(pskh_demapper_set_n0(link->demapper, n0));
    long errors = 0;
    long blocks = 0;
    for (; blocks < most_blocks && errors < ENOUGH_ERRORS; blocks++) {
        uint8_t data[DATA_BITS];
        uint8_t code[CODE_BITS];
        float llrs[CODE_BITS];
        for (size_t i = 0; i < DATA_BITS; i++)
            data[i] = rand() > RAND_MAX / 2;
        encode(data, code);
        for (long burst = 0; burst < BURSTS; burst++)
            transmit(link, blocks * BURSTS + burst, code + burst * BURST_BITS, llrs + burst * BURST_BITS);
        errors += count_errors(link->decoder, llrs, soft, data);
    }
    return fmax((double)errors, 0.5) / (double)blocks / DATA_BITS; /* never 0, for the logarithm */
}

static double required_ebn0(const coded_link *link, int soft, long most_blocks)
{
    double last_ber = 0.5;
    for (int step = 0; step < 40; step++) {
        const double ebn0_db = step * step_db;
        const double ber = measure_ber(link, soft, ebn0_db, most_blocks);
        if (ber < 100 * target_ber)
            printf("%s  %4.1f dB  BER %.1e\n", soft ? "soft" : "hard", ebn0_db, ber);
        if (ber < target_ber)
            return ebn0_db - step_db * log(ber / target_ber) / log(ber / last_ber);
        last_ber = ber;
    }
    return NAN;
}

int main(int argc, char **argv)
{
    const long most_blocks = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    if (argc > 2 || most_blocks < 10) {
        fprintf(stderr, "usage: %s [BLOCKS], with 10 or more blocks\n", argv[0]);
        return EXIT_FAILURE;
    }
    coded_link link = {.decoder = create_viterbi27(DATA_BITS)};
    pskh_modulator *modulator = NULL;
    pskh_detector *detector = NULL;
    check(pskh_constellation_create_catalog(&link.points, ANTENNAS, 1 << BITS_PER_SYMBOL, /*revision=*/1));
    check(pskh_modulator_create_rrc(&modulator, link.points, /*rolloff=*/0.25,
                                    /*samples_per_symbol=*/8));
    check(pskh_symbol_model_create(&link.model, modulator));
    check(pskh_channel_create_rayleigh(&link.channel, ANTENNAS, ANTENNAS, /*seed=*/1));
    check(pskh_detector_create_default(&detector, modulator));
    check(pskh_demapper_create(&link.demapper, detector));
    pskh_detector_destroy(detector);
    pskh_modulator_destroy(modulator);

    const double hard_db = required_ebn0(&link, 0, most_blocks);
    const double soft_db = required_ebn0(&link, 1, most_blocks);
    printf("BER %g needs %.2f dB with hard decisions and %.2f dB with soft ones: a gain of %.2f dB\n",
           target_ber, hard_db, soft_db, hard_db - soft_db);

    delete_viterbi27(link.decoder);
    pskh_demapper_destroy(link.demapper);
    pskh_channel_destroy(link.channel);
    pskh_symbol_model_destroy(link.model);
    pskh_constellation_destroy(link.points);
    return hard_db - soft_db >= 1.5 ? EXIT_SUCCESS : EXIT_FAILURE;
}
