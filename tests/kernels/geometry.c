/* Distances, nearest points and arcs. */
#include "samples.h"

enum {
    STRIDE = 48
};

static point_set make_points(const kernel_set *set, uint32_t count, uint32_t dimensions)
{
    const point_set points = {samples(STRIDE * dimensions), zeros(STRIDE, sizeof(float)), STRIDE, count,
                              dimensions};
    RUN(points->energies, points.energies, points.planes, STRIDE, dimensions);
    return points;
}

static void copy_point(float *row, size_t spacing, const point_set *points, size_t point)
{
    for (size_t d = 0; d < points->dimensions; d++)
        row[d * spacing] = points->planes[d * STRIDE + point];
}

KERNEL_TEST(distances_are_squared_differences)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++) {
        const point_set points = make_points(set, STRIDE, dimension_counts[i]);
        const float *row = samples(points.dimensions);
        const float origin[MAX_DIMENSIONS] = {0};
        float distances[STRIDE];
        RUN(points->distances, distances, row, points.planes, STRIDE, points.dimensions);
        for (size_t p = 0; p < STRIDE; p++) {
            assert_near(distances[p], plane_distance(row, points.planes, STRIDE, p, points.dimensions), 1e-5);
            assert_near(points.energies[p],
                        plane_distance(origin, points.planes, STRIDE, p, points.dimensions), 1e-5);
        }
    }
}

KERNEL_TEST(the_winner_is_found_at_every_place_and_length)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++)
        for (uint32_t count = 1; count <= 33; count++) {
            const point_set points = make_points(set, count, dimension_counts[i]);
            const size_t row_count = count - 1 + count % 2 * 70;
            float *rows = (float *)zeros(row_count * points.dimensions + 1, sizeof(float)) + 1;
            uint32_t winners[104];
            for (size_t k = 0; k < row_count; k++)
                copy_point(rows + k * points.dimensions, 1, &points, k % count);
            winners[row_count] = 77;
            RUN(points->nearest, winners, rows, row_count, &points);
            for (size_t k = 0; k < row_count; k++)
                assert_int_equal(winners[k], k % count);
            assert_int_equal(winners[row_count], 77);
        }
}

KERNEL_TEST(the_lowest_index_wins_a_tie)
{
    for (uint32_t first = 0; first < 32; first++)
        for (uint32_t second = first + 1; second <= 32; second += 3) {
            const point_set points = make_points(set, 33, 6);
            float row[6];
            copy_point(row, 1, &points, first);
            copy_point(points.planes + second, STRIDE, &points, first);
            points.energies[second] = points.energies[first];
            uint32_t winners[3];
            RUN(points->nearest, winners, row, 1, &points);
            RUN(points->nearest_few, winners + 1, row, 1, &points, 2);
            assert_true(winners[0] == first && winners[1] == first && winners[2] == second);
        }
}

/* Slabs in the order of the points, which lie on a grid so that many tie. */
static point_slabs make_slabs(const kernel_set *set, const point_set *points)
{
    const size_t count = STRIDE / KERNEL_LANES;
    const size_t dimensions = points->dimensions;
    const point_slabs slabs = {count,
                               points->dimensions,
                               1,
                               100,
                               samples(STRIDE * (dimensions + 1)),
                               zeros(STRIDE, sizeof(uint32_t)),
                               samples(count),
                               samples(count)};
    for (size_t i = 0; i < STRIDE * dimensions; i++)
        points->planes[i] =
            roundf(points->planes[i]) - (i / STRIDE == slabs.axis ? (float)(i % STRIDE >> 4) : 0);
    RUN(points->energies, points->energies, points->planes, STRIDE, points->dimensions);
    for (size_t place = 0; place < STRIDE; place++) {
        const size_t slab = place / KERNEL_LANES;
        const size_t point = slabs.numbers[place] = (uint32_t)(STRIDE - 1 - place);
        float *values = slabs.values + slab * dimensions * KERNEL_LANES + place;
        copy_point(values, KERNEL_LANES, points, point);
        values[dimensions * KERNEL_LANES] = points->energies[point];
        slabs.lowest_from[slab] = (float)slab - 3;
        slabs.highest_up_to[slab] = (float)slab - 1;
    }
    return slabs;
}

KERNEL_TEST(slabs_give_the_answer_of_the_plain_search)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++)
        for (size_t count = 0; count <= 70; count += count < 33 ? 1 : 37) {
            const point_set points = make_points(set, STRIDE, dimension_counts[i]);
            const point_slabs slabs = make_slabs(set, &points);
            float *rows = samples(count * points.dimensions + 1);
            uint32_t order[96] = {0};
            for (size_t k = 0; k < count; k++) {
                order[k] = (uint32_t)(count - 1 - k);
                rows[k * points.dimensions + slabs.axis] = 1 - (float)(k >> 3) / 2;
            }
            uint32_t expected[70] = {0};
            uint32_t winners[70] = {0};
            RUN(points->nearest, expected, rows, count, &points);
            RUN(points->nearest_in_slabs, winners, rows, order, count, &slabs);
            assert_memory_equal(winners, expected, sizeof winners);
        }
}

static void check_nearest_few(const kernel_set *set, uint32_t dimensions, uint32_t few)
{
    enum {
        ROWS = 19,
        POINTS = 300,
        LONG_STRIDE = 304
    };
    const point_set points = {samples(LONG_STRIDE * dimensions), zeros(LONG_STRIDE, sizeof(float)),
                              LONG_STRIDE, POINTS, dimensions};
    RUN(points->energies, points.energies, points.planes, LONG_STRIDE, dimensions);
    const float *rows = samples(ROWS * dimensions);
    uint32_t *lists = zeros(ROWS * few, sizeof *lists);
    RUN(points->nearest_few, lists, rows, ROWS, &points, few);
    for (size_t k = 0; k < ROWS; k++) {
        double distances[POINTS];
        for (size_t p = 0; p < POINTS; p++)
            distances[p] = plane_distance(rows + k * dimensions, points.planes, LONG_STRIDE, p, dimensions);
        for (size_t place = 0; place < few; place++) {
            const uint32_t listed = lists[k * few + place];
            for (size_t p = 0; p < POINTS; p++)
                assert_true(distances[listed] <= distances[p] + 1e-6);
            distances[listed] = INFINITY;
        }
    }
}

KERNEL_TEST(the_few_nearest_come_in_order)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++)
        for (uint32_t few = 1; few <= MAX_CANDIDATES; few += few < 6 ? 1 : 5)
            check_nearest_few(set, dimension_counts[i], few);
}

static void check_arcs(const kernel_set *set, uint32_t dimensions, size_t stride)
{
    const arc_term term = {.along = {0.5F, 0, 0, 0, 0, -1}, .across = {0.25F, 2}};
    float *planes = sphere_planes(stride, dimensions);
    uint32_t from[STRIDE];
    uint32_t to[STRIDE];
    for (size_t p = 0; p < STRIDE; p++) {
        from[p] = (uint32_t)(p * 7 % stride);
        to[p] = (uint32_t)((p * p * 5 + 1) % stride);
    }
    for (size_t d = 0; d < dimensions; d++)
        planes[d * stride + to[0]] = -planes[d * stride + from[0]];
    float *arcs = zeros((2 * dimensions + 1) * STRIDE, sizeof *arcs);
    float *weighed = zeros(dimensions * (STRIDE + 1), sizeof *weighed);
    float *rows = zeros(dimensions * stride, sizeof *rows);
    for (size_t i = 0; i < dimensions * stride; i++)
        rows[i] = planes[i % dimensions * stride + i / dimensions];
    RUN(arcs->describe, arcs, STRIDE, from, to, STRIDE, rows, dimensions);
    RUN(arcs->weigh, weighed, STRIDE + 1, arcs, STRIDE, &term, false, dimensions);
    RUN(arcs->weigh, weighed, STRIDE + 1, arcs, STRIDE, &term, true, dimensions);

    for (size_t p = 0; p < STRIDE; p++) {
        const float *a = planes + from[p];
        const float *b = planes + to[p];
        double length = 0;
        for (size_t d = 0; d < dimensions; d++)
            length = hypot(length, (double)a[d * stride] + b[d * stride]);
        for (size_t d = 0; d < dimensions; d++) {
            const double turned = d % 2 ? a[(d - 1) * stride] : -a[(d + 1) * stride];
            const double midpoint = length == 0 ? turned : (a[d * stride] + b[d * stride]) / length;
            const double expected =
                (0.5 - pow(length / 2, 5)) * midpoint + (0.25 + length) * (b[d * stride] - a[d * stride]) / 2;
            assert_near(weighed[d * (STRIDE + 1) + p], 2 * expected, 1e-5);
        }
    }
}

KERNEL_TEST(arcs_follow_their_definition)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++)
        for (size_t stride = 16; stride <= 128; stride *= 2)
            check_arcs(set, dimension_counts[i], stride);
}

int test_geometry(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distances_are_squared_differences),
        cmocka_unit_test(the_winner_is_found_at_every_place_and_length),
        cmocka_unit_test(the_lowest_index_wins_a_tie),
        cmocka_unit_test(slabs_give_the_answer_of_the_plain_search),
        cmocka_unit_test(the_few_nearest_come_in_order),
        cmocka_unit_test(arcs_follow_their_definition),
    };
    return cmocka_run_group_tests_name("geometry", tests, NULL, NULL);
}
