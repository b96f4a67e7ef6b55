/* A code of your own in a simulation: libfec's convolutional code (rate 1/2, constraint length 7), beside the
 * LDPC code of the same size. It finds the Eb/N0 at which each has a BLER of 0.1, and fails unless the LDPC
 * code needs less. */
#include <pskh/pskh.h>

#include <fec.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    K = 504,
    STEPS = K + 6, /* the code's tail brings it back to state 0 */
    N = 2 * STEPS,
};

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
    (void)context, (void)extrinsic;
    unsigned char levels[N]; /* 0 for a certain 0, and 255 for a certain 1 */
    unsigned char bytes[K / 8];
    for (size_t i = 0; i < N; i++)
        levels[i] = (unsigned char)fminf(fmaxf(128 - 10 * llrs[i], 0), 255);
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

/* It takes over the code. */
static double required_ebn0(pskh_simulation *simulation, const char *name, pskh_code *code)
{
    pskh_operating_point point = {.size = sizeof point};
    check(pskh_simulation_set_code(simulation, code, PSKH_INTERLEAVER_RANDOM, /*demap_iterations=*/1));
    pskh_code_destroy(code);
    check(pskh_simulation_required_ebn0_for_bler(simulation, 0.1, &point));
    printf("%-13s  %.2f dB (%.2f to %.2f)\n", name, point.ebn0_db, point.ebn0_low_db, point.ebn0_high_db);
    return point.ebn0_db;
}

int main(void)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    pskh_channel *channel = NULL;
    pskh_detector *detector = NULL;
    pskh_simulation *simulation = NULL;
    check(pskh_constellation_create_papsk(&points, 3, 64));
    check(pskh_modulator_create_rrc(&modulator, points, /*rolloff=*/0.25, /*samples_per_symbol=*/4));
    check(pskh_channel_create_rayleigh(&channel, 3, 3, /*seed=*/1));
    check(pskh_channel_set_hold(channel, 10));
    check(pskh_detector_create_default(&detector, modulator));
    check(pskh_simulation_create(&simulation, modulator, channel, detector));
    check(pskh_simulation_set_precision(simulation, 0.25));

    pskh_code *convolutional = NULL;
    pskh_code *ldpc = NULL;
    delete_viterbi27(
        create_viterbi27(K)); /* libfec fills its tables at first use, so not on several threads */
    check(pskh_code_create_custom(&convolutional, "libfec-v27", K, N, encode, decode, NULL));
    check(pskh_code_create_nr_ldpc(&ldpc, K, N));
    const double convolutional_db = required_ebn0(simulation, "convolutional", convolutional);
    const double ldpc_db = required_ebn0(simulation, "LDPC", ldpc);

    pskh_simulation_destroy(simulation);
    pskh_detector_destroy(detector);
    pskh_channel_destroy(channel);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
    return ldpc_db < convolutional_db ? EXIT_SUCCESS : EXIT_FAILURE;
}
