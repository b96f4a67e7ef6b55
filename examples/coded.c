/* A code of your own in a link: libfec's convolutional code (rate 1/2, constraint length 7) on Rayleigh
 * fading, with hard and with soft decisions. It finds the Eb/N0 at which each has a BER of 1e-4, and fails if
 * the LLRs gain less than 1.5 dB.
 *
 *     coded [BLOCKS]    the most code blocks at each Eb/N0
 */
#include <pskh/pskh.h>

#include <fec.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    K = 3024,
    STEPS = K + 6, /* the code's tail brings it back to state 0 */
    N = 2 * STEPS,
    HOLD = N / 6 / 10, /* symbols of 6 bits, so that a block meets ten channels */
};

static const double target_ber = 1e-4;
static const double step_db = 0.5;

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(EXIT_FAILURE);
    }
}

static int encode(void *context, const uint8_t *bits, uint8_t *word)
{
    (void)context;
    int state = 0;
    for (size_t i = 0; i < STEPS; i++) {
        state = (state << 1 | (i < K && bits[i])) & 0x7F;
        word[2 * i] = (uint8_t)__builtin_parity(state & V27POLYA);
        word[2 * i + 1] = (uint8_t)__builtin_parity(state & V27POLYB);
    }
    return 0;
}

/* Several threads call it at once, so each call has a decoder of its own. */
/* NOLINTNEXTLINE(readability-non-const-parameter): libfec has no soft output to write there */
static int decode(void *context, const float *llrs, uint8_t *bits, float *extrinsic)
{
    (void)extrinsic;
    const int soft = *(const int *)context;
    unsigned char levels[N]; /* 0 for a certain 0, and 255 for a certain 1 */
    unsigned char bytes[K / 8];
    for (size_t i = 0; i < N; i++)
        levels[i] =
            (unsigned char)fminf(fmaxf(128 - (soft ? 10 * llrs[i] : copysignf(128, llrs[i])), 0), 255);
    void *decoder = create_viterbi27(K);
    if (!decoder)
        return -1;
    update_viterbi27_blk(decoder, levels, STEPS);
    chainback_viterbi27(decoder, bytes, K, 0);
    delete_viterbi27(decoder);
    for (size_t i = 0; i < K; i++)
        bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
    return 0;
}

static double required_ebn0(pskh_link *link, const pskh_channel *channel, int soft, long blocks)
{
    const char *name = soft ? "soft" : "hard";
    pskh_code *code = NULL;
    pskh_simulation *simulation = NULL;
    check(pskh_code_create_custom(&code, name, K, N, encode, decode, &soft));
    check(pskh_link_set_code(link, code));
    check(pskh_simulation_create_from_link(&simulation, link, channel));
    check(pskh_simulation_set_max_frames(simulation, blocks));

    pskh_error_rates rates = {.size = sizeof rates};
    double ber = 0.5, last_ber = ber;
    for (int step = 0; ber >= target_ber; step++) {
        check(pskh_simulation_run(simulation, step * step_db, &rates));
        last_ber = ber;
        ber = fmax(rates.ber, 0.5 / (double)rates.bits); /* never 0, for the logarithm */
        if (ber < 100 * target_ber)
            printf("%s  %4.1f dB  BER %.1e\n", name, rates.ebn0_db, ber);
    }
    pskh_simulation_destroy(simulation);
    pskh_code_destroy(code);
    return rates.ebn0_db - step_db * log(ber / target_ber) / log(ber / last_ber);
}

int main(int argc, char **argv)
{
    const long blocks = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    if (argc > 2 || blocks < 10) {
        fprintf(stderr, "usage: %s [BLOCKS], with 10 or more blocks\n", argv[0]);
        return EXIT_FAILURE;
    }
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    pskh_link *link = NULL;
    pskh_channel *channel = NULL;
    check(pskh_constellation_create_catalog(&points, /*antennas=*/3, /*points=*/64, /*revision=*/1));
    check(pskh_modulator_create_rrc(&modulator, points, /*rolloff=*/0.25, /*samples_per_symbol=*/8));
    check(pskh_link_create(&link, modulator));
    check(pskh_channel_create_rayleigh(&channel, 3, 3, /*seed=*/1));
    check(pskh_channel_set_hold(channel, HOLD));
    delete_viterbi27(
        create_viterbi27(K)); /* libfec fills its tables at first use, so not on several threads */

    const double hard_db = required_ebn0(link, channel, 0, blocks);
    const double soft_db = required_ebn0(link, channel, 1, blocks);
    printf("BER %g needs %.2f dB with hard decisions and %.2f dB with soft ones: a gain of %.2f dB\n",
           target_ber, hard_db, soft_db, hard_db - soft_db);

    pskh_channel_destroy(channel);
    pskh_link_destroy(link);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
    return hard_db - soft_db >= 1.5 ? EXIT_SUCCESS : EXIT_FAILURE;
}
