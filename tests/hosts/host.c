/* Makes every call that does linear algebra, for few antennas and for the most, and prints the results. */
#include <pskh/pskh.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    MOST = PSKH_MAX_ANTENNAS
};

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(1);
    }
}

static double si_error_rate(void)
{
    const float correlation[] = {1, 0, 0.3F, 0.4F, 0.3F, -0.4F, 1, 0};
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    pskh_detector *detector = NULL;
    pskh_estimator *estimator = NULL;
    pskh_channel *channel = NULL;
    pskh_simulation *simulation = NULL;
    pskh_error_rates rates = {.size = sizeof rates};
    check(pskh_constellation_create_catalog(&points, 2, 16, 1));
    check(pskh_modulator_create_si(&modulator, points, 0.25, 4, 4));
    check(pskh_detector_create_default(&detector, modulator));
    check(pskh_estimator_create_ls(&estimator, modulator, 16));
    check(pskh_channel_create_rayleigh(&channel, 2, 2, 1));
    check(pskh_channel_set_correlation(channel, correlation, correlation));
    check(pskh_simulation_create(&simulation, modulator, channel, detector));
    check(pskh_simulation_set_estimator(simulation, estimator));
    check(pskh_simulation_set_threads(simulation, 1));
    check(pskh_simulation_set_max_frames(simulation, 20));
    check(pskh_simulation_run(simulation, 10, &rates));
    return rates.ser;
}

int main(void)
{
    /* Its eigenvalues are 1/2 and, once, (MOST + 1)/2. */
    static float matrix[MOST][MOST][2];
    for (size_t i = 0; i < MOST; i++)
        for (size_t j = 0; j < MOST; j++)
            matrix[i][j][0] = i == j ? 1 : 0.5F;
    double values[MOST];
    pskh_channel *channel = NULL;
    check(pskh_singular_values(matrix[0][0], MOST, MOST, values, MOST));
    check(pskh_channel_create_rayleigh(&channel, MOST, MOST, 1));
    check(pskh_channel_set_correlation(channel, matrix[0][0], matrix[0][0]));
    printf("%.6g %.6g %.6g\n", values[0], values[MOST - 1], si_error_rate());
    return 0;
}
