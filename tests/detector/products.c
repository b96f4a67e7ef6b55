/* The tree search for product constellations, against the distances to all points. */
#include "core/memory.h"
#include "detector/detector.h"
#include "detector/tree/product.h"
#include "soft.h"

typedef enum product_kind {
    PAPSK,
    QAM,
    TWO_CODES,
    IDLE_ANTENNAS, /* some dimensions never change */
    SHUFFLED,      /* PA-PSK in another order, with labels that mix its factors */
    PRODUCT_KINDS
} product_kind;

static pskh_constellation *shuffled(pskh_constellation *original, double dent)
{
    const size_t dimensions = 2 * (size_t)original->antennas;
    double *coordinates = allocate(original->points * dimensions, sizeof *coordinates);
    for (size_t p = 0; p < original->points; p++)
        memcpy(coordinates + p * dimensions,
               original->coordinates + (p * 1237 + 5) % original->points * dimensions,
               dimensions * sizeof *coordinates);
    coordinates[77] += dent;
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create(&points, original->antennas, original->points, coordinates, NULL));
    deallocate(coordinates);
    pskh_constellation_destroy(original);
    return points;
}

/* `count` is 4096 or 16,384. */
static pskh_constellation *make_product(product_kind which, uint32_t count)
{
    pskh_constellation *points = NULL;
    pskh_constellation *factors[2] = {NULL, NULL};
    if (which == TWO_CODES) {
        assert_ok(pskh_constellation_create_catalog(factors, 2, 64, 1));
        assert_ok(pskh_constellation_create_catalog(factors + 1, 3, count / 64, 1));
    } else if (which == IDLE_ANTENNAS) {
        assert_ok(pskh_constellation_create_papsk(factors, 3, 2));
        assert_ok(pskh_constellation_create_qam(factors + 1, 2, count / 2));
    }
    assert_ok(factors[0]     ? pskh_constellation_create_product(&points, factors[0], factors[1])
              : which == QAM ? pskh_constellation_create_qam(&points, 3, count)
                             : pskh_constellation_create_papsk(&points, 5, count));
    pskh_constellation_destroy(factors[0]);
    pskh_constellation_destroy(factors[1]);
    return which == SHUFFLED ? shuffled(points, 0) : points;
}

TEST(the_factors_are_found_from_the_points)
{
    static const size_t counts[PRODUCT_KINDS] = {5, 6, 2, 5, 5};
    for (product_kind which = PAPSK; which < PRODUCT_KINDS; which++) {
        pskh_constellation *points = make_product(which, 4096);
        const pskh_constellation *product = NULL;
        assert_ok(product_for_tree(&product, points));
        size_t with_bits = 0;
        for (size_t i = 0; i < product->factor_count; i++)
            with_bits += product->factors[i].bits > 0;
        assert_int_equal(with_bits, counts[which]);
        assert_int_equal(product == points, which != SHUFFLED);
        deallocate(product);

        product = NULL;
        pskh_constellation *dented = shuffled(points, 1e-3);
        assert_ok(product_for_tree(&product, dented));
        assert_null(product);
        pskh_constellation_destroy(dented);
    }
}

static void find_distances(double *distances, const test_link *link, size_t k)
{
    const float *matrix = link->matrices ? link->matrices + k * 2 * link->rx * link->tx : link->matrix;
    for (size_t p = 0; p < link->points->points; p++) {
        distances[p] = 0;
        for (size_t r = 0; r < link->rx; r++) {
            const float *h = matrix + 2 * r * link->tx;
            const float *x = link->points->rows + 2 * p * link->tx;
            double real = link->observations[k * link->width + 2 * r];
            double imaginary = link->observations[k * link->width + 2 * r + 1];
            for (size_t d = 0; d < 2 * link->tx; d += 2) {
                real -= (double)h[d] * x[d] - (double)h[d + 1] * x[d + 1];
                imaginary -= (double)h[d] * x[d + 1] + (double)h[d + 1] * x[d];
            }
            distances[p] += real * real + imaginary * imaginary;
        }
    }
}

enum {
    MOST_POINTS = 16384
};

static void assert_nearest(pskh_detector *detector, const test_link *link, double scale)
{
    static double distances[MOST_POINTS];
    detect(detector, link, 5);
    for (size_t k = 0; k < link->length; k++) {
        find_distances(distances, link, k);
        double least = INFINITY;
        for (size_t p = 0; p < link->points->points; p++)
            least = distances[p] < least ? distances[p] : least;
        assert_near(distances[link->decisions[k]], least, 1e-5 * (scale * scale + least));
    }
}

/* Gives the link this multiple of its H, with two equal columns if `singular`. */
static void change_matrix(test_link *link, float scale, bool singular)
{
    for (size_t i = 0; i < 2 * link->rx * link->tx; i++)
        link->matrix[i] *= scale;
    for (size_t r = 0; singular && r < link->rx; r++)
        memcpy(link->matrix + 2 * r * link->tx, link->matrix + 2 * (r + 1) * link->tx - 2, 2 * sizeof(float));
}

TEST(a_tree_search_gives_the_ml_decision_on_any_channel)
{
    static const struct {
        float scale;
        bool singular;
        double n0;
    } cases[] = {{1, false, 0.02},     {1, false, 3},    {1, true, 0.02},
                 {1e-6F, false, 0.02}, {1e6F, false, 0}, {0, false, 1}};
    for (product_kind which = PAPSK; which < PRODUCT_KINDS; which++)
        for (uint32_t rx = 1; rx <= 5; rx += 2) {
            test_link link = link_open_with(RRC, make_product(which, 4096), rx, 12);
            pskh_detector *detector = make_detector(DEFAULT, &link);
            for (size_t i = 0; i < COUNT_OF(cases); i++) {
                const double scale = cases[i].scale > 0 ? cases[i].scale : 1;
                link_send(&link, 0);
                change_matrix(&link, cases[i].scale, cases[i].singular);
                link_receive(&link, 0, link.count, cases[i].n0 * scale * scale);
                assert_nearest(detector, &link, scale);
            }
            link_vary(&link, false);
            link_send(&link, 0.02);
            assert_nearest(detector, &link, 1);
            pskh_detector_destroy(detector);
            link_close(&link);
        }
}

/* The points pass through H only for a search of all. */
TEST(the_tree_serves_a_good_channel_alone_and_leaves_a_hopeless_one_to_the_full_search)
{
    test_link link = link_open_with(RRC, make_product(PAPSK, MOST_POINTS), 5, 100);
    pskh_detector *detector = make_detector(DEFAULT, &link);
    link_send(&link, 1e-4);
    assert_int_equal(detect(detector, &link, SIZE_MAX), 0);
    assert_int_equal(detector->points.channel, NO_CHANNEL);
    for (size_t i = 0; i < 2 * link.rx * link.tx; i++)
        link.matrix[i] = link.matrix[i % (2 * link.tx)];
    link_receive(&link, 0, link.count, 1);
    detect(detector, &link, SIZE_MAX);
    assert_int_equal(detector->points.channel, detector->window.channel);
    pskh_detector_destroy(detector);
    link_close(&link);
}

static void assert_llrs(const float *llrs, const test_link *link, size_t k, double n0, const float *priors)
{
    static double distances[MOST_POINTS];
    const size_t bits = link->points->bits;
    find_distances(distances, link, k);
    double lowest[MAX_LABEL_BITS][2];
    double totals[MAX_LABEL_BITS][2] = {{0}};
    for (size_t bit = 0; bit < bits; bit++)
        lowest[bit][0] = lowest[bit][1] = INFINITY;
    for (size_t i = 0; i < 2 * (size_t)link->points->points; i++) {
        const uint32_t symbol = (uint32_t)(i % link->points->points);
        double cost = distances[symbol] / n0;
        for (size_t bit = 0; bit < bits; bit++)
            cost += bit_of(link, &symbol, bit) ? priors[bit] : 0;
        for (size_t bit = 0; bit < bits; bit++) {
            double *least = &lowest[bit][bit_of(link, &symbol, bit)];
            if (i < link->points->points)
                *least = cost < *least ? cost : *least;
            else if (cost < *least + 30)
                totals[bit][bit_of(link, &symbol, bit)] += exp(*least - cost);
        }
    }
    for (size_t bit = 0; bit < bits; bit++) {
        const double expected = lowest[bit][1] - lowest[bit][0] + log(totals[bit][0] / totals[bit][1]);
        assert_near(llrs[bit], expected, 5e-4 * (1 + fabs(expected)));
    }
}

TEST(the_llrs_of_a_large_product_are_those_of_all_points)
{
    enum {
        LENGTH = 2,
        BITS = 14
    };
    for (product_kind which = PAPSK; which < PRODUCT_KINDS; which++) {
        test_link link = link_open_with(RRC, make_product(which, MOST_POINTS), which == QAM ? 2 : 5, LENGTH);
        pskh_demapper *demapper = make_demapper(&link, 0);
        for (int trial = 0; trial < 3; trial++) {
            const double n0 = trial < 2 ? 0.02 : 1;
            float priors[LENGTH * BITS] = {0};
            for (size_t i = 0; trial == 1 && i < COUNT_OF(priors); i++)
                priors[i] = (float)(3 * random_normal(&link.stream));
            float llrs[LENGTH * BITS];
            link_send(&link, n0);
            demap(llrs, demapper, &link, n0, priors, SIZE_MAX);
            for (size_t k = 0; k < LENGTH; k++)
                assert_llrs(llrs + k * BITS, &link, k, n0, priors + k * BITS);
        }
        pskh_demapper_destroy(demapper);
        link_close(&link);
    }
}

int test_products(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_factors_are_found_from_the_points),
        cmocka_unit_test(a_tree_search_gives_the_ml_decision_on_any_channel),
        cmocka_unit_test(the_tree_serves_a_good_channel_alone_and_leaves_a_hopeless_one_to_the_full_search),
        cmocka_unit_test(the_llrs_of_a_large_product_are_those_of_all_points),
    };
    return cmocka_run_group_tests_name("products", tests, NULL, NULL);
}
