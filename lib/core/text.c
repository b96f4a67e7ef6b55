#include "core/text.h"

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
