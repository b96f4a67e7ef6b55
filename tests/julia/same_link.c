/* Prints the counts of the two links that test_same_results.py also runs from Python and Julia. */
#include <pskh/pskh.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        (void)fprintf(stderr, "%s\n", pskh_last_error());
        exit(EXIT_FAILURE);
    }
}

static void print_counts(pskh_simulation *link, double ebn0_db)
{
    pskh_error_rates rates = {.size = sizeof rates};
    check(pskh_simulation_run(link, ebn0_db, &rates));
    printf("%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", rates.frames, rates.symbol_errors,
           rates.bit_errors, rates.block_errors);
}

int main(void)
{
    pskh_constellation *points;
    pskh_modulator *modulator;
    pskh_channel *channel;
    pskh_detector *detector;
    pskh_simulation *link;
    check(pskh_constellation_create_catalog(&points, 2, 16, 0));
    check(pskh_modulator_create_si(&modulator, points, 0.25, 4, 8));
    check(pskh_channel_create_rayleigh(&channel, 2, 3, 7));
    check(pskh_detector_create_default(&detector, modulator));
    check(pskh_simulation_create(&link, modulator, channel, detector));
    print_counts(link, 6);

    pskh_peak_reducer *reducer;
    pskh_code *code;
    check(pskh_peak_reducer_create(&reducer, modulator, PSKH_ARRANGEMENT_SUM_POWER, -25));
    check(pskh_code_create_nr_ldpc(&code, 200, 400));
    check(pskh_simulation_set_peak_reducer(link, reducer));
    check(pskh_simulation_set_code(link, code, PSKH_INTERLEAVER_RANDOM, 2));
    check(pskh_simulation_set_precision(link, 0.3));
    print_counts(link, 2);

    pskh_code_destroy(code);
    pskh_peak_reducer_destroy(reducer);
    pskh_simulation_destroy(link);
    pskh_detector_destroy(detector);
    pskh_channel_destroy(channel);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
    return EXIT_SUCCESS;
}
