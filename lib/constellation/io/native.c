/* The library's own text format for constellations. */
#include "constellation/io/readers.h"
#include "core/memory.h"
#include "core/text.h"

#include <inttypes.h>
#include <string.h>

#define SIGNATURE "pskh-constellation"

enum {
    FORMAT_VERSION = 1
};

size_t write_native(const pskh_constellation *constellation, char *out, size_t capacity)
{
    text_writer writer = {.capacity = capacity};
    writer.out = out;
    put(&writer, "# " SIGNATURE " %d\n# antennas %u\n# points %u\n# fingerprint %016" PRIx64 "\n# label",
        FORMAT_VERSION, constellation->antennas, constellation->points, constellation->fingerprint);
    for (uint32_t antenna = 1; antenna <= constellation->antennas; antenna++)
        put(&writer, " re%u im%u", antenna, antenna);
    put(&writer, "\n");

    const double *coordinate = constellation->coordinates;
    for (uint32_t symbol = 0; symbol < constellation->points; symbol++) {
        put(&writer, "%u", constellation->labels[symbol]);
        for (uint32_t d = 0; d < 2 * constellation->antennas; d++)
            put(&writer, " %.17g", *coordinate++); /* 17 digits give any double back */
        put(&writer, "\n");
    }
    return writer.length;
}

static bool begins_with(const sheet_line *line, const char *word)
{
    return line->cells->length == strlen(word) && memcmp(line->cells->text, word, strlen(word)) == 0;
}

bool is_native(const sheet *page)
{
    for (size_t i = 0; i < page->line_count && page->lines[i].is_comment; i++)
        if (strncmp(page->lines[i].cells->text, SIGNATURE, strlen(SIGNATURE)) == 0)
            return true;
    return false;
}

typedef struct header_field {
    const char *key;
    uint32_t base;
    size_t line; /* 0 while it is missing */
    uint64_t value;
} header_field;

enum {
    VERSION,
    ANTENNAS,
    POINTS,
    FINGERPRINT,
    FIELDS
};

/* Any other comment is left alone. */
static pskh_status read_field(header_field *fields, const sheet_line *line)
{
    for (header_field *field = fields; field < fields + FIELDS; field++) {
        if (!begins_with(line, field->key))
            continue;
        if (field->line > 0)
            return REFUSE(PSKH_ERROR_FORMAT, "line %u repeats \"%s\" from line %zu", line->number, field->key,
                          field->line);
        if (line->count != 2 ||
            !text_to_integer(line->cells[1].text, line->cells[1].length, field->base, &field->value))
            return REFUSE(PSKH_ERROR_FORMAT, "line %u: \"%s\" must be followed by one %s number",
                          line->number, field->key, field->base == 16 ? "hexadecimal" : "whole");
        field->line = line->number;
    }
    if (fields[VERSION].line > 0 && fields[VERSION].value != FORMAT_VERSION)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %zu: the format has version %" PRIu64 ", and this release of "
                      "libpskh reads version %d",
                      fields[VERSION].line, fields[VERSION].value, FORMAT_VERSION);
    return PSKH_OK;
}

static pskh_status read_fields(header_field *fields, const sheet *page, uint32_t antennas)
{
    for (size_t i = 0; i < page->line_count && page->lines[i].is_comment; i++)
        TRY(read_field(fields, &page->lines[i]));
    for (size_t i = VERSION; i <= POINTS; i++)
        if (fields[i].line == 0)
            return REFUSE(PSKH_ERROR_FORMAT, "the header has no line \"# %s N\"", fields[i].key);

    const uint64_t found = fields[ANTENNAS].value, points = fields[POINTS].value;
    if (found < 1 || found > PSKH_MAX_ANTENNAS)
        return REFUSE(found ? PSKH_ERROR_LIMIT : PSKH_ERROR_FORMAT,
                      "line %zu: antennas is %" PRIu64 "; it must be from 1 to %d", fields[ANTENNAS].line,
                      found, PSKH_MAX_ANTENNAS);
    if (antennas > 0 && antennas != found)
        return REFUSE(PSKH_ERROR_FORMAT, "line %zu: the file has %" PRIu64 " antennas, but antennas is %u",
                      fields[ANTENNAS].line, found, antennas);
    if (points < 2 || points > PSKH_MAX_POINTS || !is_power_of_two(points))
        return REFUSE(points > PSKH_MAX_POINTS ? PSKH_ERROR_LIMIT : PSKH_ERROR_FORMAT,
                      "line %zu: points is %" PRIu64 "; it must be a power of two from 2 to %d",
                      fields[POINTS].line, points, PSKH_MAX_POINTS);
    return PSKH_OK;
}

static pskh_status create_from_rows(pskh_constellation **constellation, number_table *table)
{
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(labels, 2 * table->rows));
    if (!holds_labels(table, 0, labels))
        return REFUSE(PSKH_ERROR_FORMAT, "line %u: the first column must hold each label from 0 to %zu once",
                      table->lines->number, table->rows - 1);
    const size_t dimensions = table->columns - 1;
    for (size_t row = 0; row < table->rows; row++)
        memmove(table->values + row * dimensions, table->values + row * table->columns + 1,
                dimensions * sizeof(double));
    const pskh_status status = pskh_constellation_create(constellation, (uint32_t)dimensions / 2,
                                                         (uint32_t)table->rows, table->values, labels);
    return status == PSKH_ERROR_ARGUMENT ? PSKH_ERROR_FORMAT : status;
}

pskh_status read_native(pskh_constellation **constellation, number_table *table, uint32_t antennas)
{
    header_field fields[FIELDS] = {
        [VERSION] = {.key = SIGNATURE, .base = 10},
        [ANTENNAS] = {.key = "antennas", .base = 10},
        [POINTS] = {.key = "points", .base = 10},
        [FINGERPRINT] = {.key = "fingerprint", .base = 16},
    };
    TRY(read_fields(fields, &table->page, antennas));
    TRY(find_table(table));
    if (table->doubt_count > 0)
        return refuse_doubt(table);
    if (table->rows != fields[POINTS].value || table->columns != 1 + 2 * fields[ANTENNAS].value ||
        table->parts == 2)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: there are %zu rows of %zu numbers, but the header asks for %" PRIu64
                      " rows of %" PRIu64 " real ones",
                      table->lines->number, table->rows, table->columns, fields[POINTS].value,
                      1 + 2 * fields[ANTENNAS].value);
    TRY(create_from_rows(constellation, table));

    if (fields[FINGERPRINT].line == 0 || fields[FINGERPRINT].value == (*constellation)->fingerprint)
        return PSKH_OK;
    pskh_constellation_destroy(*constellation);
    *constellation = NULL;
    return REFUSE(PSKH_ERROR_FORMAT,
                  "line %zu: the fingerprint does not match the points and labels, so the "
                  "file is damaged; if it was edited on purpose, delete this line",
                  fields[FINGERPRINT].line);
}
