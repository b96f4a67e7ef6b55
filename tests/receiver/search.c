/* The search for sequences against brute force on the waveform, and in the windows of a receiver. */
#include "receiver/equalizer/search/search.h"
#include "air.h"
#include "groups.h"
#include "modulator/modulator.h"
#include "receiver/equalizer/window.h"

enum {
    POINTS = 4,
    FEW = 4, /* symbols */
    SEQUENCES = 256,
};

static const double whole_delays[] = {0, 1, 2}, other_delays[] = {0, 0.6, 2.3};

/* The parts of a window that a search needs. */
typedef struct search_bench {
    matched_filter matched;
    expected_signal expected;
    symbol_beliefs beliefs;
    window_search search;
} search_bench;

static void lay_out(void *handle, arena *memory)
{
    search_bench *self = handle;
    matched_lay_out(&self->matched, memory);
    expected_lay_out(&self->expected, memory);
    beliefs_lay_out(&self->beliefs, memory);
    search_lay_out(&self->search, &self->matched, memory);
}

static search_bench *open_bench(const pskh_modulator *modulator)
{
    const signal_model *model = modulator_model(modulator);
    const window_shape shape = window_shape_for(modulator, 1, 3, FEW, false);
    search_bench *self = NULL, plan = {.matched = matched_plan(shape, modulator_scheme(modulator)),
                                       .expected = expected_plan(shape, model),
                                       .beliefs = {.shape = shape, .constellation = model->constellation},
                                       .search = search_plan(shape, modulator, 3)};
    assert_ok(arena_create(&self, &plan, sizeof plan, lay_out, "the bench"));
    beliefs_prepare(&self->beliefs);
    assert_ok(expected_prepare(&self->expected, model));
    assert_ok(matched_prepare(&self->matched, modulator_scheme(modulator)));
    search_prepare(&self->search, modulator, &self->matched, &self->expected);
    return self;
}

/* Two of its points are opposite, and the others lie anywhere. The last scheme has a pulse of its own. */
static pskh_modulator *small_modulator(int scheme)
{
    const double coordinates[POINTS][2 * TX] = {
        {1, 0, 0, 0}, {-1, 0, 0, 0}, {0.5, 0.5, -0.5, 0.5}, {0, -0.6, 0.8, 0}};
    double taps[8 * PERIOD + 1];
    for (size_t i = 0; i < COUNT_OF(taps); i++)
        taps[i] = exp(-2 * pow((double)i / PERIOD - 4, 2));
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_constellation_create(&points, TX, POINTS, coordinates[0], NULL));
    assert_ok(scheme == RRC     ? pskh_modulator_create_rrc(&modulator, points, 0.25, PERIOD)
              : scheme == SINC2 ? pskh_modulator_create_sinc2(&modulator, points, PERIOD)
              : scheme == T2    ? pskh_modulator_create_t2(&modulator, points, 0.25, PERIOD)
              : scheme == SI
                  ? pskh_modulator_create_si(&modulator, points, 0.25, 4, PERIOD)
                  : pskh_modulator_create_from_pulse(&modulator, points, taps, COUNT_OF(taps), PERIOD));
    pskh_constellation_destroy(points);
    return modulator;
}

static signal_buffer receive(pskh_modulator *modulator, pskh_channel *channel, const uint32_t *symbols,
                             size_t count, double n0)
{
    assert_ok(pskh_channel_set_n0(channel, n0));
    assert_ok(pskh_channel_set_frame(channel, 0));
    const signal_buffer sent = modulate(modulator, symbols, count), received = transmit(channel, sent);
    free(sent.values);
    return received;
}

/* Sends every sequence through the channel, and adds up its likelihood by label. */
static void weigh_all(double posteriors[FEW][POINTS], pskh_modulator *modulator, pskh_channel *channel,
                      signal_buffer received, double n0, const float *priors)
{
    const uint32_t *symbol_of_label = modulator_model(modulator)->constellation->symbol_of_label;
    double total = 0;
    for (uint32_t sequence = 0; sequence < SEQUENCES; sequence++) {
        uint32_t symbols[FEW];
        double cost = 0;
        for (size_t k = 0; k < FEW; k++) {
            const uint32_t label = sequence >> 2 * k & 3;
            symbols[k] = symbol_of_label[label];
            cost += (double)priors[2 * k] * (label >> 1) + (double)priors[2 * k + 1] * (label & 1);
        }
        const signal_buffer clean = receive(modulator, channel, symbols, FEW, 0);
        for (size_t i = 0; i < 2 * clean.count; i++)
            cost += clean.values[i] * (clean.values[i] - 2.0 * received.values[i]) / n0;
        free(clean.values);
        total += exp(-cost);
        for (size_t k = 0; k < FEW; k++)
            posteriors[k][sequence >> 2 * k & 3] += exp(-cost);
    }
    for (size_t i = 0; i < (size_t)FEW * POINTS; i++)
        posteriors[i / POINTS][i % POINTS] /= total;
}

TEST(its_probabilities_are_those_of_brute_force)
{
    const uint32_t symbols[FEW] = {2, 0, 1, 3};
    const float priors[2 * FEW] = {0.5F, -1, 0, 0, 1.5F, 0.3F, -0.7F, 0};
    const double n0 = 0.25;
    for (int trial = 0; trial < 2 * (SCHEMES + 1); trial++) {
        pskh_modulator *modulator = small_modulator(trial / 2);
        pskh_channel *channel = equal_paths(1, trial % 2 ? other_delays : whole_delays, 3, n0);
        const signal_buffer received = receive(modulator, channel, symbols, FEW, n0);
        double posteriors[FEW][POINTS] = {{0}}, delays[3], doubt = 0;
        float matrices[2 * 3 * TX];
        assert_ok(pskh_channel_paths(channel, matrices, delays, 3));
        weigh_all(posteriors, modulator, channel, received, n0, priors);

        search_bench *bench = open_bench(modulator);
        const size_t margin = bench->matched.shape.margin;
        const window_span sent = {margin, margin + FEW};
        const double gain = matched_set_channel(&bench->matched, &(path_set){matrices, delays, 3});
        matched_load(&bench->matched, &(sample_view){received.values, 0, received.count, 2},
                     -(int64_t)margin);
        beliefs_start(&bench->beliefs, sent, sent, priors, FEW);
        assert_true(search_run(&bench->search, &bench->matched, &bench->beliefs,
                               &(window_channel){n0 / gain, 0, 3}, 0, FEW));
        for (size_t i = 0; i < (size_t)FEW * POINTS; i++) {
            const lattice_step *step = &bench->search.beam.steps[margin + i / POINTS];
            const double exact = posteriors[i / POINTS][i % POINTS];
            double mass = 0;
            for (size_t e = 0; e < step->count; e++)
                mass += step->edges[e].label == i % POINTS ? step->edges[e].mass : 0;
            assert_near(mass, exact, 0.05); /* states ignore echoes far below the noise */
            doubt += exact * (1 - exact);
        }
        assert_true(doubt > 0.03); /* or the comparison would say little */
        deallocate(bench);
        free(received.values);
        pskh_channel_destroy(channel);
        pskh_modulator_destroy(modulator);
    }
}

/* One antenna hears two, so the linear filter alone leaves a fifth of the symbols wrong. */
TEST(stretches_of_any_length_are_found_on_too_few_antennas)
{
    enum {
        LENGTH = 300
    };
    static const size_t lengths[] = {1, 1, 2, 30, 5, 1, 17, 9};
    const double n0 = 1e-4;
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
        pskh_modulator *modulator = qpsk_modulator(scheme);
        pskh_channel *channel = equal_paths(1, scheme % 2 ? other_delays : whole_delays, 3, n0);
        uint32_t *symbols = random_symbols(LENGTH, NULL, 1);
        const signal_buffer received = receive(modulator, channel, symbols, LENGTH, n0);
        const signal_model *model = modulator_model(modulator);
        const size_t total = LENGTH + model->lead + model->tail,
                     width = 2 * (size_t)TX * signal_model_vectors(model);
        const flat_signal flat = {new_zeros(total, width * sizeof(float)),
                                  new_zeros(total, 2 * sizeof(float) * TX * TX), total};
        const received_burst burst = {.samples = {received.values, 0, received.count, 2}, .symbols = LENGTH};
        float matrices[2 * 3 * TX];
        double delays[3];
        equalizer_window *window = NULL;
        assert_ok(pskh_channel_paths(channel, matrices, delays, 3));
        assert_ok(equalizer_window_create(&window, modulator, 1, 3, 30, false));
        window_set_paths(window, &(path_set){matrices, delays, 3}, n0, 0);
        for (size_t done = 0, call = 0, count = 0; done < total; done += count, call++) {
            const int64_t first = (int64_t)done - model->lead;
            float *matrix = flat.matrices + 2 * done * TX * TX;
            count = window_next_count(
                window, first, first + (int64_t)size_min(lengths[call % COUNT_OF(lengths)], total - done), 0);
            const bool varies =
                window_equalize(window, &burst, first, count, flat.observations + done * width, matrix);
            for (size_t k = 1; !varies && k < count; k++)
                memcpy(matrix + 2 * k * TX * TX, matrix, 2 * sizeof *matrix * TX * TX);
        }
        assert_int_equal(count_errors(modulator, flat, symbols, LENGTH), 0);
        deallocate(window);
        release_flat(flat);
        free(received.values);
        free(symbols);
        pskh_channel_destroy(channel);
        pskh_modulator_destroy(modulator);
    }
}

int test_search(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_probabilities_are_those_of_brute_force),
        cmocka_unit_test(stretches_of_any_length_are_found_on_too_few_antennas),
    };
    return cmocka_run_group_tests_name("search", tests, NULL, NULL);
}
