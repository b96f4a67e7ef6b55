/* The synchroniser: its estimates against their Cramér–Rao bounds, its tracking, and its false alarms. */
#include "air.h"
#include "groups.h"

enum {
    RX = 3,
    PREAMBLE = 96,
    ENTRIES = RX * TX,
};

typedef struct test_link {
    pskh_modulator *modulator;
    pskh_synchronizer *synchronizer;
    pskh_channel *channel;
    uint32_t *layout, *symbols;
    size_t length;
    signal_buffer sent;
} test_link;

static const double flat[] = {0}, echoes[] = {0, 0.6, 2.3};
static const pskh_offsets drawn_offsets = {.size = sizeof drawn_offsets,
                                           .delay = 500,
                                           .carrier = 0.05,
                                           .clock_ppm = 100,
                                           .dc_real = 0.5,
                                           .random = 1};

/* It takes over the channel. */
static test_link open_link(int scheme, uint32_t payload, pskh_channel *channel, const pskh_offsets *offsets)
{
    test_link link = {.modulator = qpsk_modulator(scheme), .channel = channel};
    assert_ok(pskh_channel_set_offsets(channel, offsets));
    assert_ok(pskh_synchronizer_create(&link.synchronizer, link.modulator, pskh_channel_rx(channel), payload,
                                       PREAMBLE, 0, 4));
    link.length = pskh_synchronizer_burst_length(link.synchronizer);
    link.layout = new_zeros(link.length, sizeof *link.layout);
    assert_ok(pskh_synchronizer_layout(link.synchronizer, link.layout, link.length));
    link.symbols = random_symbols(link.length, link.layout, 1);
    link.sent = modulate(link.modulator, link.symbols, link.length);
    return link;
}

static void close_link(const test_link *link)
{
    pskh_synchronizer_destroy(link->synchronizer);
    pskh_modulator_destroy(link->modulator);
    pskh_channel_destroy(link->channel);
    free(link->layout);
    free(link->symbols);
    free(link->sent.values);
}

/* Gives the first burst, and releases the samples. */
static pskh_burst find_burst(const test_link *link, signal_buffer received)
{
    pskh_burst burst = {.size = sizeof burst};
    size_t consumed = 0;
    assert_ok(pskh_synchronizer_reset(link->synchronizer));
    assert_ok(
        pskh_synchronizer_process(link->synchronizer, received.values, received.count, &consumed, &burst));
    if (burst.count == 0)
        assert_ok(pskh_synchronizer_flush(link->synchronizer, &burst));
    assert_true(burst.count > 0);
    free(received.values);
    return burst;
}

static size_t errors_in(const test_link *link, const pskh_burst *burst)
{
    pskh_equalizer *equalizer = NULL;
    assert_ok(pskh_equalizer_create(&equalizer, link->modulator, pskh_channel_rx(link->channel)));
    assert_ok(pskh_equalizer_set_channel(equalizer, burst->matrices, burst->delays, (uint32_t)burst->paths, 1,
                                         0, burst->n0));
    assert_ok(pskh_equalizer_set_symbols(equalizer, link->length));
    const flat_signal equalized = equalize(equalizer, link->modulator, burst->samples, burst->count);
    const size_t errors = count_errors(link->modulator, equalized, link->symbols, link->length);
    release_flat(equalized);
    pskh_equalizer_destroy(equalizer);
    return errors;
}

/* Σ (k − mean)² over the known symbols. */
static double inertia_of_known(const test_link *link)
{
    average times = {0};
    for (size_t k = 0; k < link->length; k++)
        if (link->layout[k] != PSKH_PAYLOAD)
            average_add(&times, (double)k);
    return times.squares - times.sum * times.sum / times.count;
}

/* The least squared distance over the common phase, which the carrier's takes up. */
static double matrix_error(const float *truth, const float *estimate, double *energy)
{
    double complex product = 0;
    double other = *energy = 0;
    for (size_t i = 0; i < ENTRIES; i++) {
        product += conj(load_pair(truth, i)) * load_pair(estimate, i);
        *energy += power_of(load_pair(truth, i));
        other += power_of(load_pair(estimate, i));
    }
    return *energy + other - 2 * cabs(product);
}

/* The bounds are those for the known symbols (Mengali and D'Andrea, Synchronization Techniques for Digital
 * Receivers, 1997). The start also bears the clock's error, over the half preamble and the pulse's delay. */
TEST(the_estimates_come_near_their_bounds)
{
    const double n0 = 0.1, slope = 4 * M_PI * M_PI * (1.0 / 12 + 0.25 * 0.25 * (0.25 - 2 / (M_PI * M_PI)));
    const double most[] = {1.7, 1.2, 1.3, 1};
    const test_link link = open_link(RRC, 1000, equal_paths(RX, flat, 1, n0), &drawn_offsets);
    average ratios[4] = {0};
    for (uint64_t frame = 0; frame < (IS_SLOW_BUILD ? 30 : 300); frame++) {
        pskh_offsets truth = {.size = sizeof truth};
        float matrix[2 * ENTRIES];
        double delay = 0, energy = 0;
        assert_ok(pskh_channel_set_frame(link.channel, frame));
        assert_ok(pskh_channel_offsets(link.channel, &truth));
        assert_ok(pskh_channel_paths(link.channel, matrix, &delay, 1));
        const pskh_burst burst = find_burst(&link, transmit(link.channel, link.sent));
        const double error = matrix_error(matrix, burst.matrices, &energy), snr = energy / TX / n0;
        average_add(&ratios[0], pow(burst.start / PERIOD - truth.delay, 2) * 2 * snr * PREAMBLE * slope);
        average_add(&ratios[1],
                    pow(2 * M_PI * (burst.carrier - truth.carrier), 2) * 2 * snr * inertia_of_known(&link));
        average_add(&ratios[2], error / ((ENTRIES - 0.5) * n0 * TX / PREAMBLE));
        average_add(&ratios[3], burst.n0 / n0);
    }
    for (size_t i = 0; i < COUNT_OF(ratios); i++)
        assert_near(ratios[i].sum / ratios[i].count, (1 + most[i]) / 2,
                    (most[i] - 1) / 2 + 4.5 * standard_error(ratios[i]));
    close_link(&link);
}

/* The clock's error adds up to a whole symbol, and the phase wanders by a radian. */
TEST(a_long_burst_is_tracked_at_the_ends_of_the_ranges)
{
    for (int trial = 0; trial < (IS_SLOW_BUILD ? 2 : 2 * SCHEMES); trial++) {
        const double sign = trial % 2 ? -1 : 1;
        const pskh_offsets offsets = {.size = sizeof offsets,
                                      .delay = 7.3,
                                      .carrier = 0.05 * sign,
                                      .clock_ppm = 100 * sign,
                                      .phase_noise = 0.01};
        pskh_channel *channel = equal_paths(RX, echoes, trial % 2 ? 3 : 1, 0.01);
        const test_link link = open_link(trial / 2, 10000, channel, &offsets);
        const pskh_burst burst = find_burst(&link, transmit(channel, link.sent));
        assert_near(burst.clock_ppm, offsets.clock_ppm, 5); /* a twentieth of a symbol at the end */
        assert_near(burst.carrier, offsets.carrier, 4.5 * 0.01 / (2 * M_PI * sqrt(10000)));
        /* SI's arcs to unknown neighbours blur the phase of a lone pilot. */
        assert_in_range(errors_in(&link, &burst), 0, trial / 2 == SI ? link.length / 200 : 0);
        close_link(&link);
    }
}

TEST(a_carrier_that_drifts_is_tracked_past_a_click)
{
    const test_link link = open_link(RRC, 4000, equal_paths(RX, echoes, 3, 0.02), &drawn_offsets);
    const signal_buffer received = transmit(link.channel, link.sent);
    for (size_t i = 0; i < received.count * RX; i++) { /* by 0.002 of the symbol rate, four turns in all */
        const double turns = 4 * pow((double)i / (double)(received.count * RX), 2);
        store_pair(received.values, i, (load_pair(received.values, i) - 0.5) * unit_phasor(turns));
    }
    received.values[received.count * RX] = 1e9F;
    const pskh_burst burst = find_burst(&link, received);
    assert_int_equal(errors_in(&link, &burst), 0);
    close_link(&link);
}

TEST(neither_the_gain_nor_a_large_dc_offset_changes_the_burst)
{
    const test_link link = open_link(SI, 300, equal_paths(RX, echoes, 3, 0.02), &drawn_offsets);
    const double start = find_burst(&link, transmit(link.channel, link.sent)).start;
    for (int decade = -12; decade <= 12; decade += 6) {
        assert_ok(pskh_channel_reset(link.channel));
        const signal_buffer received = transmit(link.channel, link.sent);
        for (size_t i = 0; i < 2 * received.count * RX; i++)
            received.values[i] = (received.values[i] + 30) * (float)pow(10, decade);
        const pskh_burst burst = find_burst(&link, received);
        assert_near(burst.start, start, 0.02);
        assert_int_equal(errors_in(&link, &burst), 0);
    }
    close_link(&link);
}

/* A strong burst is correlated among many antennas, and must not set off the search before its time. */
TEST(any_number_of_antennas_finds_the_start)
{
    const uint32_t counts[] = {1, 2, 5, 64};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const test_link link = open_link(RRC, 100, equal_paths(counts[i], flat, 1, 1e-3), &drawn_offsets);
        for (uint64_t frame = 0; frame < (IS_SLOW_BUILD ? 1 : 5); frame++) {
            pskh_offsets truth = {.size = sizeof truth};
            assert_ok(pskh_channel_set_frame(link.channel, frame));
            assert_ok(pskh_channel_offsets(link.channel, &truth));
            assert_near(find_burst(&link, transmit(link.channel, link.sent)).start, truth.delay * PERIOD,
                        0.1);
        }
        close_link(&link);
    }
}

/* Gives their number, and checks the start of each if they are `apart`. */
static size_t count_bursts(pskh_synchronizer *synchronizer, signal_buffer stream, size_t rx, size_t apart)
{
    pskh_burst burst = {.size = sizeof burst};
    size_t done = 0;
    for (size_t found = 0;; found++) {
        size_t consumed = 0;
        burst.count = 0;
        if (done < stream.count)
            assert_ok(pskh_synchronizer_process(synchronizer, stream.values + 2 * done * rx,
                                                stream.count - done, &consumed, &burst));
        done += consumed;
        if (burst.count == 0)
            assert_ok(pskh_synchronizer_flush(synchronizer, &burst));
        if (burst.count == 0)
            return found;
        assert_true(apart == 0 || fabs(burst.start - (double)(found * apart)) < 0.5);
    }
}

TEST(bursts_may_follow_each_other_without_a_gap)
{
    enum {
        BURSTS = 7
    };
    test_link link = open_link(T2, 150, equal_paths(RX, flat, 1, 0.02), NULL);
    uint32_t *symbols = new_zeros(BURSTS * link.length, sizeof *symbols);
    for (size_t k = 0; k < BURSTS * link.length; k++)
        symbols[k] = link.symbols[k % link.length];
    const signal_buffer sent = modulate(link.modulator, symbols, BURSTS * link.length);
    const signal_buffer received = transmit(link.channel, sent);
    assert_int_equal(count_bursts(link.synchronizer, received, RX, link.length * PERIOD), BURSTS);
    free(symbols);
    free(sent.values);
    free(received.values);
    close_link(&link);
}

/* The stated rate is a bound, and neighbouring tests often fire together. In the second stream all antennas
 * share most of their noise. */
TEST(false_alarms_come_but_stay_below_their_rate)
{
    const uint32_t counts[] = {1, 3, 6};
    const double rate = 1e-3;
    const size_t periods = 200000, count = periods * PERIOD;
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const size_t rx = counts[i];
        const test_link link = open_link(RRC, 1, equal_paths(counts[i], flat, 1, 1), NULL);
        const signal_buffer silence = {new_zeros(count, 2 * sizeof(float) * TX), count};
        const signal_buffer noise = transmit(link.channel, silence);
        assert_int_equal(count_bursts(link.synchronizer, noise, rx, 0), 0);
        assert_ok(pskh_synchronizer_set_false_alarm_rate(link.synchronizer, rate));
        const double expected = rate * (double)periods,
                     alarms = (double)count_bursts(link.synchronizer, noise, rx, 0);
        assert_true(alarms > expected / 20 && alarms < expected + 4.5 * sqrt(expected));
        for (size_t n = 2 * count * rx; n-- > 0;)
            noise.values[n] = 1e4F * (noise.values[n] + 3 * noise.values[n / (2 * rx) * 2 * rx + n % 2] + 5);
        assert_true((double)count_bursts(link.synchronizer, noise, rx, 0) < expected + 4.5 * sqrt(expected));
        free(silence.values);
        free(noise.values);
        close_link(&link);
    }
}

int test_synchronizer(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_estimates_come_near_their_bounds),
        cmocka_unit_test(a_long_burst_is_tracked_at_the_ends_of_the_ranges),
        cmocka_unit_test(a_carrier_that_drifts_is_tracked_past_a_click),
        cmocka_unit_test(neither_the_gain_nor_a_large_dc_offset_changes_the_burst),
        cmocka_unit_test(any_number_of_antennas_finds_the_start),
        cmocka_unit_test(bursts_may_follow_each_other_without_a_gap),
        cmocka_unit_test(false_alarms_come_but_stay_below_their_rate),
    };
    return cmocka_run_group_tests_name("synchronizer", tests, NULL, NULL);
}
