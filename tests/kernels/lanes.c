/* The trellis with one step in each lane, against its definition and the plain recursions in double. */
#include "samples.h"

#include <complex.h>

enum {
    STEPS = 19, /* more than a vector */
    ORIGIN = 4,
    STRIDE = 48,
    MOST = 12, /* candidates */
    MOST_ANTENNAS = 5,
};

static const arc_term terms[] = {{{0.1F, 0.1F}, {0.05F}},
                                 {{0.6F, 0, -0.2F}, {-0.3F, 0, 0, 0, 0, 0.1F}},
                                 {{0.4F, 0, 0, 0.1F}, {0.2F, 0.1F}},
                                 {{-0.1F}, {0, 0.1F}}};

static double complex pair_at(const float *planes, size_t index, ptrdiff_t k)
{
    return (planes + k)[2 * index * STRIDE] + (double complex)I * (planes + k)[(2 * index + 1) * STRIDE];
}

static double complex point_of(const lane_trellis *trellis, size_t candidate, ptrdiff_t k, size_t antenna)
{
    return pair_at(trellis->points, candidate * trellis->channels.columns + antenna, k);
}

/* Adds `sign` times a term of the arc from candidate a of symbol k − 1 to candidate b of symbol k. */
static void add_term(double complex *signal, const lane_trellis *trellis, const arc_term *term, ptrdiff_t k,
                     size_t a, size_t b, double sign)
{
    double length = 0;
    for (size_t t = 0; t < trellis->channels.columns; t++)
        length = hypot(length, cabs(point_of(trellis, a, k - 1, t) + point_of(trellis, b, k, t)));
    double along = 0;
    double across = 0;
    for (size_t power = ARC_COEFFICIENTS; power-- > 0;) {
        along = along * length / 2 + term->along[power];
        across = across * length / 2 + term->across[power];
    }
    for (size_t t = 0; t < trellis->channels.columns; t++) {
        const double complex from = point_of(trellis, a, k - 1, t);
        const double complex to = point_of(trellis, b, k, t);
        const double complex midpoint = length == 0 ? (double complex)I * from : (from + to) / length;
        signal[t] +=
            sign * (trellis->curved ? along * midpoint + across * (to - from) / 2 : term->along[0] * to);
    }
}

static double complex through_channel(const lane_trellis *trellis, const double complex *signal, size_t r,
                                      ptrdiff_t k)
{
    double complex sum = 0;
    for (size_t t = 0; t < trellis->channels.columns; t++)
        sum += pair_at(trellis->channels.values, r * trellis->channels.columns + t, k) * signal[t];
    return sum;
}

/* λ, where the branch's digits are those of its number to the base K. */
static double branch_metric(const lane_trellis *trellis, ptrdiff_t k, size_t branch)
{
    double complex signal[MOST_ANTENNAS] = {0};
    size_t newer = 0;
    for (size_t j = 0; j <= trellis->memory + 1; j++, branch /= trellis->candidates) {
        const size_t older = branch % trellis->candidates;
        add_term(signal, trellis, terms + j, k + 1 - (ptrdiff_t)j, older, newer, 1);
        add_term(signal, trellis, terms + j, k + 1 - (ptrdiff_t)j, 0, 0, -1);
        newer = older;
    }
    double metric = 0;
    for (size_t r = 0; r < trellis->channels.rows; r++)
        metric += pow(cabs(pair_at(trellis->residual, r, k) - through_channel(trellis, signal, r, k)), 2);
    return metric;
}

/* u */
static double outer_cost(const lane_trellis *trellis, ptrdiff_t k, size_t candidate)
{
    double complex gap[MOST_ANTENNAS];
    for (size_t t = 0; t < trellis->channels.columns; t++)
        gap[t] = point_of(trellis, candidate, k, t) - point_of(trellis, 0, k, t);
    double cost = 0;
    for (size_t r = 0; r < trellis->channels.rows; r++) {
        const double complex received = through_channel(trellis, gap, r, k + trellis->own_age);
        cost += trellis->outer_energy * pow(cabs(received), 2) -
                2 * creal(conj(pair_at(trellis->matched, r, k)) * received);
    }
    return cost;
}

static void add_cost(double *sum, double cost, bool max_log)
{
    *sum = fmin(*sum, cost) - (max_log ? 0 : log1p(exp(-fabs(*sum - cost))));
}

/* The textbook's recursions, in which a branch has the costs of its newest symbol. */
static void find_posteriors(double posteriors[STEPS][MOST], const lane_trellis *trellis, bool max_log)
{
    static double gammas[STEPS][MAX_LANE_STATES * MOST];
    double alphas[STEPS + 1][MAX_LANE_STATES] = {{0}};
    double betas[STEPS + 1][MAX_LANE_STATES] = {{0}};
    const size_t count = trellis->candidates;
    const size_t states = lane_trellis_states(count, trellis->memory);
    for (ptrdiff_t k = 0; k < STEPS; k++) {
        for (size_t state = 0; state < states; state++)
            alphas[k + 1][state] = betas[k][state] = posteriors[k][state % count] = INFINITY;
        for (size_t branch = 0; branch < states * count; branch++) {
            gammas[k][branch] = branch_metric(trellis, k, branch) + outer_cost(trellis, k, branch % count) +
                                (trellis->priors + k)[branch % count * STRIDE];
            add_cost(&alphas[k + 1][branch % states], alphas[k][branch / count] + gammas[k][branch], max_log);
        }
    }
    for (size_t k = STEPS; k-- > 0;) {
        for (size_t branch = 0; branch < states * count; branch++)
            add_cost(&betas[k][branch / count], gammas[k][branch] + betas[k + 1][branch % states], max_log);
        for (size_t state = 0; state < states; state++)
            add_cost(&posteriors[k][state % count], alphas[k + 1][state] + betas[k + 1][state], max_log);
    }
}

/* The symbols at both ends are held, and symbol 5 has a candidate that is opposite to one before it. */
static float *make_points(size_t candidates, size_t dimensions, size_t memory, float *priors)
{
    float *points = zeros(candidates * dimensions * STRIDE, sizeof *points);
    for (size_t i = 0; i < candidates; i++) {
        const float *sphere = sphere_planes(STRIDE, dimensions);
        for (size_t j = 0; j < dimensions * STRIDE; j++) {
            const bool is_held = j % STRIDE < ORIGIN || j % STRIDE >= ORIGIN + STEPS - memory;
            points[i * dimensions * STRIDE + j] = is_held && i > 0 ? points[j] : sphere[j];
            priors[i * STRIDE + j % STRIDE] *= is_held ? 0 : 1;
        }
    }
    for (size_t d = 0; d < dimensions; d++)
        points[(dimensions + d) * STRIDE + ORIGIN + 5] = -points[d * STRIDE + ORIGIN + 4];
    return points;
}

static void check_trellis(const kernel_set *set, uint32_t candidates, uint32_t memory, uint32_t rx,
                          uint32_t tx, bool curved)
{
    const size_t states = lane_trellis_states(candidates, memory);
    float *priors = samples(candidates * STRIDE);
    const lane_trellis trellis = {.steps = STEPS,
                                  .candidates = candidates,
                                  .memory = memory,
                                  .channels = {samples(2 * rx * tx * STRIDE) + ORIGIN, STRIDE, rx, tx},
                                  .residual = samples(2 * rx * STRIDE) + ORIGIN,
                                  .points = make_points(candidates, 2 * tx, memory, priors) + ORIGIN,
                                  .terms = terms,
                                  .curved = curved,
                                  .own_age = tx % (memory + 1),
                                  .matched = samples(2 * rx * STRIDE) + ORIGIN,
                                  .outer_energy = 0.3F,
                                  .priors = priors + ORIGIN,
                                  .costs = samples(candidates * STRIDE) + ORIGIN,
                                  .forward = samples(states * STRIDE) + ORIGIN,
                                  .backward = samples(states * STRIDE) + ORIGIN,
                                  .metrics = samples(states * candidates * STRIDE),
                                  .scratch = samples(lane_trellis_scratch(candidates, rx) * KERNEL_LANES)};
    for (int max_log = 0; max_log < 2; max_log++) {
        float extrinsics[MOST][STRIDE];
        double expected[STEPS][MOST];
        RUN(lane_trellis->start, &trellis);
        for (int sweep = 0; sweep < STEPS; sweep++)
            RUN(lane_trellis->sweep, &trellis, max_log);
        RUN(lane_trellis->extrinsics, extrinsics[0], &trellis, max_log);
        find_posteriors(expected, &trellis, max_log);
        for (size_t k = 0; k < STEPS - memory; k++)
            for (size_t i = 1; i < candidates; i++)
                assert_near(extrinsics[i][k] + trellis.priors[i * STRIDE + k] - extrinsics[0][k] -
                                trellis.priors[k],
                            expected[k][i] - expected[k][0], max_log ? 2e-4 : 2e-3);
    }
}

KERNEL_TEST(enough_sweeps_give_the_forward_backward_algorithm)
{
    check_trellis(set, 4, 2, 3, 3, true);
    check_trellis(set, 6, 2, 2, 2, true);
    check_trellis(set, 3, 2, 2, 4, false);
    check_trellis(set, 12, 1, 4, 4, true);
    check_trellis(set, 8, 1, 1, 5, true);
    check_trellis(set, 5, 1, 3, 3, false);
}

KERNEL_TEST(the_terms_of_a_path_add_up)
{
    enum {
        ARCS = 2 * KERNEL_LANES,
        REACH = COUNT_OF(terms) - 1
    };
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++) {
        const uint32_t dimensions = dimension_counts[i];
        float *sums = samples(dimensions * STRIDE);
        float *expected = samples(dimensions * STRIDE);
        const float *arcs = samples((2 * dimensions + 1) * STRIDE);
        float *term = samples(dimensions * STRIDE);
        memcpy(expected, sums, dimensions * STRIDE * sizeof *sums);
        for (size_t j = COUNT_OF(terms); j-- > 0;) {
            RUN(arcs->weigh, term, STRIDE, arcs, STRIDE, terms + j, false, dimensions);
            for (size_t k = 0; k < dimensions * STRIDE; k++)
                if (k % STRIDE < ARCS)
                    expected[k] += term[k + REACH - j];
        }
        RUN(arcs->convolve, sums, STRIDE, arcs + REACH, STRIDE, ARCS, terms, COUNT_OF(terms), dimensions);
        assert_all_near(sums, expected, dimensions * STRIDE, 1e-6);
    }
}

KERNEL_TEST(tones_add_up_and_fade)
{
    enum {
        TONES = 6,
        SUMS = 10
    };
    const tone_sums tones = {TONES, SUMS, samples(2 * (TONES + 1)), samples(2 * (TONES + 1) * KERNEL_LANES),
                             samples(2 * TONES * SUMS)};
    float out[SUMS][KERNEL_LANES];
    RUN(signal->sum_tones, out[0], &tones);
    for (size_t lane = 0; lane < KERNEL_LANES; lane++) {
        double complex phasors[TONES + 1];
        for (size_t k = 0; k <= TONES; k++)
            phasors[k] = (tones.starts[2 * k] + (double complex)I * tones.starts[2 * k + 1]) *
                         (tones.turns[2 * k * KERNEL_LANES + lane] +
                          (double complex)I * tones.turns[(2 * k + 1) * KERNEL_LANES + lane]);
        for (size_t sum = 0; sum < SUMS; sum++) {
            double expected = 0;
            for (size_t k = 0; k < TONES; k++)
                expected += (k < TONES / 2 ? creal(phasors[TONES]) : cimag(phasors[TONES])) *
                            (tones.amplitudes[2 * k * SUMS + sum] * creal(phasors[k]) +
                             tones.amplitudes[(2 * k + 1) * SUMS + sum] * cimag(phasors[k]));
            assert_near(out[sum][lane], expected, 1e-5);
        }
    }
}

KERNEL_TEST(the_margin_is_that_of_the_second_nearest_point)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++) {
        const uint32_t dimensions = dimension_counts[i];
        const point_set points = {samples(dimensions * STRIDE), samples(STRIDE), STRIDE, 37, dimensions};
        const float *rows = samples(STEPS * dimensions);
        uint32_t nearest[STRIDE];
        float margins[STRIDE];
        RUN(points->energies, points.energies, points.planes, STRIDE, dimensions);
        RUN(points->nearest_by_margin, nearest, margins, rows, STEPS, &points);
        for (size_t k = 0; k < STEPS; k++) {
            const double best =
                plane_distance(rows + k * dimensions, points.planes, STRIDE, nearest[k], dimensions);
            double second = INFINITY;
            for (size_t p = 0; p < points.count; p++)
                if (p != nearest[k])
                    second = fmin(
                        second, plane_distance(rows + k * dimensions, points.planes, STRIDE, p, dimensions));
            assert_true(second > best);
            assert_near(margins[k], second - best, 1e-5);
        }
    }
}

int test_lanes(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(enough_sweeps_give_the_forward_backward_algorithm),
        cmocka_unit_test(the_terms_of_a_path_add_up),
        cmocka_unit_test(tones_add_up_and_fade),
        cmocka_unit_test(the_margin_is_that_of_the_second_nearest_point),
    };
    return cmocka_run_group_tests_name("lanes", tests, NULL, NULL);
}
