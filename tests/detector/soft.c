#include "soft.h"

#include "core/memory.h"

pskh_demapper *make_demapper(const test_link *link, uint32_t memory)
{
    pskh_detector *detector = NULL;
    pskh_demapper *demapper = NULL;
    assert_ok(memory ? pskh_detector_create_ddfse(&detector, link->modulator, memory)
                     : pskh_detector_create_default(&detector, link->modulator));
    assert_ok(pskh_demapper_create(&demapper, detector));
    pskh_detector_destroy(detector);
    return demapper;
}

void demap(float *llrs, pskh_demapper *demapper, const test_link *link, double n0, const float *priors,
           size_t chunk)
{
    const size_t bits = link->points->bits;
    assert_ok(pskh_demapper_set_channel(demapper, link->matrix, link->rx));
    assert_ok(pskh_demapper_set_n0(demapper, n0));
    double *variances = link->noise_factors ? allocate(link->count, sizeof *variances) : NULL;
    for (size_t k = 0; variances && k < link->count; k++)
        variances[k] = n0 * link->noise_factors[k];
    size_t done = 0;
    size_t written = 0;
    for (size_t given = 0, count = 0; given < link->count; given += count, done += written) {
        assert_true(done + pskh_demapper_delay(demapper) >= given);
        count = size_min(chunk, link->count - given);
        const size_t rows = priors ? size_min(count, link->length - size_min(given, link->length)) : 0;
        const float *matrices = link->matrices ? link->matrices + given * 2 * link->rx * link->tx : NULL;
        assert_ok(pskh_demapper_process_varying(demapper, link->observations + given * link->width, count,
                                                matrices, link->rx, variances ? variances + given : NULL,
                                                rows ? priors + given * bits : NULL, rows, llrs + done * bits,
                                                link->length - done, &written));
    }
    assert_ok(pskh_demapper_flush(demapper, llrs + done * bits, link->length - done, &written));
    assert_int_equal(done + written, link->length);
    deallocate(variances);
}

uint32_t bit_of(const test_link *link, const uint32_t *symbols, size_t index)
{
    const size_t bits = link->points->bits;
    return link->points->labels[symbols[index / bits]] >> (bits - 1 - index % bits) & 1;
}

/* −ln(e^−a + e^−b), or with `max_log` its largest term. */
static double combine(double a, double b, bool max_log)
{
    return fmin(a, b) - (max_log || isinf(a) || isinf(b) ? 0 : log1p(exp(-fabs(a - b))));
}

void enumerate_extrinsics(double *llrs, const test_link *link, double n0, const float *priors, bool max_log)
{
    const size_t count = link->length * link->points->bits;
    double sums[MOST_BITS][2];
    for (size_t i = 0; i < MOST_BITS; i++)
        sums[i][0] = sums[i][1] = INFINITY;
    uint32_t symbols[MOST_BITS] = {0};
    do {
        const double observed = link_distance(link, symbols) / n0;
        double against[MOST_BITS];
        for (size_t i = 0; i < count; i++)
            against[i] = fmax(0, bit_of(link, symbols, i) ? priors[i] : -priors[i]);
        for (size_t i = 0; i < count; i++) {
            double cost = observed;
            for (size_t other = 0; other < count; other++)
                cost += other == i ? 0 : against[other];
            double *sum = &sums[i][bit_of(link, symbols, i)];
            *sum = combine(*sum, cost, max_log);
        }
    } while (next_sequence(symbols, link->length, link->points->points));
    for (size_t i = 0; i < count; i++)
        llrs[i] = sums[i][1] - sums[i][0];
}
