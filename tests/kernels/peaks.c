/* The Fourier transform, and the steps of peak reduction. */
#include "core/matrix.h"
#include "samples.h"

#include <complex.h>

static float *copy_of(const float *values, size_t count)
{
    return memcpy(zeros(count, sizeof *values), values, count * sizeof *values);
}

static double complex value_at(const float *real, const float *imaginary, size_t i)
{
    return (double)real[i] + (double complex)I * (double)imaginary[i];
}

KERNEL_TEST(the_fourier_transform_is_its_definition)
{
    for (size_t size = 64; size <= 4096; size *= 2) {
        fourier_plan plan;
        arena memory = {0};
        fourier_lay_out(&plan, size, &memory);
        memory = (arena){zeros(memory.size, 1), 0};
        fourier_lay_out(&plan, size, &memory);
        fourier_prepare(&plan);
        const float *signal = samples(2 * size);
        float *spectrum = copy_of(signal, 2 * size);
        RUN(signal->fourier, spectrum, spectrum + size, &plan);
        for (size_t k = 0; k < size; k += 1 + size / 64) {
            const double complex turn = cexp(-2 * M_PI * (double)k / (double)size * (double complex)I);
            double complex sum = 0;
            for (size_t n = size; n-- > 0;)
                sum = sum * turn + value_at(signal, signal + size, n);
            assert_near(cabs(value_at(spectrum, spectrum + size, k) - sum), 0, 1e-6 * sqrt((double)size));
        }
        RUN(signal->fourier, spectrum + size, spectrum, &plan);
        for (size_t i = 0; i < 2 * size; i++)
            assert_near(spectrum[i] / (double)size, signal[i], 2e-6);
    }
}

KERNEL_TEST(a_reflection_follows_its_equations)
{
    const size_t count = 2 * (size_t)KERNEL_LANES, stride = 3 * (size_t)KERNEL_LANES;
    const float relaxation = 1.5F;
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++) {
        const size_t dimensions = dimension_counts[i], values = dimensions * stride;
        const float level = sqrtf((float)dimensions); /* about half of the samples lie above it */
        float *state = samples(values), *change = samples(values);
        for (size_t d = 0; d < dimensions; d++)
            state[d * stride] = change[d * stride] = 0;
        const peak_planes planes = {
            samples(values), copy_of(state, values), copy_of(change, values), count, stride, dimensions};
        RUN(peaks->reflect, &planes, level, relaxation);
        for (size_t n = 0; n < count; n++) {
            double power = 0;
            for (size_t at = n; at < values; at += stride)
                power += pow(state[at] + relaxation * change[at], 2);
            for (size_t at = n; at < values; at += stride) {
                const double w = state[at] + relaxation * change[at], s = planes.signal[at];
                const double z = power > level * level ? w * level / sqrt(power) : w;
                assert_near(planes.change[at], 2 * z - w - s, 2e-6);
                assert_near(planes.state[at], w + relaxation * (s - z), 2e-6);
            }
        }
    }
}

static double complex filter_entry(const alias_filter *filter, size_t row, size_t column, size_t bin)
{
    const size_t bins = filter->bins;
    double complex entry = row == column ? filter->diagonal[row * bins + bin] : 0;
    for (size_t v = 0; v < filter->vectors; v++) {
        const float *u = filter->visible + 2 * v * filter->rows * bins;
        entry -= value_at(u, u + bins, 2 * row * bins + bin) *
                 conj(value_at(u, u + bins, 2 * column * bins + bin));
    }
    return entry;
}

KERNEL_TEST(the_alias_filter_is_a_matrix_for_each_frequency)
{
    enum {
        BINS = 2 * KERNEL_LANES,
        ROWS = 4,
        SIZE = 8 * BINS
    };
    static const size_t aliases[ROWS] = {0, 1, 6, 7};
    for (size_t vectors = 0; vectors <= 2; vectors++) {
        const alias_filter filter = {BINS, 8, ROWS, vectors, samples(ROWS * BINS), samples(4 * ROWS * BINS)};
        const float *spectrum = samples(2 * SIZE);
        float *filtered = copy_of(spectrum, 2 * SIZE), *expected = zeros(2 * SIZE, sizeof *expected);
        for (size_t i = 0; i < ROWS * BINS; i++) {
            const size_t row = i / BINS, bin = i % BINS;
            double complex sum = 0;
            for (size_t column = 0; column < ROWS; column++)
                sum += filter_entry(&filter, row, column, bin) *
                       value_at(spectrum, spectrum + SIZE, aliases[column] * BINS + bin);
            expected[aliases[row] * BINS + bin] = (float)creal(sum);
            expected[SIZE + aliases[row] * BINS + bin] = (float)cimag(sum);
        }
        RUN(peaks->confine, filtered, filtered + SIZE, &filter);
        assert_all_near(filtered, expected, 2 * SIZE, 1e-5);
    }
}

KERNEL_TEST(the_limiter_scales_by_the_largest_power_nearby)
{
    const size_t count = 2 * (size_t)KERNEL_LANES;
    const float *powers = samples(count + 4), *values = samples(count);
    float *gains = copy_of(powers, count + 4), *limited = copy_of(values, count);
    RUN(peaks->largest, gains, gains, count, 3, 2);
    RUN(peaks->limiting_gains, gains, count, 0.7F);
    RUN(varying->scale, limited, gains, count, INFINITY);
    for (size_t j = 0; j < count; j++) {
        const double power = fmaxf(powers[j], fmaxf(powers[j + 2], powers[j + 4]));
        assert_near(limited[j], values[j] * (power > 0.49 ? 0.7 / sqrt(power) : 1), 1e-6);
    }
}

static double complex gain_of(const gain_curve *curve, double power)
{
    if (curve->kind == GAIN_OF_SALEH)
        return cexp(curve->phase_alpha * power / (1 + curve->phase_beta * power) * (double complex)I) /
               (1 + power);
    return curve->kind == GAIN_OF_RAPP ? pow(1 + pow(power, curve->smoothness), -0.5 / curve->smoothness)
                                       : fmin(1, 1 / sqrt(power));
}

KERNEL_TEST(amplifiers_have_the_gains_of_their_curves)
{
    static const gain_curve curves[] = {{GAIN_OF_LIMITER, 1.5F, 0, 0, 0},
                                        {GAIN_OF_RAPP, 1.5F, 0.5F, 0, 0},
                                        {GAIN_OF_RAPP, 40, 3, 0, 0},
                                        {GAIN_OF_RAPP, 0.9F, 100, 0, 0},
                                        {GAIN_OF_SALEH, 1.5F, 0, -4, 0.5F}};
    const size_t count = 301;
    for (size_t i = 0; i < COUNT_OF(curves) * COUNT_OF(dimension_counts); i++) {
        const gain_curve *curve = curves + i % COUNT_OF(curves);
        const size_t dimensions = dimension_counts[i / COUNT_OF(curves)], pairs = dimensions / 2;
        float *in = memset(samples(count * dimensions), 0, dimensions * sizeof *in);
        float *out =
            memcpy(zeros((count + 1) * dimensions, sizeof *out), in, count * dimensions * sizeof *in);
        RUN(peaks->amplify, out, out, count, dimensions, curve);
        for (size_t k = 0; k < count * pairs; k++) {
            double power = 0;
            for (size_t pair = k - k % pairs; pair < k - k % pairs + pairs; pair++)
                power += power_of(load_pair(in, pair) * (double)curve->scale);
            const double complex expected = gain_of(curve, power) * load_pair(in, k);
            assert_near(cabs(load_pair(out, k) - expected), 0, 3e-6 * cabs(expected));
        }
        assert_true(out[count * dimensions] == 0);
    }
}

int test_peaks(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(amplifiers_have_the_gains_of_their_curves),
        cmocka_unit_test(the_fourier_transform_is_its_definition),
        cmocka_unit_test(a_reflection_follows_its_equations),
        cmocka_unit_test(the_alias_filter_is_a_matrix_for_each_frequency),
        cmocka_unit_test(the_limiter_scales_by_the_largest_power_nearby),
    };
    return cmocka_run_group_tests_name("peaks", tests, NULL, NULL);
}
