#include "core/scanner.h"

#include "core/hash.h"

#include <inttypes.h>
#include <string.h>

#define SPACES " \n"

enum {
    FORMAT = 1
};

/* Its copy of the text has single spaces, and only between the words of a line. */
pskh_status scanner_create(scanner **made, const char *text, size_t size)
{
    REQUIRE_POINTER(text);
    TRY(ALLOCATE(*made, 1));
    scanner *in = *made;
    own_part(in, &in->memory);
    SCOPED char *plain = NULL;
    TRY(plain_text(text, size, &plain));
    char *copy = NULL;
    TRY(TAKE(&in->memory, copy, strlen(plain) + 2));
    in->text = in->at = in->taken = in->furthest = copy;
    *copy++ = '\n'; /* the first line has a break ahead of it too */
    for (const char *next = plain; *next; next++) {
        const bool is_blank = *next == ' ' || *next == '\t';
        copy -= *next == '\n' && copy[-1] == ' ';
        if (!is_blank || copy[-1] > ' ')
            *copy++ = is_blank ? ' ' : *next;
    }
    in->end = copy;
    return PSKH_OK;
}

size_t scanner_line(const scanner *in, const char *place)
{
    size_t line = 0;
    for (const char *next = in->text; next < place; next++)
        line += *next == '\n';
    return size_max(line, 1);
}

pskh_status scanner_blame(scanner *in, pskh_status status)
{
    if (status == PSKH_OK || status == PSKH_ERROR_MEMORY)
        return status;
    return REFUSE(in->blames_caller ? status : PSKH_ERROR_FORMAT, "line %zu: %s", scanner_line(in, in->taken),
                  pskh_last_error());
}

/* A sign within a word begins its imaginary part, unless it is that of an exponent. */
static size_t real_length(const char *at)
{
    size_t length = strspn(at, "+-");
    do
        length += strcspn(at + length, SPACES "+-j");
    while (length > 0 && strchr("eE", at[length - 1]) && strchr("+-", at[length]) && ++length);
    return length;
}

/* Each of these gives the length of what fits, or 0. */
static size_t fit_integer(const char *at, uint32_t base, uint64_t *value)
{
    const size_t length = strspn(at, base == 16 ? "0123456789abcdef" : "0123456789");
    return text_to_integer(at, length, base, value) ? length : 0;
}

static size_t fit_value(const char *at, const char *kind, void *value)
{
    if (kind[0] == 'l' && kind[1] == 'f')
        return text_to_real(at, real_length(at), value) ? real_length(at) : 0;
    if (kind[0] == 'l')
        return fit_integer(at, kind[1] == 'x' ? 16 : 10, value);
    uint64_t wide = 0;
    const size_t length = fit_integer(at, 10, &wide);
    *(uint32_t *)value = (uint32_t)wide;
    return wide <= UINT32_MAX ? length : 0;
}

static size_t fit_character(const char *at, char wanted)
{
    return wanted == '\n' ? strspn(at, "\n") : *at == wanted;
}

static bool end_pattern(scanner *in, const char *at, bool fits)
{
    if (fits)
        in->at = in->taken = at;
    else if (at > in->furthest)
        in->furthest = at;
    return fits;
}

bool scan(scanner *in, const char *pattern, ...)
{
    va_list values;
    va_start(values, pattern);
    const char *at = in->at;
    size_t length = 1;
    for (; length > 0 && *pattern; at += length) {
        const bool is_value = *pattern == '%';
        length = is_value ? fit_value(at, pattern + 1, va_arg(values, void *)) : fit_character(at, *pattern);
        pattern += is_value ? 2 + (pattern[1] == 'l') : 1;
    }
    va_end(values);
    return end_pattern(in, at, length > 0);
}

bool scan_words(scanner *in, const char *words)
{
    const char *at = in->at;
    for (; *words && fit_character(at, *words); words++)
        at += fit_character(at, *words);
    return end_pattern(in, at, !*words && strspn(at, SPACES) > 0);
}

pskh_status scan_failure(scanner *in)
{
    const char *word = in->furthest + (*in->furthest == ' ');
    in->taken = word;
    if (word == in->end || *word == '\n')
        return REFUSE(PSKH_ERROR_FORMAT, "the line ends too soon");
    while (!strchr(SPACES, word[-1]))
        word--;
    return REFUSE(PSKH_ERROR_FORMAT, "\"%s\" is damaged, unknown or out of place",
                  text_excerpt(word, strcspn(word, SPACES)).text);
}

pskh_status scan_mismatch(scanner *in, const char *name, const char *given)
{
    in->taken = in->at + strspn(in->at, "\n");
    const char *line = in->taken;
    while (line[-1] != '\n')
        line--;
    in->blames_caller = true;
    return REFUSE(PSKH_ERROR_UNSUPPORTED,
                  given ? "the text has \"%s\", but the %s that was given is \"%s\""
                        : "the text only names \"%s\"; give that %s along with it%s",
                  text_excerpt(line, strcspn(line, "\n")).text, name, given ? given : "");
}

pskh_status scan_reals(scanner *in, const char *key, size_t count, double **values)
{
    const char *owner = in->taken;
    /* The text cannot hold more, so a false count takes no memory. */
    TRY(TAKE(&in->memory, *values, size_min(count, (size_t)(in->end - in->at))));
    for (size_t i = 0; i < count; i++)
        if (i == 0 || !scan(in, " %lf", *values + i)) {
            TRY(scan_words(in, key) ? PSKH_OK : scan_failure(in));
            EXPECT(in, " %lf", *values + i);
        }
    in->taken = owner;
    return PSKH_OK;
}

pskh_status scan_floats(scanner *in, const char *key, size_t count, float **values)
{
    scanner ahead = *in;
    if (!scan_words(&ahead, key))
        return PSKH_OK;
    double *reals = NULL;
    TRY(scan_reals(in, key, count, &reals));
    TRY(TAKE(&in->memory, *values, count));
    for (size_t i = 0; i < count; i++)
        (*values)[i] = (float)reals[i];
    return PSKH_OK;
}

/* Blanks and line ends do not count, since editors and mail change them. */
static uint64_t checksum_of(const char *start, const char *end)
{
    uint64_t hash = HASH_START;
    for (; start < end; start++)
        hash = hash_bytes(hash, start, *start > ' ');
    return hash;
}

pskh_status scan_section(scanner *in, const char *name)
{
    uint32_t format = 0;
    in->section = in->at;
    if (!scan(in, "\n") || !scan_words(in, name) || !scan(in, " %u", &format))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "\"%s %d\" is missing, so this is another kind of text, or a damaged one", name,
                      FORMAT);
    if (format != FORMAT)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "the text has format %u, which is from a later release; this one reads format %d",
                      format, FORMAT);
    if (strstr(in->at, "\nend"))
        return PSKH_OK;
    for (in->taken = in->end; in->taken[-1] == '\n';)
        in->taken--;
    return REFUSE(PSKH_ERROR_FORMAT, "the text is cut off: its line \"end\" is missing");
}

pskh_status scan_section_end(scanner *in)
{
    const uint64_t checksum = checksum_of(in->section, in->at);
    uint64_t written = 0;
    if (scan_words(in, "\nend edited"))
        return PSKH_OK;
    EXPECT(in, "\nend %lx", &written);
    if (written == checksum)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_FORMAT, "the checksum does not match the lines above, so they are damaged; if "
                                     "they were edited on purpose, make this line \"end edited\"");
}

pskh_status skip_section(scanner *in, const char *name)
{
    TRY(scan_section(in, name));
    in->at = strstr(in->at, "\nend");
    return scan_section_end(in);
}

bool scan_end(scanner *in)
{
    const char *at = in->at + strspn(in->at, SPACES);
    return end_pattern(in, at, at == in->end);
}

size_t put_section(text_writer *out, const char *name)
{
    const size_t start = out->length;
    put(out, "%s %d", name, FORMAT);
    return start;
}

void put_section_end(text_writer *out, size_t start)
{
    const bool is_there = out->length < out->capacity;
    put(out, "\nend %016" PRIx64 "\n", is_there ? checksum_of(out->out + start, out->out + out->length) : 0);
}
