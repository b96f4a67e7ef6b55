#include "suite.h"

#include "core/error.h"
#include "core/random.h"
#include "core/text.h"

reference_code make_reference(void)
{
    reference_code code;
    random_stream stream = random_open(7, RANDOM_DESIGN, 0);
    for (size_t p = 0; p < POINTS; p++) {
        double energy = 0;
        for (size_t d = 0; d < DIMENSIONS; d++) {
            code.points[p][d] = random_normal(&stream);
            energy += code.points[p][d] * code.points[p][d];
        }
        for (size_t d = 0; d < DIMENSIONS; d++)
            code.points[p][d] /= sqrt(energy);
    }
    return code;
}

static uint32_t label_of(size_t point)
{
    return (5 * (uint32_t)point + 3) % POINTS;
}

__attribute__((format(PRINTF_STYLE, 2, 3))) static void append(table_text *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    table->size +=
        text_format_list(table->text + table->size, TEXT_CAPACITY - table->size, format, arguments);
    va_end(arguments);
    assert_that(table->size < TEXT_CAPACITY, "the table is too long");
}

static void append_number(table_text *table, const table_style *style, double value)
{
    char *start = table->text + table->size;
    append(table, style->number ? style->number : "%.15f", value * (style->radius != 0 ? style->radius : 1));
    char *point = strchr(start, '.');
    if (point && style->decimal_mark)
        *point = style->decimal_mark;
}

/* Gives the last character of the placeholder. */
static const char *append_field(table_text *table, const table_style *style, const char *at,
                                const double *point, size_t row)
{
    const uint32_t label = label_of(row);
    if (*at == 's')
        append(table, "%c", point[*++at - '0'] < 0 ? '-' : '+');
    else if (*at == 'a')
        append_number(table, style, fabs(point[*++at - '0']));
    else if (*at == 'n' || *at == 'm')
        append(table, "%zu", row + (*at == 'm'));
    else if (*at == 'l')
        append(table, "%u", label);
    else if (*at == 'b')
        append(table, "%u%u%u%u", label >> 3, label >> 2 & 1, label >> 1 & 1, label & 1);
    else
        append_number(table, style, point[*at - '0']);
    return at;
}

table_text write_table(const table_style *style)
{
    const reference_code code = make_reference();
    table_text table = {.size = 0};
    append(&table, "%s", style->head ? style->head : "");
    for (size_t p = 0; p < POINTS; p++) {
        for (const char *at = style->row; *at; at++) {
            if (*at == '$')
                at = append_field(&table, style, at + 1, code.points[p], p);
            else
                append(&table, "%c", *at);
        }
    }
    append(&table, "%s", style->foot ? style->foot : "");
    return table;
}

void assert_reads_reference(const char *bytes, size_t size, uint32_t antennas, double tolerance, int labeled)
{
    pskh_constellation *read = NULL;
    assert_that(pskh_constellation_parse(&read, bytes, size, antennas) == PSKH_OK, "%s\n%.300s",
                pskh_last_error(), bytes);
    assert_that(pskh_constellation_antennas(read) == ANTENNAS && pskh_constellation_points(read) == POINTS &&
                    pskh_constellation_on_sphere(read),
                "another size, or off the sphere:\n%.300s", bytes);

    const reference_code code = make_reference();
    double found[POINTS * DIMENSIONS];
    uint32_t labels[POINTS];
    assert_ok(pskh_constellation_coordinates(read, found, POINTS));
    assert_ok(pskh_constellation_labels(read, labels, POINTS));
    for (size_t p = 0; p < POINTS; p++) {
        assert_that(labels[p] == (labeled ? label_of(p) : p), "label %zu differs:\n%.300s", p, bytes);
        for (size_t d = 0; d < DIMENSIONS; d++)
            assert_that(fabs(found[p * DIMENSIONS + d] - code.points[p][d]) <= tolerance,
                        "point %zu differs:\n%.300s", p, bytes);
    }
    pskh_constellation_destroy(read);
}

pskh_status parse_text(pskh_constellation **constellation, const char *text, uint32_t antennas)
{
    return pskh_constellation_parse(constellation, text, strlen(text), antennas);
}
