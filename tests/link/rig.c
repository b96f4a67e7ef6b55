#include "rig.h"

pskh_modulator *make_modulator(scheme kind)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, TX, 1 << LABEL_BITS));
    assert_ok(kind == RRC     ? pskh_modulator_create_rrc(&modulator, points, 0.25, PERIOD)
              : kind == SINC2 ? pskh_modulator_create_sinc2(&modulator, points, PERIOD)
              : kind == T2    ? pskh_modulator_create_t2(&modulator, points, 0.25, PERIOD)
                              : pskh_modulator_create_si(&modulator, points, 0.25, 4, PERIOD));
    pskh_constellation_destroy(points);
    return modulator;
}

static void add_training(pskh_link *link, const pskh_modulator *modulator, training kind)
{
    pskh_estimator *estimator = NULL;
    pskh_synchronizer *synchronizer = NULL;
    if (kind == PILOTS)
        assert_ok(pskh_estimator_create_ls(&estimator, modulator, 16));
    if (kind == PATH_PILOTS)
        assert_ok(pskh_estimator_create_multipath(&estimator, modulator, 48, 2));
    if (kind == SYNCHRONIZED)
        assert_ok(pskh_synchronizer_create(&synchronizer, modulator, 1, 1, 0, 0, 2));
    assert_ok(pskh_link_set_estimator(link, estimator));
    assert_ok(pskh_link_set_synchronizer(link, synchronizer));
    pskh_estimator_destroy(estimator);
    pskh_synchronizer_destroy(synchronizer);
}

pskh_link *make_link(recipe stages)
{
    pskh_modulator *modulator = make_modulator(stages.scheme);
    pskh_link *link = NULL;
    pskh_code *code = NULL;
    pskh_peak_reducer *reducer = NULL;
    pskh_amplifier *amplifier = NULL;
    if (stages.k > 0)
        assert_ok(pskh_code_create_nr_ldpc(&code, stages.k, stages.n));
    if (stages.evm_db != 0)
        assert_ok(pskh_peak_reducer_create(&reducer, modulator, PSKH_ARRANGEMENT_SUM_POWER, stages.evm_db));
    if (stages.backoff_db != 0)
        assert_ok(pskh_amplifier_create_saleh(&amplifier, modulator, PSKH_ARRANGEMENT_SUM_POWER,
                                              stages.backoff_db, 3.5, 8));
    assert_ok(pskh_link_create(&link, modulator));
    assert_ok(pskh_link_set_demap_iterations(link, stages.demappings));
    assert_ok(pskh_link_set_code(link, code));
    add_training(link, modulator, stages.training);
    assert_ok(pskh_link_set_peak_reducer(link, reducer));
    assert_ok(pskh_link_set_amplifier(link, amplifier));
    pskh_amplifier_destroy(amplifier);
    pskh_peak_reducer_destroy(reducer);
    pskh_code_destroy(code);
    pskh_modulator_destroy(modulator);
    return link;
}

/* In (0, 1), from Knuth's linear congruential generator. */
static double uniform(void)
{
    static uint64_t state = 1;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return ((double)(state >> 12) + 0.5) / (double)(UINT64_C(1) << 52);
}

void draw_bits(uint8_t *bits, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = uniform() < 0.5;
}

void draw_gaussian(float *pairs, size_t count, double variance)
{
    for (size_t i = 0; i < count; i++) {
        const float radius = sqrtf((float)-variance * logf((float)uniform())),
                    angle = (float)(2 * M_PI * uniform());
        pairs[2 * i] = radius * cosf(angle);
        pairs[2 * i + 1] = radius * sinf(angle);
    }
}

size_t propagate(float *out, const float *in, size_t count, const float *matrices, size_t paths,
                 size_t spacing, double n0)
{
    const size_t total = count + (paths - 1) * spacing;
    draw_gaussian(out, total * RX, n0);
    for (size_t entry = 0; entry < paths * RX * TX; entry++) {
        const float *h = matrices + 2 * entry, *x = in + 2 * (entry % TX);
        float *y = out + 2 * (entry / RX / TX * spacing * RX + entry / TX % RX);
        for (size_t k = 0; k < count; k++, x += 2 * (size_t)TX, y += 2 * (size_t)RX) {
            y[0] += h[0] * x[0] - h[1] * x[1];
            y[1] += h[0] * x[1] + h[1] * x[0];
        }
    }
    return total;
}

size_t count_differences(const uint8_t *a, const uint8_t *b, size_t count)
{
    size_t differences = 0;
    for (size_t i = 0; i < count; i++)
        differences += a[i] != b[i];
    return differences;
}
