/* Each handle but the simulation, under failing allocations. */
#include "failing.h"

static const double corners[] = {1, 0, 0, 1, -1, 0, 0, -1, 0.6, 0.8};

static void design_constellations(void)
{
    pskh_designer *designer = NULL;
    pskh_constellation *points = NULL;
    CREATE_AND_CLONE(designer, designer, pskh_designer_create(&designer));
    assert_ok(pskh_designer_set_effort(designer, 0.001));
    CREATE_AND_CLONE(constellation, points, pskh_constellation_create_papsk(&points, 2, 8));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create(&made, 1, 4, corners, NULL));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_qam(&made, 2, 64));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_product(&made, points, points));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_catalog(&made, 2, 16, 1));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_kmc(&made, 1, 2, 1));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_pm(&made, 1, 2, 1));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_packing(&made, 1, 2, 1));
    for (pskh_design_method method = PSKH_DESIGN_EQPA; method <= PSKH_DESIGN_PACKING; method++)
        CREATE_AND_DESTROY(constellation, pskh_constellation_create_designed(&made, method, 2, 16, designer));
    /* So many antennas take matrix products. */
    CREATE_AND_DESTROY(constellation,
                       pskh_constellation_create_designed(&made, PSKH_DESIGN_KMC, 16, 32, designer));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_pruned(&made, 1, 4, corners, 5, designer));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_refined(&made, points, 8, 2, designer, NULL));
    CREATE_AND_DESTROY(constellation, pskh_constellation_create_relabeled(&made, points, 8, designer));
    for (int keep_points = 0; keep_points <= 1; keep_points++)
        CREATE_AND_DESTROY(constellation,
                           pskh_constellation_create_for_code(&made, points, 8, 2, 1, keep_points, designer));
    pskh_constellation_destroy(points);
    pskh_designer_destroy(designer);
}

/* With a table and without one, through files and the text of a link. */
static void layer_constellations(void)
{
    pskh_constellation *layer = NULL;
    assert_ok(pskh_constellation_create_qam(&layer, 1, 8));
    for (uint32_t layers = 2; layers <= 6; layers += 4) {
        pskh_constellation *points = NULL;
        pskh_modulator *modulator = NULL;
        pskh_detector *detector = NULL;
        pskh_link *link = NULL;
        char text[8192];
        size_t length = 0;
        CREATE_AND_CLONE(constellation, points, pskh_constellation_create_layered(&points, layer, layers));
        assert_ok(pskh_constellation_text(points, text, sizeof text));
        CREATE_AND_DESTROY(constellation, pskh_constellation_parse(&made, text, strlen(text), 0));
        assert_ok(pskh_modulator_create_rrc(&modulator, points, 0.25, 2));
        CREATE_AND_CLONE(detector, detector, pskh_detector_create_ep(&detector, modulator, 2));
        CREATE_AND_DESTROY(demapper, pskh_demapper_create(&made, detector));
        assert_ok(pskh_link_create(&link, modulator));
        assert_ok(pskh_link_text(link, text, sizeof text, &length));
        CREATE_AND_DESTROY(link, pskh_link_parse(&made, text, length, NULL));
        pskh_link_destroy(link);
        pskh_detector_destroy(detector);
        pskh_modulator_destroy(modulator);
        pskh_constellation_destroy(points);
    }
    pskh_constellation_destroy(layer);
}

static void measure_and_store_a_constellation(void)
{
    pskh_constellation *points = NULL;
    double values[32];
    uint32_t symbols[16], antennas = 0, count = 0;
    assert_ok(pskh_constellation_create_papsk(&points, 2, 8));
    SURVIVE(pskh_constellation_d_min(points, values));
    SURVIVE(pskh_constellation_d_avg(points, values));
    SURVIVE(pskh_constellation_neighbors(points, 2, symbols, values, COUNT_OF(symbols)));
    SURVIVE(pskh_constellation_distance_profile(points, 2, values, COUNT_OF(values)));
    SURVIVE(pskh_constellation_bit_errors_per_symbol_error(points, 8, values));

    char text[2048];
    SURVIVE(pskh_constellation_text(points, text, sizeof text));
    SURVIVE(pskh_constellation_save(points, scratch_file()));
    CREATE_AND_DESTROY(constellation, pskh_constellation_load(&made, scratch_file(), 0));
    SURVIVE(pskh_coordinates_load(scratch_file(), 0, values, 8, &antennas, &count));
    assert_int_equal(remove(scratch_file()), 0);
    const char table[] = "re;im\r\n0,6;0,8\r\n-0,8;0,6\r\n-0,6;-0,8\r\n0,8;-0,6\r\n";
    CREATE_AND_DESTROY(constellation, pskh_constellation_parse(&made, table, strlen(table), 0));
    uint32_t labels[4];
    size_t taps = 0;
    SURVIVE(pskh_labels_parse("0 1 3 2", 7, 4, labels));
    SURVIVE(pskh_taps_parse("1 3 2", 5, values, 3, &taps));
    pskh_constellation_destroy(points);
}

/* Only a new number of receive antennas takes memory. */
static void vary_channels(pskh_detector *detector, pskh_demapper *demapper)
{
    const double n0[] = {1, 2, 3};
    const float *observations = matrix;
    uint32_t symbols[3];
    float llrs[3 * 3];
    size_t written = 0;
    SURVIVE(pskh_detector_process_varying(detector, observations, 1, matrix, 1, symbols, 3, &written));
    SURVIVE(
        pskh_demapper_process_varying(demapper, observations, 1, matrix, 1, n0, NULL, 0, llrs, 3, &written));
    const size_t before = allocations();
    assert_ok(pskh_detector_process_varying(detector, observations, 3, matrix, 1, symbols, 3, &written));
    assert_ok(
        pskh_demapper_process_varying(demapper, observations, 3, matrix, 1, n0, NULL, 0, llrs, 3, &written));
    assert_int_equal(allocations(), before);
}

static void create_receivers(const pskh_modulator *modulator, link_plan plan)
{
    for (plan.detector = 0; plan.detector < DETECTORS; plan.detector++) {
        pskh_detector *detector = NULL;
        pskh_demapper *demapper = NULL;
        CREATE_AND_CLONE(detector, detector, create_detector(&detector, modulator, &plan));
        CREATE_AND_CLONE(demapper, demapper, pskh_demapper_create(&demapper, detector));
        for (uint32_t rx = 2; rx <= 3; rx++) {
            SURVIVE(pskh_detector_set_channel(detector, matrix, rx));
            SURVIVE(pskh_demapper_set_channel(demapper, matrix, rx));
        }
        vary_channels(detector, demapper);
        CREATE_AND_DESTROY(detector, pskh_detector_clone(&made, detector));
        CREATE_AND_DESTROY(demapper, pskh_demapper_clone(&made, demapper));
        pskh_demapper_destroy(demapper);
        pskh_detector_destroy(detector);
    }
}

static void create_modems(void)
{
    link_plan plan = small_link;
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, plan.tx, plan.points));
    for (plan.modulator = 0; plan.modulator < MODULATORS; plan.modulator++) {
        pskh_modulator *modulator = NULL;
        pskh_demodulator *demodulator = NULL;
        pskh_symbol_model *model = NULL;
        CREATE_AND_CLONE(modulator, modulator, create_modulator(&modulator, points, &plan));
        SURVIVE(pskh_modulator_set_span(modulator, 4));
        CREATE_AND_CLONE(demodulator, demodulator, pskh_demodulator_create(&demodulator, modulator, 3));
        CREATE_AND_CLONE(symbol_model, model, pskh_symbol_model_create(&model, modulator));
        create_receivers(modulator, plan);
        pskh_symbol_model_destroy(model);
        pskh_demodulator_destroy(demodulator);
        pskh_modulator_destroy(modulator);
    }
    pskh_constellation_destroy(points);
}

static void create_channels(void)
{
    link_plan plan = small_link;
    for (plan.channel = 0; plan.channel < CHANNELS; plan.channel++) {
        pskh_channel *channel = NULL;
        CREATE_AND_CLONE(channel, channel, create_channel(&channel, &plan));
        if (plan.channel != UNITARY) {
            SURVIVE(pskh_channel_set_correlation(channel, matrix, matrix));
            SURVIVE(pskh_channel_set_doppler(channel, 0.01));
            CREATE_AND_DESTROY(channel, pskh_channel_clone(&made, channel));
        }
        pskh_channel_destroy(channel);
    }
    CREATE_AND_DESTROY(channel, pskh_channel_create_awgn(&made, 2, 1));
    CREATE_AND_DESTROY(channel, pskh_channel_create_fixed(&made, 2, 3, matrix, 1));
    CREATE_AND_DESTROY(channel, pskh_channel_create_sequence(&made, 2, 1, matrix, 3, 1));
    double values[2];
    SURVIVE(pskh_singular_values(matrix, 2, 3, values, COUNT_OF(values)));
}

static void analyse(void)
{
    pskh_meter *meter = NULL;
    pskh_spectrum *spectrum = NULL;
    CREATE_AND_CLONE(meter, meter, pskh_meter_create(&meter, 1));
    SURVIVE(pskh_meter_set_oversampling(meter, 4));
    CREATE_AND_DESTROY(meter, pskh_meter_clone(&made, meter));
    CREATE_AND_CLONE(spectrum, spectrum, pskh_spectrum_create(&spectrum, 1, 2, 16));
    const size_t before = allocations();
    for (size_t i = 0; i < 10; i++) {
        assert_ok(pskh_meter_process(meter, matrix, COUNT_OF(matrix) / 2));
        assert_ok(pskh_spectrum_process(spectrum, matrix, COUNT_OF(matrix) / 2));
    }
    assert_int_equal(allocations(), before);
    double value = 0;
    SURVIVE(pskh_meter_quantile_db(meter, 0.5, &value));
    SURVIVE(pskh_spectrum_bandwidth(spectrum, 0.9, &value));
    pskh_spectrum_destroy(spectrum);
    pskh_meter_destroy(meter);

    pskh_constellation *points = NULL;
    pskh_channel *channel = NULL;
    pskh_information_rate rate = {.size = sizeof rate};
    assert_ok(pskh_constellation_create_papsk(&points, 2, 8));
    assert_ok(create_channel(&channel, &small_link));
    SURVIVE(pskh_channel_ebn0_to_n0(channel, points, 10, &value));
    SURVIVE(pskh_capacity(points, channel, 0.1, 10, NULL, NULL, &rate));
    SURVIVE(pskh_bicm_capacity(points, channel, 0.1, 10, NULL, NULL, &rate));
    SURVIVE(pskh_gaussian_capacity(channel, 0.1, 10, NULL, NULL, &rate));
    SURVIVE(pskh_union_bound(points, matrix, 3, 0.1, NULL, NULL, &value));
    SURVIVE(pskh_union_bound_rayleigh(points, 2, 0.1, NULL, NULL, &value));
    pskh_channel_destroy(channel);
    pskh_constellation_destroy(points);
}

static void reduce_own_samples(void)
{
    enum {
        COUNT = 2048
    };
    static float samples[2 * COUNT], reduced[2 * COUNT];
    for (size_t n = 0; n < COUNT; n++)
        samples[2 * n] = sinf(0.3F * (float)n);
    pskh_peak_reducer *reducer = NULL;
    CREATE_AND_CLONE(peak_reducer, reducer,
                     pskh_peak_reducer_create_from_samples(&reducer, samples, COUNT, 1, 2, 1,
                                                           PSKH_ARRANGEMENT_SUM_POWER, 0));
    size_t written = 0;
    const size_t before = allocations();
    assert_ok(pskh_peak_reducer_process(reducer, samples, COUNT, reduced, COUNT, &written));
    assert_ok(pskh_peak_reducer_flush(reducer, reduced, COUNT, &written));
    assert_int_equal(allocations(), before);
    pskh_peak_reducer_destroy(reducer);
}

static const pskh_offsets some_offsets = {
    .size = sizeof some_offsets, .delay = 3, .carrier = 0.01, .random = 1};

static void create_multipath(void)
{
    pskh_channel *channel = NULL;
    CREATE_AND_DESTROY(channel, pskh_channel_create_tdl(&made, 2, 2, PSKH_TDL_D, 0.5, 1));
    CREATE_AND_CLONE(channel, channel,
                     pskh_channel_create_from_paths(&channel, 1, 1, matrix, path_delays, 3, 2, 1, 1));
    pskh_channel_destroy(channel);
    CREATE(channel, pskh_channel_create_multipath(&channel, 2, 2, path_delays, path_powers_db, 3, 1));
    SURVIVE(pskh_channel_set_correlation(channel, matrix, matrix));
    SURVIVE(pskh_channel_set_doppler(channel, 0.01));
    SURVIVE(pskh_channel_set_offsets(channel, &some_offsets));
    SURVIVE(pskh_channel_set_samples_per_symbol(channel, 4));
    CREATE_AND_DESTROY(channel, pskh_channel_clone(&made, channel));
    pskh_channel_destroy(channel);
}

static void create_burst_receivers(const pskh_modulator *modulator)
{
    static const float silence[2 * 400];
    pskh_equalizer *equalizer = NULL;
    pskh_synchronizer *synchronizer = NULL;
    pskh_estimator *estimator = NULL;
    CREATE(equalizer, pskh_equalizer_create(&equalizer, modulator, 1));
    SURVIVE(pskh_equalizer_set_channel(equalizer, matrix, path_delays, 3, 1, 0, 0.1));
    SURVIVE(pskh_equalizer_set_priors(equalizer, matrix, 4));
    CREATE_AND_DESTROY(equalizer, pskh_equalizer_clone(&made, equalizer));
    CREATE_AND_CLONE(synchronizer, synchronizer,
                     pskh_synchronizer_create(&synchronizer, modulator, 1, 10, 32, 0, 1));
    CREATE_AND_CLONE(estimator, estimator, pskh_estimator_create_multipath(&estimator, modulator, 8, 1));
    float matrices[4 * PSKH_MAX_ESTIMATED_PATHS];
    double delays[PSKH_MAX_ESTIMATED_PATHS];
    uint32_t paths = 0;
    SURVIVE(pskh_estimator_estimate_paths(estimator, silence, 400, 1, matrices, delays, COUNT_OF(delays),
                                          &paths, NULL));
    pskh_estimator_destroy(estimator);
    pskh_synchronizer_destroy(synchronizer);
    pskh_equalizer_destroy(equalizer);
}

/* With RRC, since a receiver for SI takes far longer to make, from the same parts. */
static void create_sender_and_receiver(void)
{
    link_plan plan = small_link;
    plan.modulator = RRC;
    whole_link link = open_link(&plan, 0);
    const pskh_modulator *modulator = link.modulator;
    pskh_peak_reducer *reducer = NULL;
    pskh_sender *sender = NULL;
    pskh_receiver *receiver = NULL;
    /* The search for the EVM repeats one trial, which is slow, so ever fewer of its allocations fail. */
    for (long successes = 0; !reducer; successes = 2 * successes + 1) {
        fail_after(faults_are_on ? successes : LONG_MAX);
        was_refused(
            "the search for the EVM", successes,
            pskh_peak_reducer_create_for_code_rate(&reducer, modulator, PSKH_ARRANGEMENT_SUM_POWER, 0.5));
    }
    /* So does a sender, which makes the reducer anew for echoes. */
    for (long successes = 0; !sender; successes = 2 * successes + 1) {
        fail_after(faults_are_on ? successes : LONG_MAX);
        was_refused("a sender with a reducer", successes,
                    pskh_sender_create(&sender, modulator, reducer, 2.5));
    }
    CREATE_AND_DESTROY(sender, pskh_sender_clone(&made, sender));
    CREATE_AND_DESTROY(sender, pskh_sender_create(&made, modulator, NULL, 2.5));
    CREATE_AND_CLONE(receiver, receiver, pskh_receiver_create(&receiver, modulator, 1, 2.5, 0));
    SURVIVE(pskh_receiver_set_frequency_offset(receiver, 0.3));
    pskh_receiver_destroy(receiver);
    pskh_sender_destroy(sender);
    pskh_peak_reducer_destroy(reducer);
    close_link(&link);
}

void create_each_part(void)
{
    design_constellations();
    layer_constellations();
    measure_and_store_a_constellation();
    create_modems();
    create_channels();
    analyse();
    reduce_own_samples();
    create_multipath();
    whole_link link = open_link(&small_link, 0.1);
    create_burst_receivers(link.modulator);
    close_link(&link);
    create_sender_and_receiver();
}
