/* The library's own text format for constellations. */
#include "constellation/io/readers.h"
#include "constellation/layers.h"
#include "core/text.h"

#include <inttypes.h>
#include <string.h>

#define SIGNATURE "pskh-constellation"

/* The second is for constellations without a table. Its rows are those of each run of layers in turn. */
enum {
    TABLE_FORMAT = 1,
    LAYERS_FORMAT = 2
};

static uint32_t most_antennas(const layer_run *runs, size_t count)
{
    size_t most = 0;
    for (size_t i = 0; i < count; i++)
        most = size_max(most, runs[i].antennas);
    return (uint32_t)most;
}

static void put_rows(text_writer *out, const pskh_constellation *table, uint32_t antennas)
{
    const double *coordinate = table->coordinates;
    for (uint32_t point = 0; point < table->points; point++) {
        put(out, "%u", table->labels[point]);
        for (uint32_t d = 0; d < 2 * antennas; d++) /* 17 digits give any double back */
            put(out, " %.17g", d < 2 * table->antennas ? *coordinate++ : 0);
        put(out, "\n");
    }
}

size_t write_native(const pskh_constellation *constellation, char *out, size_t capacity)
{
    text_writer writer = {.capacity = capacity};
    writer.out = out;
    const bool has_table = constellation->points > 0;
    layer_run runs[PSKH_MAX_ANTENNAS];
    const size_t count = layer_runs(runs, constellation);
    put(&writer, "# " SIGNATURE " %d\n# antennas %u\n", has_table ? TABLE_FORMAT : LAYERS_FORMAT,
        constellation->antennas);
    if (has_table)
        put(&writer, "# points %u\n", constellation->points);
    for (size_t i = 0; constellation->layer_count > 1 && i < count; i++)
        put(&writer, "# layers %u antennas %u points %u\n", runs[i].count, runs[i].antennas, runs[i].points);
    put(&writer, "# fingerprint %016" PRIx64 "\n# label", constellation->fingerprint);
    const uint32_t antennas = has_table ? constellation->antennas : most_antennas(runs, count);
    for (uint32_t antenna = 1; antenna <= antennas; antenna++)
        put(&writer, " re%u im%u", antenna, antenna);
    put(&writer, "\n");
    for (size_t i = 0; i < (has_table ? 1 : count); i++)
        put_rows(&writer, has_table ? constellation : runs[i].table, antennas);
    return writer.length;
}

static bool is_word(sheet_cell cell, const char *word)
{
    return cell.length == strlen(word) && memcmp(cell.text, word, strlen(word)) == 0;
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
        if (!is_word(*line->cells, field->key))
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
    if (fields[VERSION].line > 0 && fields[VERSION].value != TABLE_FORMAT &&
        fields[VERSION].value != LAYERS_FORMAT)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %zu: the format has version %" PRIu64 ", and this release of "
                      "libpskh reads versions %d and %d",
                      fields[VERSION].line, fields[VERSION].value, TABLE_FORMAT, LAYERS_FORMAT);
    return PSKH_OK;
}

static pskh_status read_fields(header_field *fields, const sheet *page, uint32_t antennas)
{
    for (size_t i = 0; i < page->line_count && page->lines[i].is_comment; i++)
        TRY(read_field(fields, &page->lines[i]));
    const bool has_table = fields[VERSION].value != LAYERS_FORMAT;
    for (size_t i = VERSION; i <= (has_table ? POINTS : ANTENNAS); i++)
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
    if (has_table && (points < 2 || points > PSKH_MAX_POINTS || !is_power_of_two(points)))
        return REFUSE(points > PSKH_MAX_POINTS ? PSKH_ERROR_LIMIT : PSKH_ERROR_FORMAT,
                      "line %zu: points is %" PRIu64 "; it must be a power of two from 2 to %d",
                      fields[POINTS].line, points, PSKH_MAX_POINTS);
    return PSKH_OK;
}

/* Gives the number of lines "layers N antennas A points M". Any other is a comment. */
static size_t read_runs(layer_run *runs, const sheet *page)
{
    static const char *const keys[] = {"layers", "antennas", "points"};
    size_t count = 0;
    for (size_t i = 0; i < page->line_count && page->lines[i].is_comment && count <= PSKH_MAX_ANTENNAS; i++) {
        const sheet_cell *cell = page->lines[i].cells;
        uint64_t values[3] = {0};
        bool fits = page->lines[i].count == 6;
        for (size_t k = 0; fits && k < 3; k++, cell += 2)
            fits = is_word(*cell, keys[k]) && text_to_integer(cell[1].text, cell[1].length, 10, values + k) &&
                   values[k] <= UINT32_MAX;
        if (fits)
            runs[count++] = (layer_run){(uint32_t)values[0], (uint32_t)values[1], (uint32_t)values[2], NULL};
    }
    return count;
}

static pskh_status check_shape(number_table *table, size_t rows, size_t antennas)
{
    TRY(find_table(table));
    if (table->doubt_count > 0)
        return refuse_doubt(table);
    if (table->rows == rows && table->columns == 1 + 2 * antennas && table->parts == 1)
        return PSKH_OK;
    return REFUSE(
        PSKH_ERROR_FORMAT,
        "line %u: there are %zu rows of %zu numbers, but the header asks for %zu rows of %zu real ones",
        table->lines->number, table->rows, table->columns, rows, 1 + 2 * antennas);
}

static pskh_status create_from_rows(pskh_constellation **constellation, number_table part, size_t first,
                                    layer_run shape)
{
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(labels, 2 * (size_t)shape.points));
    part.rows = shape.points;
    part.lines += first;
    part.values += first * part.columns;
    if (!holds_labels(&part, 0, labels))
        return REFUSE(PSKH_ERROR_FORMAT, "line %u: the first column must hold each label from 0 to %zu once",
                      part.lines->number, part.rows - 1);
    const size_t dimensions = 2 * (size_t)shape.antennas;
    for (size_t row = 0; row < part.rows; row++)
        memmove(part.values + row * dimensions, part.values + row * part.columns + 1,
                dimensions * sizeof(double));
    return pskh_constellation_create(constellation, shape.antennas, shape.points, part.values, labels);
}

static pskh_status create_from_runs(pskh_constellation **constellation, number_table *table, layer_run *runs,
                                    size_t count)
{
    SCOPED workspace memory = {0};
    size_t rows = 0;
    for (size_t i = 0; i < count; i++)
        rows += runs[i].points;
    TRY(check_shape(table, rows, most_antennas(runs, count)));
    for (size_t i = 0, first = 0; i < count; first += runs[i++].points) {
        pskh_constellation *layer = NULL;
        TRY(create_from_rows(&layer, *table, first, runs[i]));
        TRY(workspace_keep(&memory, runs[i].table = layer));
    }
    return constellation_from_runs(constellation, runs, count);
}

static pskh_status create(pskh_constellation **constellation, number_table *table, const header_field *fields)
{
    const layer_run whole = {1, (uint32_t)fields[ANTENNAS].value, (uint32_t)fields[POINTS].value, NULL};
    const bool has_table = fields[VERSION].value == TABLE_FORMAT;
    layer_run runs[PSKH_MAX_ANTENNAS + 1];
    const size_t count = read_runs(runs, &table->page);
    uint32_t bits = 0;
    if (count == 0 && !has_table)
        return REFUSE(PSKH_ERROR_FORMAT, "the header has no line \"# layers N antennas A points M\"");
    if (count > 0)
        TRY(check_runs(runs, count, whole.antennas, &bits));
    if (!has_table)
        return create_from_runs(constellation, table, runs, count);
    if (count > 0 && bits != bits_of(whole.points))
        return REFUSE(PSKH_ERROR_FORMAT, "the layers have 2^%u points in all, and not %u", bits,
                      whole.points);
    TRY(check_shape(table, whole.points, whole.antennas));
    TRY(create_from_rows(constellation, *table, 0, whole));
    return count > 0 ? constellation_cut_layers(constellation, runs, count) : PSKH_OK;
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
    SCOPED pskh_constellation *made = NULL;
    const pskh_status status = create(&made, table, fields);
    TRY(status == PSKH_ERROR_ARGUMENT ? PSKH_ERROR_FORMAT : status);
    if (fields[FINGERPRINT].line > 0 && fields[FINGERPRINT].value != made->fingerprint)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %zu: the fingerprint does not match the points and labels, so the "
                      "file is damaged; if it was edited on purpose, delete this line",
                      fields[FINGERPRINT].line);
    HAND_OVER(*constellation, made);
    return PSKH_OK;
}
