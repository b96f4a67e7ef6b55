#include "simulation/checkpoint.h"

#include "core/hash.h"
#include "core/memory.h"
#include "core/text.h"
#include "simulation/rates.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    FORMAT = 2,          /* format 1 has no counts of blocks */
    LINE_CAPACITY = 640, /* of a point */
};

typedef struct span {
    const char *text;
    size_t length;
} span;

/* Cuts off what comes before the first separator, or else all. */
static span take_until(span *unread, char separator)
{
    const char *found = unread->length > 0 ? memchr(unread->text, separator, unread->length) : NULL;
    const span taken = {unread->text, found ? (size_t)(found - unread->text) : unread->length};
    if (unread->length > 0) {
        unread->text += taken.length + (found != NULL);
        unread->length -= taken.length + (found != NULL);
    }
    return taken;
}

static bool take_key(span *line, const char *key)
{
    span unread = *line;
    const span word = take_until(&unread, ' ');
    if (word.length != strlen(key) || memcmp(word.text, key, word.length) != 0)
        return false;
    *line = unread;
    return true;
}

static bool take_integer(span *line, uint32_t base, uint64_t *value)
{
    const span word = take_until(line, ' ');
    return text_to_integer(word.text, word.length, base, value);
}

static bool take_real(span *line, double *value)
{
    const span word = take_until(line, ' ');
    return text_to_real(word.text, word.length, value) && isfinite(*value);
}

static bool take_sums(span *line, uint64_t *words, size_t count)
{
    bool good = true;
    for (size_t word = 0; good && word < count; word++)
        good = take_integer(line, 16, words + word);
    return good;
}

/* A bad frame has a wrong symbol, and a wrong symbol a wrong bit. With a code, only a wrong block has one. */
static bool is_possible(const pskh_error_rates *point, bool coded)
{
    return point->seconds >= 0 && point->frames <= MAX_RUN_FRAMES && point->frame_errors <= point->frames &&
           point->frame_errors <= point->symbol_errors && point->block_errors <= point->frames &&
           (coded ? point->block_errors : point->symbol_errors) <= point->bit_errors;
}

static bool add_point(checkpoint *contents, span line, uint64_t version)
{
    pskh_error_rates *point = contents->points + contents->count;
    bool good =
        contents->count < MAX_CHECKPOINT_POINTS && take_real(&line, &point->ebn0_db) &&
        take_real(&line, &point->seconds) && take_integer(&line, 10, &point->frames) &&
        take_integer(&line, 10, &point->frame_errors) && take_integer(&line, 10, &point->symbol_errors) &&
        take_integer(&line, 10, &point->bit_errors) && take_sums(&line, point->internal, ALL_SUM_WORDS);
    if (good && version > 1)
        good = take_integer(&line, 10, &point->block_errors) &&
               take_sums(&line, point->block_internal, MOMENT_WORDS);
    contents->count++;
    return good && line.length == 0 && is_possible(point, strstr(contents->description, "\ncode "));
}

static bool add_setting(checkpoint *contents, span line)
{
    const size_t used = strlen(contents->description);
    if (contents->count > 0 || used + line.length + 1 >= SIMULATION_TEXT_CAPACITY)
        return false;
    memcpy(contents->description + used, line.text, line.length);
    contents->description[used + line.length] = '\n';
    return true;
}

static pskh_status read_version(uint64_t *version, span line)
{
    if (!take_key(&line, "pskh-checkpoint") || !take_integer(&line, 10, version) || line.length > 0)
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "this is no checkpoint, or a damaged one: it does not start with \"pskh-checkpoint %d\"", FORMAT);
    if (*version < 1 || *version > FORMAT)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "the checkpoint has format %" PRIu64 "; this release reads formats 1 and %d", *version,
                      FORMAT);
    return PSKH_OK;
}

/* Drops the blank lines and the spaces at the ends of lines that an editor may have added. */
static size_t tidy(char *text)
{
    size_t size = 0;
    for (const char *next = text; *next; next++) {
        while (*next == '\n' && size > 0 && (text[size - 1] == ' ' || text[size - 1] == '\t'))
            size--;
        if (*next != '\n' || (size > 0 && text[size - 1] != '\n'))
            text[size++] = *next;
    }
    return size;
}

static pskh_status parse_lines(checkpoint *contents, const char *text, size_t size)
{
    span unread = {text, size};
    uint64_t version = 0;
    TRY(read_version(&version, take_until(&unread, '\n')));
    size_t lines = 1;
    for (size_t i = 0; i < size; i++)
        lines += text[i] == '\n';
    TRY(ALLOCATE(contents->points, size_min(lines, MAX_CHECKPOINT_POINTS) + 1));

    for (size_t number = 2; unread.length > 0; number++) {
        const size_t before = size - unread.length;
        span line = take_until(&unread, '\n');
        uint64_t checksum = 0;
        if (take_key(&line, "checksum")) {
            if (take_integer(&line, 16, &checksum) && checksum == hash_bytes(HASH_START, text, before) &&
                line.length == 0 && unread.length == 0)
                return PSKH_OK;
            return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged: its checksum does not match");
        }
        if (!(take_key(&line, "point") ? add_point(contents, line, version) : add_setting(contents, line)))
            return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged in line %zu", number);
    }
    return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged: its end is missing");
}

pskh_status checkpoint_parse(checkpoint *contents, const char *bytes, size_t size)
{
    *contents = (checkpoint){0};
    char *text = NULL;
    TRY(plain_text(bytes, size, &text));
    const pskh_status status = parse_lines(contents, text, tidy(text));
    deallocate(text);
    return status;
}

static void append_sums(char *line, const uint64_t *words, size_t count)
{
    for (size_t word = 0; word < count; word++)
        text_append(line, LINE_CAPACITY, " %" PRIx64, words[word]);
}

static size_t format_point(char *line, const pskh_error_rates *point)
{
    text_format(line, LINE_CAPACITY, "point %.17g %.6g %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64,
                point->ebn0_db, point->seconds, point->frames, point->frame_errors, point->symbol_errors,
                point->bit_errors);
    append_sums(line, point->internal, ALL_SUM_WORDS);
    text_append(line, LINE_CAPACITY, " %" PRIu64, point->block_errors);
    append_sums(line, point->block_internal, MOMENT_WORDS);
    text_append(line, LINE_CAPACITY, "\n");
    return strlen(line);
}

pskh_status checkpoint_format(const checkpoint *contents, char **text, size_t *size)
{
    const size_t capacity = SIMULATION_TEXT_CAPACITY + (contents->count + 2) * LINE_CAPACITY;
    TRY(ALLOCATE(*text, capacity));
    *size = text_format(*text, capacity, "pskh-checkpoint %d\n%s", FORMAT, contents->description);
    for (size_t p = 0; p < contents->count; p++)
        *size += format_point(*text + *size, contents->points + p);
    *size += text_format(*text + *size, LINE_CAPACITY, "checksum %016" PRIx64 "\n",
                         hash_bytes(HASH_START, *text, *size));
    return PSKH_OK;
}
