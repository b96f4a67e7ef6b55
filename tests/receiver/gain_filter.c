/* The fading tracker's Kalman filter, against the Gaussian estimate from all observations at once. */
#include "receiver/fading/gain_filter.h"

#include "check.h"
#include "core/hermitian.h"
#include "groups.h"

enum {
    TX = 2,
    STEPS = 40,
    GAP = 5,
    MIDDLE = 17, /* the observation that is left out, and estimated */
    SIZE = (1 + 2 * TX) * 2 * TX,
};

static const fading_model model = {1, TX, 2e-3, 1e-3, 1.5};
static const double noise = 0.2;

/* E[h(t + lag)·conj h(t)] of the continuous resonator, whose damping is 0.25. */
static double complex correlation(double lag)
{
    const double omega = M_SQRT2 * M_PI * model.shift, ringing = omega * sqrt(1 - 0.25 * 0.25);
    const double decay = 0.25 * omega, time = fabs(lag);
    return model.power * exp(-decay * time) * (cos(ringing * time) + decay / ringing * sin(ringing * time)) *
           unit_phasor(model.offset * lag);
}

TEST(two_filters_joined_are_the_best_linear_estimate)
{
    float x[STEPS][2 * TX], y[STEPS][2];
    for (size_t k = 0; k < STEPS; k++) {
        for (size_t t = 0; t < TX; t++)
            store_pair(x[k], t, k == MIDDLE ? 0 : M_SQRT1_2 * unit_phasor(0.137 * (double)(k * k * (t + 1))));
        store_pair(y[k], 0,
                   load_pair(x[k], 0) * unit_phasor(0.01 * (double)k) + 0.3 * unit_phasor(0.41 * (double)k));
    }
    gain_estimate past[SIZE], future[SIZE], scratch[SIZE];
    fading_model reversed = model;
    reversed.offset = -model.offset;
    gain_start(past, &model, NULL, 0);
    gain_start(future, &reversed, NULL, 0);
    for (size_t k = 0; k < MIDDLE; k++) {
        gain_update(past, &model, x[k], y[k], noise);
        gain_move_on(past, &model, GAP);
    }
    for (size_t k = STEPS - 1; k > MIDDLE; k--) {
        gain_update(future, &reversed, x[k], y[k], noise);
        gain_move_on(future, &reversed, GAP);
    }
    gain_join(future, past, &model, scratch);

    double complex covariance[STEPS * STEPS], weights[STEPS], a[TX], b[TX];
    for (size_t i = 0; i < STEPS; i++) {
        weights[i] = load_pair(y[i], 0);
        load_vector(a, x[i], TX);
        for (size_t j = 0; j < STEPS; j++) {
            load_vector(b, x[j], TX);
            covariance[i * STEPS + j] =
                correlation(GAP * ((double)i - (double)j)) * inner_product(b, a, TX) + (i == j ? noise : 0);
        }
    }
    assert_true(solve_hermitian(weights, covariance, STEPS));
    double error = model.power;
    for (size_t t = 0; t < TX; t++) {
        double complex shared[STEPS];
        for (size_t k = 0; k < STEPS; k++)
            shared[k] = correlation(GAP * ((double)k - MIDDLE)) * load_pair(x[k], t);
        assert_near(cabs(future[t] - inner_product(shared, weights, STEPS)), 0, 3e-3);
        solve_lower(shared, covariance, STEPS, STEPS);
        error -= creal(inner_product(shared, shared, STEPS)) / TX;
    }
    assert_near(gain_error(future, &model, 0), error, 0.02 * error);
}

int test_gain_filter(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(two_filters_joined_are_the_best_linear_estimate)};
    return cmocka_run_group_tests_name("gain filter", tests, NULL, NULL);
}
