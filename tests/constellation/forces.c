/* The kernels of the designs, on every kernel set, against double precision. */
#include "suite.h"

#include "constellation/design/energy_descent.h"
#include "constellation/design/pair_energy.h"
#include "constellation/geometry/tiled_points.h"
#include "core/linear_algebra.h"
#include "core/memory.h"

static const double CUTOFF = 1.3;

/* (REACH² − d²)², which the spline holds exactly. */
static const float *parabola_spline(void)
{
    static float spline[3 * SPLINE_KNOTS];
    for (uint32_t k = 0; k < SPLINE_KNOTS; k++) {
        const double gap = CUTOFF * CUTOFF - spline_knot(k);
        spline[k] = (float)(gap * gap);
        spline[SPLINE_KNOTS + k] = (float)(-2 * gap);
        spline[2 * SPLINE_KNOTS + k] = 2;
    }
    return spline;
}

static double energy_at(potential_shape shape, double distance)
{
    if (shape == POTENTIAL_COULOMB)
        return 1 / distance;
    return pow(
        fmax(shape == POTENTIAL_OVERLAP ? CUTOFF - distance : CUTOFF * CUTOFF - distance * distance, 0), 2);
}

static double total_energy(const point_array *points, potential_shape shape)
{
    double energy = 0;
    for (uint32_t a = 0; a < points->count; a++)
        for (uint32_t b = 0; b < a; b++)
            energy += energy_at(
                shape, sqrt(squared_distance(point_at(points, a), point_at(points, b), points->dimensions)));
    return energy;
}

static double slope_along(const point_array *points, potential_shape shape, double *coordinate)
{
    const double here = *coordinate, step = 1e-6;
    *coordinate = here + step;
    const double above = total_energy(points, shape);
    *coordinate = here - step;
    const double below = total_energy(points, shape);
    *coordinate = here;
    return (above - below) / (2 * step);
}

/* The first third of the points is one tile and the rest another. */
static void check_repel(const kernel_set *set, const point_array *points, const pair_potential *potential)
{
    SCOPED workspace memory = {0};
    tiled_points tiles, gradient;
    assert_ok(tiles_create(&tiles, &memory, 64, points->dimensions));
    assert_ok(tiles_create(&gradient, &memory, 64, points->dimensions));
    tiles_fill(&tiles, points);
    const uint32_t third = points->count / 3;
    const point_tile few = {tiles.values, gradient.values, 64, third};
    const point_tile rest = {tiles.values + third, gradient.values + third, 64, points->count - third};
    double energy = set->pairs->repel(&rest, &rest, potential, points->dimensions);
    if (third > 0)
        energy += set->pairs->repel(&few, &few, potential, points->dimensions) +
                  set->pairs->repel(&few, &rest, potential, points->dimensions);

    assert_near(energy, total_energy(points, potential->shape), 1e-5 * (1 + energy));
    for (uint32_t p = 0; p < points->count; p += 4) {
        const uint32_t d = p / 4 % points->dimensions;
        const double expected = slope_along(points, potential->shape, point_at(points, p) + d);
        assert_near(tiled_point_at(&gradient, p)[d * 64], expected, 1e-4 * (1 + fabs(expected)));
    }
}

TEST(energies_and_gradients_are_right_at_every_length)
{
    random_stream random = random_open(1, RANDOM_ANALYSIS, 0);
    const float *spline = parabola_spline();
    for (uint32_t count = 0; count <= 34; count++) {
        point_array points;
        assert_ok(point_array_create(&points, count, 4 + 2 * (count % 5)));
        draw_on_sphere(&points, &random);
        for (size_t set = 0; kernels_available(set); set++)
            for (int shape = POTENTIAL_COULOMB; shape <= POTENTIAL_SPLINE; shape++)
                check_repel(kernels_available(set), &points, &(pair_potential){shape, (float)CUTOFF, spline});
        deallocate(points.coordinates);
    }
}

/* U′(d)/d, from the derivatives of energy_at(). */
static double weight_at(potential_shape shape, double distance)
{
    if (shape == POTENTIAL_COULOMB)
        return -1 / (distance * distance * distance);
    if (distance >= CUTOFF)
        return 0;
    return shape == POTENTIAL_OVERLAP ? -2 * (CUTOFF - distance) / distance
                                      : -4 * (CUTOFF * CUTOFF - distance * distance);
}

static void check_gradient(const point_array *points, uint32_t a, const tiled_points *gradient,
                           potential_shape shape)
{
    double expected[MAX_DIMENSIONS] = {0}, magnitude = 1;
    for (uint32_t b = 0; b < points->count; b++) {
        const double distance =
            sqrt(squared_distance(point_at(points, a), point_at(points, b), points->dimensions));
        const double weight = b == a ? 0 : weight_at(shape, distance);
        magnitude += fabs(weight) * distance;
        for (uint32_t d = 0; d < points->dimensions; d++)
            expected[d] += weight * (point_at(points, a)[d] - point_at(points, b)[d]);
    }
    for (uint32_t d = 0; d < points->dimensions; d++)
        assert_near(tiled_point_at(gradient, a)[d * gradient->stride], expected[d], 2e-6 * magnitude);
}

static void check_products(const point_array *points, const pair_potential *potential)
{
    SCOPED workspace memory = {0};
    tiled_points tiles, gradient;
    assert_ok(tiles_create(&tiles, &memory, points->count, points->dimensions));
    assert_ok(tiles_create(&gradient, &memory, points->count, points->dimensions));
    tiles_fill(&tiles, points);
    point_tile parts[2];
    double energy = 0;
    for (uint32_t i = 0; i < tile_count(&tiles); i++) {
        parts[i] = (point_tile){tile_planes(&tiles, i), tile_planes(&gradient, i), tiles.stride,
                                points_in_tile(&tiles, i)};
        for (uint32_t j = 0; j <= i; j++)
            energy += repel_by_products(&parts[i], &parts[j], potential, points->dimensions);
    }
    assert_near(energy, total_energy(points, potential->shape), 1e-6 * (1 + energy));
    for (uint32_t p = 0; p < points->count; p += 1 + points->count / 100)
        check_gradient(points, p, &gradient, potential->shape);
}

/* The second round has a pair 1e-3 apart, whose squared distance the Gram matrix would get wrong by a tenth.
 */
TEST(matrix_products_give_the_energy_and_gradient_of_a_plain_double_loop)
{
    static const uint32_t sizes[][2] = {{2, 12}, {33, 14}, {64, 32}, {150, 128}, {TILE_POINTS + 70, 12}};
    random_stream random = random_open(2, RANDOM_ANALYSIS, 0);
    const float *spline = parabola_spline();
    for (size_t i = 0; i < 2 * COUNT_OF(sizes); i++) {
        point_array points;
        assert_ok(point_array_create(&points, sizes[i / 2][0], sizes[i / 2][1]));
        draw_on_sphere(&points, &random);
        if (i % 2) {
            const point_array last = {point_at(&points, points.count - 1), 1, points.dimensions};
            memcpy(last.coordinates, points.coordinates, sizeof(double) * points.dimensions);
            jitter_points(&last, 1e-3, &random);
        }
        for (size_t k = 0; k < coordinate_count(&points); k++)
            points.coordinates[k] = (float)points.coordinates[k];
        for (int shape = POTENTIAL_COULOMB; shape <= POTENTIAL_SPLINE; shape++)
            check_products(&points, &(pair_potential){shape, (float)CUTOFF, spline});
        deallocate(points.coordinates);
    }
}

enum {
    BLOCK_ROWS = 5,
    BLOCK_STRIDE = 48
};

/* Few levels make ties, and the entries that are no pair hold the largest value. */
static void check_gram_kernels(const pair_kernels *pairs, uint32_t columns, bool on_diagonal)
{
    float values[BLOCK_ROWS * BLOCK_STRIDE], given[BLOCK_ROWS * BLOCK_STRIDE];
    for (uint32_t i = 0; i < BLOCK_ROWS * BLOCK_STRIDE; i++) {
        const bool is_pair =
            i % BLOCK_STRIDE < columns && !(on_diagonal && i % BLOCK_STRIDE == i / BLOCK_STRIDE);
        given[i] = values[i] = is_pair ? (float)(i * 7 % 13) / 8 - 1 : 1;
    }
    const gram_block block = {values, BLOCK_STRIDE, BLOCK_ROWS, columns, on_diagonal};
    float largest[BLOCK_ROWS] = {-2, -2, -2, -2, 2}, row_sums[BLOCK_ROWS] = {0},
          column_sums[BLOCK_STRIDE] = {0};
    uint32_t winners[BLOCK_ROWS] = {0};
    pairs->track_largest(largest, winners, &block, 100);
    const float overall = pairs->largest_product(&block);
    const double energy =
        pairs->weigh_products(&block, row_sums, column_sums, &(pair_potential){.shape = POTENTIAL_COULOMB});

    double expected_energy = 0, expected_overall = -2, expected_columns[BLOCK_STRIDE] = {0};
    for (uint32_t row = 0; row < BLOCK_ROWS; row++) {
        double best = row < 4 ? -2 : 2, sum = 0;
        uint32_t winner = 0;
        for (uint32_t column = 0; column < columns; column++) {
            const double product = given[row * BLOCK_STRIDE + column], distance = sqrt(2 - 2 * product);
            const double weight = product < 1 ? weight_at(POTENTIAL_COULOMB, distance) : 0;
            assert_near(values[row * BLOCK_STRIDE + column], weight, 1e-6);
            if (product == 1)
                continue;
            winner = product > best ? 100 + column : winner;
            best = fmax(best, product);
            expected_overall = fmax(expected_overall, product);
            expected_energy += (on_diagonal ? 0.5 : 1) / distance;
            expected_columns[column] += on_diagonal ? 0 : weight;
            sum += weight;
        }
        assert_int_equal(winners[row], winner);
        assert_near(largest[row], best, 0);
        assert_near(row_sums[row], sum, 1e-5);
    }
    for (uint32_t column = 0; column < BLOCK_STRIDE; column++)
        assert_near(column_sums[column], expected_columns[column], 1e-5);
    assert_near(overall, expected_overall, 0);
    assert_near(energy, expected_energy, 1e-6 * expected_energy);
}

TEST(the_kernels_on_blocks_of_products_are_right_at_every_length)
{
    for (size_t set = 0; kernels_available(set); set++)
        for (uint32_t columns = 1; columns <= 34; columns++) {
            check_gram_kernels(kernels_available(set)->pairs, columns, false);
            check_gram_kernels(kernels_available(set)->pairs, columns, true);
        }
}

TEST(small_values_are_listed_at_every_length)
{
    float values[48];
    for (int i = 0; i < 48; i++)
        values[i] = (float)(i % 3);
    for (size_t set = 0; kernels_available(set); set++)
        for (size_t count = 0; count <= 33; count++) {
            uint32_t places[33];
            const size_t found = kernels_available(set)->points->at_most(places, values, count, 1);
            assert_int_equal(found, count - count / 3);
            for (size_t i = 0; i < found; i++)
                assert_int_equal(places[i], i + i / 2);
        }
}

int run_force_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(energies_and_gradients_are_right_at_every_length),
        cmocka_unit_test(matrix_products_give_the_energy_and_gradient_of_a_plain_double_loop),
        cmocka_unit_test(the_kernels_on_blocks_of_products_are_right_at_every_length),
        cmocka_unit_test(small_values_are_listed_at_every_length),
    };
    return cmocka_run_group_tests_name("forces", tests, NULL, NULL);
}
