/* The offsets of a receiver, on a tone and by their statistics. */
#include "support.h"

enum {
    PERIOD = 4,
    SAMPLES = 3000,
    ROOM = SAMPLES + 200,
};

static pskh_channel *with_offsets(pskh_offsets offsets)
{
    pskh_channel *channel = NULL;
    offsets.size = sizeof offsets;
    assert_ok(pskh_channel_create_awgn(&channel, 1, 1));
    assert_ok(pskh_channel_set_offsets(channel, &offsets));
    assert_ok(pskh_channel_set_samples_per_symbol(channel, PERIOD));
    return channel;
}

static double complex phasor(double turns)
{
    return cexp(2 * M_PI * turns * (double complex)I);
}

static size_t send_tone(pskh_channel *channel, double frequency, size_t count, float *received)
{
    static float sent[2 * SAMPLES];
    for (size_t n = 0; n < count; n++)
        store_pair(sent, n, phasor(frequency * (double)n / PERIOD));
    return pass_burst(channel, sent, count, received, ROOM);
}

TEST(a_tone_is_delayed_stretched_turned_and_lifted)
{
    static float received[2 * ROOM];
    const double frequency = 0.55;
    for (int sign = -1; sign <= 1; sign += 2) {
        const pskh_offsets offsets = {.delay = 20.3,
                                      .carrier = 0.04 * sign,
                                      .phase = 1,
                                      .clock_ppm = 5000 * sign,
                                      .dc_real = 0.25,
                                      .dc_imaginary = -0.5};
        pskh_channel *channel = with_offsets(offsets);
        const size_t count = send_tone(channel, frequency, SAMPLES, received);
        const double stretch = 1 + 1e-6 * offsets.clock_ppm;
        assert_true((double)count >= offsets.delay * PERIOD + SAMPLES * stretch);
        for (size_t n = 0; n < SAMPLES; n++) {
            const double time = (double)n / PERIOD, sent = (time - offsets.delay) / stretch;
            const double complex tone = phasor(frequency * sent + offsets.carrier * time + 1 / (2 * M_PI));
            const double complex expected = (sent > 0 ? tone : 0) + 0.25 - 0.5 * (double complex)I;
            assert_true(fabs(sent) < 3 || cabs(load_pair(received, n) - expected) < 1e-3);
        }
        pskh_channel_destroy(channel);
    }
}

TEST(phase_noise_is_a_random_walk)
{
    static float received[2 * ROOM];
    const double deviation = 0.02;
    const size_t start = 10 * (size_t)PERIOD, symbols = 25, lag = symbols * PERIOD;
    pskh_channel *channel = with_offsets((pskh_offsets){.phase_noise = deviation});
    average squares = {0}, products = {0};
    for (uint64_t frame = 0; frame < 1000; frame++) {
        assert_ok(pskh_channel_set_frame(channel, frame));
        send_tone(channel, 0, 2 * (start + lag), received);
        const double complex middle = load_pair(received, start + lag);
        const double first = carg(middle / load_pair(received, start));
        assert_near(cabs(middle), 1, 1e-3);
        average_add(&squares, first * first);
        average_add(&products, first * carg(load_pair(received, start + 2 * lag) / middle));
    }
    assert_mean(squares, (double)symbols * deviation * deviation);
    assert_mean(products, 0);
    pskh_channel_destroy(channel);
}

TEST(each_frame_draws_its_offsets_uniformly)
{
    pskh_channel *channel =
        with_offsets((pskh_offsets){.delay = 30, .carrier = 0.05, .clock_ppm = 100, .random = 1});
    average means[4] = {0}, squares[4] = {0};
    for (uint64_t frame = 0; frame < 3000; frame++) {
        pskh_offsets drawn = {.size = sizeof drawn};
        assert_ok(pskh_channel_set_frame(channel, frame));
        assert_ok(pskh_channel_offsets(channel, &drawn));
        const double scaled[] = {drawn.delay / 15 - 1, drawn.carrier / 0.05, drawn.clock_ppm / 100,
                                 remainder(drawn.phase, 2 * M_PI) / M_PI};
        for (size_t i = 0; i < 4; i++) {
            assert_true(fabs(scaled[i]) <= 1);
            average_add(&means[i], scaled[i]);
            average_add(&squares[i], scaled[i] * scaled[i]);
        }
    }
    for (size_t i = 0; i < 4; i++) {
        assert_mean(means[i], 0);
        assert_mean(squares[i], 1.0 / 3);
    }
    pskh_channel_destroy(channel);
}

int test_offsets(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tone_is_delayed_stretched_turned_and_lifted),
        cmocka_unit_test(phase_noise_is_a_random_walk),
        cmocka_unit_test(each_frame_draws_its_offsets_uniformly),
    };
    return cmocka_run_group_tests_name("offsets", tests, NULL, NULL);
}
