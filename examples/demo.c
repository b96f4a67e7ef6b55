/* What PSKH buys and what it costs: four modulators and a peak reducer, for 3 antennas and 64 points over
 * Rayleigh fading. */
#include <pskh/pskh.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    ANTENNAS = 3,
    POINTS = 64,
    SAMPLES_PER_SYMBOL = 8,
    BLOCK = 1000, /* symbols */
    BLOCKS = 100,
    SCHEMES = 4,
    LEVELS = 3,
};

static const double rolloff = 0.25;
static const double levels_db[LEVELS] = {8, 12, 16};

/* The PASPR and the 99 % bandwidth of a waveform of random symbols. The reducer may be NULL. */
static int measure(pskh_modulator *modulator, pskh_peak_reducer *reducer, double *paspr_db, double *bandwidth)
{
    enum {
        CAPACITY = 2 * BLOCK * SAMPLES_PER_SYMBOL /* with room for what the reducer has held back */
    };
    static uint32_t symbols[BLOCK];
    static float modulated[CAPACITY * ANTENNAS * 2];
    static float reduced[CAPACITY * ANTENNAS * 2];
    const float *samples = reducer ? reduced : modulated;
    pskh_meter *meter = NULL;
    pskh_spectrum *spectrum = NULL;
    int failed = pskh_meter_create(&meter, ANTENNAS) || pskh_meter_set_oversampling(meter, 4) ||
                 pskh_spectrum_create(&spectrum, ANTENNAS, SAMPLES_PER_SYMBOL, 0);

    for (int block = 0; block <= BLOCKS && !failed; block++) {
        for (int k = 0; k < BLOCK; k++)
            symbols[k] = (uint32_t)rand() % POINTS;
        size_t count = 0;
        failed = pskh_modulator_process(modulator, symbols, BLOCK, modulated, CAPACITY, &count) ||
                 (reducer && pskh_peak_reducer_process(reducer, modulated, count, reduced, CAPACITY, &count));
        if (block > 0 && !failed) /* the first block holds the pulse's ramp */
            failed =
                pskh_meter_process(meter, samples, count) || pskh_spectrum_process(spectrum, samples, count);
    }
    failed =
        failed || pskh_meter_paspr_db(meter, paspr_db) || pskh_spectrum_bandwidth(spectrum, 0.99, bandwidth);
    pskh_spectrum_destroy(spectrum);
    pskh_meter_destroy(meter);
    return failed;
}

static int print_row(const char *name, pskh_modulator *modulator, pskh_peak_reducer *reducer,
                     const pskh_channel *channel)
{
    pskh_detector *detector = NULL;
    pskh_simulation *simulation = NULL;
    pskh_error_rates rates[LEVELS] = {0};
    double paspr_db = 0;
    double bandwidth = 0;

    int failed = measure(modulator, reducer, &paspr_db, &bandwidth) ||
                 pskh_detector_create_default(&detector, modulator) ||
                 pskh_simulation_create(&simulation, modulator, channel, detector) ||
                 pskh_simulation_set_peak_reducer(simulation, reducer) ||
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
    pskh_detector_destroy(detector);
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

int main(void)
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

    if (failed)
        fprintf(stderr, "%s\n", pskh_last_error());
    else
        printf("\nPASPR: the peak of the sum power over its mean, in %d symbols.\n"
               "The bandwidth holds 99 %% of the power. Brackets hold 95 %% confidence intervals.\n",
               BLOCKS * BLOCK);
    for (int scheme = 0; scheme < SCHEMES; scheme++)
        pskh_modulator_destroy(modulators[scheme]);
    pskh_peak_reducer_destroy(reducer);
    pskh_channel_destroy(channel);
    pskh_constellation_destroy(points);
    return failed;
}
