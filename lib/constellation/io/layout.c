/* The same numbers can form points in several ways: by rows, by columns, as one long list, or with all real
 * parts before all imaginary parts. A wrong reading nearly always gives points off the sphere. So such points
 * are taken only when no other reading puts them on one, and when nothing else about them is suspect. */
#include "constellation/io/readers.h"
#include "constellation/io/reading.h"
#include "core/memory.h"
#include "table/checks.h"

#include <math.h>

enum {
    MAX_LISTED_POINTS = 2 * PSKH_MAX_POINTS, /* pruning takes these to a constellation's largest size */
};

/* A single row, or one real or complex number in each line. */
static bool is_list(const number_table *table)
{
    return table->rows == 1 || table->columns * table->parts <= 2;
}

static bool has_pairs(const number_table *table)
{
    return table->parts == 2 || (table->rows > 1 && table->columns == 2);
}

/* Refuses points off the sphere if another reading gives a spherical code. Symmetry gives a few large groups
 * of any constellation the same energy, so those do not count. */
static pskh_status check_other_readings(const number_table *table, const point_reading *taken,
                                        size_t antennas)
{
    const unsigned line = table->lines->number;
    /* Of two rings of PSK, each point with one of the other ring makes a code for two antennas. */
    const bool may_be_apsk = taken->dimensions == 2 && has_rings(taken);
    for (size_t other = 1; other <= PSKH_MAX_ANTENNAS; other++) {
        const point_reading by_point = read_as(*taken, BY_POINT, 2 * other);
        const point_reading by_part = read_as(*taken, BY_PART, 2 * other);
        if (taken->size % (2 * other) != 0 || by_point.count < 4 ||
            (by_point.count < 8 && by_point.count <= other) || (!is_list(table) && other != table->columns) ||
            other == antennas)
            continue;
        const bool may_be_parts =
            table->parts == 1 && !may_be_apsk && (!has_pairs(table) || other == table->columns);
        if (!lies_on_sphere(&by_point) && !(may_be_parts && is_spherical_code(&by_part)))
            continue;
        if (antennas > 0)
            return REFUSE(
                PSKH_ERROR_FORMAT,
                "line %u: antennas is %zu, but the list falls into points on a sphere with %zu antennas",
                line, antennas, other);
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "line %u: %s, so the number of antennas must be given; with %zu, the points lie on a sphere",
            line, is_list(table) ? "the numbers are one long list" : "two rows at a time may make a point",
            other);
    }
    for (value_order order = has_pairs(table) ? BY_ANTENNA : BY_COORDINATE;
         order <= BY_ANTENNA && antennas > 0; order++) {
        const point_reading by_columns = read_as(*taken, order, 2 * antennas);
        if (by_columns.count >= 4 && lies_on_sphere(&by_columns))
            return REFUSE(
                PSKH_ERROR_FORMAT,
                "line %u: the list may go through a matrix column by column; list one point after the other, "
                "with real and imaginary parts in turn",
                line);
    }
    return PSKH_OK;
}

static pskh_status refuse_antennas(const number_table *table, size_t found, size_t antennas)
{
    return REFUSE(PSKH_ERROR_FORMAT, "line %u: the points have %zu antenna%s, but antennas is %zu",
                  table->lines->number, found, found == 1 ? "" : "s", antennas);
}

/* Takes the real parts to come first if that gives a spherical code, and the reading so far is no sure one.
 */
static bool take_by_part(point_reading *points, size_t antennas)
{
    const point_reading by_part = read_as(*points, BY_PART, 2 * antennas);
    const bool is_sure =
        points->dimensions == 2 * antennas && (is_spherical_code(points) || is_full_grid(points));
    if (is_sure || points->size % (2 * antennas) != 0 || by_part.count < 4 || !is_spherical_code(&by_part))
        return false;
    *points = by_part;
    return true;
}

static pskh_status read_list(const number_table *table, size_t antennas, point_reading *points)
{
    *points = read_as(*points, BY_POINT, 2);
    /* The pairs are the points of PSK. As parts of per-antenna PSK they would come more than once. */
    if (has_pairs(table) && antennas > 1 && is_spherical_code(points))
        return refuse_antennas(table, 1, antennas);
    if (has_pairs(table) && (antennas == 1 || (antennas == 0 && lies_on_sphere(points))))
        return PSKH_OK;
    if (antennas == 0) {
        TRY(check_other_readings(table, points, 0));
        return has_pairs(table) && table->rows > 1
                   ? PSKH_OK
                   : REFUSE(PSKH_ERROR_FORMAT,
                            "line %u: the numbers are one long list, so the number of antennas must be given",
                            table->lines->number);
    }
    if (points->size % (2 * antennas) != 0)
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "line %u ends the list after %zu real numbers, but each point of %zu antennas needs %zu",
            table->lines[table->rows - 1].number, points->size, antennas, 2 * antennas);
    *points = read_as(*points, BY_POINT, 2 * antennas);
    if ((!has_pairs(table) && take_by_part(points, antennas)) || lies_on_sphere(points) ||
        is_full_grid(points))
        return PSKH_OK;
    return check_other_readings(table, points, antennas);
}

static bool fits_antennas(const point_reading *points, size_t antennas)
{
    return antennas > 0 ? points->dimensions == 2 * antennas
                        : points->dimensions % 2 == 0 && points->dimensions / 2 <= PSKH_MAX_ANTENNAS;
}

/* Only a table that is wider than high can have a point in each column. The rows of a good code's transpose
 * have nearly equal norms, so their number must decide too. */
static pskh_status try_columns(const number_table *table, size_t antennas, point_reading *points)
{
    const point_reading columns =
        read_as(*points, table->parts == 2 ? BY_ANTENNA : BY_COORDINATE, table->rows * table->parts);
    if (!fits_antennas(&columns, antennas))
        return PSKH_OK;
    const bool rows_fit = fits_antennas(points, antennas), rows_on_sphere = lies_on_sphere(points);
    const bool columns_on_sphere = lies_on_sphere(&columns), is_square = table->rows == table->columns;
    if (is_square && (rows_on_sphere || !columns_on_sphere))
        return PSKH_OK;
    if (is_square)
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "line %u: the table is square, and only its columns lie on a sphere; save it transposed",
            table->lines->number);
    const bool rows_are_code =
        rows_fit && rows_on_sphere && (is_power_of_two(table->rows) || !is_power_of_two(table->columns));
    if (antennas > 0 ? !rows_fit : columns_on_sphere && !rows_are_code) {
        *points = columns;
        return check_row_names(table);
    }
    /* The I and the Q row of QAM or APSK have equal norms too. */
    const bool may_be_qam = is_full_grid(&columns) || (columns.dimensions == 2 && columns.count >= 8);
    if (antennas == 0 &&
        (columns_on_sphere || may_be_qam || (is_power_of_two(columns.count) && !rows_on_sphere)))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: %zu rows of %zu numbers may have a point in each row or in each column, so "
                      "the number of antennas must be given",
                      table->lines->number, table->rows, table->columns);
    return PSKH_OK;
}

static pskh_status read_matrix(const number_table *table, bool by_name, size_t antennas,
                               point_reading *points)
{
    *points = read_as(*points, BY_POINT, table->columns * table->parts);
    if (!by_name && table->columns >= table->rows)
        TRY(try_columns(table, antennas, points));
    /* A real table may hold each point in two rows, as a matrix of real parts above one of imaginary parts
     * does. */
    if (!by_name && table->parts == 1 && points->order == BY_POINT) {
        if (antennas == table->columns)
            take_by_part(points, antennas);
        else if (antennas == 0 && !lies_on_sphere(points) && !is_full_grid(points))
            TRY(check_other_readings(table, points, 0));
    }
    if (points->dimensions % 2 != 0)
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "line %u has %zu coordinates, an odd number; each antenna needs a real and an imaginary part",
            table->lines->number, points->dimensions);
    if (antennas > 0 && points->dimensions != 2 * antennas)
        return refuse_antennas(table, points->dimensions / 2, antennas);
    return PSKH_OK;
}

typedef struct place {
    const char *word;
    size_t number;
} place;

/* Where a point starts in the file. */
static place place_of(const number_table *table, const point_reading *points, size_t point)
{
    const size_t cell = value_index(points, point, 0) / table->parts;
    if (table->rows == 1 || points->order >= BY_COORDINATE)
        return (place){"column", cell + 1};
    return (place){"line", table->lines[cell / table->columns].number};
}

/* Refuses what looks like a mistake: a few points off a common sphere, a coordinate that has no signs, or one
 * that never changes. Columns of norms or distances leave the points on a sphere, so only that gives them
 * away. */
static pskh_status check_plausible(const number_table *table, const point_reading *points,
                                   const sphere_fit *fit, bool knows_columns)
{
    const place first = place_of(table, points, fit->first_outlier);
    if (fit->outliers > 0 && 8 * fit->outliers <= points->count && fit->radius > 0 &&
        !are_balanced(points, fit))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "%s %zu: the point has radius %.4g, but %zu of the %zu have %.4g; correct it, or use "
                      "the library's own format if that is meant",
                      first.word, first.number, radius_of(points, fit->first_outlier) * points->largest,
                      points->count - fit->outliers, points->count, fit->radius * points->largest);
    for (size_t d = 0; d < points->dimensions && points->count >= 4; d++) {
        double lowest = INFINITY, highest = -INFINITY;
        for (size_t p = 0; p < points->count; p++) {
            lowest = fmin(lowest, coordinate_of(points, p, d));
            highest = fmax(highest, coordinate_of(points, p, d));
        }
        if (lowest < 0 || highest <= 1e-9 * points->largest)
            continue;
        if (fit->outliers > 0)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u: the points lie on no sphere, and coordinate %zu is never negative; is it "
                          "a magnitude or a count?",
                          table->lines->number, d + 1);
        if (!knows_columns && lowest > 0.98 * highest)
            return REFUSE(
                PSKH_ERROR_FORMAT,
                "line %u: coordinate %zu is about %.3g in every point; remove it, or give the number of "
                "antennas if it is meant",
                table->lines->number, d + 1, highest);
    }
    return PSKH_OK;
}

static pskh_status collect_points(const number_table *table, const point_reading *points, bool knows_columns,
                                  point_array *list)
{
    if (points->dimensions > 2 * PSKH_MAX_ANTENNAS)
        return REFUSE(PSKH_ERROR_LIMIT, "the points have %zu antennas; at most %d are allowed",
                      points->dimensions / 2, PSKH_MAX_ANTENNAS);
    if (points->count < 2 || points->count > MAX_LISTED_POINTS)
        return REFUSE(
            points->count < 2 ? PSKH_ERROR_FORMAT : PSKH_ERROR_LIMIT,
            "the file has %zu points; a constellation has 2 to %d, and a code for pruning at most %d",
            points->count, PSKH_MAX_POINTS, MAX_LISTED_POINTS);
    const sphere_fit fit = fit_sphere(points);
    TRY(check_plausible(table, points, &fit, knows_columns));
    TRY(point_array_create(list, (uint32_t)points->count, (uint32_t)points->dimensions));
    for (size_t p = 0; p < points->count; p++) {
        const double radius = fit.outliers == 0 ? radius_of(points, p) : 1;
        for (size_t d = 0; d < points->dimensions; d++)
            point_at(list, p)[d] = coordinate_of(points, p, d) / points->largest / radius;
    }
    size_t twins[2];
    TRY(find_duplicates(list, twins));
    const place first = place_of(table, points, twins[0]), second = place_of(table, points, twins[1]);
    if (twins[0] != twins[1])
        return REFUSE(PSKH_ERROR_FORMAT, "%s %zu is a duplicate of the point in %s %zu; points must differ",
                      second.word, second.number, first.word, first.number);
    for (size_t i = 0; i < points->size && fit.outliers > 0; i++) /* these stay as they are written */
        list->coordinates[i] = coordinate_of(points, i / points->dimensions, i % points->dimensions);
    return PSKH_OK;
}

static pskh_status interpret(number_table *table, uint32_t antennas, bool any_count, point_array *list,
                             uint32_t **labels)
{
    bool by_name = false;
    drop_numbered_header(table);
    TRY(check_commas(table));
    TRY(choose_columns(table, antennas, &by_name, labels));
    point_reading points = describe_values(table->values, table->rows * table->columns * table->parts);
    TRY(is_list(table) ? read_list(table, antennas, &points)
                       : read_matrix(table, by_name, antennas, &points));
    TRY(collect_points(table, &points, antennas > 0 || by_name, list));
    if (*labels && (points.order != BY_POINT || points.count != table->rows))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: the rows are numbered out of order, but are not whole points",
                      table->lines->number);
    const place first = place_of(table, &points, 0), last = place_of(table, &points, points.count - 1);
    if (!any_count && points.count > PSKH_MAX_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT, "the file has %zu points; at most %d are allowed", points.count,
                      PSKH_MAX_POINTS);
    if (!any_count && !is_power_of_two(points.count))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "%ss %zu to %zu hold %zu points, which is no power of two; check for lost rows, or "
                      "prune the code",
                      first.word, first.number, last.number, points.count);
    return PSKH_OK;
}

pskh_status find_points(number_table *table, uint32_t antennas, bool any_count, point_array *points,
                        uint32_t **labels)
{
    TRY(find_table(table));
    const pskh_status status = interpret(table, antennas, any_count, points, labels);
    /* A line in doubt is a title if the count shows that no row is lost. */
    const size_t count = points->count;
    const bool may_lack_rows = count == 0
                                   ? table->rows > 1 && table->rows % 2
                                   : !is_power_of_two(count) || is_power_of_two(count + table->doubt_count);
    return table->doubt_count > 0 && may_lack_rows ? refuse_doubt(table) : status;
}
