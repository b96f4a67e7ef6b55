/* The same numbers can form points in several ways: by rows, by columns, as one long list, or with all real
 * parts before all imaginary parts. A wrong layout nearly always gives points off the sphere. So such points
 * are taken only when no other layout puts them on one, and when nothing else about them is suspect. */
#include "constellation/io/layout.h"

#include "constellation/io/columns.h"
#include "constellation/io/sphere_fit.h"
#include "core/memory.h"

#include <math.h>

static size_t value_count(const number_table *table)
{
    return table->rows * table->columns * table->parts;
}

static point_layout reshape(point_layout layout, size_t size, size_t dimensions, bool in_columns)
{
    layout.dimensions = dimensions;
    layout.count = size / dimensions;
    layout.in_columns = in_columns;
    return layout;
}

/* The same real numbers as all real parts, point after point, and then all imaginary parts. */
static point_layout split_parts(point_layout layout)
{
    layout.is_split = true;
    return layout;
}

static bool is_code_when_split(const point_layout *layout)
{
    const point_layout split = split_parts(*layout);
    return layout->parts == 1 && layout->count >= 4 && is_spherical_code(&split);
}

/* A number of antennas above `least` for which a list falls into points on a sphere, or 0. Symmetry gives a
 * few large groups of any constellation the same energy, so those do not count. */
static size_t guess_antennas(const point_layout *values, size_t size, size_t least, bool may_be_split)
{
    for (size_t antennas = least + 1; antennas <= PSKH_MAX_ANTENNAS; antennas++) {
        const point_layout layout = reshape(*values, size, 2 * antennas, false);
        const bool enough = layout.count >= 8 || (layout.count >= 4 && layout.count > antennas);
        if (size % layout.dimensions == 0 && enough &&
            (lies_on_sphere(&layout) || (may_be_split && is_code_when_split(&layout))))
            return antennas;
    }
    return 0;
}

static pskh_status refuse_without_antennas(const number_table *table, size_t guess)
{
    const char *description = table->rows == 1                     ? "all numbers stand in one row"
                              : table->columns * table->parts == 1 ? "there is one number per line"
                                                                   : "there is one complex number per line";
    if (guess == 0)
        return REFUSE(PSKH_ERROR_FORMAT, "line %u: %s, so the number of antennas must be given",
                      table->lines[0], description);
    return REFUSE(PSKH_ERROR_FORMAT,
                  "line %u: %s, so the number of antennas must be given; with %zu, the "
                  "points lie on a sphere",
                  table->lines[0], description, guess);
}

static pskh_status refuse_antennas(const number_table *table, size_t found, size_t antennas)
{
    return REFUSE(PSKH_ERROR_FORMAT, "line %u: the points have %zu antenna%s, but antennas is %zu",
                  table->lines[0], found, found == 1 ? "" : "s", antennas);
}

/* For a list that is off the sphere when it is read point after point. Takes the split layout if only that
 * gives a spherical code, and refuses the list if another order or number of antennas does. */
static pskh_status try_other_orders(const number_table *table, bool has_pairs, point_layout *layout)
{
    const size_t size = value_count(table), antennas = layout->dimensions / 2;
    const bool seems_misread = !has_pairs && !lies_on_shells(layout);
    point_layout by_coordinate = reshape(*layout, size, layout->dimensions, true), by_antenna = by_coordinate;
    by_antenna.parts = 2;
    const bool may_be_split = is_code_when_split(layout);
    /* With one antenna, to go coordinate by coordinate is to split the parts. */
    if (may_be_split && (antennas == 1 || (seems_misread && !is_spherical_code(&by_coordinate)))) {
        *layout = split_parts(*layout);
        return PSKH_OK;
    }
    const size_t guess = guess_antennas(layout, size, 0, seems_misread && !may_be_split);
    if (guess > 0)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: antennas is %zu, but the list falls into points on a sphere "
                      "with %zu antennas",
                      table->lines[0], antennas, guess);
    if (layout->count >= 4 && ((!has_pairs && lies_on_sphere(&by_coordinate)) ||
                               ((has_pairs || seems_misread) && lies_on_sphere(&by_antenna))))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: the list may go through a matrix column by column; list one point after "
                      "the other, with real and imaginary parts in turn",
                      table->lines[0]);
    return PSKH_OK;
}

/* For a single row, or one real or complex number in each line. */
static pskh_status choose_list_layout(const number_table *table, size_t antennas, point_layout *layout)
{
    const size_t size = value_count(table);
    const bool has_pairs = table->parts == 2 || (table->rows > 1 && table->columns == 2);
    *layout = reshape(*layout, size, 2, false);
    if (antennas == 0) {
        if (!has_pairs)
            return refuse_without_antennas(table, guess_antennas(layout, size, 0, true));
        if (lies_on_sphere(layout))
            return PSKH_OK;
        const size_t guess = guess_antennas(layout, size, 1, false);
        return guess > 0 || table->rows == 1 ? refuse_without_antennas(table, guess) : PSKH_OK;
    }
    /* The pairs are the points of PSK. As parts of per-antenna PSK they would come more than once. */
    if (has_pairs && antennas > 1 && is_spherical_code(layout))
        return refuse_antennas(table, 1, antennas);
    if (size % (2 * antennas) != 0)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u ends the list after %zu real numbers, but each point of %zu "
                      "antennas needs %zu",
                      table->lines[table->rows - 1], size, antennas, 2 * antennas);

    *layout = reshape(*layout, size, 2 * antennas, false);
    if (lies_on_sphere(layout) || (has_pairs && antennas == 1))
        return PSKH_OK;
    return try_other_orders(table, has_pairs, layout);
}

/* Whether the first value comes back as often as the levels of QAM do. */
static bool has_few_levels(const point_layout *layout)
{
    const size_t size = layout->count * layout->dimensions;
    size_t equal = 0;
    for (size_t i = 0; i < size; i++)
        equal += fabs(layout->values[i]) == fabs(layout->values[0]);
    return 16 * equal >= size && equal > layout->count;
}

static bool fits_antennas(const point_layout *layout, size_t antennas)
{
    return antennas > 0 ? layout->dimensions == 2 * antennas
                        : layout->dimensions % 2 == 0 && layout->dimensions / 2 <= PSKH_MAX_ANTENNAS;
}

/* Only a table that is wider than high can have a point in each column. */
static pskh_status choose_wide_layout(const number_table *table, size_t antennas, point_layout *layout)
{
    const point_layout columns = reshape(*layout, value_count(table), table->rows * table->parts, true);
    if (!fits_antennas(&columns, antennas))
        return PSKH_OK;
    const bool rows_may_be_points = fits_antennas(layout, antennas), rows_on_sphere = lies_on_sphere(layout);
    const bool columns_on_sphere = lies_on_sphere(&columns);
    const bool may_be_qam = is_power_of_two(columns.count) && (!rows_on_sphere || has_few_levels(layout));
    if (antennas > 0 ? !rows_may_be_points : columns_on_sphere && !(rows_may_be_points && rows_on_sphere)) {
        *layout = columns;
        return check_row_names(table);
    }
    if (antennas == 0 && (columns_on_sphere || may_be_qam))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: %zu rows of %zu numbers may have a point in each row or in "
                      "each column, so the number of antennas must be given",
                      table->lines[0], table->rows, table->columns);
    return PSKH_OK;
}

/* A real table may hold each point in two rows, as a matrix of real parts above one of imaginary parts does.
 */
static pskh_status try_two_rows(const number_table *table, size_t antennas, point_layout *layout)
{
    const point_layout doubled = reshape(*layout, value_count(table), 2 * table->columns, false);
    if (table->parts == 2 || table->rows % 2 || doubled.count < 4 || layout->in_columns ||
        layout->dimensions != table->columns)
        return PSKH_OK;
    const bool is_stacked = is_code_when_split(&doubled);
    if (is_stacked && antennas == table->columns)
        *layout = split_parts(doubled);
    else if (antennas == 0 && (is_stacked || is_spherical_code(&doubled)) && !lies_on_sphere(layout) &&
             !lies_on_shells(layout))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: two rows at a time make points of %zu antennas on a sphere; put each "
                      "point into one row, or give the number of antennas",
                      table->lines[0], table->columns);
    return PSKH_OK;
}

static pskh_status choose_layout(const number_table *table, bool by_name, size_t antennas,
                                 point_layout *layout)
{
    const size_t width = table->columns * table->parts;
    *layout = describe_values(table->values, value_count(table), table->parts);
    if (table->rows == 1 || width <= 2) {
        TRY(choose_list_layout(table, antennas, layout));
        return by_name ? PSKH_OK : try_two_rows(table, antennas, layout);
    }

    *layout = reshape(*layout, value_count(table), width, false);
    if (table->columns > table->rows && !by_name)
        TRY(choose_wide_layout(table, antennas, layout));
    if (!by_name)
        TRY(try_two_rows(table, antennas, layout));
    if (layout->dimensions % 2 != 0)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u has %zu coordinates, an odd number; each antenna needs a real "
                      "and an imaginary part",
                      table->lines[0], width);
    if (antennas > 0 && layout->dimensions != 2 * antennas)
        return refuse_antennas(table, width / 2, antennas);
    return PSKH_OK;
}

static bool is_never_negative(const point_layout *layout, size_t dimension)
{
    bool is_positive = false;
    for (size_t p = 0; p < layout->count; p++) {
        const double coordinate = layout_coordinate(layout, p, dimension);
        if (coordinate < 0)
            return false;
        is_positive |= coordinate > 1e-9 * layout->largest;
    }
    return is_positive;
}

/* Refuses what looks like a mistake: a few points off a common sphere, or a coordinate that has no signs. */
static pskh_status check_off_sphere(const point_list *list, const point_layout *layout, const sphere_fit *fit)
{
    if (8 * fit->outliers <= list->count && fit->radius > 0)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "%s %u: the point has radius %.4g, but %zu of the %zu have %.4g; correct "
                      "it, or use the library's own format if that is meant",
                      place_word(list), list->places[fit->first_outlier],
                      layout_radius(layout, fit->first_outlier) * layout->largest,
                      list->count - fit->outliers, list->count, fit->radius * layout->largest);
    for (size_t d = 0; d < layout->dimensions && list->count >= 4; d++)
        if (is_never_negative(layout, d))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "%s %u: the points lie on no sphere, and coordinate %zu is never "
                          "negative; is it a magnitude or a count?",
                          place_word(list), list->places[0], d + 1);
    return PSKH_OK;
}

/* Columns of norms or of distances leave the points on a sphere, so only their constancy gives them away. */
static pskh_status check_coordinates_vary(const number_table *table, const point_layout *layout)
{
    for (size_t d = 0; d < layout->dimensions && layout->count >= 4; d++) {
        const double first = layout_coordinate(layout, 0, d);
        size_t p = 1;
        while (p < layout->count && fabs(layout_coordinate(layout, p, d) - first) < 1e-2 * first)
            p++;
        if (p == layout->count && first > 1e-9 * layout->largest)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u: coordinate %zu is about %.3g in every point; remove it, or give the "
                          "number of antennas if it is meant",
                          table->lines[0], d + 1, first);
    }
    return PSKH_OK;
}

/* Copies the points into the list, with radius 1 if they lie on a sphere. */
static pskh_status collect_points(point_list *list, const number_table *table, const point_layout *layout)
{
    TRY(open_point_list(list, layout->dimensions / 2, layout->count));
    const size_t width = table->columns * table->parts;
    list->in_columns = layout->in_columns || table->rows == 1;
    const sphere_fit fit = fit_sphere(layout);
    for (size_t p = 0; p < layout->count; p++) {
        const size_t start =
            p * (layout->in_columns ? table->parts : layout->dimensions / (1 + layout->is_split));
        list->places[p] =
            list->in_columns ? (uint32_t)(start / table->parts + 1) : table->lines[start / width];
        const double radius = layout_radius(layout, p);
        for (size_t d = 0; d < layout->dimensions; d++) {
            const double coordinate = layout_coordinate(layout, p, d);
            list->coordinates[p * layout->dimensions + d] =
                fit.outliers == 0 ? coordinate / layout->largest / radius : coordinate;
        }
    }
    if (fit.outliers > 0)
        TRY(check_off_sphere(list, layout, &fit));
    return check_listed_once(list);
}

/* With commas both in and between its numbers, "-0,6,0,8" is the four integers 0, 6, 0 and 8. Such points
 * have lost their signs, but still lie on a sphere. */
static bool has_split_decimals(const number_table *table)
{
    double largest = 0;
    for (size_t i = 0; i < value_count(table); i++) {
        const double value = table->values[i];
        if (value != floor(value) || (i % 2 ? value < 0 : fabs(value) > 9))
            return false;
        largest = fmax(largest, value);
    }
    return largest > 9 && table->parts == 1 && table->columns % 2 == 0;
}

static pskh_status interpret(point_list *list, number_table *table, uint32_t antennas, column_choice *choice)
{
    point_layout layout;
    if (has_split_decimals(table))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: the commas seem to be both decimal commas and separators; "
                      "separate the numbers with semicolons",
                      table->lines[0]);
    TRY(choose_columns(table, antennas, choice));
    TRY(choose_layout(table, choice->by_name, antennas, &layout));
    TRY(collect_points(list, table, &layout));
    if (antennas == 0 && !choice->by_name)
        TRY(check_coordinates_vary(table, &layout));
    if (choice->labels && (layout.in_columns || layout.count != table->rows))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: the rows are numbered out of order, but are not whole points",
                      table->lines[0]);
    list->labels = choice->labels;
    choice->labels = NULL;
    return PSKH_OK;
}

pskh_status read_table_points(point_list *list, const char *text, uint32_t antennas)
{
    number_table table;
    column_choice choice = {0};
    pskh_status status = read_table(&table, text);
    if (status == PSKH_OK)
        status = interpret(list, &table, antennas, &choice);
    deallocate(choice.labels);
    free_table(&table);
    return status;
}
