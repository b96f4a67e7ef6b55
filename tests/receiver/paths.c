/* Estimates of the paths from pilots, against their Cramér–Rao bounds. */
#include "air.h"
#include "groups.h"

enum {
    RX = 3,
    PILOTS = 64,
    ENTRIES = RX * TX,
};

typedef struct path_errors {
    average exact;               /* whether the number of paths is right */
    average delays, entries, n0; /* each over its bound or its true value */
} path_errors;

static size_t nearest(const double *delays, size_t count, double delay)
{
    size_t best = 0;
    for (size_t path = 1; path < count; path++)
        best = fabs(delays[path] - delay) < fabs(delays[best] - delay) ? path : best;
    return best;
}

/* A lone path with the energy E in all pilots has the bounds N0/(2·E·(2π·B)²) and N0·tx/pilots. B is the root
 * mean square bandwidth of RRC. */
static void estimate_frame(const pskh_estimator *estimator, pskh_channel *channel, signal_buffer sent,
                           double n0, path_errors *errors)
{
    const double slope = 4 * M_PI * M_PI * (1.0 / 12 + 0.25 * 0.25 * (0.25 - 2 / (M_PI * M_PI)));
    float truth[2 * 2 * ENTRIES], matrices[2 * PSKH_MAX_ESTIMATED_PATHS * ENTRIES];
    double true_delays[2], delays[PSKH_MAX_ESTIMATED_PATHS], noise = 0;
    uint32_t count = 0;
    assert_ok(pskh_channel_paths(channel, truth, true_delays, 2));
    const signal_buffer received = transmit(channel, sent);
    assert_ok(pskh_estimator_estimate_paths(estimator, received.values, received.count, RX, matrices, delays,
                                            PSKH_MAX_ESTIMATED_PATHS, &count, &noise));
    free(received.values);
    average_add(&errors->exact, count == pskh_channel_path_count(channel));
    average_add(&errors->n0, noise / n0);
    for (size_t path = 0; count == pskh_channel_path_count(channel) && path < count; path++) {
        const size_t found = nearest(delays, count, true_delays[path]);
        double energy = 0, error = 0;
        for (size_t i = 0; i < ENTRIES; i++) {
            energy += power_of(load_pair(truth, path * ENTRIES + i)) * PILOTS / TX;
            error +=
                power_of(load_pair(truth, path * ENTRIES + i) - load_pair(matrices, found * ENTRIES + i));
        }
        average_add(&errors->delays, pow(delays[found] - true_delays[path], 2) * 2 * energy * slope / n0);
        average_add(&errors->entries, error / ENTRIES / (n0 * TX / PILOTS));
    }
}

static path_errors estimate_many(int scheme, const double *delays, uint32_t paths, double n0, uint64_t frames)
{
    pskh_modulator *modulator = qpsk_modulator(scheme);
    pskh_channel *channel = equal_paths(RX, delays, paths, n0);
    pskh_estimator *estimator = NULL;
    uint32_t symbols[PILOTS];
    assert_ok(pskh_estimator_create_multipath(&estimator, modulator, PILOTS, 8));
    assert_ok(pskh_estimator_symbols(estimator, symbols, PILOTS));
    const signal_buffer sent = modulate(modulator, symbols, PILOTS);
    path_errors errors = {0};
    for (uint64_t frame = 0; frame < frames; frame++) {
        assert_ok(pskh_channel_set_frame(channel, frame));
        estimate_frame(estimator, channel, sent, n0, &errors);
    }
    free(sent.values);
    pskh_estimator_destroy(estimator);
    pskh_channel_destroy(channel);
    pskh_modulator_destroy(modulator);
    return errors;
}

/* The pilots' own sidelobes and the end of the refinement may cost up to `slack`. */
static void assert_at_bound(average ratio, double slack)
{
    assert_near(ratio.sum / ratio.count, 1 + slack / 2, slack / 2 + 4.5 * standard_error(ratio));
}

TEST(paths_that_lie_apart_are_estimated_at_their_bounds)
{
    for (uint32_t paths = 1; paths <= 2; paths++) {
        const path_errors errors =
            estimate_many(RRC, (const double[]){1.3, 6.75}, paths, 0.05, IS_SLOW_BUILD ? 40 : 300);
        assert_true(errors.exact.sum > 0.8 * errors.exact.count);
        assert_at_bound(errors.delays, 0.3);
        assert_at_bound(errors.entries, 0.1);
        assert_at_bound(errors.n0, 0);
    }
}

TEST(every_modulator_gives_its_paths_and_n0)
{
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
        const path_errors errors = estimate_many(scheme, (const double[]){0, 2.4}, 2, 1e-3, 20);
        assert_true(errors.exact.sum > 0.7 * errors.exact.count);
        assert_at_bound(errors.entries, 0.5);
        assert_at_bound(errors.n0, 0);
    }
}

int test_paths(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_that_lie_apart_are_estimated_at_their_bounds),
        cmocka_unit_test(every_modulator_gives_its_paths_and_n0),
    };
    return cmocka_run_group_tests_name("paths", tests, NULL, NULL);
}
