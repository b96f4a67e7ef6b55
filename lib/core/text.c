#include "core/text.h"

#include "core/memory.h"
#include "core/system/system.h"

#include <string.h>

size_t text_format_list(char *out, size_t capacity, const char *format, va_list arguments)
{
    const int length = format_in_c_locale(out, capacity, format, arguments);
    return length < 0 ? 0 : (size_t)length;
}

size_t text_format(char *out, size_t capacity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = text_format_list(out, capacity, format, arguments);
    va_end(arguments);
    return length;
}

void text_append(char *out, size_t capacity, const char *format, ...)
{
    const size_t used = strlen(out);
    va_list arguments;
    va_start(arguments, format);
    text_format_list(out + used, capacity - used, format, arguments);
    va_end(arguments);
}

void put(text_writer *writer, const char *format, ...)
{
    const size_t room = writer->capacity - size_min(writer->capacity, writer->length);
    va_list arguments;
    va_start(arguments, format);
    writer->length += text_format_list(room ? writer->out + writer->length : NULL, room, format, arguments);
    va_end(arguments);
}

/* 15 digits show a decimal as it was typed, and 17 give any double back. */
void put_real(text_writer *writer, const char *ahead, double value)
{
    char digits[32];
    double read = value;
    if (writer->exact)
        text_to_real(digits, text_format(digits, sizeof digits, "%.15g", value), &read);
    put(writer, "%s%.*g", ahead, read == value ? 15 : 17, value);
}

void put_reals(text_writer *writer, const char *key, const double *values, size_t count, size_t width)
{
    for (size_t i = 0; writer->exact && values && i < count; i++) {
        put(writer, "%s", i % width ? "" : key);
        put_real(writer, " ", values[i]);
    }
}

void put_floats(text_writer *writer, const char *key, const float *values, size_t count, size_t width)
{
    for (size_t i = 0; writer->exact && values && i < count; i++)
        put(writer, "%s %.9g", i % width ? "" : key, (double)values[i]);
}

pskh_status put_finish(const text_writer *writer, size_t *length)
{
    *length = writer->length;
    return writer->out ? check_capacity(writer->capacity, writer->length + 1, "bytes") : PSKH_OK;
}

bool text_to_real(const char *text, size_t length, double *value)
{
    if (length == 0 || length > MAX_NUMBER_LENGTH || text[0] <= ' ')
        return false;
    char terminated[MAX_NUMBER_LENGTH + 1];
    memcpy(terminated, text, length);
    terminated[length] = '\0';

    char *end = NULL;
    *value = parse_in_c_locale(terminated, &end);
    return end == terminated + length;
}

bool text_to_integer(const char *text, size_t length, uint32_t base, uint64_t *value)
{
    static const char digits[] = "0123456789abcdef";
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        const char *digit = memchr(digits, text[i], base);
        if (!digit || __builtin_mul_overflow(sum, base, &sum) ||
            __builtin_add_overflow(sum, (uint64_t)(digit - digits), &sum))
            return false;
    }
    *value = sum;
    return length > 0;
}

size_t text_read_utf8(const char *text, size_t length, uint32_t *character)
{
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t size = 0;
    while (bytes[0] & (0x80U >> size))
        size++;
    if (size < 2 || size > 4 || size > length)
        return 0;
    uint32_t code = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < lowest[size] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return 0;
    *character = code;
    return size;
}

/* Gives 0 for a character that cannot be seen, such as a byte-order mark or the end mark of DOS. */
static char plain_form(uint32_t character)
{
    if (character == '\r' || character == 0x85 || character == 0x2028 || character == 0x2029)
        return '\n';
    if (character == '\f' || character == '\v' || character == 0xA0 || character == 0x202F ||
        character == 0x3000 || (character >= 0x2000 && character <= 0x200A))
        return ' ';
    if (character == 0xFEFF || character == 0x1A || character == 0x2060 ||
        (character >= 0x200B && character <= 0x200F))
        return 0;
    if (character == 0x2212 || (character >= 0x2010 && character <= 0x2013))
        return '-';
    if (character >= 0x2018 && character <= 0x201F)
        return '"';
    if (character >= 0xFF01 && character <= 0xFF5E) /* full-width forms */
        return (char)(character - 0xFF01 + '!');
    const bool printable = character >= ' ' && character <= '~';
    return printable || character == '\t' || character == '\n' ? (char)character : '?';
}

pskh_status plain_text(const char *bytes, size_t size, char **text)
{
    TRY(ALLOCATE(*text, size + 2));
    char *out = *text;
    uint32_t character = 0;
    for (size_t at = 0, line = 1; at < size;) {
        const bool after_return = character == '\r';
        const size_t length = text_read_utf8(bytes + at, size - at, &character);
        if (length == 0 || character == 0)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %zu has %s, so the file is binary or in another encoding; save it as CSV or "
                          "text in UTF-8",
                          line, length ? "a zero byte" : "a byte that is not UTF-8");
        const char plain = after_return && character == '\n' ? 0 : plain_form(character);
        *out = plain;
        out += plain != 0;
        line += plain == '\n';
        at += length;
    }
    *out = '\n';
    return PSKH_OK;
}

excerpt text_excerpt(const char *text, size_t length)
{
    excerpt result = {""};
    char *out = result.text;
    size_t at = 0;
    if (length > EXCERPT_LENGTH) {
        at = length - EXCERPT_LENGTH;
        memset(out, '.', 3);
        out += 3;
    }
    while (at < length) {
        uint32_t character = 0;
        const size_t size = text_read_utf8(text + at, length - at, &character);
        if (size == 0 || character < ' ' || (character >= 0x7F && character < 0xA0)) {
            *out++ = character == '\t' ? ' ' : '?';
            at++;
        } else {
            memcpy(out, text + at, size);
            out += size;
            at += size;
        }
    }
    return result;
}
