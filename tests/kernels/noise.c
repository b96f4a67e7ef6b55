/* Random words and Gaussian noise. */
#include "samples.h"

/* Value `place` of a stream, from Random123's Philox. */
static uint32_t word_at(random_stream stream, uint64_t place)
{
    stream.counter = place / RANDOM_BLOCK * 16 + place % 16;
    uint32_t word = 0;
    for (size_t i = 0; i <= place % RANDOM_BLOCK / 16; i++)
        word = random_word(&stream);
    return word;
}

/* Box–Muller in double. */
static double normal_at(random_stream stream, uint64_t place)
{
    const bool is_sine = place % 32 >= 16;
    const uint32_t radial = word_at(stream, place - (is_sine ? 16 : 0));
    const uint32_t angular = word_at(stream, place + (is_sine ? 0 : 16));
    const double radius = sqrt(-2 * log(ldexp((radial >> 1) * 256.0 + (angular & 0xFF) + 0.5, -39)));
    const double angle = ldexp((int32_t)((angular & 0xFFFFFE00) | 0x100) * M_PI, -32);
    return radius * (is_sine ? sin(angle) : angular & 0x100 ? -cos(angle) : cos(angle));
}

KERNEL_TEST(words_are_those_of_philox)
{
    const random_stream stream = random_open(7, RANDOM_SYMBOLS, 3ULL << 40);
    const uint64_t first = (1ULL << 34) - 300; /* across a carry into the counter's second word */
    uint32_t words[700];
    RUN(random->words, words, COUNT_OF(words), 11, &stream, first);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        assert_int_equal(words[i], word_at(stream, first + i) >> 21);
}

KERNEL_TEST(noise_is_box_muller_at_any_offset)
{
    const random_stream stream = random_open(7, RANDOM_NOISE, 1);
    const float *signal = samples(640);
    float noisy[640];
    for (size_t count = 0; count <= 33; count++) {
        const size_t length = count < 33 ? count : 600;
        noisy[length] = 77;
        RUN(random->gaussian, noisy, signal, length, 2, &stream, 37 * count);
        for (size_t i = 0; i < length; i++)
            assert_near(noisy[i], signal[i] + 2 * normal_at(stream, 37 * count + i), 1e-4);
        assert_near(noisy[length], 77, 0);
    }
}

KERNEL_TEST(noise_can_exceed_six_and_a_half_sigma)
{
    /* Found by running through the stream. */
    const uint64_t place = 36676954;
    const random_stream stream = random_open(1, RANDOM_NOISE, 0);
    float value = 0;
    RUN(random->gaussian, &value, NULL, 1, 1, &stream, place);
    assert_true(fabsf(value) > 6.5F);
    assert_near(value, normal_at(stream, place), 1e-5);
}

/* All sets give the same values, so the fastest stands for them. */
TEST(the_tails_are_gaussian)
{
    const bool is_fast = strncmp(kernels()->name, "avx", 3) == 0;
    const uint64_t total = is_fast ? 1 << 28 : 1 << 20;
    const float levels[] = {3, 4, 4.5F, 5, 5.5F};
    double beyond[COUNT_OF(levels)] = {0};
    const random_stream stream = random_open(2, RANDOM_NOISE, 0);
    float values[512];
    for (uint64_t first = 0; first < total; first += COUNT_OF(values)) {
        kernels()->random->gaussian(values, NULL, COUNT_OF(values), 1, &stream, first);
        for (const float *part = values; part < values + COUNT_OF(values); part += 32)
            for (size_t level = 0;
                 level < COUNT_OF(levels) && !kernels()->signal->bounded(part, 32, levels[level]); level++)
                for (size_t i = 0; i < 32; i++)
                    beyond[level] += fabsf(part[i]) > levels[level];
    }
    for (size_t level = 0; level < COUNT_OF(levels); level++) {
        const double expected = (double)total * erfc(levels[level] / M_SQRT2);
        assert_near(beyond[level], expected, 4 * sqrt(expected) + 1); /* a Poisson count */
    }
}

int test_noise(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_are_those_of_philox),
        cmocka_unit_test(noise_is_box_muller_at_any_offset),
        cmocka_unit_test(noise_can_exceed_six_and_a_half_sigma),
        cmocka_unit_test(the_tails_are_gaussian),
    };
    return cmocka_run_group_tests_name("noise", tests, NULL, NULL);
}
