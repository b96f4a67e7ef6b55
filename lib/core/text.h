/* Text in and out. Numbers always have a decimal point, whatever the locale of the process or the thread. */
#ifndef PSKH_CORE_TEXT_H
#define PSKH_CORE_TEXT_H

#include "core/error.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAX_NUMBER_LENGTH = 400, /* "%f" of the largest double is shorter */
    EXCERPT_LENGTH = 120,
};

/* snprintf() in the C locale. Gives the length of the whole text; `out` may be NULL if `capacity` is 0. */
size_t text_format(char *out, size_t capacity, const char *format, ...)
    __attribute__((format(PRINTF_STYLE, 3, 4)));
size_t text_format_list(char *out, size_t capacity, const char *format, va_list arguments)
    __attribute__((format(PRINTF_STYLE, 3, 0)));

/* Adds to the text that `out` holds, as far as there is room. */
void text_append(char *out, size_t capacity, const char *format, ...)
    __attribute__((format(PRINTF_STYLE, 3, 4)));

/* Text that grows in a buffer, as far as there is room. `out` may be NULL if `capacity` is 0. */
typedef struct text_writer {
    char *out;
    size_t capacity;
    size_t length; /* of the whole text */
    /* Whether it is to be read again. A description is not: it has 15 digits, and no lines of data. */
    bool exact;
} text_writer;

static inline text_writer exact_writer(char *out, size_t capacity)
{
    return (text_writer){.out = out, .capacity = out ? capacity : 0, .exact = true};
}

void put(text_writer *writer, const char *format, ...) __attribute__((format(PRINTF_STYLE, 2, 3)));
void put_real(text_writer *writer, const char *ahead, double value);

/* Lines of data, which each begin with `key` and have up to `width` values. NULL has none. */
void put_reals(text_writer *writer, const char *key, const double *values, size_t count, size_t width);
void put_floats(text_writer *writer, const char *key, const float *values, size_t count, size_t width);

/* For the public functions that write a text, or without a buffer tell its length. */
pskh_status put_finish(const text_writer *writer, size_t *length);

/* Whether all `length` bytes are one number, as strtod() reads it in the C locale ("%a" and "inf" too). */
bool text_to_real(const char *text, size_t length, double *value);

/* Whether all `length` bytes are the digits of a number that fits, in base 10 or 16. */
bool text_to_integer(const char *text, size_t length, uint32_t base, uint64_t *value);

/* The length of the well-formed UTF-8 character at `text`, or 0. `length` is 1 or more. */
size_t text_read_utf8(const char *text, size_t length, uint32_t *character);

/* From UTF-8 to terminated ASCII in which every line ends with '\n', to be released with deallocate(), also
 * after a failure. Typographic signs, spaces and quotes become their plain forms. Any other character can
 * only be part of a word, and becomes
 * '?'. */
pskh_status plain_text(const char *bytes, size_t size, char **text);

/* Foreign bytes made fit for a message: short, on one line and valid UTF-8. Long ones keep their end. */
typedef struct excerpt {
    char text[EXCERPT_LENGTH + sizeof "..."];
} excerpt;

excerpt text_excerpt(const char *text, size_t length);

#endif
