#include "simulation/checkpoint.h"

#include "core/hash.h"
#include "core/text.h"
#include "simulation/rates.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    FORMAT = 2,          /* format 1 has no counts of blocks */
    LINE_CAPACITY = 640, /* of a point */
};

/* These step over what they take, and the space behind it. Every line has an end, which they never pass. */
static size_t take_word(const char **next)
{
    const size_t length = strcspn(*next, " \n");
    *next += length + ((*next)[length] == ' ');
    return length;
}

static bool take_integer(const char **next, uint32_t base, uint64_t *value)
{
    const char *word = *next;
    return text_to_integer(word, take_word(next), base, value);
}

static bool take_real(const char **next, double *value)
{
    const char *word = *next;
    return text_to_real(word, take_word(next), value) && isfinite(*value);
}

static bool take_sums(const char **next, uint64_t *words, size_t count)
{
    bool good = true;
    for (size_t word = 0; good && word < count; word++)
        good = take_integer(next, 16, words + word);
    return good;
}

/* Gives what follows the key, or NULL if the line has another. */
static const char *behind(const char *line, const char *key)
{
    return strncmp(line, key, strlen(key)) == 0 ? line + strlen(key) : NULL;
}

/* A bad frame has a wrong symbol, and a wrong symbol a wrong bit. With a code, only a wrong block has one. */
static bool is_possible(const pskh_error_rates *point, bool coded)
{
    return point->seconds >= 0 && point->frames <= MAX_RUN_FRAMES && point->frame_errors <= point->frames &&
           point->frame_errors <= point->symbol_errors && point->block_errors <= point->frames &&
           (coded ? point->block_errors : point->symbol_errors) <= point->bit_errors;
}

static bool add_point(checkpoint *contents, const char *next, uint64_t version)
{
    pskh_error_rates *point = contents->points + contents->count;
    bool good =
        contents->count++ < MAX_CHECKPOINT_POINTS && take_real(&next, &point->ebn0_db) &&
        take_real(&next, &point->seconds) && take_integer(&next, 10, &point->frames) &&
        take_integer(&next, 10, &point->frame_errors) && take_integer(&next, 10, &point->symbol_errors) &&
        take_integer(&next, 10, &point->bit_errors) && take_sums(&next, point->internal, ALL_SUM_WORDS);
    if (good && version > 1)
        good = take_integer(&next, 10, &point->block_errors) &&
               take_sums(&next, point->block_internal, MOMENT_WORDS);
    return good && *next == '\n' && is_possible(point, strstr(contents->description, "\ncode "));
}

static bool add_setting(checkpoint *contents, const char *line)
{
    const size_t length = strcspn(line, "\n") + 1;
    if (contents->count > 0 || strlen(contents->description) + length >= SIMULATION_TEXT_CAPACITY)
        return false;
    text_append(contents->description, SIMULATION_TEXT_CAPACITY, "%.*s", (int)length, line);
    return true;
}

static pskh_status read_version(uint64_t *version, const char *text)
{
    const char *next = behind(text, "pskh-checkpoint ");
    if (!next || !take_integer(&next, 10, version) || *next != '\n')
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
static void tidy(char *text)
{
    size_t size = 0;
    for (const char *next = text; *next; next++) {
        while (*next == '\n' && size > 0 && (text[size - 1] == ' ' || text[size - 1] == '\t'))
            size--;
        if (*next != '\n' || (size > 0 && text[size - 1] != '\n'))
            text[size++] = *next;
    }
    text[size] = '\0';
}

static pskh_status parse_lines(checkpoint *contents, workspace *memory, const char *text)
{
    uint64_t version = 0, checksum = 0;
    TRY(read_version(&version, text));
    size_t lines = 0;
    for (const char *next = text; *next; next++)
        lines += *next == '\n';
    TRY(TAKE(memory, contents->points, size_min(lines, MAX_CHECKPOINT_POINTS) + 1));

    const char *line = text;
    for (size_t number = 2; number <= lines; number++) {
        line = strchr(line, '\n') + 1;
        const char *last = behind(line, "checksum "), *point = behind(line, "point ");
        if (last && take_integer(&last, 16, &checksum) && strcmp(last, "\n") == 0 &&
            checksum == hash_bytes(HASH_START, text, (size_t)(line - text)))
            return PSKH_OK;
        if (last)
            return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged: its checksum does not match");
        if (!(point ? add_point(contents, point, version) : add_setting(contents, line)))
            return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged in line %zu", number);
    }
    return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged: its end is missing");
}

pskh_status checkpoint_parse(checkpoint *contents, workspace *memory, const char *bytes, size_t size)
{
    *contents = (checkpoint){0};
    SCOPED char *text = NULL;
    TRY(plain_text(bytes, size, &text));
    tidy(text);
    return parse_lines(contents, memory, text);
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

pskh_status checkpoint_format(const checkpoint *contents, workspace *memory, char **text, size_t *size)
{
    const size_t capacity = SIMULATION_TEXT_CAPACITY + (contents->count + 2) * LINE_CAPACITY;
    TRY(TAKE(memory, *text, capacity));
    *size = text_format(*text, capacity, "pskh-checkpoint %d\n%s", FORMAT, contents->description);
    for (size_t p = 0; p < contents->count; p++)
        *size += format_point(*text + *size, contents->points + p);
    *size += text_format(*text + *size, LINE_CAPACITY, "checksum %016" PRIx64 "\n",
                         hash_bytes(HASH_START, *text, *size));
    return PSKH_OK;
}
