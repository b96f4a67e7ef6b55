/* The kernels of the equaliser and the synchroniser. */
#include "core/hermitian.h"
#include "samples.h"

enum {
    COUNT = 3 * KERNEL_LANES,
    STRIDE = 4 * KERNEL_LANES,
    SEQUENCE = 2 * STRIDE,
};

static double complex at(const float *planes, size_t sequence, size_t k)
{
    const float pair[] = {planes[sequence * SEQUENCE + k], planes[sequence * SEQUENCE + STRIDE + k]};
    return load_pair(pair, 0);
}

KERNEL_TEST(phasors_lie_at_their_angles)
{
    float *turns = samples(COUNT), *out = zeros(SEQUENCE, sizeof *out);
    for (size_t k = 0; k < COUNT; k++)
        turns[k] *= k % 2 ? 1000 : 1;
    RUN(spectra->phasors, out, STRIDE, turns, COUNT);
    for (size_t k = 0; k < COUNT; k++)
        assert_near(cabs(at(out, 0, k) - cexp(2 * M_PI * turns[k] * (double complex)I)), 0, 1e-6);
}

KERNEL_TEST(products_and_sums_are_their_definitions)
{
    const float *a = samples(SEQUENCE), *b = samples(SEQUENCE), *c = samples(SEQUENCE), factor[] = {0.5F, -2};
    float *out = zeros(SEQUENCE, sizeof *out), *powers = zeros(STRIDE, sizeof *powers);
    RUN(spectra->multiply_add, out, a, b, c, STRIDE, COUNT);
    RUN(spectra->multiply_add, out, out, a, NULL, STRIDE, COUNT);
    RUN(spectra->add_scaled, out, b, load_pair(factor, 0), STRIDE, COUNT);
    RUN(spectra->add_powers, powers, a, STRIDE, COUNT);
    RUN(spectra->add_powers, powers, b, STRIDE, COUNT);
    double complex sum = 0;
    for (size_t k = 0; k < COUNT; k++) {
        const double complex x = at(a, 0, k), y = at(b, 0, k);
        assert_near(cabs(at(out, 0, k) - (x * y + at(c, 0, k)) * x - load_pair(factor, 0) * y), 0, 2e-6);
        assert_near(powers[k], power_of(x) + power_of(y), 1e-6);
        sum += conj(x) * y;
        assert_near(cabs(RUN(spectra->dot, a, b, STRIDE, k + 1) - sum), 0, 1e-5);
    }
}

KERNEL_TEST(several_products_are_the_single_ones)
{
    const float *a = samples((size_t)5 * SEQUENCE), *b = samples(SEQUENCE);
    for (size_t sequences = 1; sequences <= 5; sequences++) {
        double complex products[5], sum = 0;
        RUN(spectra->dots, products, a, sequences, b, STRIDE, COUNT - sequences);
        for (size_t i = 0; i < sequences; i++, sum = 0) {
            for (size_t k = 0; k < COUNT - sequences; k++)
                sum += conj(at(a, i, k)) * at(b, 0, k);
            assert_near(cabs(products[i] - sum), 0, 1e-5);
        }
    }
}

/* As a filter with a matrix for each of its three taps. */
KERNEL_TEST(mixing_adds_weighted_sequences_and_leaves_the_rest)
{
    for (size_t outputs = 1; outputs <= 5; outputs++) {
        const size_t count = COUNT - outputs, floats = outputs * SEQUENCE;
        const float *in = samples((size_t)2 * SEQUENCE), *before = samples(floats);
        const sequence_mix mix = {samples(12 * outputs), 3, outputs, 2, 1, STRIDE, STRIDE, outputs % 2};
        float *out = memcpy(zeros(floats, sizeof *out), before, floats * sizeof *out);
        RUN(spectra->mix, out, in, count, &mix);
        for (size_t i = 0; i < outputs * STRIDE; i++) {
            const size_t output = i / STRIDE, k = i % STRIDE;
            double complex sum = mix.accumulates || k >= count ? at(before, output, k) : 0;
            for (size_t j = 0; k < count && j < 6; j++)
                sum +=
                    load_pair(mix.weights, (j / 2 * outputs + output) * 2 + j % 2) * at(in, j % 2, k + j / 2);
            assert_near(cabs(at(out, output, k) - sum), 0, 2e-6);
        }
    }
}

/* Γ = Hᴴ·H for random H, and P = 2·I + a term of rank one. */
static void check_solution(const kernel_set *set, uint32_t side)
{
    const size_t entries = (size_t)side * side;
    const float *spoke = samples(2 * (size_t)side), *given = samples((size_t)side * SEQUENCE);
    float *grams = zeros(entries * SEQUENCE, sizeof *grams),
          *precision = zeros(2 * entries, sizeof *precision);
    float *vectors =
        memcpy(zeros((size_t)side * SEQUENCE, sizeof *given), given, sizeof *given * side * SEQUENCE);
    float *total = zeros(2 * entries, sizeof *total);
    RUN(varying->grams, grams, COUNT, &(matrix_planes){samples(entries * SEQUENCE), STRIDE, side, side});
    for (size_t i = 0; i < entries; i++)
        store_pair(precision, i,
                   load_pair(spoke, i / side) * conj(load_pair(spoke, i % side)) + 2 * (i % (side + 1) == 0));
    RUN(spectra->solve_bins, vectors, total, COUNT,
        &(bin_systems){{grams, STRIDE, side, side}, precision, 3, 0.5F});

    double complex *system = zeros(3 * entries, sizeof *system), *inverse = system + entries,
                   *sum = inverse + entries;
    for (size_t k = 0; k < COUNT; k++) {
        for (size_t i = 0; i < entries; i++)
            system[i] = 3 * at(grams, i, k) + load_pair(precision, i);
        for (size_t row = 0; row < side; row++) {
            double complex back = 0;
            for (size_t column = 0; column < side; column++)
                back += system[row * side + column] * at(vectors, column, k);
            assert_near(cabs(back - 3 * at(given, row, k)), 0, 2e-4);
        }
        assert_true(invert_hermitian(inverse, system, side));
        for (size_t i = 0; i < entries; i++)
            sum[i] += inverse[i];
    }
    for (size_t i = 0; i < entries; i++)
        assert_near(cabs(load_pair(total, i) - sum[i]), 0, 1e-4);
}

KERNEL_TEST(each_bin_solves_its_system)
{
    const uint32_t sides[] = {1, 2, 3, 4, 5, MAX_EQUALIZED_ANTENNAS};
    for (size_t i = 0; i < COUNT_OF(sides); i++)
        check_solution(set, sides[i]);
}

enum {
    BITS = 3,
    POINTS = 1 << BITS
};

static void posterior(double *probabilities, const symbol_evidence *evidence, size_t k)
{
    double sum = 0;
    for (size_t label = 0; label < POINTS; label++) {
        double exponent = -evidence->energies[label];
        for (size_t d = 0; d < evidence->dimensions; d++)
            exponent += 2.0 * evidence->correlations[d * STRIDE + k] *
                        evidence->points[label * evidence->dimensions + d];
        for (size_t bit = 0; evidence->priors && bit < BITS; bit++)
            exponent -= label >> (BITS - 1 - bit) & 1 ? evidence->priors[bit * STRIDE + k] : 0;
        sum += probabilities[label] = exp(exponent);
    }
    for (size_t label = 0; label < POINTS; label++)
        probabilities[label] /= sum;
}

KERNEL_TEST(symbol_means_are_those_of_the_posterior)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++) {
        const size_t dimensions = dimension_counts[i];
        const symbol_evidence evidence = {
            .correlations = samples(dimensions * STRIDE),
            .priors = i % 2 ? samples((size_t)BITS * STRIDE) : NULL,
            .shares = samples(STRIDE),
            .stride = STRIDE,
            .points = samples(POINTS * dimensions),
            .energies = samples(POINTS),
            .bits = BITS,
            .dimensions = (uint32_t)dimensions,
            .scratch = zeros(2 * (size_t)POINTS * KERNEL_LANES, sizeof(float)),
        };
        float *means = zeros(dimensions * STRIDE, sizeof *means), totals[POINTS];
        uint32_t labels[STRIDE];
        double expected[POINTS] = {0};
        RUN(spectra->symbol_means, means, labels, totals, COUNT, &evidence);
        for (size_t k = 0; k < COUNT; k++) {
            double probabilities[POINTS], mean = 0;
            posterior(probabilities, &evidence, k);
            for (size_t label = 0; label < POINTS; label++) {
                expected[label] += evidence.shares[k] * probabilities[label];
                mean += probabilities[label] * evidence.points[label * dimensions + k % dimensions];
                assert_true(probabilities[label] <= 1.0001 * probabilities[labels[k]]);
            }
            assert_near(means[k % dimensions * STRIDE + k], mean, 1e-4);
        }
        for (size_t label = 0; label < POINTS; label++)
            assert_near(totals[label], expected[label], 1e-3);
    }
}

int test_spectra(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(several_products_are_the_single_ones),
        cmocka_unit_test(mixing_adds_weighted_sequences_and_leaves_the_rest),
        cmocka_unit_test(phasors_lie_at_their_angles),
        cmocka_unit_test(products_and_sums_are_their_definitions),
        cmocka_unit_test(each_bin_solves_its_system),
        cmocka_unit_test(symbol_means_are_those_of_the_posterior),
    };
    return cmocka_run_group_tests_name("spectra", tests, NULL, NULL);
}
