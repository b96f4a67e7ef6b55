/* What PSKH buys and what it costs: four modulators and a peak reducer, for 3 antennas and 64 points over
 * Rayleigh fading. Then a coded link with 8 antennas, with one amplifier and with eight. */
#include <pskh/pskh.h>

#include <stdio.h>

enum {
    ANTENNAS = 3,
    POINTS = 64,
    SAMPLES_PER_SYMBOL = 8,
    SYMBOLS = 100000,
    SCHEMES = 4,
    LEVELS = 3,
    WIDE_ANTENNAS = 8,
    BLOCKS = 100,
};

static const double rolloff = 0.25;
static const double levels_db[LEVELS] = {8, 12, 16};
static const double peak_levels_db[LEVELS] = {15, 16.5, 18};

/* The PASPR and the 99 % bandwidth of a waveform of random symbols. */
static int measure(const pskh_link *link, double *paspr_db, double *bandwidth)
{
    pskh_meter *meter = NULL;
    pskh_spectrum *spectrum = NULL;
    const int failed = pskh_meter_create(&meter, ANTENNAS) ||
                       pskh_spectrum_create(&spectrum, ANTENNAS, SAMPLES_PER_SYMBOL, 0) ||
                       pskh_link_measure(link, SYMBOLS, /*seed=*/1, PSKH_PEAK_SEARCH_BETWEEN_SAMPLES, meter,
                                         spectrum, NULL, NULL) ||
                       pskh_meter_paspr_db(meter, paspr_db) ||
                       pskh_spectrum_bandwidth(spectrum, 0.99, bandwidth);
    pskh_spectrum_destroy(spectrum);
    pskh_meter_destroy(meter);
    return failed;
}

/* The reducer may be NULL. */
static int print_row(const char *name, const pskh_modulator *modulator, const pskh_peak_reducer *reducer,
                     const pskh_channel *channel)
{
    pskh_link *link = NULL;
    pskh_simulation *simulation = NULL;
    pskh_error_rates rates[LEVELS] = {0};
    double paspr_db = 0;
    double bandwidth = 0;

    int failed = pskh_link_create(&link, modulator) || pskh_link_set_peak_reducer(link, reducer) ||
                 measure(link, &paspr_db, &bandwidth) ||
                 pskh_simulation_create_from_link(&simulation, link, channel) ||
                 pskh_simulation_set_importance_sampling(simulation, 1);
    for (int level = 0; level < LEVELS && !failed; level++) {
        rates[level].size = sizeof rates[level];
        failed = pskh_simulation_run(simulation, levels_db[level], &rates[level]);
    }
    if (!failed) {
        printf("%-11s %4.2f dB %7.2f/T", name, paspr_db, bandwidth);
        for (int level = 0; level < LEVELS; level++)
            printf("  %.1e [%.1e, %.1e]", rates[level].ser, rates[level].ser_low, rates[level].ser_high);
        printf("\n");
    }
    pskh_simulation_destroy(simulation);
    pskh_link_destroy(link);
    return failed;
}

static void print_heading(const char *kernels)
{
    printf("libpskh %s on the %s kernels\n", pskh_version(), kernels);
    printf("%d points on %d antennas, %dx%d Rayleigh fading, roll-off %g\n\n", POINTS, ANTENNAS, ANTENNAS,
           ANTENNAS, rolloff);
    printf("%-11s %7s %9s", "scheme", "PASPR", "bandwidth");
    for (int level = 0; level < LEVELS; level++)
        printf("  SER at Eb/N0 = %2g dB%s", levels_db[level], level + 1 < LEVELS ? "      " : "\n");
}

/* The highest peak of an amplifier over its mean. */
static int measure_peak(const pskh_link *link, pskh_arrangement arrangement, double *peak_db)
{
    pskh_meter *meter = NULL;
    int failed = pskh_meter_create(&meter, WIDE_ANTENNAS) ||
                 pskh_link_measure(link, SYMBOLS, /*seed=*/1, PSKH_PEAK_SEARCH_BETWEEN_SAMPLES, meter, NULL,
                                   NULL, NULL) ||
                 (arrangement == PSKH_ARRANGEMENT_SUM_POWER && pskh_meter_paspr_db(meter, peak_db));
    for (uint32_t antenna = 0; arrangement == PSKH_ARRANGEMENT_PER_ANTENNA && antenna < WIDE_ANTENNAS;
         antenna++) {
        double papr_db = 0;
        failed = failed || pskh_meter_papr_db(meter, antenna, &papr_db);
        *peak_db = papr_db > *peak_db ? papr_db : *peak_db;
    }
    pskh_meter_destroy(meter);
    return failed;
}

static int print_wide_row(const char *name, const pskh_modulator *modulator, pskh_arrangement arrangement)
{
    pskh_peak_reducer *reducer = NULL;
    pskh_code *code = NULL;
    pskh_link *link = NULL;
    pskh_channel *channel = NULL;
    pskh_simulation *simulation = NULL;
    pskh_error_rates rates[LEVELS] = {0};
    double peak_db = 0;

    int failed = pskh_peak_reducer_create(&reducer, modulator, arrangement, /*evm_db=*/-26) ||
                 pskh_code_create_nr_ldpc(&code, 8000, 12000) || pskh_code_set_iterations(code, 12) ||
                 pskh_link_create(&link, modulator) || pskh_link_set_peak_reducer(link, reducer) ||
                 pskh_link_set_code(link, code) || pskh_link_set_interleaver(link, PSKH_INTERLEAVER_RANKED) ||
                 pskh_link_set_demap_iterations(link, 6) || measure_peak(link, arrangement, &peak_db) ||
                 pskh_channel_create_rayleigh(&channel, WIDE_ANTENNAS, WIDE_ANTENNAS, /*seed=*/1) ||
                 pskh_channel_set_hold(channel, 10) ||
                 pskh_simulation_create_from_link(&simulation, link, channel);
    for (int level = 0; level < LEVELS && !failed; level++) {
        rates[level].size = sizeof rates[level];
        failed =
            pskh_simulation_run_frames(simulation, peak_levels_db[level] - peak_db, 0, BLOCKS, &rates[level]);
    }
    if (!failed) {
        printf("%-16s %4.2f dB", name, peak_db);
        for (int level = 0; level < LEVELS; level++)
            printf("  %7u", (unsigned)rates[level].block_errors);
        printf("\n");
    }
    pskh_simulation_destroy(simulation);
    pskh_channel_destroy(channel);
    pskh_link_destroy(link);
    pskh_code_destroy(code);
    pskh_peak_reducer_destroy(reducer);
    return failed;
}

static int compare_amplifiers(void)
{
    pskh_constellation *layer = NULL;
    pskh_constellation *layers = NULL;
    pskh_modulator *modulator = NULL;

    printf("\n64-QAM on each of %d antennas, the 5G code at rate 2/3, and peak reduction.\n"
           "Wrong blocks of %d at each peak Eb/N0:\n\n%-16s %7s",
           WIDE_ANTENNAS, BLOCKS, "transmitter", "peak");
    for (int level = 0; level < LEVELS; level++)
        printf("  %4.1f dB%s", peak_levels_db[level], level + 1 < LEVELS ? "" : "\n");
    const int failed = pskh_constellation_create_qam(&layer, 1, 64) ||
                       pskh_constellation_create_layered(&layers, layer, WIDE_ANTENNAS) ||
                       pskh_modulator_create_rrc(&modulator, layers, rolloff, SAMPLES_PER_SYMBOL) ||
                       print_wide_row("eight amplifiers", modulator, PSKH_ARRANGEMENT_PER_ANTENNA) ||
                       print_wide_row("one amplifier", modulator, PSKH_ARRANGEMENT_SUM_POWER);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(layers);
    pskh_constellation_destroy(layer);
    return failed;
}

static int compare_modulators(void)
{
    static const char *const names[SCHEMES] = {"RRC", "sinc^2", "T/2", "SI"};
    pskh_modulator *modulators[SCHEMES] = {NULL};
    pskh_constellation *points = NULL;
    pskh_peak_reducer *reducer = NULL;
    pskh_channel *channel = NULL;
    const char *kernels = NULL;

    int failed =
        pskh_kernels(&kernels) || pskh_constellation_create_pm(&points, ANTENNAS, POINTS, /*seed=*/1) ||
        pskh_channel_create_rayleigh(&channel, ANTENNAS, ANTENNAS, /*seed=*/1) ||
        pskh_modulator_create_rrc(&modulators[0], points, rolloff, SAMPLES_PER_SYMBOL) ||
        pskh_modulator_create_sinc2(&modulators[1], points, SAMPLES_PER_SYMBOL) ||
        pskh_modulator_create_t2(&modulators[2], points, rolloff, SAMPLES_PER_SYMBOL) ||
        pskh_modulator_create_si(&modulators[3], points, rolloff, /*interpolation=*/4, SAMPLES_PER_SYMBOL);
    if (!failed)
        print_heading(kernels);
    for (int scheme = 0; scheme < SCHEMES && !failed; scheme++)
        failed = print_row(names[scheme], modulators[scheme], NULL, channel);
    failed = failed ||
             pskh_peak_reducer_create(&reducer, modulators[3], PSKH_ARRANGEMENT_SUM_POWER, /*evm_db=*/0) ||
             print_row("SI, reduced", modulators[3], reducer, channel);

    if (!failed)
        printf("\nPASPR: the peak of the sum power over its mean, in %d symbols.\n"
               "The bandwidth holds 99 %% of the power. Brackets hold 95 %% confidence intervals.\n",
               SYMBOLS);
    for (int scheme = 0; scheme < SCHEMES; scheme++)
        pskh_modulator_destroy(modulators[scheme]);
    pskh_peak_reducer_destroy(reducer);
    pskh_channel_destroy(channel);
    pskh_constellation_destroy(points);
    return failed;
}

int main(void)
{
    const int failed = compare_modulators() || compare_amplifiers();
    if (failed)
        fprintf(stderr, "%s\n", pskh_last_error());
    return failed;
}
