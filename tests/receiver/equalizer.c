/* The equaliser against the demodulator, the matched-filter bound, and its own claim of white noise. */
#include "air.h"
#include "groups.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "receiver/equalizer/window.h"

enum {
    RX = 3,
    LENGTH = 1200, /* several windows */
    ENTRIES = RX * TX,
};

static const double three_delays[] = {0, 0.6, 2.3};

typedef struct test_burst {
    pskh_modulator *modulator;
    pskh_equalizer *equalizer;
    uint32_t *symbols;
    signal_buffer received;
    float matrices[2 * 3 * ENTRIES];
} test_burst;

/* It takes over the channel. */
static test_burst send_burst(int scheme, pskh_channel *channel, double n0, uint64_t frame)
{
    test_burst burst = {.modulator = qpsk_modulator(scheme), .symbols = random_symbols(LENGTH, NULL, frame)};
    double delays[3];
    assert_ok(pskh_channel_set_n0(channel, n0));
    assert_ok(pskh_channel_set_frame(channel, frame));
    assert_ok(pskh_channel_paths(channel, burst.matrices, delays, 3));
    const signal_buffer sent = modulate(burst.modulator, burst.symbols, LENGTH);
    burst.received = transmit(channel, sent);
    assert_ok(pskh_equalizer_create(&burst.equalizer, burst.modulator, RX));
    assert_ok(pskh_equalizer_set_channel(burst.equalizer, burst.matrices, delays,
                                         pskh_channel_path_count(channel), 1, 0, n0));
    assert_ok(pskh_equalizer_set_symbols(burst.equalizer, LENGTH));
    free(sent.values);
    pskh_channel_destroy(channel);
    return burst;
}

static flat_signal flatten(const test_burst *burst)
{
    return equalize(burst->equalizer, burst->modulator, burst->received.values, burst->received.count);
}

static void release(const test_burst *burst, flat_signal flat)
{
    release_flat(flat);
    pskh_equalizer_destroy(burst->equalizer);
    pskh_modulator_destroy(burst->modulator);
    free(burst->symbols);
    free(burst->received.values);
}

/* Entry t of Hᴴ·y, where y has the given spacing. */
static double complex matched(const float *matrix, size_t rows, size_t t, const float *y, size_t spacing)
{
    double complex sum = 0;
    for (size_t r = 0; r < rows; r++)
        sum += conj(load_pair(matrix, r * TX + t)) * load_pair(y, r * spacing);
    return sum;
}

/* Hᴴ·y/N0 and Hᴴ·H/N0 are all that any detector needs. */
TEST(on_one_path_it_says_what_the_demodulator_does)
{
    const double n0 = 0.1;
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
        const test_burst burst = send_burst(scheme, equal_paths(RX, three_delays, 1, n0), n0, 0);
        const flat_signal flat = flatten(&burst);
        const size_t vectors = flat.count * pskh_modulator_vectors_per_observation(burst.modulator);
        float *plain = new_zeros(vectors, 2 * sizeof(float) * RX);
        pskh_demodulator *demodulator = NULL;
        size_t count = 0;
        assert_ok(pskh_demodulator_create(&demodulator, burst.modulator, RX));
        assert_int_equal(pskh_demodulator_output_size(demodulator, burst.received.count), flat.count);
        assert_ok(pskh_demodulator_process(demodulator, burst.received.values, burst.received.count, plain,
                                           flat.count, &count));
        for (size_t i = 0; i < TX * (vectors * count / flat.count); i++) {
            const size_t t = i % TX, other = i / TX % TX;
            const float *matrix = flat.matrices + 2 * (i / TX * flat.count / vectors) * TX * TX;
            assert_near(cabs(matched(matrix, TX, t, flat.observations + 2 * (i - t), 1) * n0 -
                             matched(burst.matrices, RX, t, plain + 2 * (i / TX) * RX, 1)),
                        0, 0.02);
            assert_near(cabs(matched(matrix, TX, t, matrix + 2 * other, TX) * n0 -
                             matched(burst.matrices, RX, t, burst.matrices + 2 * other, TX)),
                        0, 0.02);
        }
        free(plain);
        pskh_demodulator_destroy(demodulator);
        release(&burst, flat);
    }
}

/* Adds the powers of what is left of RRC's observations without H·x, and products of neighbours in that. */
static void add_noise_statistics(const test_burst *burst, flat_signal flat, average sums[3])
{
    const float *points = modulator_model(burst->modulator)->constellation->rows;
    double complex before = 0;
    for (size_t k = 0; k < LENGTH; k++) {
        double complex noise[TX];
        for (size_t i = 0; i < (size_t)TX * TX; i++)
            noise[i / TX] = (i % TX ? noise[i / TX] : load_pair(flat.observations, k * TX + i / TX)) -
                            load_pair(flat.matrices, k * TX * TX + i) *
                                load_pair(points, (size_t)burst->symbols[k] * TX + i % TX);
        average_add(&sums[0], power_of(noise[k % TX]));
        average_add(&sums[1], creal(noise[0] * conj(noise[1])));
        average_add(&sums[2], creal(noise[0] * conj(before)));
        before = noise[0];
    }
}

/* Where few symbols are in doubt, it leaves room for wrong decisions, of which this link makes none. */
TEST(the_noise_is_white_and_of_unit_variance_at_most)
{
    for (int decade = 0; decade < 3; decade++) {
        const double n0 = pow(0.1, decade);
        average sums[3] = {0};
        for (uint64_t frame = 0; frame < 8; frame++) {
            const test_burst burst = send_burst(RRC, equal_paths(RX, three_delays, 3, n0), n0, frame);
            const flat_signal flat = flatten(&burst);
            add_noise_statistics(&burst, flat, sums);
            release(&burst, flat);
        }
        const double least = decade == 0 ? 0.9 : 0.25, variance = sums[0].sum / sums[0].count;
        assert_true(variance > least && variance < 1 + 4.5 * standard_error(sums[0]));
        for (size_t i = 1; i < 3; i++)
            assert_near(sums[i].sum / sums[i].count, 0,
                        4.5 * standard_error(sums[i]) + (i == 1 ? 0 : 0.1 * variance));
    }
}

/* With all other symbols known, Hᴴ·H is Σ H_lᴴ·H_l/N0 over paths that lie whole symbols apart. */
TEST(perfect_priors_reach_the_matched_filter_bound_and_do_not_count_twice)
{
    const double n0 = 2;
    const test_burst burst = send_burst(RRC, equal_paths(RX, (const double[]){0, 1, 2}, 3, n0), n0, 0);
    const uint32_t *labels = modulator_model(burst.modulator)->constellation->labels;
    float *priors = new_zeros((size_t)LENGTH * BITS, sizeof *priors);
    for (size_t i = 0; i < (size_t)LENGTH * BITS; i++)
        priors[i] = labels[burst.symbols[i / BITS]] >> (BITS - 1 - i % BITS) & 1 ? -INFINITY : INFINITY;
    assert_ok(pskh_equalizer_set_priors(burst.equalizer, priors, LENGTH));
    const flat_signal flat = flatten(&burst);
    for (size_t i = 0; i < (size_t)TX * TX; i++) {
        const double complex bound =
            matched(burst.matrices, 3 * (size_t)RX, i / TX, burst.matrices + 2 * (i % TX), TX) / n0;
        assert_near(cabs(matched(flat.matrices, TX, i / TX, flat.matrices + 2 * (i % TX), TX) - bound), 0,
                    0.01);
    }
    average sums[3] = {0};
    add_noise_statistics(&burst, flat, sums);
    assert_mean(sums[0], 1);
    free(priors);
    release(&burst, flat);
}

TEST(without_noise_no_modulator_errs_on_short_or_late_echoes)
{
    const double late[] = {0, 20, 40.5};
    for (uint64_t frame = 0; frame < 4 * (uint64_t)SCHEMES; frame++) {
        pskh_channel *channel = equal_paths(RX, frame / SCHEMES % 2 ? late : three_delays, 3, 0);
        const test_burst burst = send_burst((int)(frame % SCHEMES), channel, 0, frame);
        const flat_signal flat = flatten(&burst);
        assert_int_equal(count_errors(burst.modulator, flat, burst.symbols, LENGTH), 0);
        release(&burst, flat);
    }
}

TEST(a_spectral_null_a_singular_channel_and_silence_stay_finite)
{
    const float shapes[3][2 * ENTRIES] = {
        {1, 0, 0, 0, 0, 0, 1, 0}, {1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0}, {0}};
    for (int trial = 0; trial < 2 * 3 * SCHEMES; trial++) {
        const int shape = trial / SCHEMES % 3;
        float twice[2][2 * ENTRIES]; /* 1 + e^(−2πj·f) is 0 at the band's edge */
        memcpy(twice[0], shapes[shape], sizeof twice[0]);
        memcpy(twice[1], shapes[shape], sizeof twice[1]);
        pskh_channel *channel = NULL;
        assert_ok(
            pskh_channel_create_from_paths(&channel, TX, RX, twice[0], (const double[]){0, 1}, 2, 1, 1, 1));
        assert_ok(pskh_channel_set_samples_per_symbol(channel, PERIOD));
        const test_burst burst = send_burst(trial % SCHEMES, channel, trial < 3 * SCHEMES ? 0 : 1e-3, 0);
        const flat_signal flat = flatten(&burst);
        for (size_t i = 0; i < 2 * flat.count * TX; i++)
            assert_true(isfinite(flat.observations[i]) && isfinite(flat.matrices[i * TX]));
        const size_t errors = count_errors(burst.modulator, flat, burst.symbols, LENGTH);
        assert_true(shape > 0 || errors == 0);
        release(&burst, flat);
    }
}

TEST(a_channel_in_steps_is_followed)
{
    enum {
        HOLD = 100,
        STEPS = LENGTH / HOLD
    };
    float steps[STEPS][2 * 3 * ENTRIES];
    fill_normal(steps[0], COUNT_OF(steps[0]));
    for (size_t i = 0; i < (size_t)(STEPS - 1) * 3 * ENTRIES; i++) /* half a turn in all */
        store_pair(&steps[0][0], i + 3 * (size_t)ENTRIES,
                   load_pair(&steps[0][0], i) * unit_phasor(0.5 / STEPS));
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_from_paths(&channel, TX, RX, steps[0], three_delays, 3, STEPS, 1, 1));
    assert_ok(pskh_channel_set_hold(channel, HOLD));
    assert_ok(pskh_channel_set_samples_per_symbol(channel, PERIOD));
    const test_burst burst = send_burst(RRC, channel, 0.1, 0);
    const flat_signal frozen = flatten(&burst);
    assert_true(count_errors(burst.modulator, frozen, burst.symbols, LENGTH) > LENGTH / 2);
    assert_ok(pskh_equalizer_set_channel(burst.equalizer, steps[0], three_delays, 3, STEPS, HOLD, 0.1));
    const flat_signal followed = flatten(&burst);
    assert_int_equal(count_errors(burst.modulator, followed, burst.symbols, LENGTH), 0);
    release_flat(frozen);
    release(&burst, followed);
}

TEST(observations_that_were_removed_from_the_samples_are_added_back)
{
    enum {
        COUNT = 300
    };
    static float with[4 * COUNT * TX], without[4 * COUNT * TX], matrix[2 * COUNT * TX * TX],
        rows[8 * LENGTH * TX];
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
        test_burst burst = send_burst(scheme, equal_paths(RX, three_delays, 3, 0), 0, 0);
        const signal_model *model = modulator_model(burst.modulator);
        const size_t vectors = signal_model_vectors(model);
        const signal_buffer sent = modulate(burst.modulator, burst.symbols, LENGTH);
        pskh_demodulator *demodulator = NULL;
        equalizer_window *window = NULL;
        size_t count = 0;
        double delays[] = {three_delays[0], three_delays[1], three_delays[2]};
        assert_ok(pskh_demodulator_create(&demodulator, burst.modulator, TX));
        assert_ok(pskh_demodulator_process(demodulator, sent.values, sent.count, rows, 2 * LENGTH, &count));
        assert_ok(equalizer_window_create(&window, burst.modulator, RX, 3, COUNT, false));
        window_set_paths(window, &(path_set){burst.matrices, delays, 3}, 0.1, 0);
        received_burst received = {.samples = {burst.received.values, 0, burst.received.count, 2 * RX},
                                   .symbols = LENGTH};
        window_equalize(window, &received, 0, COUNT, with, matrix);
        received.samples.count = 0;
        received.removed = (sample_view){rows, -(int64_t)(model->lead * vectors), count * vectors, 2 * TX};
        window_equalize(window, &received, 0, COUNT, without, matrix);
        average error = {0};
        for (size_t i = 0; i < vectors * COUNT * TX; i++)
            average_add(&error, power_of(load_pair(without, i) - load_pair(with, i)));
        assert_near(error.sum / error.count, 0, scheme == SI ? 0.05 : 1e-3); /* SI sends more than its u */
        deallocate(window);
        pskh_demodulator_destroy(demodulator);
        free(sent.values);
        release(&burst, (flat_signal){0});
    }
}

int test_equalizer(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_one_path_it_says_what_the_demodulator_does),
        cmocka_unit_test(the_noise_is_white_and_of_unit_variance_at_most),
        cmocka_unit_test(perfect_priors_reach_the_matched_filter_bound_and_do_not_count_twice),
        cmocka_unit_test(without_noise_no_modulator_errs_on_short_or_late_echoes),
        cmocka_unit_test(a_spectral_null_a_singular_channel_and_silence_stay_finite),
        cmocka_unit_test(a_channel_in_steps_is_followed),
        cmocka_unit_test(observations_that_were_removed_from_the_samples_are_added_back),
    };
    return cmocka_run_group_tests_name("equalizer", tests, NULL, NULL);
}
