/* One symbol in each lane: matrices that vary, and tables over all labels. */
#include "samples.h"

#include <complex.h>

enum {
    BITS = 5,
    LABELS = 1 << BITS,
    WIDTH = SYMBOL_BATCH,
};

static double complex entry(const float *planes, size_t index, size_t lane)
{
    return planes[2 * index * WIDTH + lane] + (double complex)I * planes[(2 * index + 1) * WIDTH + lane];
}

static void assert_entry(const float *planes, size_t index, size_t lane, double complex expected)
{
    assert_near(cabs(entry(planes, index, lane) - expected), 0, 1e-5);
}

KERNEL_TEST(rows_become_planes_without_a_read_beyond_them)
{
    for (size_t dimensions = 1; dimensions <= 9; dimensions++)
        for (size_t count = 1; count <= 2 * WIDTH; count += 5) {
            float *rows = malloc(count * dimensions * sizeof *rows); /* exactly, for the sanitizers */
            assert_that(rows, "out of memory");
            uint32_t reversed[2 * WIDTH];
            for (size_t i = 0; i < count * dimensions; i++)
                rows[i] = (float)i;
            for (size_t k = 0; k < count; k++)
                reversed[k] = (uint32_t)(count - 1 - k);
            float planes[2][9][2 * WIDTH];
            RUN(varying->planes_from_rows, planes[0][0], 2 * WIDTH, rows, dimensions, count, dimensions);
            RUN(varying->planes_of_rows, planes[1][0], 2 * WIDTH, rows, dimensions, reversed, count,
                dimensions);
            free(rows);
            for (size_t i = 0; i < count * dimensions; i++) {
                assert_near(planes[0][i % dimensions][i / dimensions], (double)i, 0);
                assert_near(planes[1][i % dimensions][count - 1 - i / dimensions], (double)i, 0);
            }
        }
}

KERNEL_TEST(scaled_values_stop_at_a_limit)
{
    float *values = samples(WIDTH);
    const float *factors = samples(WIDTH);
    float expected[WIDTH];
    for (size_t k = 0; k < WIDTH; k++)
        expected[k] = fmaxf(-0.25F, fminf(values[k] * factors[k], 0.25F));
    RUN(varying->scale, values, factors, WIDTH, 0.25F);
    assert_all_near(values, expected, WIDTH, 0);
}

static void check_products(const kernel_set *set, uint32_t rx, uint32_t tx)
{
    const matrix_planes h = {samples(2 * rx * tx * WIDTH), WIDTH, rx, tx};
    const float *x = samples(2 * tx * WIDTH);
    const float *y = samples(2 * rx * WIDTH);
    float *error = samples(2 * rx * WIDTH);
    float *matched = samples(2 * tx * WIDTH);
    float *gram = samples(2 * tx * tx * WIDTH);
    RUN(varying->subtract_mixed, error, y, x, WIDTH, &h);
    RUN(varying->mix_adjoint, matched, y, WIDTH, &h);
    RUN(varying->grams, gram, WIDTH, &h);
    for (size_t lane = 0; lane < WIDTH; lane++) {
        double complex errors[5];
        for (size_t r = 0; r < rx; r++)
            errors[r] = entry(y, r, lane);
        for (size_t s = 0; s < tx; s++) {
            double complex sums[5 + 1] = {0}; /* a row of the Gram matrix, and the matched value */
            for (size_t r = 0; r < rx; r++) {
                const double complex gain = entry(h.values, r * tx + s, lane);
                errors[r] -= gain * entry(x, s, lane);
                for (size_t t = 0; t <= tx; t++)
                    sums[t] += conj(gain) * (t < tx ? entry(h.values, r * tx + t, lane) : entry(y, r, lane));
            }
            for (size_t t = 0; t < tx; t++)
                assert_entry(gram, s * tx + t, lane, sums[t]);
            assert_entry(matched, s, lane, sums[tx]);
        }
        for (size_t r = 0; r < rx; r++)
            assert_entry(error, r, lane, errors[r]);
    }
}

KERNEL_TEST(each_lane_has_its_own_matrix)
{
    for (uint32_t tx = 1; tx <= 5; tx++)
        for (uint32_t rx = 1; rx <= 5; rx += 2)
            check_products(set, rx, tx);
}

/* Points, and a batch of observations of them. */
typedef struct batch_case {
    uint32_t rx;
    point_set sent;
    point_features features;
    matrix_planes channels;
    float *observations;
    quadratic_form form;
    double distances[LABELS][WIDTH];
} batch_case;

static void describe_points(batch_case *c, size_t tx)
{
    float *feature = c->features.values;
    for (size_t p = 0; p < LABELS; p++) {
        const float *x = c->sent.planes + p;
        for (size_t d = 0; d < 2 * tx; d++)
            *feature++ = x[d * LABELS];
        for (size_t s = 0; s < 2 * tx; s += 2)
            for (size_t t = s; t < 2 * tx; t += 2) {
                const float real = x[s * LABELS] * x[t * LABELS] + x[(s + 1) * LABELS] * x[(t + 1) * LABELS];
                *feature++ = s == t ? real : 2 * real;
                if (s != t)
                    *feature++ =
                        2 * (x[(s + 1) * LABELS] * x[t * LABELS] - x[s * LABELS] * x[(t + 1) * LABELS]);
            }
    }
}

/* Each lane observes a point with a little noise. Unless H `varies`, all have that of lane 0. */
static void make_case(batch_case *c, const kernel_set *set, uint32_t rx, uint32_t tx, bool varies)
{
    *c = (batch_case){.rx = rx,
                      .sent = {sphere_planes(LABELS, 2 * tx), NULL, LABELS, LABELS, 2 * tx},
                      .features = {samples(LABELS * feature_count(tx)), BITS, tx, 1},
                      .channels = {samples(2 * rx * tx * WIDTH), WIDTH, rx, tx},
                      .observations = samples(2 * rx * WIDTH)};
    describe_points(c, tx);
    for (size_t i = 0; !varies && i < 2 * rx * tx * WIDTH; i++)
        c->channels.values[i] = c->channels.values[i - i % WIDTH];
    for (size_t i = 0; i < rx * WIDTH; i++) {
        const size_t r = i / WIDTH;
        const size_t lane = i % WIDTH;
        double complex received[LABELS] = {0};
        for (size_t p = 0; p < LABELS; p++)
            for (size_t t = 0; t < tx; t++)
                received[p] += entry(c->channels.values, r * tx + t, lane) *
                               (c->sent.planes[2 * t * LABELS + p] +
                                (double complex)I * c->sent.planes[(2 * t + 1) * LABELS + p]);
        const double complex y = received[lane] + 0.1 * entry(c->observations, r, lane);
        c->observations[2 * r * WIDTH + lane] = (float)creal(y);
        c->observations[(2 * r + 1) * WIDTH + lane] = (float)cimag(y);
        for (size_t p = 0; p < LABELS; p++)
            c->distances[p][lane] += pow(cabs(entry(c->observations, r, lane) - received[p]), 2);
    }
    float *correlation = samples(2 * tx * WIDTH);
    c->form = (quadratic_form){{samples(2 * tx * tx * WIDTH), WIDTH, tx, tx}, correlation, NULL};
    RUN(varying->grams, c->form.gram.values, WIDTH, &c->channels);
    RUN(varying->mix_adjoint, correlation, c->observations, WIDTH, &c->channels);
}

/* The points behind the H of one lane, with their energies as a last plane. */
static point_set received_in(const kernel_set *set, const batch_case *c, size_t lane)
{
    float matrix[2 * 5 * 5];
    for (size_t i = 0; i < matrix_plane_count(&c->channels); i++)
        matrix[i] = c->channels.values[i * WIDTH + lane];
    float *planes = samples((2 * c->rx + 1) * LABELS);
    const point_set received = {planes, planes + 2 * c->rx * LABELS, LABELS, LABELS, 2 * c->rx};
    RUN(signal->mix_planes, planes, c->sent.planes, LABELS, matrix, c->rx, c->channels.columns);
    RUN(points->energies, received.energies, planes, LABELS, received.dimensions);
    return received;
}

KERNEL_TEST(all_ways_to_the_costs_give_the_distances)
{
    static batch_case c;
    uint32_t labels[LABELS];
    for (uint32_t p = 0; p < LABELS; p++)
        labels[p] = p * 5 % LABELS;
    for (uint32_t tx = 1; tx <= 5; tx++) {
        make_case(&c, set, 1 + tx % 5, tx, true);
        float costs[3][LABELS][WIDTH] = {0};
        for (size_t lane = 0; lane < WIDTH; lane++) {
            const point_set received = received_in(set, &c, lane);
            RUN(batch->distances, costs[0][0], c.observations, &received, labels, lane, lane + 1);
        }
        RUN(batch->distances_through, costs[1][0], c.observations, &c.sent, labels, &c.channels);
        RUN(batch->quadratic_costs, costs[2][0], &c.form, &c.features);
        assert_all_near(costs[0][0], costs[1][0], LABELS * WIDTH, 0);
        for (size_t p = 0; p < LABELS; p++)
            for (size_t lane = 0; lane < WIDTH; lane++) {
                assert_near(costs[1][labels[p]][lane], c.distances[p][lane], 1e-5);
                assert_near(costs[2][p][lane] - costs[2][0][lane],
                            c.distances[p][lane] - c.distances[0][lane], 2e-5);
            }
    }
}

static double prior_cost(const float *priors, size_t label, size_t lane, size_t bits, size_t left_out)
{
    double cost = 0;
    for (size_t bit = 0; priors && bit < bits; bit++)
        if (bit != left_out)
            cost += fmax(0, (label >> (bits - 1 - bit) & 1 ? 1 : -1) * (double)priors[bit * WIDTH + lane]);
    return cost;
}

static void check_order(const kernel_set *set, const float *ranks, size_t few)
{
    uint32_t best[WIDTH];
    float margins[WIDTH];
    uint32_t lists[MAX_CANDIDATES][WIDTH];
    RUN(batch->lowest, best, margins, ranks, BITS);
    RUN(batch->lowest_few, lists[0], WIDTH, ranks, BITS, few);
    for (size_t lane = 0; lane < WIDTH; lane++) {
        assert_int_equal(best[lane], lists[0][lane]);
        assert_near(margins[lane], ranks[lists[1][lane] * WIDTH + lane] - ranks[best[lane] * WIDTH + lane],
                    0);
        for (size_t place = 0; place < few; place++) {
            size_t lower = 0;
            for (size_t label = 0; label < LABELS; label++)
                lower += ranks[label * WIDTH + lane] < ranks[lists[place][lane] * WIDTH + lane];
            assert_int_equal(lower, place);
        }
    }
}

KERNEL_TEST(costs_and_priors_rank_the_labels_and_give_their_mean)
{
    static batch_case c;
    make_case(&c, set, 2, 3, false);
    float *costs = samples(LABELS * WIDTH);
    const float *priors = samples(BITS * WIDTH);
    float scale[WIDTH];
    float ranks[LABELS][WIDTH];
    float means[6 + 1][WIDTH];
    for (size_t lane = 0; lane < WIDTH; lane++)
        scale[lane] = (float)lane + 1;
    const double first_gap = costs[WIDTH + 3] - costs[3];
    RUN(batch->rescale, costs, scale, BITS);
    assert_near(costs[WIDTH + 3] - costs[3], 4 * first_gap, 1e-5);
    RUN(batch->add_priors, ranks[0], costs, priors, BITS);
    RUN(batch->means, means[0], WIDTH, ranks[0], costs, &c.features);
    for (size_t few = 2; few <= MAX_CANDIDATES; few += 2)
        check_order(set, ranks[0], few);
    uint32_t labels[WIDTH];
    float listed[WIDTH];
    for (uint32_t lane = 0; lane < WIDTH; lane++)
        labels[lane] = lane * 7 % LABELS;
    RUN(batch->prior_costs, listed, labels, priors, BITS);
    for (size_t lane = 0; lane < WIDTH; lane++) {
        assert_near(listed[lane], prior_cost(priors, labels[lane], lane, BITS, BITS), 1e-6);
        double total = 0;
        double sums[6 + 1] = {0};
        for (size_t label = 0; label < LABELS; label++) {
            const double rank = costs[label * WIDTH + lane] + prior_cost(priors, label, lane, BITS, BITS);
            assert_near(ranks[label][lane], rank, 1e-5);
            total += exp(-rank);
            for (size_t d = 0; d <= 6; d++)
                sums[d] +=
                    exp(-rank) * (d < 6 ? c.sent.planes[d * LABELS + label] : costs[label * WIDTH + lane]);
        }
        for (size_t d = 0; d <= 6; d++)
            assert_near(means[d][lane], sums[d] / total, 3e-4);
    }
}

/* By their definition. `costs` is [label][lane]. */
static void assert_llrs(const float *llrs, const double *costs, const llr_batch *batch, double tolerance)
{
    for (size_t i = 0; i < batch->bits * WIDTH; i++) {
        const size_t lane = i % WIDTH;
        double sums[2] = {INFINITY, INFINITY};
        for (size_t label = 0; label < (size_t)1 << batch->bits; label++) {
            const double cost = costs[label * WIDTH + lane] * batch->scale[lane] +
                                prior_cost(batch->priors, label, lane, batch->bits, i / WIDTH);
            double *sum = sums + (label >> (batch->bits - 1 - i / WIDTH) & 1);
            *sum = fmin(*sum, cost) - (batch->max_log ? 0 : log1p(exp(-fabs(*sum - cost))));
        }
        assert_near(llrs[i], sums[1] - sums[0], tolerance * (1 + fabs(sums[1] - sums[0])));
    }
}

/* Priors of this size, or none for 0. */
static llr_batch make_batch(uint32_t bits, float scale, float prior_size)
{
    float *scales = samples(WIDTH);
    float *priors = samples(bits * WIDTH);
    for (size_t i = 0; i < bits * WIDTH; i++) {
        scales[i % WIDTH] = scale;
        priors[i] *= prior_size;
    }
    return (llr_batch){.costs = samples(((size_t)1 << bits) * WIDTH),
                       .scale = scales,
                       .priors = prior_size > 0 ? priors : NULL,
                       .bits = bits,
                       .symbols = WIDTH,
                       .scratch = samples(llr_scratch_rows(bits) * WIDTH)};
}

KERNEL_TEST(llrs_are_sums_over_the_labels_at_any_scale)
{
    static const float prior_sizes[] = {0, 5, 1e20F};
    for (uint32_t bits = 1; bits <= 7; bits += bits < 3 ? 1 : 2)
        for (size_t trial = 0; trial < 12; trial++) {
            llr_batch batch = make_batch(bits, trial % 2 ? 3 : 1e4F, prior_sizes[trial % 3]);
            batch.max_log = trial >= 6;
            static double costs[128 * WIDTH];
            for (size_t i = 0; i < ((size_t)1 << bits) * WIDTH; i++)
                costs[i] = batch.costs[i];
            float llrs[7 * WIDTH];
            RUN(batch->extrinsic_llrs, llrs, &batch);
            assert_llrs(llrs, costs, &batch, trial % 2 ? 1e-5 : 1e-3);
        }
}

KERNEL_TEST(direct_llrs_are_right_or_refused)
{
    static batch_case c;
    float largest = 0;
    size_t refused = 0;
    for (uint32_t trial = 0; trial < 16; trial++) {
        const bool varies = trial % 2;
        make_case(&c, set, 2 + trial / 4, 2 + trial / 8, varies);
        const point_set received = received_in(set, &c, 0);
        const observed_batch observed = {c.observations, 2 * c.rx, varies ? NULL : &received, &c.form,
                                         &c.features};
        for (int step = 0; step < 9; step++) {
            const llr_batch batch = make_batch(BITS, (float)(step == 0 ? 1 : 20 * step), trial & 2 ? 50 : 0);
            float llrs[BITS * WIDTH];
            if (!RUN(batch->direct_llrs, llrs, &observed, &batch)) {
                assert_true(step > 0);
                refused++;
                continue;
            }
            assert_llrs(llrs, c.distances[0], &batch, 1e-4);
            for (size_t i = 0; i < BITS * WIDTH; i++)
                largest = fmaxf(largest, fabsf(llrs[i]));
        }
    }
    assert_true(refused > 0 && largest > 180); /* which takes the second pass */
}

KERNEL_TEST(entropies_are_those_of_the_posterior_and_of_its_bits)
{
    for (uint32_t trial = 0; trial < 12; trial++) {
        const uint32_t bits = 1 + trial / 2, labels = 1U << bits;
        const bool bitwise = trial % 2;
        const float *costs = samples((size_t)labels * SYMBOL_BATCH), scale = bits % 3 ? 4 : 300;
        float *table = zeros((size_t)labels * SYMBOL_BATCH, sizeof *table), entropies[SYMBOL_BATCH];
        memcpy(table, costs, sizeof *table * labels * SYMBOL_BATCH);
        RUN(batch->entropies, entropies, table, scale, bits, bitwise);
        for (size_t lane = 0; lane < SYMBOL_BATCH; lane++) {
            double total = 0, expected = 0, sums[MAX_LABEL_BITS][2] = {{0}};
            for (size_t label = 0; label < labels; label++)
                total += exp(-(double)scale * costs[label * SYMBOL_BATCH + lane]);
            for (size_t label = 0; label < labels; label++) {
                const double p = exp(-(double)scale * costs[label * SYMBOL_BATCH + lane]) / total;
                expected -= bitwise ? 0 : p * log2(p);
                for (size_t bit = 0; bit < bits; bit++)
                    sums[bit][label >> bit & 1] += p;
            }
            for (size_t bit = 0; bitwise && bit < bits; bit++)
                expected -= sums[bit][0] * log2(sums[bit][0]) + sums[bit][1] * log2(sums[bit][1]);
            assert_near(entropies[lane], expected, 1e-5);
        }
    }
}

int test_batches(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(entropies_are_those_of_the_posterior_and_of_its_bits),
        cmocka_unit_test(rows_become_planes_without_a_read_beyond_them),
        cmocka_unit_test(scaled_values_stop_at_a_limit),
        cmocka_unit_test(each_lane_has_its_own_matrix),
        cmocka_unit_test(all_ways_to_the_costs_give_the_distances),
        cmocka_unit_test(costs_and_priors_rank_the_labels_and_give_their_mean),
        cmocka_unit_test(llrs_are_sums_over_the_labels_at_any_scale),
        cmocka_unit_test(direct_llrs_are_right_or_refused),
    };
    return cmocka_run_group_tests_name("batches", tests, NULL, NULL);
}
