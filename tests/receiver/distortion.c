#include "check.h"
#include "groups.h"

#include "core/matrix.h"
#include "core/random.h"
#include "receiver/distortion.h"

enum {
    RX = 3,
    TX = 2
};

/* An entry of n0·F·Fᴴ + d·(F·H)·(F·H)ᴴ, the covariance behind the filter F. */
static double complex covariance(const float *filter, const float *filtered, size_t i, size_t j, double n0,
                                 double distortion)
{
    double complex sum = 0;
    for (size_t k = 0; k < RX; k++)
        sum += n0 * load_pair(filter, i * RX + k) * conj(load_pair(filter, j * RX + k));
    for (size_t t = 0; t < TX; t++)
        sum += distortion * load_pair(filtered, i * TX + t) * conj(load_pair(filtered, j * TX + t));
    return sum;
}

TEST(noise_and_distortion_come_out_white)
{
    double complex factor[RX * RX];
    float matrix[2 * RX * TX], filter[2 * RX * RX], filtered[2 * RX * TX];
    const distortion_whitener whitener = {RX, TX, factor, filter, filtered};
    random_stream random = random_open(1, RANDOM_ANALYSIS, 0);
    for (size_t i = 0; i < COUNT_OF(matrix); i++)
        matrix[i] = (float)random_normal(&random);

    const double n0 = whitener_design(&whitener, matrix, 0.1, 0.3);
    for (size_t i = 0; i < RX * RX; i++)
        assert_near(
            cabs(covariance(filter, filtered, i / RX, i % RX, 0.1, 0.3) - (i / RX == i % RX ? n0 : 0)), 0,
            1e-5);
    for (size_t i = 0; i < RX * TX; i++) {
        double complex product = 0;
        for (size_t k = 0; k < RX; k++)
            product += load_pair(filter, i / TX * RX + k) * load_pair(matrix, k * TX + i % TX);
        assert_near(cabs(product - load_pair(filtered, i)), 0, 1e-5);
    }

    for (int round = 0; round < 2; round++) { /* without noise: a covariance of rank 2, and then none */
        whitener_design(&whitener, matrix, 0, 0.3);
        for (size_t i = 0; i < COUNT_OF(filter); i++)
            assert_near(filter[i], 0, 2e3);
        memset(matrix, 0, sizeof matrix);
    }
}

int test_distortion(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(noise_and_distortion_come_out_white)};
    return cmocka_run_group_tests_name("distortion", tests, NULL, NULL);
}
