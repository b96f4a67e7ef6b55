#include "constellation/io/native.h"

#include "constellation/constellation.h"
#include "constellation/io/point_list.h"
#include "constellation/io/tokens.h"
#include "core/memory.h"
#include "core/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define SIGNATURE "pskh-constellation"

enum {
    FORMAT_VERSION = 1
};

typedef struct text_writer {
    char *out;
    size_t capacity, length;
} text_writer;

__attribute__((format(PRINTF_STYLE, 2, 3))) static void put(text_writer *writer, const char *format, ...)
{
    const size_t room = writer->capacity - size_min(writer->capacity, writer->length);
    va_list arguments;
    va_start(arguments, format);
    writer->length += text_format_list(room ? writer->out + writer->length : NULL, room, format, arguments);
    va_end(arguments);
}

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

typedef struct text_word {
    const char *text;
    size_t length; /* 0 at the end of the line */
} text_word;

static text_word next_word(const char **at)
{
    const char *start = *at + strspn(*at, " \t");
    *at = start + strcspn(start, " \t\n");
    return (text_word){start, (size_t)(*at - start)};
}

static bool word_is(text_word word, const char *text)
{
    return word.length == strlen(text) && memcmp(word.text, text, word.length) == 0;
}

bool is_native(const char *text)
{
    for (text_line line = {0}; next_line(text, &line);) {
        const char *comment = comment_of(&line);
        if (comment && strncmp(next_word(&comment).text, SIGNATURE, strlen(SIGNATURE)) == 0)
            return true;
        if (!comment && line.start[strspn(line.start, " \t")] != '\n')
            break;
    }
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
static pskh_status read_field(header_field *fields, const text_line *line, const char *comment)
{
    const text_word key = next_word(&comment), value = next_word(&comment);
    for (header_field *field = fields; field < fields + FIELDS; field++) {
        if (!word_is(key, field->key))
            continue;
        if (field->line > 0)
            return REFUSE(PSKH_ERROR_FORMAT, "line %zu repeats \"%s\" from line %zu", line->number,
                          field->key, field->line);
        if (!text_to_integer(value.text, value.length, field->base, &field->value) ||
            next_word(&comment).length)
            return REFUSE(PSKH_ERROR_FORMAT, "line %zu: \"%s\" must be followed by one %s number",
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

static bool is_row(const text_line *line)
{
    const char *at = line->start;
    return !comment_of(line) && next_word(&at).length > 0;
}

static pskh_status read_fields(header_field *fields, const char *text, uint32_t antennas)
{
    text_line line = {0};
    while (next_line(text, &line) && !is_row(&line))
        if (comment_of(&line))
            TRY(read_field(fields, &line, comment_of(&line)));
    for (size_t i = VERSION; i <= POINTS; i++)
        if (fields[i].line == 0)
            return REFUSE(PSKH_ERROR_FORMAT, "line %zu: the header has no line \"# %s N\"", line.number,
                          fields[i].key);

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

/* `line_of_label` is 0 for the labels that are still free. */
static pskh_status read_row(point_list *list, size_t point, const text_line *line, uint32_t *line_of_label)
{
    const char *at = line->start;
    text_word word = next_word(&at);
    uint64_t label = 0;
    if (!text_to_integer(word.text, word.length, 10, &label) || label >= list->count)
        return REFUSE(PSKH_ERROR_FORMAT, "line %zu: the label is \"%s\"; it must be from 0 to %zu",
                      line->number, text_excerpt(word.text, word.length).text, list->count - 1);
    if (line_of_label[label] > 0)
        return REFUSE(PSKH_ERROR_FORMAT, "line %zu repeats the label of line %u", line->number,
                      line_of_label[label]);
    list->labels[point] = (uint32_t)label;
    list->places[point] = line_of_label[label] = (uint32_t)line->number;

    const size_t dimensions = 2 * list->antennas;
    size_t count = 0;
    for (word = next_word(&at); word.length > 0 && *word.text != '#'; word = next_word(&at), count++) {
        double value = 0;
        if (!text_to_real(word.text, word.length, &value) || !isfinite(value))
            return REFUSE(PSKH_ERROR_FORMAT, "line %zu: \"%s\" is not a finite number", line->number,
                          text_excerpt(word.text, word.length).text);
        if (count < dimensions)
            list->coordinates[point * dimensions + count] = value;
    }
    if (count != dimensions)
        return REFUSE(PSKH_ERROR_FORMAT, "line %zu has %zu coordinates behind its label; it needs %zu",
                      line->number, count, dimensions);
    return PSKH_OK;
}

static pskh_status read_rows(point_list *list, const char *text, uint32_t *line_of_label)
{
    size_t point = 0;
    for (text_line line = {0}; next_line(text, &line);) {
        if (!is_row(&line))
            continue;
        if (point == list->count)
            return REFUSE(PSKH_ERROR_FORMAT, "line %zu is one row more than the %zu points of the header",
                          line.number, list->count);
        TRY(read_row(list, point++, &line, line_of_label));
    }
    if (point < list->count)
        return REFUSE(PSKH_ERROR_FORMAT, "the file ends after %zu of its %zu points", point, list->count);
    return check_listed_once(list);
}

static pskh_status read_points(point_list *list, const header_field *fields, const char *text)
{
    TRY(open_point_list(list, fields[ANTENNAS].value, fields[POINTS].value));
    TRY(ALLOCATE(list->labels, list->count));
    uint32_t *line_of_label = NULL;
    TRY(ALLOCATE(line_of_label, list->count));
    const pskh_status status = read_rows(list, text, line_of_label);
    deallocate(line_of_label);
    return status;
}

pskh_status read_native(pskh_constellation **constellation, const char *text, uint32_t antennas)
{
    header_field fields[FIELDS] = {
        [VERSION] = {.key = SIGNATURE, .base = 10},
        [ANTENNAS] = {.key = "antennas", .base = 10},
        [POINTS] = {.key = "points", .base = 10},
        [FINGERPRINT] = {.key = "fingerprint", .base = 16},
    };
    TRY(read_fields(fields, text, antennas));
    point_list list = {0};
    pskh_status status = read_points(&list, fields, text);
    if (status == PSKH_OK)
        status = create_from_list(constellation, &list);
    free_point_list(&list);
    TRY(status);

    if (fields[FINGERPRINT].line == 0 || fields[FINGERPRINT].value == (*constellation)->fingerprint)
        return PSKH_OK;
    pskh_constellation_destroy(*constellation);
    *constellation = NULL;
    return REFUSE(PSKH_ERROR_FORMAT,
                  "line %zu: the fingerprint does not match the points and labels, so the "
                  "file is damaged; if it was edited on purpose, delete this line",
                  fields[FINGERPRINT].line);
}
