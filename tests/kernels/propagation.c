/* Expectation propagation where it must be exact, against sums over all points. */
#include "samples.h"

enum {
    TX = 3,
    RX = 4,
    BITS = 7,
    SYMBOLS = SYMBOL_BATCH - 3,
    FACTORS = 3
};

/* Two axes, whose bits alternate, and two antennas together. */
static void make_factors(point_factor *factors)
{
    factors[0] = (point_factor){0, 1, 3, {0, 2, 4}, samples(8)};
    factors[1] = (point_factor){1, 1, 1, {1}, samples(2)};
    factors[2] = (point_factor){2, 4, 3, {3, 5, 6}, samples(32)};
}

static ep_batch make_batch(const point_factor *factors)
{
    float *inverse_n0 = samples(SYMBOL_BATCH);
    for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
        inverse_n0[lane] += 3;
    return (ep_batch){.factors = factors,
                      .factor_count = FACTORS,
                      .symbols = SYMBOLS,
                      .channels = {samples(2 * RX * TX * SYMBOL_BATCH), SYMBOL_BATCH, RX, TX},
                      .observations = samples(2 * RX * SYMBOL_BATCH),
                      .inverse_n0 = inverse_n0,
                      .distortion = zeros(SYMBOL_BATCH, sizeof(float)),
                      .rounds = 4,
                      .scratch =
                          zeros(ep_scratch_size(ep_sizes_of(factors, FACTORS), TX, RX), sizeof(float))};
}

static const float *run(const kernel_set *set, const ep_batch *batch)
{
    const ep_outcome outcome = {samples(BITS * SYMBOL_BATCH), samples(2 * TX * SYMBOL_BATCH),
                                samples(SYMBOL_BATCH), samples(SYMBOL_BATCH),
                                zeros(FACTORS * SYMBOL_BATCH, sizeof(uint32_t))};
    RUN(ep->propagate, &outcome, batch);
    return outcome.llrs;
}

static uint32_t bit_of(uint32_t label, size_t place)
{
    return label >> (BITS - 1 - place) & 1;
}

/* Distortion may come only with one path into each antenna, where it adds to that antenna's noise. */
static double label_cost(const ep_batch *batch, size_t lane, uint32_t label)
{
    double x[2 * TX] = {0}, cost = 0;
    for (const point_factor *factor = batch->factors; factor < batch->factors + FACTORS; factor++) {
        size_t point = 0;
        for (size_t bit = 0; bit < factor->bits; bit++)
            point = 2 * point + bit_of(label, factor->places[bit]);
        for (size_t d = 0; d < factor->dimensions; d++)
            x[factor->first_dimension + d] = factor->values[point * factor->dimensions + d];
    }
    for (size_t r = 0; r < RX; r++) {
        double real = batch->observations[2 * r * SYMBOL_BATCH + lane], gain = 0;
        double imaginary = batch->observations[(2 * r + 1) * SYMBOL_BATCH + lane];
        for (size_t t = 0; t < TX; t++) {
            const float *h = batch->channels.values + 2 * (r * TX + t) * SYMBOL_BATCH + lane;
            real -= h[0] * x[2 * t] - h[SYMBOL_BATCH] * x[2 * t + 1];
            imaginary -= h[0] * x[2 * t + 1] + h[SYMBOL_BATCH] * x[2 * t];
            gain += h[0] * h[0] + h[SYMBOL_BATCH] * h[SYMBOL_BATCH];
        }
        cost += (real * real + imaginary * imaginary) /
                (1 / batch->inverse_n0[lane] + batch->distortion[lane] * gain);
    }
    return cost;
}

static double exact_llr(const ep_batch *batch, size_t lane, size_t place)
{
    double sums[2] = {0, 0};
    for (uint32_t label = 0; label < 1 << BITS; label++) {
        double weight = exp(-label_cost(batch, lane, label));
        for (size_t other = 0; batch->priors && other < BITS; other++) {
            const double prior = batch->priors[other * SYMBOL_BATCH + lane];
            weight /= other == place ? 1 : 1 + exp(bit_of(label, other) ? prior : -prior);
        }
        double *sum = sums + bit_of(label, place);
        *sum = batch->max_log ? fmax(*sum, weight) : *sum + weight;
    }
    return log(sums[0] / sums[1]);
}

static void check_llrs(const kernel_set *set, const ep_batch *batch, double share)
{
    const float *llrs = run(set, batch);
    for (size_t lane = 0; lane < SYMBOLS; lane++)
        for (size_t place = 0; place < BITS; place++) {
            const double exact = exact_llr(batch, lane, place);
            assert_near(llrs[place * SYMBOL_BATCH + lane], exact, share * (1 + fabs(exact)));
        }
}

/* Clears the paths for which `keeps` is false. */
static void thin_out(const ep_batch *batch, bool (*keeps)(size_t r, size_t t))
{
    for (size_t i = 0; i < 2 * RX * TX * SYMBOL_BATCH; i++) {
        const size_t entry = i / (2 * SYMBOL_BATCH);
        batch->channels.values[i] *= (float)keeps(entry / TX, entry % TX);
    }
}

static bool stays_in_its_group(size_t r, size_t t)
{
    return (r < 2) == (t == 0);
}

static bool is_straight(size_t r, size_t t)
{
    return r == t;
}

KERNEL_TEST(factors_that_do_not_interfere_get_exact_llrs)
{
    point_factor factors[FACTORS];
    make_factors(factors);
    ep_batch batch = make_batch(factors);
    thin_out(&batch, stays_in_its_group);
    check_llrs(set, &batch, 2e-3);
    float *priors = samples(BITS * SYMBOL_BATCH);
    for (size_t i = 0; i < BITS * SYMBOL_BATCH; i++)
        priors[i] *= i % 7 == 0 ? INFINITY : 5;
    batch.priors = priors;
    check_llrs(set, &batch, 2e-3);
    batch.max_log = true;
    check_llrs(set, &batch, 2e-3);
}

KERNEL_TEST(distortion_is_noise_that_has_passed_the_channel)
{
    point_factor factors[FACTORS];
    make_factors(factors);
    ep_batch batch = make_batch(factors);
    float *distortion = samples(SYMBOL_BATCH);
    for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
        distortion[lane] = fabsf(distortion[lane]);
    batch.distortion = distortion;
    thin_out(&batch, is_straight);
    check_llrs(set, &batch, 2e-3);
}

/* A certain factor keeps a variance of a hundredth of the noise. */
KERNEL_TEST(certain_priors_cancel_the_other_factors)
{
    point_factor factors[FACTORS];
    make_factors(factors);
    ep_batch batch = make_batch(factors);
    float *priors = samples(BITS * SYMBOL_BATCH);
    for (size_t i = 0; i < BITS * SYMBOL_BATCH; i++)
        priors[i] *= INFINITY;
    batch.priors = priors;
    check_llrs(set, &batch, 0.05);
}

int test_propagation(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(factors_that_do_not_interfere_get_exact_llrs),
        cmocka_unit_test(distortion_is_noise_that_has_passed_the_channel),
        cmocka_unit_test(certain_priors_cancel_the_other_factors),
    };
    return cmocka_run_group_tests_name("propagation", tests, NULL, NULL);
}
