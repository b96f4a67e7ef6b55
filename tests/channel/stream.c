/* Samples through a channel: the product, the noise and the energy. */
#include "support.h"

enum {
    KINDS = 7,
    SAMPLES = 1500
};

/* One of each kind, with two transmit antennas and up to three receive antennas. */
static pskh_channel *make_channel(int kind)
{
    pskh_channel *channel = NULL;
    float matrices[5 * 12];
    fill_normal(matrices, COUNT_OF(matrices));
    if (kind == 0)
        assert_ok(pskh_channel_create_awgn(&channel, 2, 9));
    else if (kind == 1)
        assert_ok(pskh_channel_create_unitary(&channel, 2, 1, 9));
    else if (kind == 2)
        assert_ok(pskh_channel_create_fixed(&channel, 2, 3, sample_matrix, 9));
    else if (kind == 3)
        assert_ok(pskh_channel_create_sequence(&channel, 2, 3, matrices, 5, 9));
    else if (kind == 4)
        assert_ok(pskh_channel_create_rayleigh(&channel, 2, 3, 9));
    else
        assert_ok(pskh_channel_create_rician(&channel, 2, 3, 1, kind == 5 ? sample_matrix : NULL, 9));
    if (kind == 3)
        assert_ok(pskh_channel_set_hold(channel, 7));
    if (kind == 5)
        assert_ok(pskh_channel_set_correlation(channel, correlation_2, correlation_3));
    if (kind == 6)
        assert_ok(pskh_channel_set_doppler(channel, 0.3));
    assert_ok(pskh_channel_set_samples_per_symbol(channel, 3));
    return channel;
}

TEST(each_sample_meets_the_matrix_that_was_announced)
{
    float samples[100][4];
    fill_normal(samples[0], 400);
    for (int kind = 0; kind < KINDS; kind++) {
        pskh_channel *channel = make_channel(kind);
        for (size_t k = 0; k < 100; k++) {
            float matrix[12];
            float received[6];
            assert_ok(pskh_channel_matrix(channel, matrix, 6));
            pass(channel, samples[k], 1, received);
            for (size_t r = 0; r < pskh_channel_rx(channel); r++) {
                const double complex expected = load_pair(matrix, 2 * r) * load_pair(samples[k], 0) +
                                                load_pair(matrix, 2 * r + 1) * load_pair(samples[k], 1);
                assert_near(cabs(load_pair(received, r) - expected), 0, 1e-5);
            }
        }
        pskh_channel_destroy(channel);
    }
}

TEST(chunks_clones_and_earlier_frames_change_nothing)
{
    static float samples[SAMPLES * 4];
    static float whole[SAMPLES * 6];
    static float pieces[SAMPLES * 6];
    fill_normal(samples, COUNT_OF(samples));
    for (int kind = 0; kind < KINDS; kind++) {
        pskh_channel *channel = make_channel(kind);
        const size_t width = 2 * (size_t)pskh_channel_rx(channel);
        assert_ok(pskh_channel_set_n0(channel, 0.5));
        pass(channel, samples, SAMPLES, whole);
        assert_ok(pskh_channel_set_frame(channel, 1));
        pass(channel, samples, SAMPLES, pieces);
        assert_memory_not_equal(whole, pieces, width * sizeof(float));

        assert_ok(pskh_channel_reset(channel));
        for (size_t done = 0, step = 0; done < SAMPLES; done += step) {
            step = step + 1 < SAMPLES - done ? step + 1 : SAMPLES - done;
            pskh_channel *copy = NULL;
            assert_ok(pskh_channel_clone(&copy, channel));
            pskh_channel_destroy(channel);
            channel = copy;
            pass(channel, samples + 4 * done, step, pieces + width * done);
        }
        assert_memory_equal(whole, pieces, SAMPLES * width * sizeof(float));
        pskh_channel_destroy(channel);
    }
}

TEST(noise_is_white_with_the_variance_n0)
{
    static float silence[40000 * 4];
    static float noise[40000 * 6];
    pskh_channel *channel = make_channel(4);
    assert_ok(pskh_channel_set_n0(channel, 0.3));
    pass(channel, silence, 40000, noise);
    for (size_t lag = 0; lag <= 70; lag++) {
        average product = {0};
        for (size_t i = 0; i + lag < COUNT_OF(noise); i += lag ? 3 : 1)
            average_add(&product, noise[i] * noise[i + lag]);
        assert_mean(product, lag ? 0 : 0.15);
    }
    pskh_channel_destroy(channel);
}

TEST(eb_counts_the_received_energy)
{
    /* Points that favour one direction, so that H and its correlation matter. */
    static const double coordinates[] = {0.8, 0, 0, 0.6, 0, 0.6, -0.8, 0, 1, 0, 0, 0, 0.6, 0, 0.8, 0};
    float rows[16];
    for (size_t i = 0; i < 16; i++)
        rows[i] = (float)coordinates[i];
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create(&points, 2, 4, coordinates, NULL));
    for (int kind = 0; kind < KINDS; kind++) {
        pskh_channel *channel = make_channel(kind);
        average bit_energy = {0};
        for (uint64_t frame = 0; frame < 10000; frame++) {
            float received[24] = {0};
            double energy = 0;
            assert_ok(pskh_channel_set_frame(channel, frame));
            pass(channel, rows, 4, received);
            for (size_t i = 0; i < 12; i++)
                energy += power_of(load_pair(received, i));
            average_add(&bit_energy, energy / 4 / 2);
        }
        double n0 = 0;
        double ebn0_db = 0;
        assert_ok(pskh_channel_ebn0_to_n0(channel, points, 10, &n0));
        assert_mean(bit_energy, 10 * n0);
        assert_ok(pskh_channel_n0_to_ebn0(channel, points, n0, &ebn0_db));
        assert_near(ebn0_db, 10, 1e-12);
        pskh_channel_destroy(channel);
    }
    pskh_constellation_destroy(points);
}

TEST(values_that_are_not_finite_count_as_zero)
{
    static float samples[SAMPLES * 4];
    static float expected[SAMPLES * 6];
    static float received[SAMPLES * 6];
    fill_normal(samples, COUNT_OF(samples));
    samples[5] = samples[4001] = 0;
    pskh_channel *channel = make_channel(6);
    assert_ok(pskh_channel_set_n0(channel, 0.1));
    pass(channel, samples, SAMPLES, expected);

    samples[5] = NAN;
    samples[4001] = -INFINITY;
    size_t written = 0;
    assert_ok(pskh_channel_reset(channel));
    assert_refused(pskh_channel_process(channel, samples, 2, received, 1, &written), PSKH_ERROR_BUFFER,
                   "capacity");
    assert_refused(pskh_channel_process(channel, samples, 2, samples + 7, 2, &written), PSKH_ERROR_ARGUMENT,
                   "overlaps");
    assert_refused(pskh_channel_process(channel, samples, SAMPLES, received, SAMPLES, &written),
                   PSKH_ERROR_NOT_FINITE, "sample 1 ");
    assert_int_equal(written, SAMPLES);
    assert_memory_equal(received, expected, sizeof expected);
    pskh_channel_destroy(channel);
}

int test_stream(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_sample_meets_the_matrix_that_was_announced),
        cmocka_unit_test(chunks_clones_and_earlier_frames_change_nothing),
        cmocka_unit_test(noise_is_white_with_the_variance_n0),
        cmocka_unit_test(eb_counts_the_received_energy),
        cmocka_unit_test(values_that_are_not_finite_count_as_zero),
    };
    return cmocka_run_group_tests_name("stream", tests, NULL, NULL);
}
