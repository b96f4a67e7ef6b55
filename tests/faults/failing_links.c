/* A link's two ends under failing allocations. */
#include "failing.h"

enum {
    K = 20,
    ROOM = 1024
};

static uint8_t sent[K] = {1, 0, 1, 1}, decided[K];
static float samples[4 * ROOM];

static pskh_status round_trip(pskh_link *link, bool waveform)
{
    static const float identity[] = {1, 0, 0, 0, 0, 0, 1, 0};
    const pskh_channel_state state = {sizeof state, 2, .matrices = waveform ? NULL : identity, .n0 = 0.01};
    size_t count = 0;
    memset(decided, 0, sizeof decided);
    TRY((waveform ? pskh_link_transmit : pskh_link_map)(link, sent, K, samples, ROOM, &count));
    TRY((waveform ? pskh_link_receive : pskh_link_demap)(link, samples, count, &state, decided, K, &count,
                                                         NULL, NULL));
    assert_memory_equal(decided, sent, K);
    return PSKH_OK;
}

void run_each_end(void)
{
    whole_link parts = open_link(&small_link, 0.1);
    pskh_link *link = NULL;
    pskh_code *code = NULL;
    pskh_estimator *estimator = NULL;
    pskh_simulation *simulation = NULL;
    pskh_information_rate rate = {.size = sizeof rate};
    assert_ok(pskh_code_create_nr_ldpc(&code, K, 40));
    assert_ok(pskh_estimator_create_ls(&estimator, parts.modulator, 8));
    CREATE(link, pskh_link_create(&link, parts.modulator));
    SURVIVE(pskh_link_set_code(link, code));
    SURVIVE(pskh_link_set_estimator(link, estimator));
    for (int waveform = 0; waveform < 2; waveform++) {
        SURVIVE(round_trip(link, waveform));
        const size_t before = allocations();
        assert_ok(round_trip(link, waveform));
        assert_int_equal(allocations(), before);
    }
    CREATE_AND_DESTROY(link, pskh_link_clone(&made, link));
    SURVIVE(pskh_link_measure(link, 10, 1, PSKH_PEAK_SEARCH_DEFAULT, NULL, NULL, NULL, NULL));
    CREATE(simulation, pskh_simulation_create_from_link(&simulation, link, parts.channel));
    CREATE_AND_DESTROY(link, pskh_simulation_link(&made, simulation));
    SURVIVE(pskh_simulation_llr_rate(simulation, 3, 10, &rate));
    pskh_simulation_destroy(simulation);
    pskh_estimator_destroy(estimator);
    pskh_code_destroy(code);
    pskh_link_destroy(link);
    close_link(&parts);
}
