/* A link inside a simulator that has its own bits, fading and noise:
 *
 *     cc simulator.c $(pkg-config --cflags --libs pskh) -lm
 *
 * The link has the 5G code, a peak reducer and six rounds of demapping. The program prints its BLER beside
 * that of the library's own simulation, and fails if the two disagree. */
#include <pskh/pskh.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ANTENNAS = 3,
    K = 1000,
    N = 1500,
    ROOM = 2048, /* samples; pskh_link_output_size() tells how many it needs */
    BLOCKS = 400,
};

static const double ebn0_db = 4.5;

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(EXIT_FAILURE);
    }
}

static float complex gaussian(double variance)
{
    const double radius = sqrt(-variance * log((rand() + 1.0) / (RAND_MAX + 1.0)));
    return (float complex)(radius * cexp(2 * acos(-1) * rand() / RAND_MAX * (double complex)I));
}

/* Each block meets a new Rayleigh channel, which the receiver is told. */
static int block_arrives(pskh_link *link, double n0)
{
    static float complex sent[ROOM][ANTENNAS], received[ROOM][ANTENNAS];
    float complex matrix[ANTENNAS][ANTENNAS];
    uint8_t bits[K], decoded[K];
    size_t count = 0;
    for (size_t i = 0; i < K; i++)
        bits[i] = rand() > RAND_MAX / 2;
    check(pskh_link_transmit(link, bits, K, (float *)sent, ROOM, &count));

    for (size_t r = 0; r < ANTENNAS; r++) {
        for (size_t t = 0; t < ANTENNAS; t++)
            matrix[r][t] = gaussian(1);
        for (size_t k = 0; k < count; k++) {
            received[k][r] = gaussian(n0);
            for (size_t t = 0; t < ANTENNAS; t++)
                received[k][r] += matrix[r][t] * sent[k][t];
        }
    }

    const pskh_channel_state state = {
        .size = sizeof state, .rx = ANTENNAS, .matrices = (float *)matrix, .n0 = n0};
    check(pskh_link_receive(link, (float *)received, count, &state, decoded, K, &count, NULL, NULL));
    return memcmp(bits, decoded, K) == 0;
}

static pskh_link *make_link(void)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    pskh_peak_reducer *reducer = NULL;
    pskh_code *code = NULL;
    pskh_link *link = NULL;
    check(pskh_constellation_create_papsk(&points, ANTENNAS, 64));
    check(pskh_modulator_create_rrc(&modulator, points, /*rolloff=*/0.25, /*samples_per_symbol=*/4));
    check(pskh_peak_reducer_create(&reducer, modulator, PSKH_ARRANGEMENT_SUM_POWER, /*evm_db=*/-18));
    check(pskh_code_create_nr_ldpc(&code, K, N));
    check(pskh_link_create(&link, modulator));
    check(pskh_link_set_code(link, code));
    check(pskh_link_set_demap_iterations(link, 6));
    check(pskh_link_set_peak_reducer(link, reducer));
    pskh_code_destroy(code);
    pskh_peak_reducer_destroy(reducer);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
    return link;
}

int main(void)
{
    pskh_link *link = make_link();
    /* Eb counts what all receive antennas get. */
    const double n0 = ANTENNAS * pskh_link_bit_energy(link) / pow(10, ebn0_db / 10);
    double bler = 0;
    for (int block = 0; block < BLOCKS; block++)
        bler += block_arrives(link, n0) ? 0 : 1.0 / BLOCKS;

    pskh_channel *channel = NULL;
    pskh_simulation *simulation = NULL;
    pskh_error_rates rates = {.size = sizeof rates};
    check(pskh_channel_create_rayleigh(&channel, ANTENNAS, ANTENNAS, /*seed=*/1));
    check(pskh_simulation_create_from_link(&simulation, link, channel));
    check(pskh_simulation_run_frames(simulation, ebn0_db, 0, BLOCKS, &rates));
    printf("BLER %.2f here, and %.2f to %.2f in the library\n", bler, rates.bler_low, rates.bler_high);

    pskh_simulation_destroy(simulation);
    pskh_channel_destroy(channel);
    pskh_link_destroy(link);
    return fabs(bler - rates.bler) < rates.bler_high - rates.bler_low ? EXIT_SUCCESS : EXIT_FAILURE;
}
