#include "link.h"

#include "core/memory.h"

test_link link_open(pulse shape, uint32_t tx, uint32_t rx, uint32_t points, size_t length)
{
    pskh_constellation *constellation = NULL;
    pskh_designer *designer = NULL;
    assert_ok(pskh_designer_create(&designer));
    assert_ok(pskh_designer_set_effort(designer, 0.001)); /* the labels need not be good */
    assert_ok(pskh_constellation_create_designed(&constellation, PSKH_DESIGN_EQPA, tx, points, designer));
    pskh_designer_destroy(designer);
    return link_open_with(shape, constellation, rx, length);
}

static void allocate_burst(test_link *link)
{
    assert_ok(pskh_symbol_model_create(&link->model, link->modulator));
    const size_t vectors = pskh_modulator_vectors_per_observation(link->modulator);
    link->count = link->length + pskh_modulator_overhead(link->modulator);
    link->width = vectors * 2 * link->rx;
    assert_ok(ALLOCATE(link->symbols, link->length));
    assert_ok(ALLOCATE(link->decisions, link->length));
    assert_ok(ALLOCATE(link->sent, link->count * vectors * 2 * link->tx));
    assert_ok(ALLOCATE(link->observations, link->count * link->width));
}

static test_link open_around(pskh_modulator *modulator, pskh_constellation *points, uint32_t rx,
                             size_t length, uint64_t seed)
{
    test_link link = {.points = points,
                      .modulator = modulator,
                      .tx = points->antennas,
                      .rx = rx,
                      .length = length,
                      .stream = random_open(seed, RANDOM_ANALYSIS, length)};
    allocate_burst(&link);
    return link;
}

test_link link_open_with(pulse shape, pskh_constellation *points, uint32_t rx, size_t length)
{
    pskh_modulator *modulator = NULL;
    if (shape == RRC)
        assert_ok(pskh_modulator_create_rrc(&modulator, points, 0.25, 4));
    else if (shape == SINC2)
        assert_ok(pskh_modulator_create_sinc2(&modulator, points, 4));
    else if (shape == T2)
        assert_ok(pskh_modulator_create_t2(&modulator, points, 0.25, 4));
    else
        assert_ok(pskh_modulator_create_si(&modulator, points, shape == SI ? 0.25 : 1, 4, 4));
    return open_around(modulator, points, rx, length, shape);
}

test_link link_open_gaussian(double bandwidth, pskh_constellation *points, uint32_t rx, size_t length)
{
    enum {
        PERIOD = 4,
        REACH = 6 * PERIOD
    };
    double taps[2 * REACH + 1];
    for (int i = -REACH; i <= REACH; i++)
        taps[REACH + i] = exp(-2 * pow(M_PI * bandwidth * i / PERIOD, 2) / M_LN2);
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_modulator_create_from_pulse(&modulator, points, taps, COUNT_OF(taps), PERIOD));
    return open_around(modulator, points, rx, length, PULSES);
}

test_link link_open_model(signal_model model, uint32_t rx, size_t length)
{
    test_link link = {.points = constellation_share(model.constellation),
                      .tx = model.constellation->antennas,
                      .rx = rx,
                      .length = length,
                      .stream = random_open(PULSES, RANDOM_ANALYSIS, length)};
    assert_ok(pskh_modulator_create_rrc(&link.modulator, link.points, 0.25, 2));
    signal_model *replaced = (signal_model *)modulator_model(link.modulator);
    deallocate(replaced->constellation);
    deallocate(replaced->taps);
    deallocate(replaced->energies);
    *replaced = model;
    allocate_burst(&link);
    return link;
}

void link_close(test_link *link)
{
    deallocate(link->matrices);
    deallocate(link->noise_factors);
    deallocate(link->symbols);
    deallocate(link->decisions);
    deallocate(link->sent);
    deallocate(link->observations);
    pskh_symbol_model_destroy(link->model);
    pskh_modulator_destroy(link->modulator);
    pskh_constellation_destroy(link->points);
}

void link_vary(test_link *link, bool noise)
{
    assert_ok(ALLOCATE(link->matrices, link->count * 2 * link->rx * link->tx));
    if (noise)
        assert_ok(ALLOCATE(link->noise_factors, link->count));
    for (size_t k = 0; noise && k < link->count; k++)
        link->noise_factors[k] = exp(random_normal(&link->stream) / 2);
}

static double noise_factor(const test_link *link, size_t i)
{
    return link->noise_factors ? link->noise_factors[i / link->width] : 1;
}

void draw_matrix(test_link *link)
{
    for (size_t i = 0; link->matrices && i < link->count * 2 * link->rx * link->tx; i++)
        link->matrices[i] = (float)(M_SQRT1_2 * random_normal(&link->stream));
    for (size_t i = 0; i < 2 * link->rx * link->tx; i++)
        link->matrix[i] = (float)(M_SQRT1_2 * random_normal(&link->stream));
}

void link_modulate(const test_link *link, const uint32_t *symbols)
{
    size_t early = 0;
    size_t late = 0;
    assert_ok(pskh_symbol_model_process(link->model, symbols, link->length, link->sent, link->count, &early));
    assert_ok(pskh_symbol_model_flush(link->model, link->sent + early * link->width / link->rx * link->tx,
                                      link->count - early, &late));
    assert_int_equal(early + late, link->count);
}

/* Float i of H·sent. */
static double through_matrix(const test_link *link, size_t i)
{
    const float *matrix =
        link->matrices ? link->matrices + i / link->width * 2 * link->rx * link->tx : link->matrix;
    const float *h = matrix + i % (2 * link->rx) / 2 * 2 * link->tx;
    const float *x = link->sent + i / (2 * link->rx) * 2 * link->tx;
    double sum = 0;
    for (size_t d = 0; d < 2 * link->tx; d += 2)
        sum += i % 2 ? (double)h[d] * x[d + 1] + (double)h[d + 1] * x[d]
                     : (double)h[d] * x[d] - (double)h[d + 1] * x[d + 1];
    return sum;
}

void link_receive(test_link *link, size_t first, size_t end, double n0)
{
    for (size_t i = first * link->width; i < end * link->width; i++)
        link->observations[i] = (float)(through_matrix(link, i) +
                                        sqrt(n0 * noise_factor(link, i) / 2) * random_normal(&link->stream));
}

void link_send(test_link *link, double n0)
{
    draw_matrix(link);
    for (size_t k = 0; k < link->length; k++)
        link->symbols[k] = random_below(&link->stream, link->points->points);
    link_modulate(link, link->symbols);
    link_receive(link, 0, link->count, n0);
}

double link_distance(const test_link *link, const uint32_t *symbols)
{
    link_modulate(link, symbols);
    double distance = 0;
    for (size_t i = 0; i < link->count * link->width; i++) {
        const double error = link->observations[i] - through_matrix(link, i);
        distance += error * error / noise_factor(link, i);
    }
    return distance;
}

bool next_sequence(uint32_t *symbols, size_t length, uint32_t points)
{
    for (size_t k = 0; k < length; k++) {
        symbols[k] = (symbols[k] + 1) % points;
        if (symbols[k] != 0)
            return true;
    }
    return false;
}

pskh_detector *make_detector(kind which, const test_link *link)
{
    pskh_detector *detector = NULL;
    const uint32_t subsets[] = {link->points->points, 2};
    const pskh_modulator *modulator = link->modulator;
    assert_ok(which == DFE         ? pskh_detector_create_dfe(&detector, modulator)
              : which == VA        ? pskh_detector_create_va(&detector, modulator, 2)
              : which == DDFSE     ? pskh_detector_create_ddfse(&detector, modulator, 1)
              : which == RSSE      ? pskh_detector_create_rsse(&detector, modulator, subsets, 2)
              : which == ITERATIVE ? pskh_detector_create_iterative(&detector, modulator, 3, 4)
              : which == LIST      ? pskh_detector_create_list(&detector, modulator, 0, 0, 0)
                                   : pskh_detector_create_default(&detector, modulator));
    return detector;
}

size_t detect(pskh_detector *detector, const test_link *link, size_t chunk)
{
    assert_ok(pskh_detector_set_channel(detector, link->matrix, link->rx));
    assert_int_equal(pskh_detector_output_size(detector, link->count), link->length);
    size_t decided = 0;
    size_t written = 0;
    for (size_t given = 0; given < link->count;) {
        const size_t count = size_min(chunk, link->count - given);
        const float *matrices = link->matrices ? link->matrices + given * 2 * link->rx * link->tx : NULL;
        assert_ok(pskh_detector_process_varying(detector, link->observations + given * link->width, count,
                                                matrices, link->rx, link->decisions + decided,
                                                link->length - decided, &written));
        given += count;
        decided += written;
        assert_true(decided + pskh_detector_delay(detector) >= given);
    }
    assert_ok(pskh_detector_flush(detector, link->decisions + decided, link->length - decided, &written));
    assert_int_equal(decided + written, link->length);
    size_t errors = 0;
    for (size_t k = 0; k < link->length; k++)
        errors += link->decisions[k] != link->symbols[k];
    return errors;
}
