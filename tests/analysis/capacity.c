/* Capacities and bounds, against integrals and closed forms for binary signals. */
#include "groups.h"

#include "core/memory.h"
#include "kernels/kernels.h"

static pskh_information_rate rate = {.size = sizeof rate};

#define assert_rate(call, expected)                                                                          \
    do {                                                                                                     \
        assert_ok(call);                                                                                     \
        assert_near(rate.bits, (expected), 4 * rate.standard_error + 1e-5);                                  \
    } while (0)

/* BPSK's LLR is Gaussian, with mean 4·snr and twice that variance. */
static double bpsk_capacity(double snr)
{
    double lost = 0;
    for (int step = -80; step <= 80; step++) {
        const double z = step / 10.0;
        lost += exp(-z * z / 2) * log1p(exp(-4 * snr - sqrt(8 * snr) * z));
    }
    return 1 - lost / (10 * sqrt(2 * M_PI) * M_LN2);
}

static double shannon_capacity(double snr)
{
    return log2(1 + snr);
}

/* The mean over an SNR with an exponential distribution. */
static double over_fading(double (*capacity)(double snr), double snr)
{
    double sum = 0;
    for (int step = -150; step <= 40; step++) {
        const double gain = exp(step / 10.0);
        sum += capacity(gain * snr) * gain * exp(-gain) / 10;
    }
    return sum;
}

static pskh_constellation *papsk(uint32_t antennas, uint32_t points)
{
    pskh_constellation *constellation = NULL;
    assert_ok(pskh_constellation_create_papsk(&constellation, antennas, points));
    return constellation;
}

TEST(gray_qpsk_on_each_antenna_carries_what_its_binary_parts_do)
{
    pskh_constellation *points = papsk(3, 64);
    pskh_channel *channels[2] = {NULL};
    assert_ok(pskh_channel_create_awgn(&channels[0], 3, 1));
    assert_ok(pskh_channel_create_unitary(&channels[1], 3, 4, 1));
    static const double noises[] = {1e30, 3, 0.2, 0.05, 1e-30};
    for (size_t c = 0; c < 2; c++) {
        for (size_t n = 0; n < COUNT_OF(noises); n++) {
            const double expected = 6 * bpsk_capacity(1 / (6 * noises[n]));
            assert_rate(pskh_capacity(points, channels[c], noises[n], 10000, NULL, NULL, &rate), expected);
            assert_true(rate.standard_error < 0.01);
            assert_rate(pskh_bicm_capacity(points, channels[c], noises[n], 10000, NULL, NULL, &rate),
                        expected);
        }
        assert_rate(pskh_gaussian_capacity(channels[c], 0.1, 10, NULL, NULL, &rate), 3 * log2(1 + 1 / 0.3));
        pskh_channel_destroy(channels[c]);
    }
    pskh_constellation_destroy(points);
}

TEST(capacities_average_over_fading_with_an_honest_standard_error)
{
    pskh_constellation *points = papsk(1, 2);
    const double expected[2] = {over_fading(bpsk_capacity, 2), over_fading(shannon_capacity, 2)};
    const int seeds = 100;
    double squares[2] = {0};
    for (int seed = 0; seed < seeds; seed++) {
        pskh_channel *channel = NULL;
        assert_ok(pskh_channel_create_rayleigh(&channel, 1, 1, seed));
        assert_ok(pskh_capacity(points, channel, 0.5, 500, NULL, NULL, &rate));
        squares[0] += pow((rate.bits - expected[0]) / rate.standard_error, 2) / seeds;
        assert_ok(pskh_gaussian_capacity(channel, 0.5, 500, NULL, NULL, &rate));
        squares[1] += pow((rate.bits - expected[1]) / rate.standard_error, 2) / seeds;
        pskh_channel_destroy(channel);
    }
    assert_near(squares[0], 1, 3.5 * sqrt(2.0 / seeds));
    assert_near(squares[1], 1, 3.5 * sqrt(2.0 / seeds));
    pskh_constellation_destroy(points);
}

TEST(a_singular_matrix_loses_the_bits_of_its_dead_antenna)
{
    pskh_constellation *points = papsk(2, 16);
    for (int gain = 0; gain <= 2; gain += 2) {
        const float matrix[4] = {0, (float)gain, 0, 0};
        pskh_channel *channel = NULL;
        double ser = 0;
        assert_ok(pskh_channel_create_fixed(&channel, 2, 1, matrix, 1));
        assert_rate(pskh_capacity(points, channel, 1, 0, NULL, NULL, &rate),
                    2 * bpsk_capacity(gain * gain / 4.0));
        assert_rate(pskh_gaussian_capacity(channel, 1, 0, NULL, NULL, &rate), log2(1 + gain * gain / 2.0));
        assert_ok(pskh_union_bound(points, matrix, 1, 1e-3, NULL, NULL, &ser));
        assert_near(ser, 1, 0);
        pskh_channel_destroy(channel);
    }
    pskh_constellation_destroy(points);
}

/* With labels that count around the circle, one bit is a BPSK and the other the sum of two. */
TEST(exact_llrs_achieve_the_bicm_capacity_and_others_less)
{
    enum {
        COUNT = 50000
    };
    pskh_constellation *points = NULL;
    pskh_channel *channel = NULL;
    assert_ok(pskh_constellation_create(&points, 1, 4, (double[]){1, 1, -1, 1, -1, -1, 1, -1},
                                        (uint32_t[]){0, 1, 2, 3}));
    assert_ok(pskh_channel_create_awgn(&channel, 1, 1));
    float *llrs = make_noise(COUNT, 1);
    static uint8_t bits[2 * COUNT];
    for (size_t k = 0; k < COUNT; k++) {
        const double real = sqrt(8) * (llrs[2 * k] + (k % 4 == 1 || k % 4 == 2 ? -M_SQRT1_2 : M_SQRT1_2));
        const double imaginary = sqrt(8) * (llrs[2 * k + 1] + (k % 4 >= 2 ? -M_SQRT1_2 : M_SQRT1_2));
        bits[2 * k] = k % 4 >= 2;
        bits[2 * k + 1] = k % 2;
        llrs[2 * k] = (float)imaginary;
        llrs[2 * k + 1] = (float)(2 * atanh(tanh(real / 2) * tanh(imaginary / 2)));
    }
    pskh_information_rate bicm = {.size = sizeof bicm};
    assert_ok(pskh_bicm_capacity(points, channel, 1, 0, NULL, NULL, &bicm));
    assert_true(bicm.bits < 2 * bpsk_capacity(0.5) - 0.1);
    assert_ok(pskh_llr_rate(llrs, bits, COUNT, 2, &rate));
    assert_near(rate.bits, bicm.bits, 4 * hypot(rate.standard_error, bicm.standard_error));
    for (size_t i = 0; i < 2 * COUNT; i++)
        llrs[i] *= 1e30F;
    assert_ok(pskh_llr_rate(llrs, bits, COUNT, 2, &rate));
    assert_true(rate.bits < 0 && isfinite(rate.bits));
    deallocate(llrs);
    pskh_channel_destroy(channel);
    pskh_constellation_destroy(points);
}

static double rayleigh_pair_error(double snr)
{
    const double single = (1 - sqrt(snr / (1 + snr))) / 2;
    return single * single * (3 - 2 * single); /* with two receive antennas */
}

/* A QPSK point has two neighbours at squared distance 2, and one at 4. */
TEST(union_bounds_of_qpsk_have_their_closed_forms)
{
    pskh_constellation *points = papsk(1, 4);
    const double awgn = erfc(sqrt(5)) + erfc(sqrt(10)) / 2;
    double ser = 0;
    assert_ok(pskh_union_bound(points, NULL, 1, 0.1, NULL, NULL, &ser));
    assert_near(ser / awgn, 1, 1e-5);
    assert_ok(pskh_union_bound(points, (float[]){0, 3e-6F, -4e-6F, 0}, 2, 25e-13, NULL, NULL, &ser));
    assert_near(ser / awgn, 1, 1e-5);
    assert_ok(pskh_union_bound_rayleigh(points, 2, 0.1, NULL, NULL, &ser));
    assert_near(ser / (2 * rayleigh_pair_error(5) + rayleigh_pair_error(10)), 1, 1e-5);
    assert_ok(pskh_union_bound(points, NULL, 1, 1e-30, NULL, NULL, &ser));
    assert_near(ser, 0, 0);
    pskh_constellation_destroy(points);
}

TEST(every_kernel_set_gives_the_posterior)
{
    enum {
        COUNT = 3 * KERNEL_LANES
    };
    float *costs = make_noise(COUNT, 1);
    double total = 0;
    double entropy = 0;
    for (size_t p = 0; p < COUNT; p++)
        total += exp(-3.0 * costs[p]);
    for (size_t p = 0; p < COUNT; p++)
        entropy += exp(-3.0 * costs[p]) / total * (3.0 * costs[p] + log(total));
    for (size_t set = 0; kernels_available(set); set++) {
        float weights[COUNT];
        memcpy(weights, costs, sizeof weights);
        assert_near(kernels_available(set)->soft->posterior(weights, COUNT, 3), entropy, 1e-5);
        for (size_t p = 0; p < COUNT; p++)
            assert_near(log((double)weights[p] / weights[0]), 3.0 * (costs[0] - costs[p]), 1e-5);
    }
    deallocate(costs);
}

static int cancel(void *context, double fraction)
{
    *(double *)context = fraction;
    return fraction > 0;
}

TEST(estimates_can_be_cancelled_and_refuse_bad_arguments)
{
    pskh_constellation *points = papsk(2, 4096);
    pskh_channel *channel = NULL;
    double value = 0;
    assert_ok(pskh_channel_create_rayleigh(&channel, 2, 2, 1));
    assert_refused(pskh_capacity(points, channel, 1, 1000000000, cancel, &value, &rate), PSKH_ERROR_CANCELLED,
                   "cancelled");
    assert_true(value < 1e-3);
    assert_refused(pskh_union_bound_rayleigh(points, 2, 1, cancel, &value, &value), PSKH_ERROR_CANCELLED,
                   "cancelled");
    assert_refused(pskh_capacity(points, channel, 0, 0, NULL, NULL, &rate), PSKH_ERROR_ARGUMENT, "n0 is 0");
    assert_refused(pskh_gaussian_capacity(channel, 1, 1, NULL, NULL, &rate), PSKH_ERROR_ARGUMENT,
                   "samples is 1");
    assert_refused(pskh_union_bound(points, NULL, 3, 1, NULL, NULL, &value), PSKH_ERROR_ARGUMENT, "rx is 3");
    assert_refused(pskh_llr_rate((float[]){1, NAN}, (uint8_t[]){0, 1}, 2, 1, &rate), PSKH_ERROR_ARGUMENT,
                   "llrs[1]");
    assert_refused(pskh_llr_rate((float[]){1, 1}, (uint8_t[]){0, 2}, 2, 1, &rate), PSKH_ERROR_ARGUMENT,
                   "bits[1] is 2");
    pskh_channel_destroy(channel);
    assert_ok(pskh_channel_create_awgn(&channel, 3, 1));
    assert_refused(pskh_bicm_capacity(points, channel, 1, 0, NULL, NULL, &rate), PSKH_ERROR_UNSUPPORTED,
                   "2 antennas");
    pskh_channel_destroy(channel);
    pskh_constellation_destroy(points);
}

int test_capacity(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gray_qpsk_on_each_antenna_carries_what_its_binary_parts_do),
        cmocka_unit_test(capacities_average_over_fading_with_an_honest_standard_error),
        cmocka_unit_test(a_singular_matrix_loses_the_bits_of_its_dead_antenna),
        cmocka_unit_test(exact_llrs_achieve_the_bicm_capacity_and_others_less),
        cmocka_unit_test(union_bounds_of_qpsk_have_their_closed_forms),
        cmocka_unit_test(every_kernel_set_gives_the_posterior),
        cmocka_unit_test(estimates_can_be_cancelled_and_refuse_bad_arguments),
    };
    return cmocka_run_group_tests_name("capacity", tests, NULL, NULL);
}
