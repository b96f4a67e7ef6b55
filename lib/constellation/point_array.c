#include "constellation/point_array.h"

#include "core/memory.h"
#include "kernels/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An energy this close to 1 is 1 but for rounding. */
static const double ROUNDING = 1e-13;

/* Wide enough for a sphere that has been through single precision. */
static const double RADIUS_TOLERANCE = 1e-5;

/* Closer points could be equal in the single precision of the signal path. */
static const double DUPLICATE_DISTANCE = 1e-7;

pskh_status point_array_create(point_array *points, uint32_t count, uint32_t dimensions)
{
    *points = (point_array){.count = count, .dimensions = dimensions};
    return ALLOCATE(points->coordinates, coordinate_count(points));
}

void point_array_copy(point_array *target, const point_array *source)
{
    target->count = source->count;
    memcpy(target->coordinates, source->coordinates, coordinate_count(source) * sizeof *source->coordinates);
}

double make_unit(double *vector, uint32_t dimensions)
{
    const double length = sqrt(dot_product(vector, vector, dimensions));
    for (uint32_t d = 0; d < dimensions && length > 0; d++)
        vector[d] /= length;
    return length;
}

void project_onto_sphere(const point_array *points)
{
    for (uint32_t p = 0; p < points->count; p++)
        make_unit(point_at(points, p), points->dimensions);
}

void draw_on_sphere(const point_array *points, random_stream *random)
{
    for (size_t i = 0; i < coordinate_count(points); i++)
        points->coordinates[i] = random_normal(random);
    project_onto_sphere(points);
}

void jitter_points(const point_array *points, double distance, random_stream *random)
{
    const double width = distance * sqrt(12.0 / points->dimensions);
    for (size_t i = 0; i < coordinate_count(points); i++)
        points->coordinates[i] += width * (random_word(random) * 0x1p-32 - 0.5);
    project_onto_sphere(points);
}

double squared_norm(const point_array *points, uint32_t index)
{
    return dot_product(point_at(points, index), point_at(points, index), points->dimensions);
}

/* Kahan's summation keeps the error far below ROUNDING at any count. */
static double mean_energy(const point_array *points)
{
    double sum = 0, lost = 0;
    for (uint32_t p = 0; p < points->count; p++) {
        const double term = squared_norm(points, p) - lost, next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    return sum / points->count;
}

static void divide(const point_array *points, double divisor)
{
    for (size_t i = 0; i < coordinate_count(points); i++)
        points->coordinates[i] /= divisor;
}

pskh_status normalize_points(const point_array *points, bool *on_sphere)
{
    double peak = 0;
    for (size_t i = 0; i < coordinate_count(points); i++) {
        const double value = points->coordinates[i];
        if (!isfinite(value))
            return REFUSE(
                PSKH_ERROR_ARGUMENT, "coordinates: point %zu is %s on antenna %zu; it must be finite",
                i / points->dimensions, isnan(value) ? "NaN" : "infinite", i % points->dimensions / 2);
        peak = fmax(peak, fabs(value));
    }
    if (peak == 0)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "coordinates: all points are duplicates of zero; they must differ");
    if (!(fabs(mean_energy(points) - 1) <= 2 * ROUNDING)) {
        divide(points, peak); /* so that no square overflows or vanishes */
        divide(points, sqrt(mean_energy(points)));
    }

    *on_sphere = true;
    for (uint32_t p = 0; p < points->count; p++)
        *on_sphere &= fabs(sqrt(squared_norm(points, p)) - 1) <= RADIUS_TOLERANCE;
    for (uint32_t p = 0; p < points->count && *on_sphere; p++)
        if (fabs(squared_norm(points, p) - 1) > ROUNDING)
            make_unit(point_at(points, p), points->dimensions);
    return PSKH_OK;
}

static int compare_ranked(const void *first, const void *second)
{
    const ranked_point *a = first, *b = second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

void sort_ranked(ranked_point *ranked, size_t count)
{
    qsort(ranked, count, sizeof *ranked, compare_ranked);
}

/* Sorts the points by their projection onto a random direction. Duplicates have nearly equal projections and
 * few other points do, so few pairs need comparing. */
pskh_status find_duplicates(const point_array *points, size_t twins[2])
{
    twins[0] = twins[1] = 0;
    double direction[MAX_DIMENSIONS] = {0};
    random_stream random = random_open(0, RANDOM_DESIGN, UINT64_MAX);
    draw_on_sphere(&(point_array){direction, 1, points->dimensions}, &random);

    SCOPED ranked_point *ranked = NULL;
    TRY(ALLOCATE(ranked, points->count));
    for (uint32_t p = 0; p < points->count; p++)
        ranked[p] = (ranked_point){dot_product(point_at(points, p), direction, points->dimensions), p};
    sort_ranked(ranked, points->count);
    for (uint32_t i = 0; i < points->count; i++)
        for (uint32_t j = i + 1; j < points->count && ranked[j].key - ranked[i].key < DUPLICATE_DISTANCE; j++)
            if (squared_distance(point_at(points, ranked[i].index), point_at(points, ranked[j].index),
                                 points->dimensions) < DUPLICATE_DISTANCE * DUPLICATE_DISTANCE) {
                twins[0] = size_min(ranked[i].index, ranked[j].index);
                twins[1] = size_max(ranked[i].index, ranked[j].index);
                return PSKH_OK;
            }
    return PSKH_OK;
}

pskh_status check_points_distinct(const point_array *points)
{
    size_t twins[2];
    TRY(find_duplicates(points, twins));
    if (twins[0] == twins[1])
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_ARGUMENT,
                  "coordinates: points %zu and %zu (counted from 0) are duplicates; all points must differ",
                  twins[0], twins[1]);
}
